//! The tactics that work on the form of the goal, and those that move things in and out of the context.

use crate::{
    derived::equality,
    elab::{Fault, Local, Outcome},
    kernel::{Formula, Rule, Side, Var},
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
            self.strengthen_goal(&mut path);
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
        self.strengthen_goal(&mut path);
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

    fn local(goal: &Goal, name: &ast::Name) -> Outcome<Local> {
        let unknown = || Fault::new(name.span, format!("there is no variable or hypothesis `{}`", name.text));
        goal.context.find(&name.text).cloned().ok_or_else(unknown)
    }

    /// The inverse of `assume`. A hypothesis that no name reaches goes along with a variable that it mentions.
    pub fn revert(&mut self, names: &[ast::Name]) -> Outcome<Refinement> {
        let (mut goal, mut path) = (self.goal.clone(), Path::default());
        for name in names.iter().rev() {
            let local = Self::local(&goal, name)?;
            if let Local::Var(var) = &local {
                if var.value().is_some() || var.ty().sort().is_some() {
                    return Err(Fault::new(name.span, "a predicate or a name from `set` cannot be quantified"));
                }
                let context = goal.context.clone();
                for user in context.iter().filter(|user| **user != local && user.is_about(var)) {
                    let has_name = &**user.name() != "_" && context.find(user.name()) == Some(user);
                    if has_name || matches!(user, Local::Var(_)) {
                        let message =
                            format!("`{}` mentions `{}`; revert it too, after the variable", user.name(), name.text);
                        return Err(Fault::new(name.span, message));
                    }
                    goal.revert(user, &mut path);
                }
            }
            goal.revert(&local, &mut path);
        }
        Ok(path.to(goal))
    }

    pub fn clear(&mut self, names: &[ast::Name]) -> Outcome<Refinement> {
        let (mut goal, mut vars) = (self.goal.clone(), Vec::new());
        for name in names {
            let local = Self::local(&goal, name)?;
            goal.context = goal.context.without(&local);
            vars.extend(if let Local::Var(var) = local { Some((name, var)) } else { None });
        }
        for (name, var) in vars {
            let user = goal.context.iter().find(|user| user.is_about(&var)).map(|user| format!("`{}`", user.name()));
            if let Some(user) = user.or(goal.target.mentions(&var).then(|| "the goal".to_owned())) {
                return Err(Fault::new(name.span, format!("{user} mentions `{}`, so it cannot be cleared", name.text)));
            }
        }
        Ok(Refinement::unchanged(&goal))
    }
}
