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
mod difference;
mod failure;
mod goal;
mod lemma;
mod problem;
mod search;
mod simplex;

pub use self::{
    certificate::outline::{Factor, Outline},
    difference::Difference,
    failure::Failure,
    lemma::Lemmas,
};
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
    prove_counting(effort, signature, lemmas, machine, facts, goal).0
}

/// As [`prove`], with the steps that it took.
pub fn prove_counting(
    effort: Effort,
    signature: &Signature,
    lemmas: &Lemmas,
    machine: &mut Machine,
    facts: &[Known],
    goal: &Term,
) -> (Result<Proof>, usize) {
    let mut prover = Prover::new(signature, lemmas, machine, Method::Search(effort), facts.to_vec());
    (prover.prove(goal), prover.spent)
}

/// How the facts contradict each other, and the steps that it took to find that.
pub fn outline(
    steps: usize,
    signature: &Signature,
    lemmas: &Lemmas,
    machine: &mut Machine,
    facts: Vec<Known>,
) -> (Result<Outline>, usize) {
    let mut prover = Prover::new(signature, lemmas, machine, Method::Search(Effort::Full(steps)), facts);
    (prover.outline(), prover.spent)
}

/// Proves equations whose sides have the same normal form, under leading `all`, `->` and `&`.
pub fn ring(signature: &Signature, lemmas: &Lemmas, machine: &mut Machine, goal: &Term) -> Result<Proof> {
    Prover::new(signature, lemmas, machine, Method::Normalize, Vec::new()).prove(goal)
}
