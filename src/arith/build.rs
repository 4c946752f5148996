//! Small builders of formulas, proofs and polynomials.

use crate::{
    kernel::{Const, Hypothesis, Polynomial, Primitive, Proof, Rule, Term, Type, Var},
    number::Rational,
};

pub fn at_most(a: &Term, b: &Term) -> Term {
    Primitive::AtMost.of([a, b]).holds()
}

pub fn less(a: &Term, b: &Term) -> Term {
    Primitive::Less.of([a, b]).holds()
}

pub fn equal(a: &Term, b: &Term) -> Term {
    Primitive::Equal.of([a, b]).holds()
}

pub fn inverse(a: &Term) -> Term {
    Primitive::Divide.of([&Term::number(1), a])
}

pub fn if_then_else(test: Term, if_true: Term, if_false: Term) -> Term {
    Term::constant(Const::Case, [Type::boole(), Type::boole()]).apply([test, if_true, if_false])
}

pub fn apply(implication: &Proof, premise: &Proof) -> Proof {
    Rule::ImpliesElim(implication.clone(), premise.clone()).into()
}

pub fn absurd(goal: &Term, falsity: Proof) -> Proof {
    Rule::Absurd(goal.clone(), falsity).into()
}

/// Proves an implication; `body` gets the proof of the premise.
pub fn assuming(premise: &Term, body: impl FnOnce(Proof) -> Proof) -> Proof {
    let hypothesis = Hypothesis::new("H", premise.clone());
    let body = body(hypothesis.proof());
    Rule::ImpliesIntro(hypothesis, body).into()
}

/// Proves that a boolean term holds, given a proof of `False` from its `denial`.
pub fn by_contradiction(test: &Term, denial: Hypothesis, falsity: Proof) -> Proof {
    let goal = test.holds();
    let if_false = Rule::ImpliesIntro(denial, absurd(&goal, falsity)).into();
    Rule::Decide { if_true: assuming(&goal, |proof| proof), if_false, test: test.clone(), goal }.into()
}

/// Turns round a proof of `left = right`.
pub fn symmetric(ty: &Type, left: &Term, equation: Proof) -> Proof {
    let x = Var::new("x", ty.clone());
    let motive = Term::lambda(&x, &Term::equation(ty, &x.term(), left));
    Rule::Substitute { motive, equation, proof: Rule::Reflexivity(ty.clone(), left.clone()).into() }.into()
}

pub fn monomial(atoms: &[usize]) -> Polynomial {
    Polynomial::monomial(Rational::ONE, atoms.to_vec())
}

pub fn scaled(factor: &Rational, polynomial: &Polynomial) -> Polynomial {
    Polynomial::default().plus(factor, polynomial)
}

pub fn difference(left: &Polynomial, right: &Polynomial) -> Polynomial {
    left.clone().plus(&Rational::from(-1), right)
}

pub fn reciprocal(value: &Rational) -> Rational {
    Rational::ONE.div_or_zero(value)
}

pub fn constant_term(polynomial: &Polynomial) -> Rational {
    polynomial.terms().next().filter(|(atoms, _)| atoms.is_empty()).map_or(Rational::ZERO, |(_, value)| value.clone())
}

/// The terms of a polynomial other than the constant.
pub fn variable_terms(polynomial: &Polynomial) -> impl Iterator<Item = (&[usize], &Rational)> {
    polynomial.terms().filter(|(atoms, _)| !atoms.is_empty())
}

pub fn atoms_of(polynomial: &Polynomial) -> impl Iterator<Item = usize> {
    polynomial.terms().flat_map(|(atoms, _)| atoms.iter().copied())
}

/// The quotient of two monomials, if it is one.
pub fn quotient(dividend: &[usize], divisor: &[usize]) -> Option<Vec<usize>> {
    if !divisor.iter().all(|atom| dividend.contains(atom)) {
        return None;
    }
    let mut rest = dividend.to_vec();
    for atom in divisor {
        rest.remove(rest.iter().position(|other| other == atom)?);
    }
    Some(rest)
}
