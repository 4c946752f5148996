//! `coind`.

use crate::{
    derived::build::{closing, open_clause},
    elab::Outcome,
    kernel::{Fixpoint, Rule, Var},
    tactic::machinery::goal::{Goal, Path, Refinement, Step},
};

impl Step<'_, '_> {
    /// The goal itself is the invariant. The clauses become hypotheses under their own names, so that a script cites
    /// them as it would outside.
    pub fn coinduction(&mut self) -> Outcome<Refinement> {
        let signature = self.signature();
        let (introduced, conclusion) = open_clause(signature, &self.goal.target);
        let instance = signature.instance(&conclusion).map_err(|_| {
            self.fault("`coind` needs a goal that ends in a coinductive predicate")
                .note(format!("this one ends in: {}", self.show(&conclusion)))
        })?;
        let (name, predicate) = (&instance.predicate.name, instance.applied.clone());
        if instance.predicate.fixpoint == Fixpoint::Least {
            return Err(self
                .fault(format!("`{name}` is inductive, so `coind` cannot prove it"))
                .note("use its clauses"));
        }
        let (context, mut bound) = (self.goal.context.vars(), None);
        predicate
            .for_each_var(&mut |var| bound = bound.take().or_else(|| (!context.contains(var)).then(|| var.clone())));
        if let Some(var) = bound {
            let message = format!("`{}` is in a parameter of `{name}`, so it cannot vary in a coinduction", var.name());
            return Err(self.fault(message).note("assume it first"));
        }

        let ty = signature.type_of(&predicate).map_err(|error| self.explain(&error))?;
        let stages = ["Now", "Later"].map(|stage| Var::new(format!("{name}{stage}"), ty.clone()));
        let claim = closing(&introduced, &stages[0].term().apply(instance.indices.iter().cloned()));
        let target = signature.coinduction_step(&predicate, &stages, &claim).map_err(|error| self.explain(&error))?;
        let (mut goal, mut path) = (Goal { context: self.goal.context.with_vars(&stages), target }, Path::default());
        let clauses = instance.predicate.clauses.iter().map(|clause| clause.name.clone());
        for name in [format!("{name}Done").into()].into_iter().chain(clauses) {
            goal.introduce(goal.target.formula(), Some(name), &mut path);
        }
        Ok(path.to(goal).wrapped(|step| Rule::Coinduction { predicate, stages, claim, step }.into()))
    }
}
