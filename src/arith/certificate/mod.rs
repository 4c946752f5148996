//! From a refutation to a proof: of its tree, and of the named steps that the tree uses.

pub mod outline;
mod refutation;
mod steps;
