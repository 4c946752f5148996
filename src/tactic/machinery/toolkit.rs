//! What all the proofs of one checker share.

use crate::{arith::Lemmas, derived::budget::Effort};

pub struct Toolkit {
    /// For the searches that the user asks for.
    pub effort: Effort,
    pub lemmas: Lemmas,
}

impl Toolkit {
    pub fn new(effort: Effort) -> Self {
        Self { effort, lemmas: Lemmas::default() }
    }
}
