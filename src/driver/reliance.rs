//! What a theorem rests on beyond the rules of the logic.

use std::{collections::BTreeSet, fmt};

use rustc_hash::FxHashSet;

use crate::{
    elab::Scope,
    kernel::{Assumption, Fact, Proof, Rule, TheoremId},
};

/// Each variant with text holds a statement, written `Name : formula`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reliance {
    Axiom(String),
    /// A theorem whose proof has an `admit`.
    Admitted(String),
    /// The principle that a formula with a realizer holds.
    Invariance,
    /// One of the kernel's facts about numbers.
    BuiltIn(String),
}

impl fmt::Display for Reliance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Axiom(statement) => write!(f, "axiom {statement}"),
            Self::Admitted(statement) => write!(f, "admitted {statement}"),
            Self::Invariance => f.write_str("principle Invariance : a formula that has a realizer holds"),
            Self::BuiltIn(statement) => write!(f, "built-in {statement}"),
        }
    }
}

fn statement(scope: Scope, id: TheoremId) -> String {
    scope.printer().statement(&scope.theorem_name(id), &scope.signature.theorem(id).statement)
}

/// The axioms, holes and principles, as the kernel recorded them.
pub fn assumptions(scope: Scope, id: TheoremId) -> Vec<Reliance> {
    let reliance = |assumption: &Assumption| match *assumption {
        Assumption::Axiom(id) => Reliance::Axiom(statement(scope, id)),
        Assumption::Admitted(id) => Reliance::Admitted(statement(scope, id)),
        Assumption::Invariance => Reliance::Invariance,
    };
    scope.signature.theorem(id).assumptions.iter().map(reliance).collect()
}

pub fn built_in_facts(scope: Scope, id: TheoremId) -> Vec<Reliance> {
    let (mut cited, mut seen) = (BTreeSet::from([id]), FxHashSet::default());
    let mut pending: Vec<&Proof> = scope.signature.theorem(id).proof.iter().collect();
    while let Some(proof) = pending.pop() {
        match proof.rule() {
            Rule::Theorem(id, ..) if cited.insert(*id) => pending.extend(&scope.signature.theorem(*id).proof),
            rule if seen.insert(std::ptr::from_ref(rule)) => pending.extend(rule.subproofs()),
            _ => {}
        }
    }
    let facts = Fact::ALL.map(Fact::theorem).into_iter().filter(|fact| cited.contains(fact));
    facts.map(|fact| Reliance::BuiltIn(statement(scope, fact))).collect()
}
