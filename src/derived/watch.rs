//! Running any work under the limits of a check.

use crate::{
    guard::watchdog::{self, Allowance, Overrun},
    kernel::{Error, Limits},
};

/// A low limit is meant for evaluations, and should not stop the bundled theories.
const LEAST_MEMORY: u64 = 256 << 20;

impl Limits {
    /// Gives `work` a clock of its own, and stops it at the limits on time, memory and types, or once it is cancelled.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let (time, memory) = (self.time, self.memory.max(LEAST_MEMORY));
        watchdog::watch(Allowance { time, memory, cancel: self.cancel.clone() }, work).map_err(
            |overrun| match overrun {
                Overrun::Cancelled => Error::Cancelled,
                Overrun::Time => Error::OutOfTime(time),
                Overrun::Memory => Error::TooMuchMemory(memory),
                Overrun::TypeSize => Error::TypeTooLarge,
            },
        )
    }
}
