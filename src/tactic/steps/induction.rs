//! `ind x` and `ind F x y`: induction on variables that need not lead the goal.

use crate::{
    derived::{
        build::{Introduced, Steps, closing, inhabitant, terms},
        recursion::Scheme,
    },
    elab::{Elaborator, Fault, Local, Outcome},
    kernel::{Formula, Hypothesis, Proof, Term, Var},
    syntax::ast::Expr,
    tactic::machinery::goal::{Refinement, Step},
};

/// A formula with its leading variables and premises taken off.
pub struct Prefix {
    pub introduced: Vec<Introduced>,
    /// What is left after none of them, after one, and so on.
    rests: Vec<Term>,
}

impl Prefix {
    /// The premises and the rest, in terms of the variables.
    pub fn body(&self) -> Term {
        let premises = self.introduced.iter().filter(|it| matches!(it, Introduced::Premise(_)));
        closing(&premises.cloned().collect::<Vec<_>>(), &self.rests[self.introduced.len()])
    }

    pub fn vars(&self) -> Vec<Var> {
        self.introduced
            .iter()
            .filter_map(|it| if let Introduced::Var(_, var) = it { Some(var.clone()) } else { None })
            .collect()
    }
}

impl Step<'_, '_> {
    pub fn prefix(&self) -> Prefix {
        let (mut introduced, mut rests) = (Vec::new(), vec![self.goal.target.clone()]);
        loop {
            let (next, rest) = match self.signature().expose(&rests[introduced.len()]) {
                Formula::All(mode, binder, body) => {
                    let var = binder.fresh();
                    (Introduced::Var(mode, var.clone()), body.instantiate(&var.term()))
                }
                Formula::Implies(premise, rest) => (Introduced::Premise(Hypothesis::new("_", premise)), rest),
                _ => return Prefix { introduced, rests },
            };
            introduced.push(next);
            rests.push(rest);
        }
    }

    pub fn induction_on_named(&mut self, expr: &Expr) -> Outcome<Refinement> {
        let (prefix, mut context) = (self.prefix(), self.goal.context.clone());
        for var in prefix.vars() {
            if context.find(var.name()).is_none() {
                context = context.with_var(&var);
            }
        }
        let mut elaborator = Elaborator::new(self.scope, context);
        elaborator.holes = Some(Vec::new());
        let subject = elaborator.closed_term(expr, None)?.term;
        self.induction_on(&prefix, &subject)
    }

    /// `subject` is a variable, or a call. Those of its arguments that are no variables of the goal take no part.
    pub fn induction_on(&mut self, prefix: &Prefix, subject: &Term) -> Outcome<Refinement> {
        let own = [prefix.vars(), self.goal.context.vars()].concat();
        let as_own = |term: &Term| term.as_var().filter(|var| own.contains(var) && var.value().is_none()).cloned();
        if let Some(var) = as_own(subject) {
            return self.raising(prefix, &[var], |step, _, _| step.induction());
        }
        let ((function, arguments), signature) = (subject.spine(), self.signature());
        let ty = signature.type_of(function).map_err(|error| self.explain(&error))?;
        let mut vars: Vec<Var> = Vec::new();
        for (argument, ty) in arguments.iter().zip(ty.uncurry().0) {
            let var = as_own(argument).filter(|var| var.ty() == ty && !vars.contains(var));
            vars.push(var.unwrap_or_else(|| Var::new("_", ty.clone())));
        }
        if !vars.iter().any(|var| own.contains(var)) {
            return Err(self.fault("`ind` takes a variable, or a recursive function applied to variables and `_`"));
        }
        let name = self.show(function);
        let needs =
            |count: usize| format!("`{name}` needs {count} argument(s) here; write `_` for one that takes no part");
        if let Some(unfolding) = self.scope.unfolding(function) {
            let size = unfolding.size_at(signature, function).beta(terms(&vars));
            let subjects: Vec<Var> = vars.iter().filter(|var| own.contains(var)).cloned().collect();
            if signature.type_of(&size).is_ok_and(|ty| ty.numeric().is_none()) {
                return Err(self.fault(needs(ty.uncurry().0.len())));
            } else if vars.iter().any(|var| size.mentions(var) && !own.contains(var)) {
                return Err(
                    self.fault(format!("each argument in the measure of `{name}` must be a variable of its type"))
                );
            }
            return self.raising(prefix, &subjects, |step, vars, body| {
                step.induction_on_size(vars, size.substitute(&subjects, &terms(vars)), body)
            });
        }
        let scheme = Scheme::of(signature, function).ok_or_else(|| {
            self.fault(format!("`ind` cannot follow the recursion of `{name}`")).note(
                "it follows rules whose calls take parts of the same type, in one order of the arguments; otherwise use \
                 `ind x` or `ind measure`",
            )
        })?;
        if vars.len() != scheme.arity() {
            return Err(self.fault(needs(scheme.arity())));
        }
        self.raising(prefix, &vars, |step, vars, body| {
            let (steps, proof) = scheme.prove(vars, body);
            Ok(Refinement::closed(proof).with_premises(0, steps, &step.goal.context))
        })
    }

    /// Runs `tactic` on the goal `all vars. body`, where new variables stand for the subjects, and the body holds the
    /// hypotheses that mention one.
    fn raising(
        &mut self,
        Prefix { introduced, rests }: &Prefix,
        subjects: &[Var],
        tactic: impl FnOnce(&mut Self, &[Var], &Term) -> Outcome<Refinement>,
    ) -> Outcome<Refinement> {
        let is_subject = |it: &Introduced| matches!(it, Introduced::Var(_, var) if subjects.contains(var));
        let opened = introduced[..introduced.iter().rposition(is_subject).map_or(0, |last| last + 1)].to_vec();
        let mut general = self.take_dependents(subjects)?;
        general.extend(opened.iter().filter(|it| !is_subject(it)).cloned());
        let vars: Vec<Var> = subjects.iter().map(|var| var.binder().fresh()).collect();
        let body = closing(&general, &rests[opened.len()]).substitute(subjects, &terms(&vars));
        self.goal.target = Term::all(&vars, &body);
        let value =
            |(old, new): (&Var, &Var)| if body.mentions(new) { old.term() } else { inhabitant(old.ty().clone()) };
        let values: Vec<Term> = subjects.iter().zip(&vars).map(value).collect();
        Ok(tactic(self, &vars, &body)?.wrapped(move |proof| {
            values.iter().fold(proof, |proof: Proof, value| proof.at(value)).with(&general).under(&opened)
        }))
    }

    /// Takes variables out of the context, and with them the hypotheses that mention one. Gives those, the oldest first.
    fn take_dependents(&mut self, vars: &[Var]) -> Outcome<Vec<Introduced>> {
        let mut taken = Vec::new();
        for local in self.goal.context.clone().iter() {
            let Some(var) = vars.iter().find(|var| local.is_about(var)) else { continue };
            match local {
                Local::Hypothesis(hypothesis) => taken.insert(0, Introduced::Premise(hypothesis.clone())),
                Local::Var(own) if own == var => {}
                Local::Var(own) => {
                    let message = format!(
                        "the value of `{}` mentions `{}`; do the induction before the `set`",
                        own.name(),
                        var.name()
                    );
                    return Err(Fault::new(self.span, message));
                }
            }
            self.goal.context = self.goal.context.without(local);
        }
        Ok(taken)
    }
}
