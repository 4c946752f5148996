//! Reasoning with equations.

use super::Known;
use crate::kernel::{Formula, Hypothesis, Primitive, Proof, Rule, Side, Signature, Term, Type, Var};

/// `term` with `new` for each occurrence of `old`. Neither has loose variables.
pub fn replace(term: &Term, old: &Term, new: &Term) -> Term {
    term.replace(&mut |part, _| match part.size().cmp(&old.size()) {
        std::cmp::Ordering::Greater => None,
        _ => Some(if part == old { new } else { part }.clone()),
    })
}

/// The predicate that `formula` says of `term`, if there is one over `ty`. A number of a smaller type may stand where
/// one of type `ty` may not.
pub fn motive(signature: &Signature, formula: &Term, term: &Term, ty: &Type) -> Option<Term> {
    let x = Var::new("x", ty.clone());
    let motive = Term::lambda(&x, &replace(formula, term, &x.term()));
    (ty.numeric().is_none() || signature.type_of(&motive).is_ok()).then_some(motive)
}

/// A proved equation.
#[derive(Clone)]
pub struct Equality {
    /// The least type that holds both sides.
    pub ty: Type,
    pub left: Term,
    pub right: Term,
    proof: Proof,
}

impl Equality {
    pub fn of(signature: &Signature, known: &Known) -> Option<Self> {
        let Formula::Holds(test) = signature.expose(&known.formula) else { return None };
        let (ty, left, right) = test.holds().as_equation()?;
        let numeric = |side: &Term| signature.type_of(side).ok()?.numeric();
        let least = ty.numeric().and_then(|_| Some(Type::Number(numeric(&left)?.max(numeric(&right)?))));
        Some(Self { ty: least.unwrap_or(ty), left, right, proof: known.proof.clone() })
    }

    /// `b = True` from `b`, or `b = False` from `not b`.
    pub fn of_truth_value(test: &Term, value: bool, proof: Proof) -> Self {
        let (ty, x) = (Type::boole(), Var::new("x", Type::boole()));
        let says = |test: &Term| if value { test.holds() } else { test.holds().negation() };
        let equation = |test: &Term| Term::equation(&ty, test, &Term::boolean(value));
        let step = |case: bool| {
            let h = Hypothesis::new("h", says(&Term::boolean(case)));
            let absurdity = if value { h.proof() } else { Rule::ImpliesElim(h.proof(), Rule::Truth.into()).into() };
            Rule::ImpliesIntro(h, if case == value { Rule::Truth.into() } else { absurdity }).into()
        };
        let motive = Term::lambda(&x, &says(&x.term()).implies(&equation(&x.term())));
        let cases = Rule::Cases { motive, subject: test.clone(), steps: vec![step(true), step(false)] };
        Self {
            ty,
            left: test.clone(),
            right: Term::boolean(value),
            proof: Rule::ImpliesElim(cases.into(), proof).into(),
        }
    }

    /// From a proof of `motive left` to one of `motive right`.
    pub fn transport(&self, motive: Term, proof: Proof) -> Proof {
        Rule::Substitute { motive, equation: self.proof.clone(), proof }.into()
    }

    pub fn turned(&self) -> Self {
        let x = Var::new("x", self.ty.clone());
        let motive = Term::lambda(&x, &Term::equation(&self.ty, &x.term(), &self.left));
        let proof = self.transport(motive, Rule::Reflexivity(self.ty.clone(), self.left.clone()).into());
        Self { ty: self.ty.clone(), left: self.right.clone(), right: self.left.clone(), proof }
    }
}

/// The sides of an equivalence.
pub fn as_equivalence(form: &Formula) -> Option<(Term, Term)> {
    let Formula::And(forward, backward) = form else { return None };
    let Formula::Implies(left, right) = forward.formula() else { return None };
    (*backward == right.implies(&left)).then_some((left, right))
}

/// An equation or equivalence with its sides exchanged.
pub fn turned_formula(form: &Formula) -> Option<Term> {
    match form {
        Formula::Holds(test) if let Some((Primitive::Equal, left, right)) = test.as_primitive() => {
            Some(test.head().apply([right.clone(), left.clone()]).holds())
        }
        _ => as_equivalence(form).map(|(left, right)| right.implies(&left).and(&left.implies(&right))),
    }
}

pub fn turned(signature: &Signature, known: &Known) -> Known {
    let formula = turned_formula(&signature.expose(&known.formula)).unwrap_or_else(|| known.formula.clone());
    let part = |side| Rule::AndElim(side, known.proof.clone()).into();
    let proof = match Equality::of(signature, known) {
        Some(equality) => equality.turned().proof,
        None => Rule::AndIntro(part(Side::Right), part(Side::Left)).into(),
    };
    Known::new(formula.clone(), Rule::Convert(formula, proof))
}

/// Proves a formula that is written `True` or `t = t`.
pub fn evident(formula: &Term) -> Option<Proof> {
    match formula.as_equation() {
        Some((ty, left, right)) if left == right => Some(Rule::Reflexivity(ty, left).into()),
        _ => (*formula == Term::truth()).then(|| Rule::Truth.into()),
    }
}
