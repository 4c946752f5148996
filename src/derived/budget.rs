//! The steps that a search may take.

use crate::kernel::{Error, Machine, code::Strategy};

/// So many steps count as one of the machine, which looks at the clock and the cancel flag as it spends its own.
const STEPS_OF_A_MACHINE_STEP: usize = 128;

impl Machine<'_> {
    /// Pays for work that the caller does. Fails once the machine has no steps or time left, or is cancelled.
    pub fn spend(&mut self, steps: u64) -> Result<(), Error> {
        self.runtime.restart(Strategy::Eager);
        Ok(self.runtime.budget.spend(steps)?)
    }
}

/// No steps or no time are left, or the run is cancelled. The machine reports the last two when the tactic ends.
pub struct Exhausted;

pub struct Budget {
    left: usize,
}

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self { left: steps }
    }

    pub fn left(&self) -> usize {
        self.left
    }

    pub fn spend(&mut self, steps: usize, machine: &mut Machine) -> Result<(), Exhausted> {
        let before = self.left / STEPS_OF_A_MACHINE_STEP;
        self.left = self.left.checked_sub(steps).ok_or(Exhausted)?;
        match before - self.left / STEPS_OF_A_MACHINE_STEP {
            0 => Ok(()),
            due => machine.spend(due as u64).map_err(|_| Exhausted),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A short linear search, for side conditions.
    Quick,
    /// Also multiplies facts, and tries again with definitions unfolded, for so many steps.
    Full(usize),
}

impl Effort {
    /// About a second.
    pub const USUAL_STEPS: usize = 2_000_000;
    pub const USUAL: Self = Self::Full(Self::USUAL_STEPS);

    pub fn steps(self) -> usize {
        if let Self::Full(steps) = self { steps } else { Self::USUAL_STEPS }
    }
}
