//! Specialising the functions that a program calls often.
//!
//! One call is followed through all that it calls, and what is left when the arguments that never change are taken as
//! known is written down as a *trace*: arithmetic without branches, and a guard for each decision that was made. Later
//! calls replay it. Evaluation has no effects, so when a guard fails the runner simply starts that call afresh.

mod record;
mod replay;

use self::replay::{Replay, Trace};
use super::{
    Stop,
    code::Code,
    heap::{Heap, Unboxed},
    word::Word,
};
use crate::kernel::code::{Budget, FunctionId};

/// A hit scores one and a miss loses two. A trace is dropped when its score is used up.
const FIRST_SCORE: u32 = 8;
const TOP_SCORE: u32 = 64;

/// The turns of a loop after which the heap gets a chance to be collected.
const TURNS: usize = 16;

/// The parts of the runtime that traces work with.
pub struct Store<'r> {
    pub code: &'r Code,
    pub constants: &'r [Word],
    pub heap: &'r mut Heap,
    pub budget: &'r mut Budget,
}

/// How a call goes on.
pub enum Course {
    Return(Word),
    /// Step by step, with the arguments that the frame has now.
    Interpret,
    /// Here again, likewise.
    Repeat,
    /// Here again, once this thunk has been run.
    Run(Word),
}

/// What is known of the calls of one function.
pub struct Site {
    function: FunctionId,
    /// The calls to let pass after the next failure.
    patience: u32,
    /// The arguments that have been the same at every look.
    fixed: Option<Vec<Option<Unboxed>>>,
    trace: Option<Trace>,
    score: u32,
    hits: u32,
}

impl Site {
    pub fn new(function: FunctionId, patience: u32) -> Self {
        Self { function, patience, fixed: None, trace: None, score: FIRST_SCORE, hits: 0 }
    }

    pub fn visit_words(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        let registers = self.trace.iter_mut().flat_map(|trace| &mut trace.registers);
        for value in self.fixed.iter_mut().flatten().flatten().chain(registers) {
            if let Unboxed::Boxed(word) = value {
                visit(word);
            }
        }
    }

    /// Drops all the values that it holds.
    pub fn forget(&mut self) {
        (self.fixed, self.trace) = (None, None);
    }

    pub fn call(&mut self, store: &mut Store, frame: &mut [Word]) -> Result<Course, Stop> {
        for _ in 0..TURNS {
            let is_kept = |(old, new): (&Option<Unboxed>, &Word)| old.is_none_or(|old| store.heap.is_same(old, *new));
            let Some(fixed) = self.fixed.as_ref().filter(|fixed| fixed.iter().zip(&*frame).all(is_kept)) else {
                return Ok(self.sample(store, frame));
            };
            let Some(trace) = &mut self.trace else {
                self.trace = record::trace(store, self.function, frame, fixed)?;
                if self.trace.is_none() {
                    return Ok(self.give_up(store));
                }
                continue;
            };
            match trace.replay(store, frame)? {
                Replay::Returned(value) => {
                    self.count_hit();
                    return Ok(Course::Return(value));
                }
                Replay::Repeats => self.count_hit(),
                Replay::Needs(thunk) => return Ok(Course::Run(thunk)),
                Replay::Missed | Replay::Unfinished if self.score < 2 => return Ok(self.give_up(store)),
                Replay::Unfinished => (self.score, self.trace) = (self.score - 2, None),
                Replay::Missed => {
                    self.score -= 2;
                    return Ok(Course::Interpret);
                }
            }
        }
        Ok(Course::Repeat)
    }

    fn count_hit(&mut self) {
        (self.score, self.hits) = (TOP_SCORE.min(self.score + 1), self.hits.saturating_add(1));
    }

    /// Notes which arguments are still the same, and lets some calls pass to see whether they stay so.
    #[cold]
    fn sample(&mut self, store: &Store, frame: &[Word]) -> Course {
        let fixed = self.fixed.get_or_insert_with(|| frame.iter().map(|word| Some(store.heap.load(*word))).collect());
        for (old, new) in fixed.iter_mut().zip(frame) {
            old.take_if(|old| !store.heap.is_same(*old, *new));
        }
        self.trace = None;
        self.wait(store, self.patience / 4)
    }

    /// Waits ever longer after attempts that did not pay, so that they take a vanishing share of the time.
    #[cold]
    fn give_up(&mut self, store: &Store) -> Course {
        if self.hits / 4 <= self.patience {
            self.patience = self.patience.saturating_mul(8);
        }
        (self.trace, self.score, self.hits) = (None, FIRST_SCORE, 0);
        self.wait(store, self.patience)
    }

    fn wait(&self, store: &Store, calls: u32) -> Course {
        store.code.function(self.function).wait.set(calls);
        Course::Interpret
    }
}
