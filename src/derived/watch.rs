//! Running any work under the limits of a check.

use crate::{
    guard::{
        Excess,
        watchdog::{self, Allowance, Overrun},
    },
    kernel::{Error, Limits},
};

/// A low limit is meant for evaluations, and should not stop the bundled theories.
const LEAST_MEMORY: u64 = 256 << 20;

impl Limits {
    /// Gives `work` a clock of its own, and stops it at the limits on time, memory and types, or once it is cancelled.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let (time, memory) = (self.time, self.memory.max(LEAST_MEMORY));
        let outcome = watchdog::watch(Allowance { time, memory, cancel: self.cancel.clone() }, work);
        Ok(outcome.map_err(|overrun| match overrun {
            Overrun::Cancelled => Excess::Cancelled,
            Overrun::Time => Excess::OutOfTime(time),
            Overrun::Memory => Excess::TooMuchMemory(memory),
            Overrun::TypeSize => Excess::TypeTooLarge,
        })?)
    }
}
