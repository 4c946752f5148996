//! The kernel's instructions, with words for values and with the slot that each one writes.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{
    fuse,
    heap::Heap,
    invariants,
    loops::{self, Loop},
    repeats,
    word::{Kind, Word},
};
use crate::{
    kernel::{
        Const, Numeric, Primitive,
        code::{self, FunctionId, Instruction, Position, Program, Shape, State, Value},
    },
    number::Rational,
};

/// A slot of the frame, or if it is negative, one of the constants at the bottom of the stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operand(i32);

impl Operand {
    pub fn of_slot(slot: usize) -> Self {
        Self(slot as i32)
    }

    #[inline(always)]
    pub fn address(self, base: usize) -> usize {
        (if self.0 < 0 { !self.0 as isize } else { base as isize + self.0 as isize }) as usize
    }

    pub fn slot(self) -> Option<usize> {
        self.0.try_into().ok()
    }
}

/// What a switch knows of its subject's constructors, so that it can jump without looking them up.
#[derive(Clone, Copy)]
pub enum Layout {
    /// One without fields, then one with two, whose branch starts at this step.
    List(u32),
    /// Only one, with so many fields.
    Record(u32),
    Other,
}

/// What is left to do with the result of a call, and with the words that were left below its frame.
#[derive(Clone, Copy)]
pub enum Sequel {
    /// Offers the result of a closure to its table.
    Remember,
    /// Makes it the tail of the list that a loop has begun.
    Link,
    /// Adds it to the sum that a loop has begun.
    Total,
}

/// Those that have an [`Instruction`] of their name do as it does.
#[repr(u8)]
pub enum Action {
    Halt,
    /// Stores the frame's second value as the result of its first, a thunk.
    Update,
    /// Takes a call to its trace again, after a thunk that the trace needs has been run.
    Retry(FunctionId),
    Sequel(Sequel),
    /// Takes the turns of a call that need no frame, and goes on to the function's steps.
    Loop(Box<Loop>),
    Return(Operand),
    /// Stands for a step whose result the frame has already.
    Copy(Operand),
    Primitive(Primitive, FunctionId, Operand, Operand),
    Construct(FunctionId, Box<[Operand]>),
    /// Makes a closure, a thunk or a neutral call.
    Build(Kind, FunctionId, Box<[Operand]>),
    Call(FunctionId, Position, Box<[Operand]>),
    /// A call, in the first function, of the second. Its operands do not depend on the last argument of the first.
    Invariant([FunctionId; 2], Box<[Operand]>),
    Shared(Operand),
    Apply(Operand, Position, Box<[Operand]>),
    /// With the index of each branch's first step.
    Switch {
        shape: Shape,
        subject: Operand,
        layout: Layout,
        branches: Box<[usize]>,
    },
}

impl Action {
    /// What it reads, if all that it does is to give the next slot its value.
    pub fn operands(&self) -> Option<Vec<Operand>> {
        Some(match self {
            Self::Copy(only) | Self::Shared(only) => vec![*only],
            Self::Primitive(_, _, left, right) => vec![*left, *right],
            Self::Construct(_, all) | Self::Build(_, _, all) | Self::Call(_, _, all) | Self::Invariant(_, all) => {
                all.to_vec()
            }
            Self::Apply(callee, _, arguments) => [&[*callee], &arguments[..]].concat(),
            Self::Halt | Self::Update | Self::Retry(_) | Self::Sequel(_) | Self::Loop(_) => return None,
            Self::Return(_) | Self::Switch { .. } => return None,
        })
    }
}

pub struct Step {
    pub action: Action,
    /// The slots of the frame that are in use. The next one takes the result.
    pub depth: u32,
    /// `Tail` if the next step only returns the result of this one.
    pub position: Position,
}

pub struct Function {
    pub entry: u32,
    /// Where a call starts: at the function's loop, or else at `entry`.
    pub start: u32,
    pub arity: u32,
    /// For a constructor, its position in its algebra.
    pub tag: u32,
    /// Whether its closures may get a table of their values.
    pub remembers: bool,
    /// The calls to let pass before one goes to the function's site.
    pub wait: Cell<u32>,
}

impl Function {
    /// Counts a call, and gives its first step unless it is due to go to the site.
    #[inline(always)]
    pub fn pass(&self) -> Option<usize> {
        self.wait.set(self.wait.get().checked_sub(1)?);
        Some(self.start as usize)
    }
}

