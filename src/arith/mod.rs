//! Deciding goals of arithmetic. It knows nothing of scripts or names; the tactic `arith` gathers its facts.
//!
//! Four layers follow each other:
//!
//! 1. [`goal`] reduces a goal to refutations, and takes each through the other three. In a proof of `False` even
//!    intuitionistic logic may split on any formula, so a refutation is classical.
//! 2. [`problem`] reads the facts as clauses and polynomials.
//! 3. [`search`] refutes the problem, or finds a model of it.
//! 4. [`certificate`] turns the refutation into a proof that mentions only what it uses.

mod build;
mod certificate;
mod failure;
mod goal;
mod lemma;
mod problem;
mod search;
mod simplex;

pub use self::{failure::Failure, lemma::Lemmas};
use self::{
    failure::Result,
    goal::{Method, Prover},
};
use crate::{
    derived::{Known, budget::Effort},
    kernel::{Machine, Proof, Signature, Term},
};

/// Proves `goal` from `facts`. Quantified facts are propositional atoms.
pub fn prove(
    effort: Effort,
    signature: &Signature,
    lemmas: &Lemmas,
    machine: &mut Machine,
    facts: &[Known],
    goal: &Term,
) -> Result<Proof> {
    Prover::new(signature, lemmas, machine, Method::Search(effort), facts.to_vec()).prove(goal)
}

/// Proves equations whose sides have the same normal form, under leading `all`, `->` and `&`.
pub fn ring(signature: &Signature, lemmas: &Lemmas, machine: &mut Machine, goal: &Term) -> Result<Proof> {
    Prover::new(signature, lemmas, machine, Method::Normalize, Vec::new()).prove(goal)
}
