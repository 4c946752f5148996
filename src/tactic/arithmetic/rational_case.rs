//! A goal about an ordered ring at the rationals in it, where it can be tested.

use super::{facts::Arithmetic, mirror::Mirror};
use crate::{
    derived::{Known, equality::replace},
    elab::Context,
    guard::deep,
    kernel::{Formula, Hypothesis, Term, Type, Var},
    tactic::machinery::{goal::Goal, quote::rules_waiting},
};

impl<'a> Arithmetic<'_, 'a> {
    /// The goal with a rational for each variable of the ring, if its comparisons are then all of rationals.
    pub(super) fn rational_case(&mut self, goal: &Goal) -> Option<Goal> {
        let mut mirror = self.mirror_in(&goal.target)?;
        let (mut context, mut old, mut new) = (Context::default(), Vec::new(), Vec::new());
        for var in goal.context.vars() {
            var.value().is_none().then_some(())?;
            let own = if mirror.holds(var.ty()) { Var::new(var.name().clone(), Type::RAT) } else { var.clone() };
            context = context.with_var(&own);
            new.push(if own == var { own.term() } else { mirror.number(&own.term()) });
            old.push(var);
        }
        self.matcher.assume(Context::default());
        let mut lowered = |formula: &Term| self.lowered(&mut mirror, &formula.substitute(&old, &new));
        for Known { formula, .. } in goal.hypotheses() {
            context = context.with_hypothesis(&Hypothesis::new("_", lowered(&formula)?));
        }
        Some(Goal { target: lowered(&goal.target)?, context })
    }

    /// For the last comparison that a formula concludes.
    fn mirror_in(&self, formula: &Term) -> Option<Mirror<'a>> {
        let scope = self.matcher.elaborator.scope;
        match self.rule_for(formula) {
            Some((_, relation)) => Mirror::of(scope, &relation),
            None if let Formula::And(_, last) | Formula::Implies(_, last) = scope.signature.expose(formula) => {
                deep(|| self.mirror_in(&last))
            }
            None => None,
        }
    }

    fn lowered(&mut self, mirror: &mut Mirror, formula: &Term) -> Option<Term> {
        if let Some((_, relation)) = self.rule_for(formula) {
            let relation = self.with_calls_computed(mirror, &relation);
            return mirror.lower(&relation).filter(|it| mirror.is_plain(it));
        } else if self.matcher.side_condition(formula).is_some() {
            return Some(Term::boolean(true).holds());
        }
        deep(|| match self.matcher.signature().expose(formula) {
            Formula::And(a, b) => Some(self.lowered(mirror, &a)?.and(&self.lowered(mirror, &b)?)),
            Formula::Implies(a, b) => Some(self.lowered(mirror, &a)?.implies(&self.lowered(mirror, &b)?)),
            _ => Some(formula.clone()),
        })
    }

    /// Computes the calls of recursive functions that thereby lose their head, such as a sum over a known list.
    pub(super) fn with_calls_computed(&mut self, mirror: &Mirror, formula: &Term) -> Term {
        let mut calls = Vec::new();
        mirror.calls(formula, &mut calls);
        // A closed call would be run to its end, past the operations of the ring.
        calls.retain(|call| call.has_free() && rules_waiting(self.matcher.signature(), call, |_| true).is_some());
        calls.iter().fold(formula.clone(), |formula, call| match self.matcher.computed(call) {
            Some(value) if value.head() != call.head() => replace(&formula, call, &value),
            _ => formula,
        })
    }
}