pub struct Code {
    /// They have the indices of the kernel's instructions. After those come the loops, the sequels, and a `Retry` for each function.
    pub steps: Vec<Step>,
    first_sequel: usize,
    /// The functions that have the rules of corecursive constants, each with the function of its constant.
    pub delayed: FxHashMap<FunctionId, FunctionId>,
    pub functions: Vec<Function>,
    /// The slots that any frame may need, with the arguments of its next call.
    pub headroom: usize,
    pub warm_up: u32,
}

impl Code {
    /// The code, and the constants that the stack must start with.
    pub fn new(program: &Program, heap: &mut Heap, warm_up: u32) -> (Self, Vec<Word>) {
        let ids = (0..program.functions.len() as u32).map(FunctionId);
        let function = |id| {
            let code::Function { entry, arity, .. } = *program.function(id);
            let tag = if let Some(Const::Constructor(_, tag)) = program.constant(id) { tag as u32 } else { 0 };
            let wait = Cell::new(warm_up);
            let entry = entry as u32;
            Function { entry, start: entry, arity: arity as u32, tag, remembers: remembers(program, id), wait }
        };
        let mut functions: Vec<Function> = ids.clone().map(function).collect();
        let (constants, known, numbers) = Default::default();
        let mut translation = Translation { program, heap, constants, known, numbers };
        let step = |(index, depth)| {
            let is_returned = matches!(program.code.get(index + 1), Some(Instruction::Return(code::Operand::Slot(slot))) if *slot == depth);
            let position = if is_returned { Position::Tail } else { Position::Inner };
            Step { action: translation.action(&program.code[index], depth), depth, position }
        };
        let mut steps: Vec<Step> = depths(program).into_iter().enumerate().map(step).collect();
        repeats::share(&mut steps);
        fuse::mark(&mut steps);
        invariants::mark(&mut steps, &functions);
        let added = |action| Step { action, depth: 0, position: Position::Inner };
        for (id, function) in ids.clone().zip(&mut functions) {
            if let Some(found) = Loop::find(&steps, id, function) {
                function.start = steps.len() as u32;
                steps.push(added(Action::Loop(found.into())));
            }
        }
        let (first_sequel, sequels) = (steps.len(), [Sequel::Remember, Sequel::Link, Sequel::Total]);
        steps.extend(sequels.into_iter().map(Action::Sequel).chain(ids.map(Action::Retry)).map(added));
        let longest = functions.iter().map(|function| function.arity).max().unwrap_or(0);
        let deepest = steps.iter().map(|step| step.depth).max().unwrap_or(0);
        let headroom = loops::SLOTS.max((deepest + longest) as usize + 2);
        let delayed = program.code.iter().filter_map(|instruction| match instruction {
            Instruction::Delay(constant, rules, _) => Some((*rules, *constant)),
            _ => None,
        });
        (Self { steps, first_sequel, delayed: delayed.collect(), functions, headroom, warm_up }, translation.constants)
    }

    #[inline(always)]
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    #[inline(always)]
    pub fn arity(&self, id: FunctionId) -> usize {
        self.function(id).arity as usize
    }

    /// Whether a word is a thunk that must wait until a switch looks into it.
    #[inline(always)]
    pub fn is_delayed(&self, word: Word) -> bool {
        word.is(Kind::Thunk) && self.delayed.contains_key(&word.function())
    }

    /// Whether a step that a frame returns to belongs to the code of a function.
    pub fn is_in_function(&self, step: usize) -> bool {
        (code::UPDATE + 1..self.first_sequel).contains(&step)
    }

    pub fn retry(&self, id: FunctionId) -> usize {
        self.steps.len() - self.functions.len() + id.0 as usize
    }

    #[inline(always)]
    pub fn sequel(&self, sequel: Sequel) -> usize {
        self.first_sequel + sequel as usize
    }
}

/// Whether a function takes a `nat` or a `pos` last, and may call another.
fn remembers(program: &Program, id: FunctionId) -> bool {
    let code::Function { entry, arity, .. } = *program.function(id);
    let mut body =
        program.code[entry..].iter().take_while(|it| !matches!(it, Instruction::Halt | Instruction::Return(_)));
    body.any(|it| matches!(it, Instruction::Call(..) | Instruction::Apply { .. } | Instruction::Switch { .. }))
        && (arity.checked_sub(1).and_then(|given| program.next_binder(id, given)))
            .is_some_and(|last| matches!(last.ty.numeric(), Some(Numeric::Nat | Numeric::Pos)))
}

