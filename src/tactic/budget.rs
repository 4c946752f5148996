//! The steps that a search may take.

use crate::kernel::Machine;

/// The steps between two looks at the clock and the cancel flag.
const STRIDE: usize = 1 << 17;
/// Enough for the machine to take such a look.
const MACHINE_STEPS: u64 = 1025;

/// No steps or no time are left, or the run is cancelled. The machine reports the last two when the tactic ends.
pub struct Exhausted;

pub struct Budget {
    left: usize,
    since_look: usize,
}

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self { left: steps, since_look: 0 }
    }

    pub fn left(&self) -> usize {
        self.left
    }

    pub fn spend(&mut self, steps: usize, machine: &mut Machine) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps).ok_or(Exhausted)?;
        self.since_look += steps;
        if self.since_look >= STRIDE {
            self.since_look = 0;
            machine.spend(MACHINE_STEPS).map_err(|_| Exhausted)?;
        }
        Ok(())
    }
}
