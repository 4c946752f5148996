//! The constraints of a branch, and their model in the simplex.

use std::{cmp::Ordering, rc::Rc};

use crate::{
    arith::{
        build::{constant_term, difference, monomial, reciprocal, scaled, variable_terms},
        failure::Result,
        problem::{Derived, Literal, Meaning, Origin, Problem, Reason, as_conditional},
        simplex::{Bound, End, Form, Value},
    },
    guard::deep,
    kernel::{Constraint, Polynomial, Sign, Term},
    number::Rational,
};

/// Why to believe the premises of a law that the model violates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// They follow from the branch, so the law costs no search.
    Entailed,
    /// They happen to hold in the model.
    Model,
}

/// What to do about a model.
pub enum Step {
    /// There are new clauses or units.
    Resume,
    Split(Literal),
    Assert(Vec<Rc<Derived>>),
}

pub fn satisfies(value: &Value, sign: Sign) -> bool {
    matches!(
        (value.cmp(&Value::ZERO), sign),
        (Ordering::Equal, Sign::Zero | Sign::NonNegative) | (Ordering::Greater, Sign::NonNegative | Sign::Positive)
    )
}

impl Problem<'_, '_> {
    /// The positive factor that makes the coefficients coprime integers, if the monomials are integers.
    pub(super) fn integral_scale(&self, polynomial: &Polynomial) -> Option<Rational> {
        let (mut numerator, mut denominator) = (Rational::ZERO, Rational::ONE);
        for (atoms, value) in variable_terms(polynomial) {
            if !self.is_integral(atoms) {
                return None;
            }
            numerator = numerator.gcd(&value.numerator());
            denominator = &denominator * &value.denominator().div_or_zero(&denominator.gcd(&value.denominator()));
        }
        (!numerator.is_zero()).then(|| denominator.div_or_zero(&numerator))
    }

    /// The constraint, made as tight as the integers allow. An equation without solutions gives two inequalities.
    pub(super) fn rounded(&self, derived: Rc<Derived>) -> Vec<Rc<Derived>> {
        let Constraint { polynomial, sign } = &derived.constraint;
        let Some(scale) = self.integral_scale(polynomial) else { return vec![derived] };
        let round = |scale: Rational| {
            let constant = &scale * &constant_term(polynomial);
            let loss = if constant.is_integer() { Rational::ONE } else { &constant - &constant.floor() };
            let polynomial = difference(&scaled(&scale, polynomial), &Polynomial::constant(loss));
            let constraint = Constraint { polynomial, sign: Sign::NonNegative };
            Rc::new(Derived { constraint, reason: Reason::Rounded(scale, derived.clone()) })
        };
        match (sign, (&scale * &constant_term(polynomial)).is_integer()) {
            (Sign::Zero | Sign::NonNegative, true) => vec![derived.clone()],
            (Sign::Zero, false) => vec![round(-&scale), round(scale)],
            _ => vec![round(scale)],
        }
    }

    /// The variable, end, value and scale of the bound that says `0 <= polynomial` or `0 < polynomial`.
    pub(super) fn bound(
        &mut self,
        polynomial: &Polynomial,
        sign: Sign,
        origin: Origin,
    ) -> Result<Option<(usize, End, Value, Rational)>> {
        self.add_columns(polynomial, origin)?;
        let column = |(atoms, value): (&[usize], &Rational)| (self.columns[atoms].variable, value.clone());
        let mut form: Form = variable_terms(polynomial).map(column).collect();
        form.sort_unstable_by_key(|entry| entry.0);
        let Some(scale) = form.first().map(|entry| reciprocal(&entry.1)) else { return Ok(None) };
        form.iter_mut().for_each(|entry| entry.1 = &entry.1 * &scale);
        let (end, inward) = if scale.is_positive() { (End::Lower, 1) } else { (End::Upper, -1) };
        let tiny = Rational::from(if sign == Sign::Positive { inward } else { 0 });
        let value = Value { real: -&(&constant_term(polynomial) * &scale), tiny };
        Ok(Some((self.simplex.variable_for(&form), end, value, scale.abs())))
    }

    /// Whether the linear part of the branch allows an inequality that the model violates.
    pub(super) fn admits(&mut self, polynomial: &Polynomial, sign: Sign) -> Result<bool> {
        let constraint = Constraint { polynomial: polynomial.clone(), sign };
        // The probe enters no proof, so any reason will do.
        let probe = Rc::new(Derived { constraint, reason: Reason::Square(Polynomial::default()) });
        let reason = self.rounded(probe).swap_remove(0);
        match self.bound(&reason.constraint.polynomial, reason.constraint.sign, Origin::Fact)? {
            Some((variable, end, value, scale)) => {
                self.simplex.admits(variable, end, Bound { value, scale, reason }, &mut self.budget, self.machine)
            }
            None => Ok(satisfies(&self.value(polynomial), sign)),
        }
    }

    /// The value in the model. A monomial without a column is 0, as it would be on getting one.
    pub(super) fn value(&self, polynomial: &Polynomial) -> Value {
        let mut value = Value { real: constant_term(polynomial), tiny: Rational::ZERO };
        for (atoms, coefficient) in variable_terms(polynomial) {
            if let Some(column) = self.columns.get(atoms) {
                value.add(coefficient, self.simplex.value(column.variable));
            }
        }
        value
    }

    /// Whether a literal holds in the branch, or else in the model.
    pub(super) fn holds(&self, literal: Literal) -> bool {
        let proposition = &self.propositions[literal.proposition];
        let truth = proposition.truth.unwrap_or_else(|| match &proposition.meaning {
            Meaning::Comparison(Constraint { polynomial, sign }) => satisfies(&self.value(polynomial), *sign),
            Meaning::All([a, b]) => deep(|| self.holds(*a) && (a == b || self.holds(*b))),
            Meaning::Any(parts) => deep(|| parts.iter().any(|part| self.holds(*part))),
            Meaning::Opaque => false,
        });
        truth == literal.truth
    }

    /// The model's values of the atoms that arithmetic does not determine.
    pub(super) fn counterexample(&self) -> Vec<(Term, Rational)> {
        // The infinitesimal becomes a number so small that no comparison changes.
        let mut delta = Rational::ONE;
        for proposition in &self.propositions {
            if let Meaning::Comparison(constraint) = &proposition.meaning {
                let Value { real, tiny } = self.value(&constraint.polynomial);
                while !real.is_zero() && (&tiny * &delta).abs() >= real.abs() {
                    delta = delta.div_or_zero(&Rational::from(2));
                }
            }
        }
        let terms = self.numbering.terms().iter().enumerate().filter(|(atom, term)| {
            self.columns.contains_key(&[*atom][..]) && term.as_primitive().is_none() && as_conditional(term).is_none()
        });
        let values = terms.map(|(atom, term)| {
            let Value { real, tiny } = self.value(&monomial(&[atom]));
            (term.clone(), &real + &(&tiny * &delta))
        });
        values.collect()
    }
}
