//! Ways to define that the kernel does not have, with the proofs that reduce them to those it has.

pub mod measure;
pub mod mutual;
