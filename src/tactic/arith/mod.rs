//! The arithmetic search.
//!
//! [`goal`] reduces a goal to refutations. In a proof of `False` even intuitionistic logic may split on any formula, so
//! a refutation is a classical search:
//!
//! - [`logic`] turns facts into clauses over propositions, and [`normal`] turns comparisons into polynomials whose
//!   atoms are rewritten to normal forms.
//! - [`atom`], [`power`] and [`compute`] state what is known of each atom.
//! - [`search`] keeps a model of the comparisons in a [`simplex`], and splits on what that model violates. Once it
//!   violates no clause, [`power`], [`congruence`], [`integer`] and [`nonlinear`] look for other faults in it.
//! - [`certify`] turns the refutation into a proof that mentions only what it uses.

mod atom;
mod build;
mod certify;
mod compute;
mod congruence;
mod goal;
mod integer;
mod lemma;
mod logic;
mod nonlinear;
mod normal;
mod power;
mod problem;
mod search;
mod shared;
mod simplex;

use self::goal::{Method, Prover};
use crate::{
    derived::{Known, budget::Exhausted},
    kernel::{Error, Machine, Proof, Signature, Term},
    number::Rational,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A short linear search, for side conditions.
    Quick,
    /// Also multiplies facts, and tries again with definitions unfolded, for so many steps.
    Full(usize),
}

impl Effort {
    /// About a second.
    pub const USUAL_STEPS: usize = 2_000_000;

    pub fn steps(self) -> usize {
        if let Self::Full(steps) = self { steps } else { Self::USUAL_STEPS }
    }
}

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

type Result<T> = std::result::Result<T, Failure>;

/// Proves `goal` from `facts`. Quantified facts are propositional atoms.
pub fn prove(signature: &Signature, machine: &mut Machine, facts: &[Known], goal: &Term) -> Result<Proof> {
    prove_with(Effort::Full(Effort::USUAL_STEPS), signature, machine, facts, goal)
}

pub fn prove_with(
    effort: Effort,
    signature: &Signature,
    machine: &mut Machine,
    facts: &[Known],
    goal: &Term,
) -> Result<Proof> {
    Prover::new(signature, machine, Method::Search(effort), facts.to_vec()).prove(goal)
}

/// Proves equations whose sides have the same normal form, under leading `all`, `->` and `&`.
pub fn ring(signature: &Signature, machine: &mut Machine, goal: &Term) -> Result<Proof> {
    Prover::new(signature, machine, Method::Normalize, Vec::new()).prove(goal)
}