/// The size of the frame before each instruction.
fn depths(program: &Program) -> Vec<u32> {
    let mut depths = vec![0; program.code.len()];
    for function in &program.functions {
        let mut depth = function.arity as u32;
        for (instruction, before) in program.code[function.entry..].iter().zip(&mut depths[function.entry..]) {
            *before = depth;
            match instruction {
                Instruction::Halt | Instruction::Return(_) | Instruction::Switch { .. } => break,
                Instruction::Apply { operands, .. } if operands.len() > 1 => {}
                _ => depth += 1,
            }
        }
    }
    depths
}

struct Translation<'t, 's> {
    program: &'t Program<'s>,
    heap: &'t mut Heap,
    constants: Vec<Word>,
    /// The constants without arguments, so that each is computed once.
    known: FxHashMap<FunctionId, Operand>,
    /// So that equal numerals are one operand.
    numbers: FxHashMap<Rational, Operand>,
}

impl Translation<'_, '_> {
    fn action(&mut self, instruction: &Instruction, depth: u32) -> Action {
        match instruction {
            Instruction::Halt => Action::Halt,
            Instruction::Update => Action::Update,
            Instruction::Return(result) => Action::Return(self.operand(result)),
            Instruction::Primitive(primitive, function, left, right) => {
                Action::Primitive(*primitive, *function, self.operand(left), self.operand(right))
            }
            Instruction::Construct(function, _, fields) => Action::Construct(*function, self.operands(fields)),
            Instruction::Close(function, parts) => Action::Build(Kind::Closure, *function, self.operands(parts)),
            Instruction::Suspend(function, parts) | Instruction::Delay(_, function, parts) => {
                Action::Build(Kind::Thunk, *function, self.operands(parts))
            }
            Instruction::Stuck(function, parts) => Action::Build(Kind::Neutral, *function, self.operands(parts)),
            Instruction::Call(function, parts, _)
                if let Instruction::Delay(_, rules, _) = self.program.code[self.program.function(*function).entry] =>
            {
                Action::Build(Kind::Thunk, rules, self.operands(parts))
            }
            Instruction::Call(function, parts, position) => Action::Call(*function, *position, self.operands(parts)),
            Instruction::Shared(value) => Action::Shared(self.constant(value)),
            Instruction::Apply { callee, operands, position, .. } => {
                Action::Apply(self.operand(callee), *position, self.operands(operands))
            }
            Instruction::Switch { subject, shape, branches, .. } => {
                let functions = || branches.iter().map(|&branch| self.program.function(branch));
                let fields: Vec<_> = functions().map(|branch| branch.arity as u32 - depth).collect();
                let branches: Box<[_]> = functions().map(|branch| branch.entry).collect();
                let layout = match fields[..] {
                    [0, 2] => Layout::List(branches[1] as u32),
                    [count] => Layout::Record(count),
                    _ => Layout::Other,
                };
                Action::Switch { shape: *shape, subject: self.operand(subject), layout, branches }
            }
        }
    }

    fn operands(&mut self, operands: &[code::Operand]) -> Box<[Operand]> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    fn operand(&mut self, operand: &code::Operand) -> Operand {
        match operand {
            code::Operand::Slot(slot) => Operand(slot.cast_signed()),
            code::Operand::Value(value) => self.constant(value),
        }
    }

    /// A value in freshly compiled code, which has no arguments.
    fn constant(&mut self, value: &Value) -> Operand {
        let fresh = Operand(!(self.constants.len() as i32));
        let (kind, function) = match value {
            Value::Number(number) => {
                return *self.numbers.entry(number.clone()).or_insert_with(|| {
                    self.constants.push(self.heap.add_number(number.clone()));
                    fresh
                });
            }
            Value::Tag(function, _) => (Kind::Data, *function),
            Value::Data(node) | Value::Closure(node) => (Kind::Closure, node.function),
            Value::Call(call) if matches!(*call.state.borrow(), State::Stuck) => (Kind::Neutral, call.function),
            Value::Call(call) => (Kind::Thunk, call.function),
        };
        *self.known.entry(function).or_insert_with(|| {
            self.constants.push(match kind {
                Kind::Data | Kind::Neutral => Word::new(kind, function, 0),
                _ => self.heap.node(kind, function, [].into_iter()),
            });
            fresh
        })
    }
}
