//! The order among powers, stated only where the model gets it wrong.

use rustc_hash::FxHashSet;

use super::model::Evidence;
use crate::{
    arith::{
        build::{difference, monomial},
        failure::Result,
        problem::{MAX_SHIFT, Power, Problem},
        simplex::Value,
    },
    kernel::{Fact, Polynomial, Rule, Sign},
    number::Rational,
};

impl Problem<'_, '_> {
    /// States the instances of monotonicity that the model violates. Tells whether there was one.
    pub(super) fn order_powers(&mut self, evidence: Evidence) -> Result<bool> {
        let mut powers: Vec<(usize, Power)> = self.powers.all.iter().cloned().enumerate().collect();
        let mut bases = FxHashSet::default();
        for (_, Power { base, .. }) in powers.clone().into_iter().filter(|(_, power)| bases.insert(power.base.clone()))
        {
            powers.push((usize::MAX, Power { atoms: Vec::new(), base, exponent: Polynomial::default() }));
        }
        let before = self.powers.ordered.len();
        for (i, small) in &powers {
            for (j, large) in powers.iter().filter(|(j, large)| i != j && large.base == small.base) {
                if let Some(shift) = self.violated_shift(small, large, evidence)?
                    && self.powers.ordered.insert((*i, *j, shift))
                {
                    let shifted = small.exponent.clone().plus(&shift.into(), &monomial(&[]));
                    let [a, k, l] = &[&small.base, &shifted, &large.exponent].map(|part| self.term_of(part));
                    let law = self.fact(Fact::PowerIncreasing, &[a, k, l]);
                    let is_known = a.as_number().is_some();
                    self.assume(&if is_known { law.given(self.signature, Rule::Truth.into()) } else { law })?;
                }
            }
        }
        Ok(self.powers.ordered.len() > before)
    }

    /// A `d` with such evidence for `k + d <= l`, where the model does not have `b ** (k + d) <= b ** l`.
    fn violated_shift(&mut self, small: &Power, large: &Power, evidence: Evidence) -> Result<Option<i64>> {
        self.budget.spend(2, self.machine)?;
        let gap = difference(&large.exponent, &small.exponent);
        let most = self.value(&gap).floor().to_i64().unwrap_or(0).min(MAX_SHIFT);
        let base = small.base.as_constant();
        let [small, large] = [small, large].map(|power| self.value(&monomial(&power.atoms)));
        let Some(base) = base else {
            return Ok((evidence == Evidence::Model && most >= 0 && small > large).then_some(0));
        };
        let is_violated = |shift: i64| {
            let mut shifted = Value::ZERO;
            shifted.add(&base.pow(&shift.into()).unwrap_or(Rational::ZERO), &small);
            shifted > large
        };
        if base <= Rational::ONE || most < -MAX_SHIFT || !is_violated(most) {
            return Ok(None);
        }
        if evidence == Evidence::Model {
            return Ok((0..=most.min(1)).find(|&shift| is_violated(shift)));
        }
        let mut is_entailed = |shift: i64| -> Result<bool> {
            let below = difference(&Polynomial::constant((shift - 1).into()), &gap);
            Ok(!self.admits(&below, Sign::NonNegative)?)
        };
        if !is_entailed(-MAX_SHIFT)? {
            return Ok(None);
        }
        // The model often sits at the bound, so the bisection looks there first.
        let (mut entailed, mut refuted, mut next) = (-MAX_SHIFT, most + 1, most);
        while entailed + 1 < refuted {
            *(if is_entailed(next)? { &mut entailed } else { &mut refuted }) = next;
            next = entailed.midpoint(refuted);
        }
        Ok(Some(entailed).filter(|&shift| is_violated(shift)))
    }
}
