//! The arithmetic rule: comparisons become polynomials, and a certificate combines them into a false constant.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Error, Formula, Primitive, Term};
use crate::{
    guard::{Excess, cost, deep},
    number::Rational,
};

/// A power with a larger numeral exponent is an atom.
const MAX_EXPONENT: i64 = 64;

/// A sum of monomials with non-zero coefficients. A monomial lists its atoms in order, each as often as it occurs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(BTreeMap<Vec<usize>, Rational>);

impl Polynomial {
    pub fn monomial(coefficient: Rational, mut atoms: Vec<usize>) -> Self {
        atoms.sort_unstable();
        Self::default().with_term(atoms, &coefficient)
    }

    pub fn constant(value: Rational) -> Self {
        Self::monomial(value, Vec::new())
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[usize], &Rational)> {
        self.0.iter().map(|(atoms, coefficient)| (&atoms[..], coefficient))
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.terms().try_fold(Rational::ZERO, |_, (atoms, value)| atoms.is_empty().then(|| value.clone()))
    }

    fn with_term(mut self, atoms: Vec<usize>, coefficient: &Rational) -> Self {
        crate::guard::pulses(1 + atoms.len() as u64 / 16);
        let sum = self.0.remove(&atoms).map_or_else(|| coefficient.clone(), |old| &old + coefficient);
        if !sum.is_zero() {
            self.0.insert(atoms, sum);
        }
        self
    }

    /// `self + factor * other`.
    pub fn plus(self, factor: &Rational, other: &Self) -> Self {
        other.terms().fold(self, |sum, (atoms, coefficient)| sum.with_term(atoms.to_vec(), &(factor * coefficient)))
    }

    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        cost::admit_product([self, other].map(|factor| factor.terms().map(|(atoms, a)| (atoms.len(), a.bits()))))?;
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut atoms = [left, right].concat();
                atoms.sort_unstable();
                product = product.with_term(atoms, &(a * b));
            }
        }
        Ok(product)
    }
}

/// What is known of the value of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    Zero,
    NonNegative,
    Positive,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub polynomial: Polynomial,
    pub sign: Sign,
}

/// The terms that polynomials do not look into, numbered as they are met.
#[derive(Clone, Default)]
pub struct Atoms {
    terms: Vec<Term>,
    numbers: FxHashMap<Term, usize>,
}

impl Atoms {
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    fn atom(&mut self, term: &Term) -> Polynomial {
        let number = *self.numbers.entry(term.clone()).or_insert_with(|| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        });
        Polynomial::monomial(Rational::ONE, vec![number])
    }

    /// The normal form of a term of a number type. `a / b` is `a` times the atom `1 / b`, unless `b` is constant.
    pub fn polynomial(&mut self, term: &Term) -> Result<Polynomial, Error> {
        use Primitive::{Add, Divide, Multiply, Negate, Power, Subtract};
        if let Some(value) = term.as_number() {
            return Ok(Polynomial::constant(value.clone()));
        }
        let Some((operation @ (Add | Subtract | Negate | Multiply | Divide | Power), left, right)) =
            term.as_primitive()
        else {
            return Ok(self.atom(term));
        };
        let b = deep(|| self.polynomial(right))?;
        let a = if operation == Negate { Polynomial::default() } else { deep(|| self.polynomial(left))? };
        match (operation, b.as_constant()) {
            (Add, _) => Ok(a.plus(&Rational::ONE, &b)),
            (Subtract | Negate, _) => Ok(a.plus(&-&Rational::ONE, &b)),
            (Multiply, _) => a.times(&b),
            (Divide, Some(b)) => a.times(&Polynomial::constant(Rational::ONE.div_or_zero(&b))),
            (Divide, None) => a.times(&self.atom(&Divide.of([&Term::number(1), right]))),
            (_, Some(exponent)) if let Some(base) = a.as_constant() => {
                cost::admit_coefficient_power(base.size(), exponent.size())?;
                Ok(Polynomial::constant(base.pow(&exponent).map_err(|_| Excess::PolynomialTooLarge)?))
            }
            (_, Some(exponent)) if let Some(count @ 0..=MAX_EXPONENT) = exponent.to_i64() => {
                (0..count).try_fold(Polynomial::constant(Rational::ONE), |power, _| power.times(&a))
            }
            _ => Ok(self.atom(term)),
        }
    }

    /// Reads `a <= b`, `a < b`, `a = b`, `not a <= b` or `not a < b`, written just so, as the sign of `b - a` or, after
    /// `not`, of `a - b`.
    pub fn constraint(&mut self, comparison: &Term) -> Result<Constraint, Error> {
        let wrong_form = || Error::WrongForm("a comparison of numbers", comparison.clone());
        let (atomic, negated) = match comparison.formula() {
            Formula::Implies(premise, conclusion) if conclusion == Term::falsity() => (premise, true),
            _ => (comparison.clone(), false),
        };
        let Formula::Holds(test) = atomic.formula() else { return Err(wrong_form()) };
        let (small, large, sign) = match (test.as_primitive().ok_or_else(wrong_form)?, negated) {
            ((Primitive::AtMost, a, b), false) | ((Primitive::Less, b, a), true) => (a, b, Sign::NonNegative),
            ((Primitive::Less, a, b), false) | ((Primitive::AtMost, b, a), true) => (a, b, Sign::Positive),
            ((Primitive::Equal, a, b), false) if test == Primitive::Equal.of([a, b]) => (a, b, Sign::Zero),
            _ => return Err(wrong_form()),
        };
        Ok(Constraint { polynomial: self.polynomial(large)?.plus(&-&Rational::ONE, &self.polynomial(small)?), sign })
    }
}

