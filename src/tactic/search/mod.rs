//! Searching for a proof in logic.

mod auto;
mod chaining;
pub mod equational;
mod propositional;
