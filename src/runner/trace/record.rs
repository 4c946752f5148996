//! Following one call step by step, with registers in place of values.

use rustc_hash::FxHashMap;

use super::{
    Store,
    replay::{self, End, Operation, PROLOGUE, Register, Trace},
};
use crate::{
    guard::deep,
    kernel::{
        Primitive,
        code::{FunctionId, Position, Shape},
    },
    runner::{
        Stop,
        code::{Action, Operand, Step},
        heap::Unboxed,
        word::{Kind, Word},
    },
};

/// A shorter call is as fast step by step.
const MIN_STEPS: usize = 12;
const MAX_STEPS: usize = 8192;
/// The steps that a trace must spare to make up for what it does no faster: an operation among the limbs, or a turn
/// of a loop.
const TOLL: usize = 6;
/// A recording that is so many steps short of paying is unlikely to catch up.
const MAX_DEFICIT: usize = 64;

/// Why a recording ends before the call returns.
enum Cut {
    End(End),
    /// The call is too long, or recursive, or looks into something unknown.
    Unfit,
    Stopped(Stop),
}

struct Recorder<'r, 's> {
    store: &'r mut Store<'s>,
    root: FunctionId,
    steps: usize,
    toll: usize,
    operations: Vec<Operation>,
    /// What each register holds in this call, and whether it does so in every call that passes the guards so far.
    values: Vec<Unboxed>,
    is_known: Vec<bool>,
    /// So that nothing is loaded or computed twice.
    numbers: FxHashMap<Unboxed, Register>,
    parts: FxHashMap<Register, Vec<Register>>,
    results: FxHashMap<(Primitive, Register, Register), Register>,
    /// The calls that were suspended in this recording, and the results of those that were needed.
    suspended: FxHashMap<Register, (FunctionId, Vec<Register>)>,
    unfolded: FxHashMap<Register, Register>,
}

/// The trace of `root` on the arguments in `frame`, of which those in `fixed` are known.
pub fn trace(
    store: &mut Store,
    root: FunctionId,
    frame: &[Word],
    fixed: &[Option<Unboxed>],
) -> Result<Option<Trace>, Stop> {
    let values = frame.iter().map(|word| store.heap.load(*word)).collect();
    let is_known = fixed.iter().map(Option::is_some).collect();
    let (steps, toll, operations, numbers, parts, results, suspended, unfolded) = Default::default();
    let mut recorder = Recorder {
        store,
        root,
        steps,
        toll,
        operations,
        values,
        is_known,
        numbers,
        parts,
        results,
        suspended,
        unfolded,
    };
    let end = match recorder.follow(root, (0..frame.len()).collect(), Position::Tail) {
        Ok(_) | Err(Cut::End(End::Repeat(_))) if recorder.steps < MIN_STEPS + recorder.toll => return Ok(None),
        Ok(result) => End::Return(result),
        Err(Cut::End(end)) => end,
        Err(Cut::Unfit) => return Ok(None),
        Err(Cut::Stopped(stop)) => return Err(stop),
    };
    let operations = without_unused(recorder.operations, &end, recorder.values.len());
    let inputs = (0..frame.len()).filter(|&index| fixed[index].is_none()).collect();
    let is_fit = !matches!(end, End::Await(_)) || operations.len() < PROLOGUE;
    Ok(is_fit.then_some(Trace { operations, end, inputs, registers: recorder.values }))
}

/// Keeps the guards, and what they and the end need. Data and closures that were only taken apart again go here.
fn without_unused(mut operations: Vec<Operation>, end: &End, registers: usize) -> Vec<Operation> {
    let mut is_used = vec![false; registers];
    match end {
        End::Return(register) | End::Await(register) => is_used[*register] = true,
        End::Repeat(arguments) => arguments.iter().for_each(|&argument| is_used[argument] = true),
    }
    operations.reverse();
    operations.retain(|operation| {
        let operands: &[Register] = match operation {
            Operation::Compute { result, .. } | Operation::Build { result, .. } if !is_used[*result] => {
                return false;
            }
            Operation::Compute { left, right, .. } => &[*left, *right],
            Operation::Build { parts, .. } => parts,
            Operation::Unpack { subject, .. } => &[*subject],
        };
        operands.iter().for_each(|&operand| is_used[operand] = true);
        true
    });
    operations.reverse();
    operations
}

