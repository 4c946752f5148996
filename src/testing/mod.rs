//! Trying formulas on small and random values. No theorem rests on it.
//!
//! Every type variable is read as `nat`. The dice are always the same, so a check has one outcome.

mod evaluation;
mod formula;
mod sample;

pub use evaluation::{Purpose, Tester};
pub use formula::{Conjecture, Finding};
pub use sample::concrete;
