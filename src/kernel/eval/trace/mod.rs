//! Specialising the functions that a program calls often. Only `Machine::run` does this, so no theorem rests on it.
//!
//! One call is followed through all that it calls, and what is left when the arguments that never change are taken as
//! known is written down as a *trace*: arithmetic without branches, and a guard for each decision that was made. Later
//! calls replay it. Evaluation has no effects, so when a guard fails the machine simply starts that call afresh.

mod record;
mod replay;

use std::rc::Rc;

use self::replay::{Replay, Trace};
use super::{
    code::{FunctionId, Program},
    limits::Budget,
    value::{Call, Value},
};
use crate::kernel::Error;

/// The calls of a function before it is first traced.
pub const WARM_UP: u32 = 64;
/// A hit scores one and a miss loses two. A trace is dropped when its score is used up.
const FIRST_SCORE: u32 = 8;
const TOP_SCORE: u32 = 64;

/// How a call goes on.
pub(super) enum Course {
    Return(Value),
    /// In the machine, with the arguments that the frame has now.
    Interpret,
    /// Here again, once this call is unfolded.
    Unfold(Rc<Call>),
}

/// What is known of the calls of one function.
pub(super) struct Site {
    /// The calls to let pass, and how many that will be after the next failure.
    wait: u32,
    patience: u32,
    /// The arguments that have been the same at every look.
    fixed: Option<Vec<Option<Value>>>,
    trace: Option<Trace>,
    score: u32,
    hits: u32,
}

impl Site {
    pub fn new(warm_up: u32) -> Self {
        Self { wait: warm_up, patience: warm_up, fixed: None, trace: None, score: FIRST_SCORE, hits: 0 }
    }

    /// Counts a call, and tells whether it should go to [`Self::call`].
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0
    }

    pub fn call(
        &mut self,
        program: &Program,
        function: FunctionId,
        frame: &mut [Value],
        budget: &mut Budget,
    ) -> Result<Course, Error> {
        loop {
            let fixed = match &self.fixed {
                Some(fixed)
                    if fixed.iter().zip(&*frame).all(|(old, new)| old.as_ref().is_none_or(|old| old.is(new))) =>
                {
                    fixed
                }
                _ => return Ok(self.sample(frame)),
            };
            let Some(trace) = &mut self.trace else {
                self.trace = record::trace(program, function, frame, fixed, budget)?;
                if self.trace.is_none() {
                    return Ok(self.give_up());
                }
                continue;
            };
            match trace.replay(frame, budget)? {
                Replay::Returned(value) => {
                    self.count_hit();
                    return Ok(Course::Return(value));
                }
                Replay::Repeats => self.count_hit(),
                Replay::Needs(call) => return Ok(Course::Unfold(call)),
                Replay::Missed | Replay::Unfinished if self.score < 2 => return Ok(self.give_up()),
                Replay::Unfinished => (self.score, self.trace) = (self.score - 2, None),
                Replay::Missed => {
                    self.score -= 2;
                    return Ok(Course::Interpret);
                }
            }
        }
    }

    fn count_hit(&mut self) {
        (self.score, self.hits) = (TOP_SCORE.min(self.score + 1), self.hits.saturating_add(1));
    }

    /// Notes which arguments are still the same, and lets some calls pass to see whether they stay so.
    #[cold]
    fn sample(&mut self, frame: &[Value]) -> Course {
        let fixed = self.fixed.get_or_insert_with(|| frame.iter().cloned().map(Some).collect());
        for (old, new) in fixed.iter_mut().zip(frame) {
            old.take_if(|old| !old.is(new));
        }
        (self.trace, self.wait) = (None, self.patience / 4);
        Course::Interpret
    }

    /// Waits ever longer after attempts that did not pay, so that they take a vanishing share of the time.
    #[cold]
    fn give_up(&mut self) -> Course {
        if self.hits / 4 <= self.patience {
            self.patience = self.patience.saturating_mul(8);
        }
        (self.wait, self.trace, self.score, self.hits) = (self.patience, None, FIRST_SCORE, 0);
        Course::Interpret
    }
}
