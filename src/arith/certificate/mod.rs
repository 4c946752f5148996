//! From a refutation to a proof: of its tree, and of the named steps that the tree uses.

mod refutation;
mod steps;
