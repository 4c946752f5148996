//! What keeps any work from overflowing the stack or running for ever.

mod interrupt;
mod poison;
mod stack;
pub mod watchdog;

pub use interrupt::{Interrupt, is_cancelled};
pub use poison::lock;
pub use stack::{deep, deep_drop};
pub use watchdog::{Held, pulse, pulses};
