//! A formula together with its proof, and the forward rules on such pairs.

use crate::kernel::{Fact, Formula, Hypothesis, Proof, Rule, Side, Signature, Term};

#[derive(Clone, Debug)]
pub struct Known {
    pub formula: Term,
    pub proof: Proof,
}

impl From<&Hypothesis> for Known {
    fn from(hypothesis: &Hypothesis) -> Self {
        Self { formula: hypothesis.formula().clone(), proof: hypothesis.proof() }
    }
}

impl Known {
    pub fn new(formula: Term, rule: Rule) -> Self {
        Self { formula, proof: rule.into() }
    }

    /// A built-in fact with `terms` for its variables.
    pub fn fact(signature: &Signature, fact: Fact, terms: &[&Term]) -> Self {
        let formula = signature.theorem(fact.theorem()).statement.formula.clone();
        let general = Self::new(formula, Rule::Theorem(fact.theorem(), Vec::new(), Vec::new()));
        terms.iter().fold(general, |known, term| known.at(signature, term))
    }

    /// The instance of a universal formula. Any other formula stays, and the kernel will refuse the proof.
    pub fn at(&self, signature: &Signature, term: &Term) -> Self {
        let formula = match signature.expose(&self.formula) {
            Formula::All(_, _, body) => body.instantiate(term),
            _ => self.formula.clone(),
        };
        Self::new(formula, Rule::AllElim(self.proof.clone(), term.clone()))
    }

    /// The conclusion of an implication. Any other formula stays, and the kernel will refuse the proof.
    pub fn given(&self, signature: &Signature, premise: Proof) -> Self {
        let formula = match signature.expose(&self.formula) {
            Formula::Implies(_, conclusion) => conclusion,
            _ => self.formula.clone(),
        };
        Self::new(formula, Rule::ImpliesElim(self.proof.clone(), premise))
    }

    /// Both parts, if this is a conjunction.
    pub fn conjuncts(&self, signature: &Signature) -> Option<[Self; 2]> {
        let Formula::And(left, right) = signature.expose(&self.formula) else { return None };
        let part = |side, formula| Self::new(formula, Rule::AndElim(side, self.proof.clone()));
        Some([part(Side::Left, left), part(Side::Right, right)])
    }

    /// The facts, each followed by its conjuncts at any depth. The last comes first.
    pub fn with_conjuncts(signature: &Signature, mut pending: Vec<Self>) -> Vec<Self> {
        let mut found = Vec::new();
        while let Some(known) = pending.pop() {
            pending.extend(known.conjuncts(signature).into_iter().flatten());
            found.push(known);
        }
        found
    }

    /// The same proof, for a formula that converts to this one.
    pub fn converted(&self, formula: &Term) -> Self {
        if self.formula == *formula {
            return self.clone();
        }
        Self::new(formula.clone(), Rule::Convert(formula.clone(), self.proof.clone()))
    }
}
