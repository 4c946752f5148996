//! The weak forms of `ex` and `or`: `not all y. not A`, `not (not A & not B)`, `not not A` and their like.

use super::decidable::is_false;
use crate::{
    derived::build::{Introduced, SIDES, Steps, conjunction, hypothesis, supposing, unpack},
    guard::deep,
    kernel::{Formula, Mode, Proof, Quantifier, Rule, Side, Signature, Term},
};

/// What a negation denies, through definitions, if that can be refuted by a [`counterexample`].
pub fn denied(signature: &Signature, formula: &Term) -> Option<Term> {
    let Formula::Implies(claim, conclusion) = signature.expose(formula) else { return None };
    let claim = std::iter::successors(Some(claim), |claim| signature.unfold_head(claim)).last()?;
    let has_parts = matches!(claim.formula(), Formula::All(..) | Formula::Implies(..) | Formula::And(..));
    (has_parts && is_false(signature, &conclusion)).then_some(claim)
}

/// The strong form of `not claim`, by De Morgan's laws. Definitions stay folded.
pub fn counterexample(claim: &Term) -> Term {
    deep(|| match claim.formula() {
        Formula::All(_, binder, body) => {
            let x = binder.fresh();
            Term::quantify(Quantifier::Exists, Mode::Computational, &x, &counterexample(&body.instantiate(&x.term())))
        }
        Formula::Implies(premise, conclusion) if conclusion == Term::falsity() => premise,
        Formula::Implies(premise, conclusion) => premise.and(&counterexample(&conclusion)),
        Formula::And(left, right) => counterexample(&left).or(&counterexample(&right)),
        _ => claim.negation(),
    })
}

/// Proves `False` from a claim and its counterexample.
pub fn clash(claim: &Term, proof: Proof, counter: Proof) -> Proof {
    deep(|| match claim.formula() {
        Formula::All(_, binder, body) => {
            let x = binder.fresh();
            let instance = body.instantiate(&x.term());
            let rest = hypothesis(counterexample(&instance));
            let falsity = clash(&instance, proof.at(&x.term()), rest.proof());
            unpack(&Term::falsity(), counter, (Mode::Computational, &x), &rest, &falsity)
        }
        Formula::Implies(_, conclusion) if conclusion == Term::falsity() => proof.given(counter),
        Formula::Implies(_, conclusion) => {
            clash(&conclusion, proof.given(counter.conjunct(Side::Left)), counter.conjunct(Side::Right))
        }
        Formula::And(left, right) => {
            let [left, right] = SIDES.map(|side| {
                let part = side.pick(&left, &right);
                supposing(&counterexample(part), |counter| clash(part, proof.conjunct(side), counter))
            });
            Rule::OrElim { goal: Term::falsity(), major: counter, left, right }.into()
        }
        _ => counter.given(proof),
    })
}

/// Proves a claim from the `denial` of its counterexample. `stabilize` proves a part from its double negation.
pub fn establish<E>(
    claim: &Term,
    denial: Proof,
    stabilize: &impl Fn(&Term, Proof) -> Result<Proof, E>,
) -> Result<Proof, E> {
    let formula = counterexample(claim);
    let part = |part: &Term, extend: &dyn Fn(Proof) -> Rule| {
        let denial = supposing(&counterexample(part), |counter| denial.given(extend(counter).into()));
        deep(|| establish(part, denial, stabilize))
    };
    Ok(match claim.formula() {
        Formula::All(mode, binder, body) => {
            let x = binder.fresh();
            let extend = |proof| Rule::ExistsIntro { formula: formula.clone(), witness: x.term(), proof };
            part(&body.instantiate(&x.term()), &extend)?.under(&[Introduced::Var(mode, x)])
        }
        Formula::Implies(_, conclusion) if conclusion == Term::falsity() => denial,
        Formula::Implies(premise, conclusion) => {
            let premise = hypothesis(premise);
            part(&conclusion, &|rest| Rule::AndIntro(premise.proof(), rest))?.under(&[Introduced::Premise(premise)])
        }
        Formula::And(left, right) => {
            let [left, right] = SIDES.map(|side| {
                part(side.pick(&left, &right), &|proof| Rule::OrIntro { formula: formula.clone(), side, proof })
            });
            conjunction([left?, right?].into_iter())
        }
        _ => stabilize(claim, denial)?,
    })
}
