//! The tactics that work on the form of the goal, and those that move things in and out of the context.

use crate::{
    derived::equality,
    elab::{Fault, Local, Outcome},
    kernel::{Formula, Mode, Quantifier, Rule, Side, Term, Var},
    syntax::ast::{self, Expr},
    tactic::machinery::goal::{Goal, Path, Refinement, Step},
};

impl Step<'_, '_> {
    pub fn assume(&mut self, names: &[ast::Name]) -> Outcome<Refinement> {
        let mut path = Path::default();
        for name in names {
            let form = self.reflected_goal(&mut path);
            if !self.goal.introduce(form, Some(name.text.clone()), &mut path) {
                let message = format!("nothing is left to assume as `{}`", name.text);
                return Err(Fault::new(name.span, message)
                    .note(format!("the goal by now is: {}", self.show(&self.goal.target))));
            }
        }
        Ok(path.to(self.goal.clone()))
    }

    pub fn witness(&mut self, exprs: &[Expr]) -> Outcome<Refinement> {
        let mut path = Path::default();
        for expr in exprs {
            let Formula::Exists(_, binder, body) = self.form() else {
                return Err(Fault::new(expr.span, "a witness needs a goal that starts with `ex` or `exnc`"));
            };
            let witness = self.elaborator().closed_term(expr, Some(&binder.ty))?.term;
            let formula = std::mem::replace(&mut self.goal.target, body.instantiate(&witness));
            path.push(|proof| Rule::ExistsIntro { formula, witness, proof });
        }
        Ok(path.to(self.goal.clone()))
    }

    pub fn split(&mut self) -> Outcome<Refinement> {
        let mut path = Path::default();
        let Formula::And(left, right) = self.reflected_goal(&mut path) else {
            return Err(self.fault("`split` needs a goal that is `A & B` or `A <-> B`"));
        };
        let goals = vec![self.goal.with_target(left), self.goal.with_target(right)];
        Ok(Refinement::new(goals, |proofs| Rule::AndIntro(proofs[0].clone(), proofs[1].clone()))
            .wrapped(|proof| path.wrap(proof)))
    }

    /// `left` and `right`.
    pub fn choose(&mut self, side: Side) -> Outcome<Refinement> {
        let mut path = Path::default();
        let Formula::Or(left, right) = self.reflected_goal(&mut path) else {
            return Err(self.fault(format!("`{}` needs a goal that is `A or B`", side.pick("left", "right"))));
        };
        let formula = self.goal.target.clone();
        path.push(move |proof| Rule::OrIntro { formula, side, proof });
        Ok(path.to(self.goal.with_target(side.pick(left, right))))
    }

    pub fn set(&mut self, name: &ast::Name, expr: &Expr) -> Outcome<Refinement> {
        let typed = self.elaborator().closed_term(expr, None)?;
        if typed.ty.sort().is_some() {
            return Err(Fault::new(expr.span, "`set` names data; name a formula with `def`"));
        }
        let var = Var::defined(name.text.clone(), typed.natural_type(), typed.term.clone());
        let folded = equality::motive(self.signature(), &self.goal.target, &typed.term, var.ty());
        let target = folded.map_or(self.goal.target.clone(), |motive| motive.beta([var.term()]));
        let goal = Goal { context: self.goal.context.with_var(&var), target };
        Ok(Refinement::single(goal, |proof| Rule::Define(var, proof).into()))
    }

    /// The inverse of `assume`.
    pub fn revert(&mut self, names: &[ast::Name]) -> Outcome<Refinement> {
        let (mut goal, mut path) = (self.goal.clone(), Path::default());
        for name in names.iter().rev() {
            let unknown = || Fault::new(name.span, format!("there is no variable or hypothesis `{}`", name.text));
            let local = goal.context.find(&name.text).cloned().ok_or_else(unknown)?;
            goal.context = goal.context.without(&local);
            match local {
                Local::Hypothesis(hypothesis) => {
                    goal.target = hypothesis.formula().implies(&goal.target);
                    path.push(move |proof| Rule::ImpliesElim(proof, hypothesis.proof()));
                }
                Local::Var(var) if var.value().is_some() || var.ty().sort().is_some() => {
                    return Err(Fault::new(name.span, "a predicate or a name from `set` cannot be quantified"));
                }
                Local::Var(var) => {
                    let mentions = |local: &&Local| match local {
                        Local::Hypothesis(hypothesis) => hypothesis.formula().mentions(&var),
                        Local::Var(other) => other.value().is_some_and(|value| value.mentions(&var)),
                    };
                    if let Some(user) = goal.context.iter().find(mentions) {
                        let message =
                            format!("`{}` mentions `{}`; revert it too, after the variable", user.name(), name.text);
                        return Err(Fault::new(name.span, message));
                    }
                    goal.target = Term::quantify(Quantifier::All, Mode::Computational, &var, &goal.target);
                    path.push(move |proof| Rule::AllElim(proof, var.term()));
                }
            }
        }
        Ok(path.to(goal))
    }
}