impl Recorder<'_, '_> {
    /// Follows a call in the given position of the traced function, and gives the register of its result.
    fn follow(&mut self, function: FunctionId, mut frame: Vec<Register>, place: Position) -> Result<Register, Cut> {
        let code = self.store.code;
        let mut next = self.entry(function, &frame);
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS || self.toll > self.steps + MAX_DEFICIT {
                return Err(Cut::Unfit);
            }
            next += 1;
            let Step { action, depth, .. } = &code.steps[next - 1];
            let (function, arguments, position) = match action {
                Action::Return(operand) => return Ok(self.read(*operand, &frame)),
                Action::Copy(operand) => {
                    frame.truncate(*depth as usize);
                    frame.push(self.read(*operand, &frame));
                    continue;
                }
                Action::Switch { subject, shape, branches, .. } => {
                    let subject = self.need(*subject, &frame)?;
                    let (index, fields) = self.split(subject, *shape)?;
                    frame.extend(fields);
                    next = branches[index];
                    continue;
                }
                Action::Call(function, position, operands) => (*function, self.read_all(operands, &frame), *position),
                Action::Invariant([_, function], operands) => {
                    (*function, self.read_all(operands, &frame), Position::Inner)
                }
                Action::Apply(callee, position, operands) => {
                    let callee = self.need(*callee, &frame)?;
                    let closure = self.inspect(callee)?.node().ok_or(Cut::Unfit)?;
                    let captured = self.unpack(callee, closure);
                    let wanted = code.arity(closure.function()) - captured.len();
                    let taken = wanted.min(operands.len());
                    let arguments = [captured, self.read_all(&operands[..taken], &frame)].concat();
                    frame.truncate(*depth as usize);
                    next += taken - 1;
                    if taken < wanted {
                        frame.push(self.build(Kind::Closure, closure.function(), arguments));
                        continue;
                    }
                    (closure.function(), arguments, if taken == operands.len() { *position } else { Position::Inner })
                }
                _ => {
                    frame.push(self.result(action, &frame)?);
                    continue;
                }
            };
            match (position, place) {
                (Position::Tail, Position::Tail) if function == self.root => {
                    return Err(Cut::End(End::Repeat(arguments)));
                }
                _ if function == self.root => return Err(Cut::Unfit),
                (Position::Tail, _) => (next, frame) = (self.entry(function, &arguments), arguments),
                (Position::Inner, _) => frame.push(deep(|| self.follow(function, arguments, Position::Inner))?),
            }
        }
    }

    fn entry(&mut self, id: FunctionId, arguments: &[Register]) -> usize {
        let function = self.store.code.function(id);
        if function.start != function.entry && !arguments.iter().all(|&argument| self.is_known[argument]) {
            self.toll += TOLL;
        }
        function.entry as usize
    }

    /// The result of an action that neither calls nor jumps.
    fn result(&mut self, action: &Action, frame: &[Register]) -> Result<Register, Cut> {
        let (kind, function, operands) = match action {
            Action::Construct(function, operands) => (Kind::Data, *function, operands),
            Action::Build(Kind::Thunk, function, _) if *function == self.root => return Err(Cut::Unfit),
            Action::Build(kind, function, operands) => (*kind, *function, operands),
            Action::Primitive(primitive, _, left, right) => {
                let (left, right) = (self.need(*left, frame)?, self.need(*right, frame)?);
                return self.compute(*primitive, left, right);
            }
            Action::Shared(constant) => {
                let register = self.read(*constant, frame);
                let word = self.store.heap.settle(self.store.constants[constant.address(0)]);
                if !self.store.code.is_delayed(word) {
                    self.inspect(register)?;
                }
                return Ok(register);
            }
            _ => return Err(Cut::Unfit),
        };
        let parts = self.read_all(operands, frame);
        Ok(self.build(kind, function, parts))
    }

    fn register(&mut self, value: Unboxed, is_known: bool) -> Register {
        self.values.push(value);
        self.is_known.push(is_known);
        self.values.len() - 1
    }

    fn known(&mut self, value: Unboxed) -> Register {
        let fresh = self.values.len();
        let first = if value.node().is_some() { fresh } else { *self.numbers.entry(value).or_insert(fresh) };
        if first == fresh { self.register(value, true) } else { first }
    }

    fn read(&mut self, operand: Operand, frame: &[Register]) -> Register {
        match operand.slot() {
            Some(slot) => *self.unfolded.get(&frame[slot]).unwrap_or(&frame[slot]),
            None => self.known(self.store.heap.load(self.store.constants[operand.address(0)])),
        }
    }

    /// Reads an operand that is about to be looked into, and follows the call if this recording has suspended it.
    fn need(&mut self, operand: Operand, frame: &[Register]) -> Result<Register, Cut> {
        let mut register = self.read(operand, frame);
        while let Some((function, arguments)) = self.suspended.get(&register).cloned() {
            let result = match self.unfolded.get(&register) {
                Some(result) => *result,
                // The cell would not be stored in its thunk, and others would compute it again.
                None if self.store.code.delayed.contains_key(&function) => return Err(Cut::Unfit),
                None => deep(|| self.follow(function, arguments, Position::Inner))?,
            };
            self.unfolded.insert(register, result);
            register = result;
        }
        Ok(register)
    }

    fn read_all(&mut self, operands: &[Operand], frame: &[Register]) -> Vec<Register> {
        operands.iter().map(|operand| self.read(*operand, frame)).collect()
    }

    /// The number, data or closure in a register.
    fn inspect(&mut self, register: Register) -> Result<Unboxed, Cut> {
        if let Unboxed::Boxed(word) = self.values[register] {
            let word = self.store.heap.settle(word);
            match word.kind() {
                Kind::Thunk => return Err(Cut::End(End::Await(register))),
                Kind::Neutral => return Err(Cut::Unfit),
                _ => self.values[register] = self.store.heap.load(word),
            }
        }
        Ok(self.values[register])
    }

    fn compute(&mut self, primitive: Primitive, left: Register, right: Register) -> Result<Register, Cut> {
        if let Some(result) = self.results.get(&(primitive, left, right)) {
            return Ok(*result);
        }
        let (a, b) = (self.inspect(left)?, self.inspect(right)?);
        if a.node().or(b.node()).is_some() {
            return Err(Cut::Unfit);
        }
        let value = replay::compute(self.store, primitive, a, b).map_err(Cut::Stopped)?;
        if self.is_known[left] && self.is_known[right] {
            return Ok(self.known(value));
        }
        if [a, b, value].iter().any(|it| matches!(it, Unboxed::Boxed(word) if word.is(Kind::Dyadic))) {
            self.toll += TOLL;
        }
        let result = self.register(value, false);
        self.operations.push(Operation::Compute { primitive, left, right, result });
        self.results.insert((primitive, left, right), result);
        Ok(result)
    }

    fn build(&mut self, kind: Kind, function: FunctionId, parts: Vec<Register>) -> Register {
        let value = Unboxed::Boxed(replay::build(self.store.heap, kind, function, &parts, &self.values));
        let result = self.register(value, kind != Kind::Thunk && parts.iter().all(|&part| self.is_known[part]));
        if !self.is_known[result] {
            self.operations.push(Operation::Build { kind, function, parts: parts[..].into(), result });
        }
        if kind == Kind::Thunk {
            self.suspended.insert(result, (function, parts));
        } else {
            self.parts.insert(result, parts);
        }
        result
    }

    /// The parts of `node`, which is the data or closure in `subject`.
    fn unpack(&mut self, subject: Register, node: Word) -> Vec<Register> {
        if !self.parts.contains_key(&subject) {
            let (first, is_known, heap) = (self.values.len(), self.is_known[subject], &*self.store.heap);
            let values: Vec<_> = heap.parts(self.store.code, node).iter().map(|part| heap.load(*part)).collect();
            let load = |part| if is_known { self.known(part) } else { self.register(part, false) };
            let parts: Vec<_> = values.into_iter().map(load).collect();
            if !is_known {
                self.operations.push(Operation::Unpack { subject, head: node.at(0), parts: first..self.values.len() });
                self.is_known[subject] = parts.is_empty();
            }
            self.parts.insert(subject, parts);
        }
        self.parts[&subject].clone()
    }

    /// The constructor of the subject, and its fields.
    fn split(&mut self, subject: Register, shape: Shape) -> Result<(usize, Vec<Register>), Cut> {
        match (self.inspect(subject)?.node(), shape) {
            (Some(data), _) => Ok((self.store.code.function(data.function()).tag as usize, self.unpack(subject, data))),
            (_, Shape::Nat) if self.equals(subject, 0)? => Ok((0, vec![])),
            (_, Shape::Nat) => Ok((1, vec![self.compute_with(Primitive::Subtract, subject, 1)?])),
            _ if self.equals(subject, 1)? => Ok((0, vec![])),
            _ => {
                let digit = self.compute_with(Primitive::Mod, subject, 2)?;
                Ok((if self.equals(digit, 0)? { 1 } else { 2 }, vec![self.compute_with(Primitive::Div, subject, 2)?]))
            }
        }
    }

    fn compute_with(&mut self, primitive: Primitive, left: Register, right: i64) -> Result<Register, Cut> {
        let right = self.known(Unboxed::integer(right));
        self.compute(primitive, left, right)
    }

    /// Whether the register holds this number, with a guard that it is so in later calls too.
    fn equals(&mut self, register: Register, number: i64) -> Result<bool, Cut> {
        let verdict = self.compute_with(Primitive::Equal, register, number)?;
        Ok(self.split(verdict, Shape::Algebra)?.0 == 0)
    }
}
