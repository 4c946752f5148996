//! Traces, and how they run.

use std::ops::Range;

use smallvec::SmallVec;

use super::Store;
use crate::{
    kernel::{Primitive, code::FunctionId},
    runner::{
        Stop,
        heap::{Heap, Unboxed},
        shortcuts::on_short_numbers,
        word::{Kind, Word},
    },
};

pub type Register = usize;

/// A trace starts again after it has had a thunk run, so it asks for that only within its first operations.
pub const PROLOGUE: usize = 32;

pub enum Operation {
    /// Guards that the operands are numbers.
    Compute {
        primitive: Primitive,
        left: Register,
        right: Register,
        result: Register,
    },
    /// Guards that the subject is `head` but for its index, with so many parts, and loads them.
    Unpack {
        subject: Register,
        head: Word,
        parts: Range<Register>,
    },
    Build {
        kind: Kind,
        function: FunctionId,
        parts: Box<[Register]>,
        result: Register,
    },
}

pub enum End {
    Return(Register),
    /// A tail call of the traced function.
    Repeat(Vec<Register>),
    /// The recording could not go on, because this was a thunk.
    Await(Register),
}

pub struct Trace {
    pub operations: Vec<Operation>,
    pub end: End,
    /// The arguments that change. Each is copied to the register with its index.
    pub inputs: Vec<Register>,
    /// Those that nothing writes keep the values that they had in the recording.
    pub registers: Vec<Unboxed>,
}

pub enum Replay {
    Returned(Word),
    /// The frame holds the arguments of the next call.
    Repeats,
    Needs(Word),
    Missed,
    /// A new recording would get further.
    Unfinished,
}

#[inline(never)]
pub fn compute(store: &mut Store, primitive: Primitive, left: Unboxed, right: Unboxed) -> Result<Unboxed, Stop> {
    let (left, right) = (store.heap.store(left), store.heap.store(right));
    let result = store.heap.compute(store.budget, primitive, left, right)?;
    Ok(store.heap.load(result))
}

#[inline(always)]
pub fn build(heap: &mut Heap, kind: Kind, function: FunctionId, parts: &[Register], registers: &[Unboxed]) -> Word {
    let mut words = SmallVec::<[Word; 8]>::new();
    for &part in parts {
        words.push(heap.store(registers[part]));
    }
    heap.node(kind, function, words.iter().copied())
}

/// Where the thunks in a register lead, if it holds one.
fn behind_thunks(heap: &mut Heap, register: &Unboxed) -> Option<Word> {
    match *register {
        Unboxed::Boxed(word) if word.is(Kind::Thunk) => Some(heap.settle(word)),
        _ => None,
    }
}

impl Operation {
    /// Does the operation, or gives the register that fails its guard.
    #[inline(always)]
    fn perform(&self, store: &mut Store, registers: &mut [Unboxed]) -> Result<Option<Register>, Stop> {
        match *self {
            Self::Compute { primitive, left, right, result } => match (registers[left], registers[right]) {
                (Unboxed::Short(a), Unboxed::Short(b)) if let Some(value) = on_short_numbers(primitive, a, b) => {
                    registers[result] = value;
                }
                _ if registers[left].node().is_some() => return Ok(Some(left)),
                _ if registers[right].node().is_some() => return Ok(Some(right)),
                _ => registers[result] = compute(store, primitive, registers[left], registers[right])?,
            },
            Self::Unpack { subject, head, ref parts } => match registers[subject] {
                Unboxed::Boxed(word) if word.at(0) == head && word.is(Kind::Data) && parts.is_empty() => {}
                Unboxed::Boxed(word) if word.at(0) == head => {
                    let words = store.heap.parts(store.code, word);
                    if words.len() != parts.len() {
                        return Ok(Some(subject));
                    }
                    for (register, word) in registers[parts.clone()].iter_mut().zip(words) {
                        *register = store.heap.load(*word);
                    }
                }
                _ => return Ok(Some(subject)),
            },
            Self::Build { kind, function, ref parts, result } => {
                registers[result] = Unboxed::Boxed(build(store.heap, kind, function, parts, registers));
            }
        }
        Ok(None)
    }
}

impl Trace {
    #[inline(always)]
    pub fn replay(&mut self, store: &mut Store, frame: &mut [Word]) -> Result<Replay, Stop> {
        store.budget.spend(1 + self.operations.len() as u64 / 4 + store.heap.limbs().take_steps())?;
        let registers = &mut self.registers[..];
        for &input in &self.inputs {
            registers[input] = store.heap.load(frame[input]);
        }
        for (index, operation) in self.operations.iter().enumerate() {
            while let Some(misfit) = operation.perform(store, registers)? {
                match behind_thunks(store.heap, &registers[misfit]) {
                    Some(word) if !word.is(Kind::Thunk) => registers[misfit] = store.heap.load(word),
                    Some(thunk) if index < PROLOGUE => return Ok(Replay::Needs(thunk)),
                    _ => return Ok(Replay::Missed),
                }
            }
        }
        Ok(match &self.end {
            End::Return(result) => Replay::Returned(store.heap.store(registers[*result])),
            End::Await(register) => behind_thunks(store.heap, &registers[*register])
                .filter(|word| word.is(Kind::Thunk))
                .map_or(Replay::Unfinished, Replay::Needs),
            End::Repeat(arguments) => {
                for (index, &argument) in arguments.iter().enumerate().filter(|(index, argument)| index != *argument) {
                    frame[index] = store.heap.store(registers[argument]);
                }
                Replay::Repeats
            }
        })
    }
}
