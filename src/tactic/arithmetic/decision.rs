//! Decision rules: a theory's own procedure, proved right for all syntax, is run on the quoted goal.

use super::facts::{Arithmetic, Reach};
use crate::{
    elab::Role,
    guard::deep,
    kernel::{Const, Formula, Proof, Rule, Term},
    runner::Runner,
    tactic::machinery::{
        citation::Cited,
        goal::{Goal, Path},
        quote::Misfit,
        shape::last_conclusion,
    },
};

impl Arithmetic<'_, '_> {
    pub(super) fn by_decision(&mut self, goal: &Goal, room: usize) -> Option<Proof> {
        let (scope, room) = (self.matcher.elaborator.scope, room.checked_sub(1).filter(|_| self.reach == Reach::Full)?);
        let target = self.rule_for(&goal.target).map_or(goal.target.clone(), |(_, relation)| relation);
        let concludes = |rule: &_| last_conclusion(&scope.statement(*rule).formula).head() == target.head();
        let mut rules = scope.rules(Role::Decision).filter(concludes).peekable();
        let facts = rules.peek().is_some().then(|| self.relations(goal, room))?;
        // The first goal that a rule fits is the user's own, so its obstacle is the one to report.
        let mut obstacle = self.obstacle.take();
        let proof = rules.find_map(|rule| {
            self.matcher.assume(goal.context.clone());
            let name = self.matcher.cite_fact(rule).name(scope)?;
            let instance = self.matcher.probing(|it| {
                it.quoted_instance(rule, &target, &facts)
                    .and_then(|found| it.complete(&found).or(Err(Misfit::Conclusion)))
            });
            let needed = match instance.map(|instance| self.discharge(instance, goal, room)) {
                Ok(Ok(proof)) => return Some(proof),
                Ok(Err(premise)) => premise,
                Err(Misfit::Premise(premise)) => goal.with_target(premise),
                Err(Misfit::Conclusion) => return None,
            };
            obstacle.get_or_insert((name, needed));
            None
        });
        self.obstacle = obstacle;
        proof
    }

    /// Proves the open premises, or gives the first that resists.
    fn discharge(&mut self, instance: Cited, goal: &Goal, room: usize) -> Result<Proof, Goal> {
        instance.premises.into_iter().try_fold(instance.known.converted(&goal.target).proof, |body, premise| {
            let proof = deep(|| self.premise(goal.with_target(premise.formula().clone()), room))?;
            Ok(Rule::Have(premise, proof, body).into())
        })
    }

    fn premise(&mut self, mut goal: Goal, room: usize) -> Result<Proof, Goal> {
        let (signature, mut path) = (self.matcher.signature(), Path::default());
        self.introduce(&mut goal, &mut path);
        self.matcher.assume(goal.context.clone());
        let proof = match (goal.target.formula(), goal.target.head().as_const()) {
            // The kernel computes it again, but more slowly, so a test that fails is not left to it.
            (Formula::Holds(test), _) if !test.has_free() => {
                let value = Runner::new(signature, signature.limits.clone()).run(&test);
                let passes = value.is_ok_and(|value| value == Term::boolean(true));
                passes.then(|| Rule::Convert(goal.target.clone(), Rule::Truth.into()).into())
            }
            (_, Some(Const::Predicate(_))) if self.matcher.side_condition(&goal.target).is_none() => {
                let instance = self.matcher.clause_for(&goal.target);
                instance.map(|instance| self.discharge(instance, &goal, room)).transpose()?
            }
            _ => self.prove(goal.clone(), room).ok(),
        };
        proof.map(|proof| path.wrap(proof)).ok_or(goal)
    }

    /// Says how far a decision rule got.
    pub(super) fn decision_note(&mut self) -> Option<String> {
        let (rule, goal) = self.obstacle.take()?;
        Some(if matches!(goal.target.formula(), Formula::Holds(_)) {
            format!("the test of `{rule}` does not confirm it; it may be false, or hold with no room to spare")
        } else {
            let (head, sides) = goal.target.spine();
            let sides: Vec<Term> =
                sides.into_iter().map(|it| self.matcher.computed(it).unwrap_or(it.clone())).collect();
            format!("`{rule}` would need: {}", self.step(&goal).show(&head.apply(sides)))
        })
    }
}
