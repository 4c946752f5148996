//! Choosing what to do induction on.

use std::rc::Rc;

use super::Search;
use crate::{
    derived::{build::unit, recursion::Scheme},
    elab::Outcome,
    kernel::{Term, Var},
    tactic::{
        machinery::goal::{Goal, Refinement, Step},
        search::equational::{
            Prover,
            general::{is_call, parts},
            split::{awaited_in, tested},
        },
        steps::induction::Prefix,
    },
};

const MAX_PLANS: usize = 6;

#[derive(Clone)]
pub enum Plan {
    Direct,
    /// On a variable of the prefix, or along a call that has `Unit` for the arguments that take no part.
    Induction(Rc<Prefix>, Term),
}

impl Plan {
    pub fn begin(&self, step: &mut Step) -> Outcome<Refinement> {
        match self {
            Self::Direct => Ok(Refinement::unchanged(&step.goal)),
            Self::Induction(prefix, subject) => step.induction_on(prefix, subject),
        }
    }
}

impl Search<'_, '_> {
    /// No induction, and then the likeliest first: a variable is the better, the more of its uses wait for it.
    pub(super) fn plans(&mut self, statement: &Term) -> Vec<Plan> {
        let (scope, signature) = (self.matcher.elaborator.scope, self.matcher.signature());
        let goal = Goal { context: self.context.clone(), target: statement.clone() };
        let prefix = Rc::new(Step::new(scope, self.matcher.machine, self.matcher.toolkit, goal, self.span).prefix());
        let (vars, body) = ([prefix.vars(), self.context.vars()].concat(), prefix.body());
        let body = Prover::new(&mut self.matcher, &[], self.span, usize::MAX).normal_form(&body).unwrap_or(body);
        let awaited = [awaited_in(signature, &body), Vec::from_iter(tested(&body).map(|it| it.0))].concat();
        let score = |var: &Var| {
            let (waiting, mut uses) = (awaited.iter().filter(|it| it.as_var() == Some(var)).count() as i64, 0);
            body.for_each_var(&mut |other| uses += i64::from(other == var));
            if waiting == 0 { -100 } else { 4 * waiting - 2 * uses }
        };
        let is_recursive = |var: &&Var| {
            let mut fields = signature.constructors(var.ty()).into_iter().flatten().flat_map(|it| it.fields);
            let is_free = var.value().is_none() && body.mentions(var) && !signature.is_coinductive(var.ty());
            is_free && fields.any(|field| field.ty.uncurry().1 == var.ty())
        };
        let mut subjects: Vec<(i64, Term)> =
            vars.iter().filter(is_recursive).map(|var| (score(var), var.term())).collect();
        parts(&body, &mut |call| {
            let (function, arguments) = call.spine();
            let scheme = is_call(call).then(|| Scheme::of(signature, function)).flatten();
            let takes_part = |position: usize| match (&scheme, scope.unfolding(function)) {
                (Some(scheme), _) => scheme.arity() == arguments.len() && scheme.matches_on(position),
                (None, unfolding) => unfolding.is_some(),
            };
            let own: Vec<Option<&Var>> =
                (0..arguments.len()).map(|it| arguments[it].as_var().filter(|_| takes_part(it))).collect();
            let (count, best) = (own.iter().flatten().count(), own.iter().flatten().map(|var| score(var)).max());
            let is_own_scheme = scheme.as_ref().is_none_or(|scheme| count > 1 || scheme.skips_constructors());
            if let Some(best) = best.filter(|_| is_own_scheme) {
                let subject = function.apply(own.iter().map(|var| var.map_or_else(unit, Var::term)));
                if subjects.iter().all(|(_, other)| *other != subject) {
                    subjects.push((if scheme.is_some() { best - 1 } else { 100 }, subject));
                }
            }
        });
        subjects.sort_by_key(|(score, _)| -score);
        let inductions = subjects.into_iter().map(|(_, subject)| Plan::Induction(prefix.clone(), subject));
        [Plan::Direct].into_iter().chain(inductions).take(MAX_PLANS).collect()
    }
}
