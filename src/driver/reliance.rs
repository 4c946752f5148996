//! What a theorem rests on beyond the rules of the logic.

use std::{collections::BTreeSet, fmt};

use rustc_hash::FxHashSet;

use super::{Checker, Theory};
use crate::kernel::{Assumption, Body, Const, Evidence, Fact, Term, TheoremId};

/// Something that a theorem rests on. Each variant with text holds a statement, written `Name : formula`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reliance {
    /// An `axiom` declaration.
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

impl Checker {
    /// What the proof of a theorem rests on, if this run or an earlier one has checked it.
    pub(super) fn evidence(&self, id: TheoremId) -> Option<&Evidence> {
        self.signature.theorem(id).evidence().or_else(|| self.recalled.get(&id))
    }

    /// As the kernel's `dependencies`, but on through the proofs that were recalled.
    pub(super) fn dependencies(&self, roots: impl IntoIterator<Item = TheoremId>) -> BTreeSet<TheoremId> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            pending.extend(self.evidence(id).filter(|_| !found.contains(&id)).into_iter().flat_map(|it| &it.cited));
            found.insert(id);
        }
        found
    }

    /// The kernel takes a recalled theorem for an axiom. Here it stands for what its proof assumed.
    pub(super) fn assumptions(&self, roots: BTreeSet<TheoremId>) -> BTreeSet<Assumption> {
        let own = |assumption| match assumption {
            Assumption::Axiom(id) if let Some(evidence) = self.recalled.get(&id) => evidence.assumptions.clone(),
            _ => [assumption].into(),
        };
        self.signature.assumptions(self.dependencies(roots)).into_iter().flat_map(own).collect()
    }
}

impl Theory<'_> {
    pub(super) fn statement(&self, id: TheoremId) -> String {
        self.scope.printer().statement(&self.scope.theorem_name(id), &self.scope.signature.theorem(id).statement)
    }

    pub(super) fn reliance(&self, assumption: Assumption) -> Reliance {
        match assumption {
            Assumption::Axiom(id) => Reliance::Axiom(self.statement(id)),
            Assumption::Admitted(id) => Reliance::Admitted(self.statement(id)),
            Assumption::Invariance => Reliance::Invariance,
        }
    }

    /// The theorem, and those whose programs its statement or its own program mentions.
    pub(super) fn roots(&self, id: TheoremId) -> BTreeSet<TheoremId> {
        let program =
            self.checker.extractor.program(id).map(|(program, _)| Term::constant(Const::Defined(*program), []));
        let mut roots = self.programs_in(program.iter().chain([&self.scope.signature.theorem(id).statement.formula]));
        roots.insert(id);
        roots
    }

    /// The theorems whose programs the terms mention, however indirectly.
    pub(super) fn programs_in<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> BTreeSet<TheoremId> {
        let (signature, mut pending) = (self.scope.signature, Vec::from_iter(terms));
        let (mut seen, mut theorems) = (FxHashSet::default(), BTreeSet::new());
        while let Some(term) = pending.pop() {
            term.visit(&mut |part, _| {
                match part.as_const().filter(|constant| seen.insert(*constant)) {
                    Some(Const::Defined(id)) => {
                        theorems.extend(self.checker.extractor.theorem(id));
                        match &signature.constant(id).body {
                            Body::Opaque => {}
                            Body::Definition(body) => pending.push(body),
                            Body::Rules(equations, _) => pending.extend(equations.iter().map(|it| &it.value)),
                        }
                    }
                    Some(Const::Predicate(id)) => {
                        pending.extend(signature.predicate(id).clauses.iter().map(|it| &it.formula))
                    }
                    _ => {}
                }
                true
            });
        }
        theorems
    }

    pub(super) fn built_in_facts(&self, id: TheoremId) -> impl Iterator<Item = Reliance> {
        let cited = self.checker.dependencies([id]);
        let facts = Fact::ALL.map(Fact::theorem).into_iter().filter(move |fact| cited.contains(fact));
        facts.map(|fact| Reliance::BuiltIn(self.statement(fact)))
    }
}
