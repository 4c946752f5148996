//! What keeps any work from overflowing the stack or running for ever. It can stop a check, but never make one pass.

mod budget;
pub mod cost;
mod excess;
mod interrupt;
pub mod meter;
mod poison;
mod stack;
mod tree;
pub mod watchdog;

pub use budget::{Budget, Limits, MAX_BITS};
pub use excess::Excess;
pub use interrupt::{Interrupt, is_cancelled};
pub use poison::lock;
pub use stack::{deep, deep_drop};
pub use tree::{Tree, bound_type};
pub use watchdog::{Held, pulse, pulses};
