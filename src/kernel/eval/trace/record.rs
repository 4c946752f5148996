//! Following one call instruction by instruction, with registers in place of values.

use rustc_hash::FxHashMap;

use super::replay::{End, Operation, PROLOGUE, Register, Trace};
use crate::{
    kernel::{
        Error, Primitive,
        eval::{
            code::{FunctionId, Instruction, Operand, Position, Program, Shape},
            limits::Budget,
            value::Value,
        },
    },
    number::Rational,
    stack::deep,
};

const MAX_INSTRUCTIONS: usize = 8192;

/// Why a recording ends before the call returns.
enum Stop {
    End(End),
    /// The call is too long, or recursive, or looks into something open.
    Unfit,
    Failed(Error),
}

struct Recorder<'r, 's> {
    program: &'r Program<'s>,
    budget: &'r mut Budget,
    root: FunctionId,
    instructions: usize,
    operations: Vec<Operation>,
    /// What each register holds in this call, and whether it does so in every call that passes the guards so far.
    values: Vec<Value>,
    is_known: Vec<bool>,
    /// So that nothing is loaded or computed twice.
    numbers: FxHashMap<Rational, Register>,
    parts: FxHashMap<Register, Vec<Register>>,
    results: FxHashMap<(Primitive, Register, Register), Register>,
    /// The calls that were suspended in this recording, and the results of those that were needed.
    suspended: FxHashMap<Register, (FunctionId, Vec<Register>)>,
    unfolded: FxHashMap<Register, Register>,
}

/// The trace of `root` on the arguments in `frame`, of which those in `fixed` are known.
pub(super) fn trace(
    program: &Program,
    root: FunctionId,
    frame: &[Value],
    fixed: &[Option<Value>],
    budget: &mut Budget,
) -> Result<Option<Trace>, Error> {
    let (values, is_known) = (frame.to_vec(), fixed.iter().map(Option::is_some).collect());
    let (instructions, operations, numbers, parts, results, suspended, unfolded) = Default::default();
    let mut recorder = Recorder {
        program,
        budget,
        root,
        instructions,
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
        Ok(result) => End::Return(result),
        Err(Stop::End(end)) => end,
        Err(Stop::Unfit) => return Ok(None),
        Err(Stop::Failed(error)) => return Err(error),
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
            Operation::Compute { result, .. } | Operation::Build { result, .. } | Operation::Suspend { result, .. }
                if !is_used[*result] =>
            {
                return false;
            }
            Operation::Compute { left, right, .. } => &[*left, *right],
            Operation::Build { parts, .. } | Operation::Suspend { parts, .. } => parts,
            Operation::Expect { subject, .. } | Operation::Unpack { subject, .. } => &[*subject],
        };
        operands.iter().for_each(|&operand| is_used[operand] = true);
        true
    });
    operations.reverse();
    operations
}

