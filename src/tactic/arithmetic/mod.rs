//! The tactics `arith` and `ring`. They reduce a theory's relations and gather facts; [`crate::arith`] does the rest.

mod eventually;
mod facts;
mod instances;

use super::machinery::goal::{Refinement, Step};
use crate::{
    arith::{self, Failure},
    elab::Outcome,
    syntax::ast::Expr,
};

const MAX_REDUCTIONS: usize = 3;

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
        let goal = self.goal.clone();
        self.arithmetic(exprs)?.prove(goal, MAX_REDUCTIONS).map(Refinement::closed)
    }
}
