//! Searching for a refutation.
//!
//! [`branch`] keeps a [`model`] of the comparisons, and splits on what that violates. Once it violates no clause,
//! [`power`], [`congruence`], [`integer`] and [`nonlinear`] look for other faults in it.

mod branch;
mod congruence;
mod integer;
mod model;
mod nonlinear;
mod power;
mod sign;

pub use branch::Tree;
pub use model::satisfies;