impl Recorder<'_, '_> {
    /// Follows a call in the given position of the traced function, and gives the register of its result.
    fn follow(&mut self, function: FunctionId, mut frame: Vec<Register>, place: Position) -> Result<Register, Stop> {
        let program = self.program;
        let mut next = program.function(function).entry;
        loop {
            self.instructions += 1;
            if self.instructions > MAX_INSTRUCTIONS {
                return Err(Stop::Unfit);
            }
            next += 1;
            let (function, arguments, position) = match &program.code[next - 1] {
                Instruction::Return(operand) => return Ok(self.read(operand, &frame)),
                Instruction::Switch { subject, shape, branches, .. } => {
                    let subject = self.need(subject, &frame)?;
                    let (index, fields) = self.split(subject, *shape)?;
                    frame.extend(fields);
                    next = program.function(branches[index]).entry;
                    continue;
                }
                Instruction::Call(function, operands, position) => {
                    (*function, self.read_all(operands, &frame), *position)
                }
                Instruction::Apply { callee, operands, depth, position } => {
                    let callee = self.need(callee, &frame)?;
                    let Value::Closure(closure) = self.inspect(callee)? else { return Err(Stop::Unfit) };
                    let wanted = program.function(closure.function).arity - closure.arguments.len();
                    let taken = wanted.min(operands.len());
                    let arguments = [self.unpack(callee), self.read_all(&operands[..taken], &frame)].concat();
                    frame.truncate(*depth as usize);
                    next += taken - 1;
                    if taken < wanted {
                        frame.push(self.build(closure.function, None, arguments));
                        continue;
                    }
                    (closure.function, arguments, if taken == operands.len() { *position } else { Position::Inner })
                }
                instruction => {
                    frame.push(self.result(instruction, &frame)?);
                    continue;
                }
            };
            match (position, place) {
                (Position::Tail, Position::Tail) if function == self.root => {
                    return Err(Stop::End(End::Repeat(arguments)));
                }
                _ if function == self.root => return Err(Stop::Unfit),
                (Position::Tail, _) => (next, frame) = (program.function(function).entry, arguments),
                (Position::Inner, _) => frame.push(deep(|| self.follow(function, arguments, Position::Inner))?),
            }
        }
    }

    /// The result of an instruction that neither calls nor jumps.
    fn result(&mut self, instruction: &Instruction, frame: &[Register]) -> Result<Register, Stop> {
        let (function, tag, operands) = match instruction {
            Instruction::Construct(function, tag, operands) => (*function, Some(*tag), operands),
            Instruction::Close(function, operands) => (*function, None, operands),
            Instruction::Primitive(primitive, _, left, right) => {
                let (left, right) = (self.need(left, frame)?, self.need(right, frame)?);
                return self.compute(*primitive, left, right);
            }
            Instruction::Shared(value) => {
                let register = self.known(value.clone());
                return self.inspect(register).map(|_| register);
            }
            Instruction::Suspend(function, operands) if *function != self.root => {
                let (function, parts) = (*function, self.read_all(operands, frame));
                let arguments = Value::copies(parts.iter().map(|&part| &self.values[part]));
                let result = self.register(Value::suspended(function, arguments, false), false);
                self.operations.push(Operation::Suspend { function, parts: parts[..].into(), result });
                self.suspended.insert(result, (function, parts));
                return Ok(result);
            }
            _ => return Err(Stop::Unfit),
        };
        let parts = self.read_all(operands, frame);
        Ok(self.build(function, tag, parts))
    }

    fn register(&mut self, value: Value, is_known: bool) -> Register {
        self.values.push(value);
        self.is_known.push(is_known);
        self.values.len() - 1
    }

    fn known(&mut self, value: Value) -> Register {
        let fresh = self.values.len();
        match &value {
            Value::Number(number) if *self.numbers.entry(number.clone()).or_insert(fresh) != fresh => {
                self.numbers[number]
            }
            _ => self.register(value, true),
        }
    }

    fn read(&mut self, operand: &Operand, frame: &[Register]) -> Register {
        match operand {
            Operand::Slot(slot) => *self.unfolded.get(&frame[*slot as usize]).unwrap_or(&frame[*slot as usize]),
            Operand::Value(value) => self.known(value.clone()),
        }
    }

    /// Reads an operand that is about to be looked into, and follows the call if this recording has suspended it.
    fn need(&mut self, operand: &Operand, frame: &[Register]) -> Result<Register, Stop> {
        let mut register = self.read(operand, frame);
        while let Some((function, arguments)) = self.suspended.get(&register).cloned() {
            let result = match self.unfolded.get(&register) {
                Some(result) => *result,
                None => deep(|| self.follow(function, arguments, Position::Inner))?,
            };
            self.unfolded.insert(register, result);
            register = result;
        }
        Ok(register)
    }

    fn read_all(&mut self, operands: &[Operand], frame: &[Register]) -> Vec<Register> {
        operands.iter().map(|operand| self.read(operand, frame)).collect()
    }

