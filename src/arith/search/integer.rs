//! Splits that exclude a model with a fraction for an integer.

use std::collections::BTreeSet;

use crate::{
    arith::{
        build::{at_most, monomial, scaled, variable_terms},
        failure::Result,
        problem::{Literal, Problem},
        simplex::Value,
    },
    kernel::{Constraint, Polynomial, Sign, Term},
    number::Rational,
};

/// A split on a form with larger coefficients cuts off too little.
const MAX_CUT_COEFFICIENT: i64 = 1 << 10;

impl Problem<'_, '_> {
    /// A comparison of integers that the model satisfies in neither sense once it is rounded.
    pub(super) fn integer_split(&mut self) -> Result<Option<Literal>> {
        let atoms = (0..self.atoms.len()).filter(|&atom| self.is_integral(&[atom])).map(|atom| monomial(&[atom]));
        let fractional: Vec<Polynomial> = atoms.filter(|atom| !self.value(atom).is_integer()).collect();
        if fractional.is_empty() {
            return Ok(None);
        }
        // Taking turns keeps one unbounded direction from starving the others.
        let turn = self.assigned.len() % (fractional.len() + 1);
        let form = match self.cut()? {
            Some((form, sign)) if sign == Sign::Zero || turn == fractional.len() => form,
            _ => fractional[turn % fractional.len()].clone(),
        };
        let below = self.value(&form).floor();
        let literal = self.proposition(&at_most(&self.term_of(&form), &Term::number(below.clone())))?;
        // The side toward zero comes first, where a model is likeliest to be small.
        Ok(Some(if below.is_negative() { !literal } else { literal }))
    }

    /// An integer form that the tight constraints fix at a fraction, with the sign of the last constraint it needs.
    /// This is the Hermite normal form of "cuts from proofs", by Dillig, Dillig and Aiken.
    fn cut(&mut self) -> Result<Option<(Polynomial, Sign)>> {
        let tight = self.asserted.iter().map(|derived| &derived.constraint);
        let mut tight: Vec<(Polynomial, Sign)> = tight
            .filter(|constraint| self.value(&constraint.polynomial) == Value::ZERO)
            .filter_map(|Constraint { polynomial, sign }| {
                Some((scaled(&self.integral_scale(polynomial)?, polynomial), *sign))
            })
            .collect();
        tight.sort_by_key(|(_, sign)| *sign);
        let monomials = tight.iter().flat_map(|(polynomial, _)| variable_terms(polynomial)).map(|term| term.0);
        let monomials: BTreeSet<&[usize]> = monomials.collect();
        // Each column is an integer form with its coefficient in every constraint. Together they are a basis.
        let mut columns: Vec<(Polynomial, Vec<Rational>)> = Vec::new();
        for atoms in monomials {
            let entry =
                |polynomial: &Polynomial| polynomial.terms().find(|term| term.0 == atoms).map(|term| term.1.clone());
            let entries = tight.iter().map(|(polynomial, _)| entry(polynomial).unwrap_or(Rational::ZERO));
            columns.push((monomial(atoms), entries.collect()));
        }
        for (row, (_, sign)) in tight.iter().enumerate() {
            let Some(first) = columns.iter().position(|column| !column.1[row].is_zero()) else { continue };
            let mut pivot = columns.swap_remove(first);
            for column in &mut columns {
                while !column.1[row].is_zero() {
                    self.budget.spend(2 + tight.len() / 8, self.machine)?;
                    let times = pivot.1[row].div_or_zero(&column.1[row]).floor();
                    pivot.1.iter_mut().zip(&column.1).for_each(|(entry, other)| *entry = &*entry - &(&times * other));
                    column.0 = std::mem::take(&mut column.0).plus(&times, &pivot.0);
                    std::mem::swap(&mut pivot, column);
                }
            }
            let is_moderate = pivot.0.terms().all(|term| term.1.abs() <= Rational::from(MAX_CUT_COEFFICIENT));
            if is_moderate && !self.value(&pivot.0).is_integer() {
                return Ok(Some((pivot.0, *sign)));
            }
        }
        Ok(None)
    }
}
