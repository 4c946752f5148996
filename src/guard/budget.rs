//! What an evaluation may spend, and the account of what it has spent.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::{Duration, Instant},
};

use super::{
    Excess,
    cost::{Size, Work},
    meter,
};

/// The size in bits above which no power or product of polynomials is computed, whatever the limits.
pub const MAX_BITS: u64 = 1 << 26;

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
    /// The depth and the bytes of the stacks that have been counted so far.
    granted: (usize, usize),
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: 0, next_audit: 0, start: Instant::now(), held_before: 0, reserved: 0, granted: (0, 0) }
    }

    pub fn restart(&mut self) {
        (self.held_before, self.reserved, self.granted) = (meter::held(), 0, (0, 0));
    }

    /// Counts bytes that stay in use until the evaluation ends.
    pub fn reserve(&mut self, bytes: usize) {
        self.reserved += bytes as u64;
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: u64) -> Result<(), Excess> {
        self.spent += steps;
        if self.spent > self.next_audit { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Result<(), Excess> {
        let Limits { steps, memory, time, ref cancel, .. } = self.limits;
        if self.spent > steps {
            return Err(Excess::TooManySteps(steps));
        } else if self.reserved.saturating_add_signed(meter::held() - self.held_before) > memory {
            return Err(Excess::TooMuchMemory(memory));
        } else if super::is_cancelled(cancel) {
            return Err(Excess::Cancelled);
        } else if self.start.elapsed() > time {
            return Err(Excess::OutOfTime(time));
        }
        self.next_audit = steps.min(self.spent + STRIDE);
        Ok(())
    }

    /// Counts what the stacks have grown by. `bytes` is asked only once in a while, as `depth` passes its peak.
    #[inline(always)]
    pub fn reach_depth(&mut self, depth: usize, bytes: impl FnOnce() -> usize) {
        if depth > self.granted.0 {
            self.grant(depth, bytes());
        }
    }

    #[cold]
    fn grant(&mut self, depth: usize, bytes: usize) {
        self.reserve(bytes.saturating_sub(self.granted.1));
        self.granted = (depth + 256, bytes.max(self.granted.1));
    }

    /// Pays for an operation on long numbers before it starts.
    #[inline(always)]
    pub fn pay(&mut self, work: Work, left: Size, right: Size) -> Result<(), Excess> {
        if work == Work::Power {
            self.admit_number(left.least_power_bits(right))?;
        }
        self.spend(work.steps(left, right))
    }

    #[inline(always)]
    pub fn admit_number(&self, bits: u64) -> Result<(), Excess> {
        if bits > self.limits.bits { Err(Excess::NumberTooLarge) } else { Ok(()) }
    }
}
