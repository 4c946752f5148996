//! Why no proof was found.

use crate::{
    derived::budget::Exhausted,
    kernel::{Error, Term},
    number::Rational,
};

#[derive(Clone, Debug)]
pub enum Failure {
    /// Values of the variables and function applications that make the facts true and the goal false.
    Counterexample(Vec<(Term, Rational)>),
    /// The search ran out of ideas.
    NotFound,
    /// The search ran out of steps.
    GaveUp,
    Kernel(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Kernel(error)
    }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::GaveUp
    }
}

pub type Result<T> = std::result::Result<T, Failure>;
