//! Rewriting with `===`.

use super::formula::Rewriting;
use crate::{
    derived::{Known, build::hypothesis, equality::replace},
    kernel::{Formula, Hypothesis, Proof, Rule, Term},
    tactic::machinery::matcher::{Matcher, Reading},
};

impl Matcher<'_, '_> {
    /// Proves `t === t`, in the wide reading.
    pub fn reflexivity(&mut self, formula: &Term) -> Option<Proof> {
        (self.reading == Reading::Wide).then(|| self.equivalence(formula))?.filter(|[left, right]| left == right)?;
        Some(self.by_law(formula, &[])?.proof)
    }

    /// Replaces the left side of `equation` by the right, in each predicate for which the laws allow it. Tells whether
    /// there was one. The side conditions that cannot be proved go to `open`.
    pub fn rewrite_equivalent(
        &mut self,
        rewriting: &mut Rewriting,
        equation: &Known,
        open: &mut Vec<Hypothesis>,
    ) -> bool {
        let (Some([left, right]), steps) = (self.equivalence(&equation.formula), rewriting.steps()) else {
            return false;
        };
        let new = replace(&rewriting.formula, left, right);
        if new == rewriting.formula {
            return false;
        } else if let Formula::Applied(_) = new.formula() {
            rewriting.through(new, |given, wanted| {
                let given = hypothesis(given);
                let proof = self.by_congruence(&wanted, &[equation.clone(), (&given).into()], open)?;
                Some(Rule::ImpliesIntro(given, proof).into())
            });
        } else {
            let _ = rewriting.descend(&mut |part| {
                self.rewrite_equivalent(part, equation, open);
                Ok(())
            });
        }
        rewriting.steps() > steps
    }
}
