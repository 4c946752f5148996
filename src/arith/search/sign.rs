//! The sign of a product that is written as one, from the signs of its factors.

use std::rc::Rc;

use super::model::Step;
use crate::{
    arith::{
        build::{less, scaled},
        failure::Result,
        problem::{Derived, Literal, Problem, Reason},
        simplex::Value,
    },
    kernel::{Constraint, Polynomial, Sign, Term},
    number::Rational,
};

impl Problem<'_, '_> {
    pub(super) fn negative_square(&mut self) -> Result<Option<Step>> {
        let roots = self.factors.clone().into_iter().filter(|[a, b]| a == b);
        let squares = roots.map(|[a, b]| self.derive([&a, &b], Sign::NonNegative, Reason::Square(a.clone())));
        let squares = squares.collect::<Result<_>>()?;
        Ok(self.select(squares, usize::MAX))
    }

    /// Rules out a model in which a product has another sign than its factors give it.
    pub(super) fn sign_of_product(&mut self) -> Result<Option<Step>> {
        for [a, b] in self.factors.clone() {
            self.budget.spend(1 + a.terms().len() * b.terms().len() / 2, self.machine)?;
            let product = self.reduce(a.times(&b)?, self.rewrites.len())?.0;
            let sign = |it: &Polynomial| self.value(it).cmp(&Value::ZERO) as i8;
            if sign(&product) == sign(&a) * sign(&b) {
                continue;
            }
            let mut known = [Vec::new(), Vec::new()];
            for (factor, known) in [&a, &b].into_iter().zip(&mut known) {
                if let Some(open) = self.signs_of(factor, known)? {
                    return Ok(Some(Step::Split(open)));
                }
            }
            let products = self.products(&known[0], &known[1], None)?;
            if let Some(step) = self.select(products, usize::MAX) {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Collects what the branch says of the sign of a factor, or gives a literal that must be decided first.
    fn signs_of(&mut self, factor: &Polynomial, known: &mut Vec<Rc<Derived>>) -> Result<Option<Literal>> {
        let (term, zero, negated) = (self.term_of(factor), Term::number(0), scaled(&Rational::from(-1), factor));
        for (formula, [own, opposite]) in
            [(less(&zero, &term), [factor, &negated]), (less(&term, &zero), [&negated, factor])]
        {
            let literal = self.proposition(&formula)?;
            let Some(truth) = self.truth(literal) else { return Ok(Some(literal)) };
            let (polynomial, sign) = if truth { (own, Sign::Positive) } else { (opposite, Sign::NonNegative) };
            let constraint = Constraint { polynomial: polynomial.clone(), sign };
            known.push(Rc::new(Derived { constraint, reason: Reason::Literal(Literal { truth, ..literal }) }));
            if truth {
                break;
            }
        }
        Ok(None)
    }
}
