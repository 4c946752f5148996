//! Facts that most goals do not need, and that would slow their search.

use super::{parts::Meaning, state::Problem};
use crate::{
    arith::{
        build::{difference, equal, monomial},
        failure::Result,
        lemma::Lemma,
    },
    derived::{Known, branch::awaited, equality::replace},
    kernel::{Fact, Formula, Numeric, Polynomial, Primitive, Rule, Term, Type},
    number::Rational,
};

/// Bounds the calls that are unrolled, and the powers that are compared in pairs.
const MAX_CALLS: usize = 24;
const MAX_POWERS: usize = 8;

impl Problem<'_, '_> {
    /// Tells whether there is anything to go on that the usual search lacks.
    pub fn state_further_facts(&mut self) -> Result<bool> {
        let before = (self.propositions.len(), self.units.len());
        self.collect_factors()?;
        self.compare_powers()?;
        let mut unrolled = Vec::new();
        for _ in 0..2 {
            self.unroll_calls(&mut unrolled)?;
        }
        Ok(!self.factors.is_empty() || before != (self.propositions.len(), self.units.len()))
    }

    /// Notes the products and powers as they are written, since their normal forms hide the factors.
    fn collect_factors(&mut self) -> Result<()> {
        let mut pairs: Vec<[Term; 2]> = Vec::new();
        for proposition in self.propositions.iter().filter(|it| matches!(it.meaning, Meaning::Comparison(_))) {
            proposition.formula.visit(&mut |part, _| {
                match part.as_primitive().filter(|_| part.loose() == 0) {
                    Some((Primitive::Multiply, a, b)) => pairs.push([a.clone(), b.clone()]),
                    Some((Primitive::Divide, a, b)) => {
                        pairs.push([a.clone(), Primitive::Divide.of([&Term::number(1), b])])
                    }
                    Some((Primitive::Power, base, exponent)) => {
                        let power = |count: i64| Primitive::Power.of([base, &Term::number(count)]);
                        let mut count =
                            exponent.as_number().and_then(Rational::to_i64).filter(|it| *it <= 64).unwrap_or(0);
                        while count > 1 {
                            let rest = if count % 2 == 0 { count / 2 } else { count - 1 };
                            pairs.push([power(rest), power(count - rest)]);
                            count = rest;
                        }
                    }
                    _ => {}
                }
                true
            });
        }
        for [a, b] in pairs {
            let pair = [self.normal_form(&a)?, self.normal_form(&b)?];
            if pair.iter().all(|factor| factor.as_constant().is_none()) && !self.factors.contains(&pair) {
                self.factors.push(pair);
            }
        }
        Ok(())
    }

    /// The laws of powers with a natural exponent, which take an induction.
    fn compare_powers(&mut self) -> Result<()> {
        let natural =
            self.powers.all.iter().filter(|it| it.atoms.len() == 1 && self.has_type(&it.exponent, Numeric::Nat));
        let powers: Vec<[Term; 2]> =
            natural.take(MAX_POWERS).map(|it| [&it.base, &it.exponent].map(|it| self.term_of(it))).collect();
        let (zero, one) = (&Term::number(0), &Term::number(1));
        for [a, n] in &powers {
            self.assume_lemma(Lemma::Bernoulli, &[a, n])?;
            self.assume_lemma(Lemma::PowerOfZero, &[a, n])?;
            match a.as_primitive() {
                Some((Primitive::Abs, inner, _)) => self.assume_lemma(Lemma::PowerOfAbs, &[inner, n])?,
                Some((Primitive::Power, base, m)) if self.signature.type_of(m)?.fits(&Type::NAT) => {
                    self.assume_lemma(Lemma::PowerOfPower, &[base, m, n])?;
                }
                _ => {}
            }
            let has_abs = |it: &Term| {
                it.as_primitive().is_some_and(|(operation, it, _)| {
                    operation == Primitive::Abs && it.as_primitive().is_some_and(|it| it.0 == Primitive::Power)
                })
            };
            if self.numbering.terms().iter().any(has_abs) && a.as_number().is_none() {
                self.assume_lemma(Lemma::PowerOfAbs, &[a, n])?;
                self.assume_lemma(Lemma::PowerDecreasing, &[&Primitive::Abs.of([a]), zero, n])?;
            }
            let exponents = powers.iter().filter(|[b, m]| b == a && m != n).map(|[_, m]| m).chain([zero]);
            for m in exponents.filter(|_| a.as_number().is_none()) {
                let next = &Primitive::Add.of([m, one]);
                self.assume_lemma(Lemma::PowerDecreasing, &[a, m, n])?;
                self.assume_lemma(Lemma::PowerDecreasing, &[a, next, n])?;
                self.assume_fact(Fact::PowerIncreasing, &[a, m, n])?;
                self.assume_fact(Fact::PowerIncreasing, &[a, next, n])?;
            }
            for [b, _] in powers.iter().filter(|[b, m]| b != a && m == n) {
                self.assume_lemma(Lemma::PowerOfOrdered, &[a, b, n])?;
            }
        }
        Ok(())
    }

    /// For a call that waits for a natural number, states its values at 0 and at that number written as a successor.
    /// Congruence does the rest.
    fn unroll_calls(&mut self, unrolled: &mut Vec<Term>) -> Result<()> {
        let opaque = self.propositions.iter().filter(|it| matches!(it.meaning, Meaning::Opaque));
        let tests =
            opaque.filter_map(|it| if let Formula::Holds(test) = it.formula.formula() { Some(test) } else { None });
        for term in self.numbering.terms().iter().cloned().chain(tests).collect::<Vec<_>>() {
            let is_natural = |it: &Term| self.signature.type_of(it).is_ok_and(|ty| ty.fits(&Type::NAT));
            let mut subjects = std::iter::successors(awaited(self.signature, &term), |it| awaited(self.signature, it));
            let Some(subject) =
                subjects.find(is_natural).filter(|_| unrolled.len() < MAX_CALLS && !unrolled.contains(&term))
            else {
                continue;
            };
            unrolled.push(term.clone());
            let before: Polynomial = difference(&self.normal_form(&subject)?, &monomial(&[]));
            let before = match self.term_of(&before) {
                natural if self.has_type(&before, Numeric::Nat) => natural,
                integer => Primitive::Max.of([&integer, &Term::number(0)]),
            };
            for value in [Term::construct(&Type::NAT, 1, &[before]), Term::number(0)] {
                let call = replace(&term, &subject, &value);
                match self.signature.type_of(&call) {
                    Ok(Type::Number(_)) => {
                        let formula = equal(&call, &self.machine.normalize(&call, &|_| true)?);
                        self.assume(&Known::new(
                            formula.clone(),
                            Rule::Convert(formula, Rule::Reflexivity(Type::RAT, call).into()),
                        ))?;
                    }
                    Ok(_) => _ = self.proposition(&call.holds())?,
                    Err(_) => {}
                }
            }
        }
        Ok(())
    }
}
