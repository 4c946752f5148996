//! Formulas that follow from their double negation. Towards such a goal, intuitionistic logic is classical.

use super::decidable::{decide, is_decidable};
use crate::{
    derived::build::{Introduced, SIDES, Steps, conjunction, hypothesis, identity, supposing},
    guard::deep,
    kernel::{Formula, Proof, Rule, Signature, Statement, Term, TheoremId},
};

/// The theorem `True`, which each classical step cites so that what rests on one can be told.
#[derive(Clone, Copy)]
pub struct Mark(pub TheoremId);

impl Mark {
    pub fn new(signature: &mut Signature) -> Self {
        let statement = Statement { type_parameters: Vec::new(), parameters: Vec::new(), formula: Term::truth() };
        Self(signature.add_theorem("Classical".into(), statement, Rule::Truth.into()).expect("`True` holds"))
    }

    fn citation(self) -> Proof {
        Rule::Theorem(self.0, Vec::new(), Vec::new()).into()
    }

    pub fn on(self, proof: Proof) -> Proof {
        Rule::Have(hypothesis(Term::truth()), self.citation(), proof).into()
    }

    /// Stands for a proof of `not not formula -> formula` until the translation takes it out. The kernel refuses it.
    pub fn promise(self, formula: &Term) -> Proof {
        Rule::Convert(formula.negation().negation().implies(formula), self.citation()).into()
    }

    pub(super) fn is_promise(self, rule: &Rule) -> bool {
        matches!(rule, Rule::Convert(_, inner) if matches!(inner.rule(), Rule::Theorem(id, ..) if *id == self.0))
    }
}

/// What keeps a formula from being stable. Its variables may be new ones.
pub fn unstable_part(signature: &Signature, formula: &Term) -> Option<Term> {
    deep(|| match signature.expose(formula) {
        _ if is_decidable(signature, formula) => None,
        Formula::All(_, binder, body) => unstable_part(signature, &body.instantiate(&binder.fresh().term())),
        Formula::Implies(_, conclusion) => unstable_part(signature, &conclusion),
        Formula::And(left, right) => unstable_part(signature, &left).or_else(|| unstable_part(signature, &right)),
        _ => Some(formula.clone()),
    })
}

/// Proves a formula without an unstable part from its double negation.
pub fn stability(signature: &Signature, formula: &Term, double: Proof) -> Proof {
    let part = |part: &Term, take: &dyn Fn(Proof) -> Proof| {
        let refute = |denial: Proof| double.given(supposing(formula, |whole| denial.given(take(whole))));
        deep(|| stability(signature, part, supposing(&part.negation(), refute)))
    };
    match signature.expose(formula) {
        Formula::All(mode, binder, body) => {
            let x = binder.fresh();
            part(&body.instantiate(&x.term()), &|whole| whole.at(&x.term())).under(&[Introduced::Var(mode, x)])
        }
        Formula::Implies(premise, conclusion) => {
            supposing(&premise, |premise| part(&conclusion, &|whole| whole.given(premise.clone())))
        }
        Formula::And(left, right) if !is_decidable(signature, formula) => {
            conjunction(SIDES.into_iter().map(|side| part(side.pick(&left, &right), &|whole| whole.conjunct(side))))
        }
        _ => {
            let absurd = supposing(&formula.negation(), |no| Rule::Absurd(formula.clone(), double.given(no)).into());
            decide(signature, formula, formula, identity(formula.clone()), absurd)
        }
    }
}