    /// The weak head normal form in a register, which is not a call.
    fn inspect(&mut self, register: Register) -> Result<Value, Stop> {
        match self.values[register].settled() {
            Err(_) => Err(Stop::End(End::Await(register))),
            Ok(Value::Call(_)) => Err(Stop::Unfit),
            Ok(value) => {
                self.values[register] = value.clone();
                Ok(value)
            }
        }
    }

    fn compute(&mut self, primitive: Primitive, left: Register, right: Register) -> Result<Register, Stop> {
        if let Some(result) = self.results.get(&(primitive, left, right)) {
            return Ok(*result);
        }
        let (Value::Number(a), Value::Number(b)) = (self.inspect(left)?, self.inspect(right)?) else {
            return Err(Stop::Unfit);
        };
        let value = self.budget.compute(primitive, &a, &b).map_err(Stop::Failed)?;
        if self.is_known[left] && self.is_known[right] {
            return Ok(self.known(value));
        }
        let result = self.register(value, false);
        self.operations.push(Operation::Compute { primitive, left, right, result });
        self.results.insert((primitive, left, right), result);
        Ok(result)
    }

    fn build(&mut self, function: FunctionId, tag: Option<u32>, parts: Vec<Register>) -> Register {
        let value = Value::node(function, tag, parts.iter().map(|&part| &self.values[part]));
        let result = self.register(value, parts.iter().all(|&part| self.is_known[part]));
        if !self.is_known[result] {
            self.operations.push(Operation::Build { function, tag, parts: parts[..].into(), result });
        }
        self.parts.insert(result, parts);
        result
    }

    /// The arguments of inspected data or an inspected closure.
    fn unpack(&mut self, subject: Register) -> Vec<Register> {
        if !self.parts.contains_key(&subject)
            && let Value::Data(node) | Value::Closure(node) = self.values[subject].clone()
        {
            let (first, is_known) = (self.values.len(), self.is_known[subject]);
            let load =
                |part: &Value| if is_known { self.known(part.clone()) } else { self.register(part.clone(), false) };
            let parts = node.arguments.iter().map(load).collect();
            self.parts.insert(subject, parts);
            if !is_known {
                let parts = first..self.values.len();
                self.operations.push(Operation::Unpack { subject, function: node.function, parts });
            }
        }
        self.parts[&subject].clone()
    }

    /// The constructor of the subject, and its fields.
    fn split(&mut self, subject: Register, shape: Shape) -> Result<(usize, Vec<Register>), Stop> {
        match (self.inspect(subject)?, shape) {
            (Value::Data(node), _) => Ok((node.tag as usize, self.unpack(subject))),
            (value @ Value::Tag(_, tag), _) => {
                if !std::mem::replace(&mut self.is_known[subject], true) {
                    self.operations.push(Operation::Expect { subject, value });
                }
                Ok((tag as usize, vec![]))
            }
            (_, Shape::Nat) if self.equals(subject, 0)? => Ok((0, vec![])),
            (_, Shape::Nat) => Ok((1, vec![self.compute_with(Primitive::Subtract, subject, 1)?])),
            _ if self.equals(subject, 1)? => Ok((0, vec![])),
            _ => {
                let digit = self.compute_with(Primitive::Mod, subject, 2)?;
                Ok((if self.equals(digit, 0)? { 1 } else { 2 }, vec![self.compute_with(Primitive::Div, subject, 2)?]))
            }
        }
    }

    fn compute_with(&mut self, primitive: Primitive, left: Register, right: i64) -> Result<Register, Stop> {
        let right = self.known(Value::Number(right.into()));
        self.compute(primitive, left, right)
    }

    /// Whether the register holds this number, with a guard that it is so in later calls too.
    fn equals(&mut self, register: Register, number: i64) -> Result<bool, Stop> {
        let verdict = self.compute_with(Primitive::Equal, register, number)?;
        Ok(self.split(verdict, Shape::Algebra)?.0 == 0)
    }
}