/// A polynomial whose sign follows from the premises.
#[derive(Clone, Debug)]
pub enum Certificate {
    Premise(usize),
    /// A positive number.
    Constant(Rational),
    /// The square of a polynomial in the atoms of the premises, numbered as [`Atoms`] meets them.
    Square(Polynomial),
    /// Any polynomial times one that is zero.
    Multiple(Polynomial, Box<Certificate>),
    Sum(Vec<Certificate>),
    Product(Vec<Certificate>),
}

impl Certificate {
    pub fn evaluate(&self, premises: &[Constraint]) -> Result<Constraint, Error> {
        let constraint = |polynomial, sign| Ok(Constraint { polynomial, sign });
        deep(|| match self {
            Self::Premise(index) => premises.get(*index).cloned().ok_or(Error::BadCertificate),
            Self::Constant(value) if value.is_positive() => {
                constraint(Polynomial::constant(value.clone()), Sign::Positive)
            }
            Self::Constant(_) => Err(Error::BadCertificate),
            Self::Square(root) => constraint(root.times(root)?, Sign::NonNegative),
            Self::Multiple(factor, zero) => match zero.evaluate(premises)? {
                Constraint { polynomial, sign: Sign::Zero } => constraint(factor.times(&polynomial)?, Sign::Zero),
                _ => Err(Error::BadCertificate),
            },
            Self::Sum(parts) => parts.iter().try_fold(constraint(Polynomial::default(), Sign::Zero)?, |sum, part| {
                let part = part.evaluate(premises)?;
                constraint(sum.polynomial.plus(&Rational::ONE, &part.polynomial), sum.sign.max(part.sign))
            }),
            Self::Product(parts) => parts.iter().try_fold(
                constraint(Polynomial::constant(Rational::ONE), Sign::Positive)?,
                |product, part| {
                    let part = part.evaluate(premises)?;
                    constraint(product.polynomial.times(&part.polynomial)?, product.sign.min(part.sign))
                },
            ),
        })
    }
}

/// Checks that `certificate` shows the comparisons to be contradictory.
pub(super) fn refute(comparisons: &[Term], certificate: &Certificate) -> Result<(), Error> {
    let mut atoms = Atoms::default();
    let premises: Result<Vec<_>, _> = comparisons.iter().map(|comparison| atoms.constraint(comparison)).collect();
    let Constraint { polynomial, sign } = certificate.evaluate(&premises?)?;
    let is_false = polynomial.as_constant().is_some_and(|value| match sign {
        Sign::Zero => !value.is_zero(),
        Sign::NonNegative => value.is_negative(),
        Sign::Positive => !value.is_positive(),
    });
    if is_false { Ok(()) } else { Err(Error::BadCertificate) }
}
