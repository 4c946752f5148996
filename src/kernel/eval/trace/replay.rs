//! Traces, and how they run.

use std::{ops::Range, rc::Rc};

use crate::kernel::{
    Error, Primitive,
    eval::{
        code::FunctionId,
        limits::Budget,
        value::{Call, Value},
    },
};

pub(super) type Register = usize;

/// A trace starts again after it has had a call unfolded, so it asks for that only within its first operations.
pub(super) const PROLOGUE: usize = 32;

pub(super) enum Operation {
    /// Guards that the operands are numbers.
    Compute {
        primitive: Primitive,
        left: Register,
        right: Register,
        result: Register,
    },
    /// Guards that the subject is this constructor without fields.
    Expect {
        subject: Register,
        value: Value,
    },
    /// Guards that the subject is this constructor or function with so many arguments, and loads them.
    Unpack {
        subject: Register,
        function: FunctionId,
        parts: Range<Register>,
    },
    /// Makes data if there is a tag, and else a closure.
    Build {
        function: FunctionId,
        tag: Option<u32>,
        parts: Box<[Register]>,
        result: Register,
    },
    Suspend {
        function: FunctionId,
        parts: Box<[Register]>,
        result: Register,
    },
}

pub(super) enum End {
    Return(Register),
    /// A tail call of the traced function.
    Repeat(Vec<Register>),
    /// The recording could not go on, because this was a suspended call.
    Await(Register),
}

pub(super) struct Trace {
    pub operations: Vec<Operation>,
    pub end: End,
    /// The arguments that change. Each is copied to the register with its index.
    pub inputs: Vec<Register>,
    /// Those that nothing writes keep the values that they had in the recording.
    pub registers: Vec<Value>,
}

pub(super) enum Replay {
    Returned(Value),
    /// The frame holds the arguments of the next call.
    Repeats,
    Needs(Rc<Call>),
    Missed,
    /// A new recording would get further.
    Unfinished,
}

impl Operation {
    /// Does the operation, or gives the register that fails its guard.
    #[inline(always)]
    fn perform(&self, registers: &mut [Value], budget: &mut Budget) -> Result<Option<Register>, Error> {
        match *self {
            Self::Compute { primitive, left, right, result } => match (&registers[left], &registers[right]) {
                (Value::Number(a), Value::Number(b)) => {
                    let value = budget.compute(primitive, a, b)?;
                    registers[result].set(value);
                }
                (Value::Number(_), _) => return Ok(Some(right)),
                _ => return Ok(Some(left)),
            },
            Self::Expect { subject, ref value } => return Ok((!registers[subject].is(value)).then_some(subject)),
            Self::Unpack { subject, function, ref parts } => {
                let (older, newer) = registers.split_at_mut(parts.start);
                match &older[subject] {
                    Value::Data(node) | Value::Closure(node)
                        if node.function == function && node.arguments.len() == parts.len() =>
                    {
                        node.arguments.iter().zip(newer).for_each(|(part, register)| register.set(part.clone()));
                    }
                    _ => return Ok(Some(subject)),
                }
            }
            Self::Build { function, tag, ref parts, result } => {
                let value = Value::node(function, tag, parts.iter().map(|&part| &registers[part]));
                registers[result].set(value);
            }
            Self::Suspend { function, ref parts, result } => {
                let arguments = Value::copies(parts.iter().map(|&part| &registers[part]));
                registers[result].set(Value::suspended(function, arguments, false));
            }
        }
        Ok(None)
    }
}

impl Trace {
    #[inline(always)]
    pub fn replay(&mut self, frame: &mut [Value], budget: &mut Budget) -> Result<Replay, Error> {
        budget.spend(1 + self.operations.len() as u64 / 4)?;
        let registers = &mut self.registers[..];
        self.inputs.iter().for_each(|&input| registers[input].set(frame[input].clone()));
        for (index, operation) in self.operations.iter().enumerate() {
            while let Some(misfit) = operation.perform(registers, budget)? {
                // The value may be right, but stand behind a call.
                match (&registers[misfit], registers[misfit].settled()) {
                    (_, Err(call)) if index < PROLOGUE => return Ok(Replay::Needs(call)),
                    (Value::Call(_), Ok(value)) if !matches!(value, Value::Call(_)) => registers[misfit] = value,
                    _ => return Ok(Replay::Missed),
                }
            }
        }
        Ok(match &self.end {
            End::Return(result) => Replay::Returned(registers[*result].clone()),
            End::Await(register) => registers[*register].settled().map_or_else(Replay::Needs, |_| Replay::Unfinished),
            End::Repeat(arguments) => {
                for (index, &argument) in arguments.iter().enumerate().filter(|(index, argument)| index != *argument) {
                    frame[index].set(registers[argument].clone());
                }
                Replay::Repeats
            }
        })
    }
}
