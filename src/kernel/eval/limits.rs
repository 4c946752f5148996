//! What an evaluation may spend, and the account of what it has spent.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::{Duration, Instant},
};

use crate::{
    kernel::{Error, Primitive, primitive::Outcome},
    number::{MAX_BITS, Rational, meter},
};

/// What one machine may spend.
#[derive(Clone, Debug)]
pub struct Limits {
    /// Function calls, and work on long numbers that takes about as long as they do, in all its evaluations.
    pub steps: u64,
    /// Nodes of a normal form.
    pub term_size: usize,
    /// The length of a numerator or denominator.
    pub bits: u64,
    /// Bytes in the values, stack and normal form of one evaluation, as the machine counts them.
    pub memory: u64,
    pub time: Duration,
    /// Any thread may set this to stop the evaluation.
    pub cancel: Arc<AtomicBool>,
}

impl Default for Limits {
    fn default() -> Self {
        let (time, cancel) = (Duration::MAX, Arc::default());
        Self { steps: 1 << 26, term_size: 1 << 21, bits: MAX_BITS, memory: 1 << 30, time, cancel }
    }
}

/// The steps between two looks at the memory, the clock and the flag.
const STRIDE: u64 = 1024;

pub struct Budget {
    pub limits: Limits,
    pub spent: u64,
    next_audit: u64,
    start: Instant,
    /// The meter's reading at the start.
    held_before: i64,
    /// Bytes that the meter does not see.
    reserved: u64,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: 0, next_audit: 0, start: Instant::now(), held_before: 0, reserved: 0 }
    }

    pub fn restart(&mut self) {
        (self.held_before, self.reserved) = (meter::held(), 0);
    }

    /// Counts bytes that stay in use until the evaluation ends.
    pub fn reserve(&mut self, bytes: usize) {
        self.reserved += bytes as u64;
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: u64) -> Result<(), Error> {
        self.spent += steps;
        if self.spent > self.next_audit { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Result<(), Error> {
        let Limits { steps, memory, time, ref cancel, .. } = self.limits;
        if self.spent > steps {
            return Err(Error::TooManySteps(steps));
        } else if self.reserved.saturating_add_signed(meter::held() - self.held_before) > memory {
            return Err(Error::TooMuchMemory(memory));
        } else if crate::guard::is_cancelled(cancel) {
            return Err(Error::Cancelled);
        } else if self.start.elapsed() > time {
            return Err(Error::OutOfTime(time));
        }
        self.next_audit = steps.min(self.spent + STRIDE);
        Ok(())
    }

    /// Runs a primitive, and pays for long operands before it starts.
    #[inline(always)]
    pub fn compute(&mut self, primitive: Primitive, left: &Rational, right: &Rational) -> Result<Outcome, Error> {
        if left.as_short().is_some() && right.as_short().is_some() && primitive != Primitive::Power {
            return primitive.compute(left, right).map_err(|_| Error::NumberTooLarge);
        }
        self.compute_long(primitive, left, right)
    }

    #[inline(never)]
    fn compute_long(&mut self, primitive: Primitive, left: &Rational, right: &Rational) -> Result<Outcome, Error> {
        if primitive == Primitive::Power && left.least_power_bits(right) > self.limits.bits {
            return Err(Error::NumberTooLarge);
        }
        self.spend(primitive.cost(left, right))?;
        match primitive.compute(left, right) {
            Ok(Outcome::Number(number)) if number.bits() > self.limits.bits => Err(Error::NumberTooLarge),
            outcome => outcome.map_err(|_| Error::NumberTooLarge),
        }
    }
}
