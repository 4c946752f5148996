//! A fact applied to terms and facts, with unknowns for what is left out.

use crate::{
    derived::Known,
    elab::{FactRef, Scope},
    guard::deep,
    kernel::{Hypothesis, Rule, Side, Term, Type},
};

#[derive(Clone)]
pub(super) enum Source {
    Known(Known),
    Fact(FactRef, Vec<Type>, Vec<Term>),
}

#[derive(Clone)]
pub(super) enum Move {
    At(Term),
    Given(Citation),
    /// A premise that is left to be proved.
    Open(Term),
    Part(Side),
    Turn,
    /// To a formula that says the same with or without boolean connectives.
    Read(Term),
}

/// A fact on its way to an instance. It is replayed into a proof once its unknowns are known.
#[derive(Clone)]
pub struct Citation {
    pub(super) source: Source,
    pub(super) moves: Vec<Move>,
    pub formula: Term,
}

impl From<Known> for Citation {
    fn from(known: Known) -> Self {
        Self { formula: known.formula.clone(), source: Source::Known(known), moves: Vec::new() }
    }
}

impl Citation {
    pub(super) fn then(mut self, step: Move, formula: Term) -> Self {
        self.moves.push(step);
        Self { formula, ..self }
    }

    /// The name of the theorem, clause or hypothesis that is cited.
    pub fn name(&self, scope: Scope) -> Option<String> {
        match &self.source {
            Source::Known(known) if let Rule::Hypothesis(hypothesis) = known.proof.rule() => {
                Some(hypothesis.name().to_string())
            }
            Source::Known(_) => None,
            Source::Fact(FactRef::Theorem(id), ..) => Some(scope.theorem_name(*id)),
            Source::Fact(FactRef::Clause(id, index), ..) => {
                Some(scope.signature.predicate(*id).clauses[*index].name.to_string())
            }
        }
    }

    /// What it puts for the type parameters of a theorem or clause.
    pub fn types(&self) -> &[Type] {
        if let Source::Fact(_, types, _) = &self.source { types } else { &[] }
    }

    /// The premises that are left open, in order.
    pub fn premises(&self) -> Vec<Term> {
        let premises = self.moves.iter().flat_map(|step| match step {
            Move::Open(premise) => vec![premise.clone()],
            Move::Given(inner) => deep(|| inner.premises()),
            _ => Vec::new(),
        });
        premises.collect()
    }

    pub(super) fn arguments(&self, found: &mut Vec<Term>) {
        if let Source::Fact(_, _, parameters) = &self.source {
            found.extend_from_slice(parameters);
        }
        for step in &self.moves {
            match step {
                Move::At(term) => found.push(term.clone()),
                Move::Given(inner) => deep(|| inner.arguments(found)),
                _ => {}
            }
        }
    }
}

/// What a fact says can be replaced.
#[derive(Clone, Copy, PartialEq)]
pub enum Replacement {
    Equal,
    /// A boolean term by the value that the fact gives it.
    TruthValue(bool),
    /// A formula by an equivalent one.
    Equivalent,
    /// A term by one that is `===` to it.
    Related,
}

/// A citation that concludes what `left` may be replaced by.
#[derive(Clone)]
pub struct RewriteRule {
    pub citation: Citation,
    pub left: Term,
    pub replacement: Replacement,
}

/// A finished citation: its proof assumes `premises`.
pub struct Cited {
    pub known: Known,
    pub premises: Vec<Hypothesis>,
}

impl Cited {
    /// Proves those premises that are among `facts`.
    pub fn using(self, facts: &[Known]) -> Self {
        let (mut known, mut premises) = (self.known, Vec::new());
        for premise in self.premises {
            match facts.iter().find(|fact| fact.formula == *premise.formula()) {
                Some(fact) => known.proof = Rule::Have(premise, fact.proof.clone(), known.proof).into(),
                None => premises.push(premise),
            }
        }
        Self { known, premises }
    }

    /// The conclusion under its premises, with a proof that assumes nothing.
    pub fn discharged(self) -> Known {
        self.premises.into_iter().rfold(self.known, |known, premise| {
            Known::new(premise.formula().implies(&known.formula), Rule::ImpliesIntro(premise, known.proof))
        })
    }
}
