//! The tactics `arith` and `ring`. They reduce a theory's relations and gather facts; [`crate::arith`] does the rest.

mod decision;
mod eventually;
mod facts;
mod instances;
mod mirror;
mod ordered;
mod rational_case;

use super::machinery::{
    goal::{Path, Refinement, Step},
    shape::last_conclusion,
};
use crate::{
    arith::{self, Failure},
    derived::Known,
    elab::{Fault, Local, Outcome},
    kernel::{Hypothesis, Proof, Rule},
    syntax::ast::{Expr, ExprKind},
};

const MAX_REDUCTIONS: usize = 3;
/// The search for a counterexample gets this fraction of the steps.
const SHARE_OF_TESTING: usize = 40;

impl Step<'_, '_> {
    pub fn ring(&mut self) -> Outcome<Refinement> {
        let goal = self.goal.clone();
        let mut arithmetic = self.arithmetic(&[])?;
        if arithmetic.has_part_to_reduce(&goal.target) {
            return arithmetic.prove(goal, MAX_REDUCTIONS).map(Refinement::closed);
        }
        let proof = arith::ring(self.signature(), &self.toolkit.lemmas, self.machine, &self.goal.target);
        proof.map(Refinement::closed).map_err(|failure| match failure {
            Failure::Kernel(error) => self.explain(&error),
            _ => self
                .fault("the goal is no identity of polynomials")
                .note(self.equivalence_hint().unwrap_or("`arith` also uses hypotheses and inequalities".to_owned())),
        })
    }

    pub fn arith(&mut self, exprs: &[Expr]) -> Outcome<Refinement> {
        let (mut goal, mut path, only) = (self.goal.clone(), Path::default(), self.after_only(exprs));
        let hypotheses: Vec<Hypothesis> = goal.context.hypotheses().cloned().collect();
        if only.is_some() {
            // Side conditions such as `Real x` say what a term is, and stay.
            for hypothesis in &hypotheses {
                if !self.matcher().is_side_condition(&last_conclusion(hypothesis.formula())) {
                    goal.context = goal.context.without(&Local::Hypothesis(hypothesis.clone()));
                    for part in self.side_conditions_in(hypothesis) {
                        let kept = Hypothesis::new("_", part.formula);
                        goal = goal.assuming(&kept);
                        path.push(|proof| Rule::Have(kept, part.proof, proof));
                    }
                }
            }
        }
        let mut arithmetic = self.arithmetic(only.as_deref().unwrap_or(exprs))?;
        arithmetic.introduce(&mut goal, &mut path);
        let fault = match arithmetic.prove(goal.clone(), MAX_REDUCTIONS) {
            Ok(proof) => return Ok(Refinement::closed(path.wrap(proof))),
            Err(fault) => {
                let notes = [arithmetic.decision_note(), arithmetic.matcher.missing_predicates(&arithmetic.given)];
                notes.into_iter().flatten().fold(fault, Fault::note)
            }
        };
        for hypothesis in hypotheses.iter().filter(|_| only.is_some()) {
            goal = goal.assuming(hypothesis);
        }
        let (goal, model) = (arithmetic.rational_case(&goal).unwrap_or(goal), arithmetic.model);
        Err(match self.counterexample(&goal, &model, self.toolkit.effort.steps() / SHARE_OF_TESTING) {
            Some(note) => self.fault("`arith` cannot prove this: the goal is false").note(note),
            None => fault,
        })
    }

    /// For another tactic, which has no use for an error.
    pub fn arith_within(&mut self, steps: usize) -> Option<Proof> {
        let (goal, mut arithmetic) = (self.goal.clone(), self.arithmetic(&[]).ok()?);
        (arithmetic.steps_left, arithmetic.steps_in_rings) = (steps, steps);
        arithmetic.prove(goal, MAX_REDUCTIONS).ok()
    }

    fn side_conditions_in(&mut self, hypothesis: &Hypothesis) -> Vec<Known> {
        let (mut parts, matcher) = (Known::with_conjuncts(self.signature(), vec![hypothesis.into()]), self.matcher());
        parts.retain(|part| matcher.is_side_condition(&last_conclusion(&part.formula)));
        parts
    }

    /// The facts after a leading `only`, unless that word names a fact itself.
    fn after_only(&mut self, exprs: &[Expr]) -> Option<Vec<Expr>> {
        let (first, rest) = exprs.split_first()?;
        let (word, arguments) = if let ExprKind::Apply(head, arguments) = &first.kind {
            (&**head, &arguments[..])
        } else {
            (first, &[][..])
        };
        let is_only = matches!(&word.kind, ExprKind::Name(it) if &*it.name.text == "only" && it.module.is_none());
        (is_only && !self.matcher().is_citation(word)).then_some(())?;
        let fact = match arguments {
            [] => None,
            [fact] => Some(fact.clone()),
            [head, arguments @ ..] => {
                Some(Expr { kind: ExprKind::Apply(head.clone().into(), arguments.to_vec()), span: first.span })
            }
        };
        Some(fact.into_iter().chain(rest.iter().cloned()).collect())
    }
}
