//! `ind`, `cases` and `elim`.

use super::mutual::Use;
use crate::{
    define::mutual::conjuncts,
    derived::{
        Known,
        build::{Steps, conjunct, conjunction},
        equality::{self, Equality},
    },
    elab::{Fault, Outcome},
    kernel::{Formula, Hypothesis, Mode, Proof, Quantifier, Rule, Term, Type, Var},
    syntax::ast::Expr,
    tactic::{
        machinery::{
            citation::Cited,
            goal::{Goal, Refinement, Step},
        },
        rewriting::formula::{Direction, Rewriting},
    },
};

impl Step<'_, '_> {
    fn goals(&self, targets: impl IntoIterator<Item = Term>) -> Vec<Goal> {
        targets.into_iter().map(|target| self.goal.with_target(target)).collect()
    }

    fn no_constructors(&self, ty: &Type) -> Fault {
        let fault = self.fault(format!("the type `{}` has no constructors", self.scope.printer().ty(ty)));
        if ty.numeric().is_some() { fault.note("split on a comparison, as in `cases 0 <= a`") } else { fault }
    }

    /// On a conjunction, the induction runs over all its parts at once.
    pub fn induction(&mut self) -> Outcome<Refinement> {
        let (mut modes, mut motives) = (Vec::new(), Vec::<(Type, Term)>::new());
        for part in conjuncts(&self.goal.target) {
            let Formula::All(mode, binder, body) = self.signature().expose(&part) else {
                return Err(self
                    .fault("`ind` needs a goal that starts with `all`, or several such joined by `&`")
                    .note("do not assume the variable first, or `revert` it"));
            };
            if self.signature().constructors(&binder.ty).is_none() {
                return Err(self.no_constructors(&binder.ty));
            }
            if self.signature().is_coinductive(&binder.ty) {
                let ty = self.scope.printer().ty(&binder.ty);
                return Err(self
                    .fault(format!("`{ty}` is coinductive, so there is no induction on it"))
                    .note("use `cases`, induction on a number, or `coind` on a coinductive predicate"));
            }
            if motives.iter().any(|(ty, _)| *ty == binder.ty) {
                return Err(self
                    .fault(format!("two parts of the goal range over `{}`", self.scope.printer().ty(&binder.ty)))
                    .note("`split` the goal, or state both parts under one `all`"));
            }
            let x = binder.fresh();
            motives.push((binder.ty, Term::lambda(&x, &body.instantiate(&x.term()))));
            modes.push((mode, x));
        }
        let steps = self.signature().induction_steps(&motives).map_err(|error| self.explain(&error))?;
        let proved = Hypothesis::new("both", Term::everywhere(&motives));
        Ok(Refinement::new(self.goals(steps), move |steps| {
            let induction = Rule::Induction { motives: motives.into_iter().map(|(_, motive)| motive).collect(), steps };
            if modes.iter().all(|(mode, _)| *mode == Mode::Computational) {
                return induction;
            }
            let parts = modes.iter().enumerate().map(|(index, (mode, x))| {
                Rule::AllIntro(*mode, x.clone(), conjunct(&proved.proof(), index, modes.len()).at(&x.term())).into()
            });
            Rule::Have(proved.clone(), induction.into(), conjunction(parts))
        }))
    }

    pub fn cases(&mut self, expr: &Expr) -> Outcome<Refinement> {
        if self.matcher().is_citation(expr) {
            return self.weak_cases(expr);
        }
        let typed = match self.elaborator().closed_term(expr, None) {
            Ok(typed) if typed.ty.sort().is_none() => typed,
            other => {
                let formula = self.elaborator().closed_formula(expr).map_err(|fault| other.err().unwrap_or(fault))?;
                return self.excluded_middle(&formula);
            }
        };
        let (ty, subject, goal) = (typed.natural_type(), typed.term, self.goal.target.clone());
        if ty == Type::boole() {
            let goals = self.goals([subject.holds().implies(&goal), subject.holds().negation().implies(&goal)]);
            return Ok(Refinement::new(goals, |proofs| Rule::Decide {
                goal,
                test: subject,
                if_true: proofs[0].clone(),
                if_false: proofs[1].clone(),
            }));
        }
        let x = Var::new("x", ty.clone());
        let general =
            equality::motive(self.signature(), &goal, &subject, &ty).map_or(goal, |motive| motive.beta([x.term()]));
        let motive = Term::lambda(&x, &Term::equation(&ty, &subject, &x.term()).implies(&general));
        let steps = self.signature().case_steps(&ty, &motive).map_err(|_| self.no_constructors(&ty))?;
        Ok(Refinement::new(self.goals(steps), |steps| {
            let reflexivity = Rule::Reflexivity(ty, subject.clone()).into();
            Rule::ImpliesElim(Rule::Cases { motive, subject, steps }.into(), reflexivity)
        }))
    }

    pub fn eliminate(&mut self, expr: &Expr) -> Outcome<Refinement> {
        let Cited { known, premises } = self.conclusion(expr)?;
        let known = if Equality::of(self.signature(), &known).is_some() { known } else { self.reflected(known) };
        let (goal, major) = (self.goal.target.clone(), known.proof.clone());
        let refinement = match self.signature().expose(&known.formula) {
            Formula::Or(left, right) => {
                Refinement::new(self.goals([left.implies(&goal), right.implies(&goal)]), |proofs| Rule::OrElim {
                    goal,
                    major,
                    left: proofs[0].clone(),
                    right: proofs[1].clone(),
                })
            }
            Formula::Exists(mode, binder, body) => {
                let x = binder.fresh();
                let step = Term::quantify(Quantifier::All, mode, &x, &body.instantiate(&x.term()).implies(&goal));
                Refinement::single(self.goal.with_target(step), |step| Rule::ExistsElim { goal, major, step }.into())
            }
            Formula::And(left, right) => {
                let both = Hypothesis::new("both", known.formula.clone());
                let parts = Known::from(&both).conjuncts(self.signature()).ok_or(Fault::Echo)?;
                Refinement::single(self.goal.with_target(left.implies(&right.implies(&goal))), |step| {
                    let applied = parts.into_iter().fold(step, |step, part| Rule::ImpliesElim(step, part.proof).into());
                    Rule::Have(both, major, applied).into()
                })
            }
            Formula::Holds(_) if self.machine.convertible(&known.formula, &Term::falsity()).unwrap_or(false) => {
                Refinement::closed(Rule::Absurd(goal, major).into())
            }
            Formula::Holds(_) if let Some(equality) = Equality::of(self.signature(), &known) => {
                let mut rewriting = Rewriting::new(goal, Direction::Backward);
                rewriting.substitute(self.signature(), &equality.turned());
                Refinement::single(self.goal.with_target(rewriting.formula.clone()), |proof| rewriting.justify(proof))
            }
            _ => self.eliminate_predicate(&known)?,
        };
        Ok(refinement.with_premises(0, premises, &self.goal.context))
    }

    /// The goal is generalised over the predicate's arguments. One that is no variable and is not in the goal would be
    /// forgotten, so the steps get an equation for it.
    fn eliminate_predicate(&mut self, known: &Known) -> Outcome<Refinement> {
        let signature = self.signature();
        let instance = signature.instance(&known.formula).map_err(|_| {
            (self.fault("`elim` takes `or`, `ex`, `&`, `False`, an equation or an inductive or coinductive predicate"))
                .note(format!("this proves: {}", self.show(&known.formula)))
        })?;
        let ty = signature.type_of(&instance.applied).map_err(|error| self.explain(&error))?;
        let (mut body, mut vars, mut equations) = (self.goal.target.clone(), Vec::new(), Vec::new());
        let family = (self.scope.family(&instance.applied))
            .and_then(|family| Some((family, family.layout.own(family.layout.member(&instance.indices)?))));
        let own = family.as_ref().map_or(0..instance.indices.len(), |(_, own)| own.clone());
        let indices = &instance.indices[own.clone()];
        for (position, (index, &ty)) in indices.iter().zip(&ty.uncurry().0[own]).enumerate() {
            let x = Var::new("x", ty.clone());
            let general = equality::motive(signature, &body, index, ty).map(|motive| motive.beta([x.term()]));
            match general.filter(|general| {
                (index.as_var().is_some() || *general != body) && !indices[..position].contains(index)
            }) {
                Some(general) => body = general,
                None => {
                    equations.push((Term::equation(ty, &x.term(), index), Rule::Reflexivity(ty.clone(), index.clone())))
                }
            }
            vars.push(x);
        }
        let motive = Term::lambdas(&vars, &equations.iter().rfold(body, |body, (equation, _)| equation.implies(&body)));
        let finish = |general: Proof| {
            equations.into_iter().fold(general, |proof, (_, reflexivity)| proof.given(reflexivity.into()))
        };
        if let Some((family, _)) = family {
            let uses = vec![Use { known: known.clone(), motive }];
            return self.eliminate_members(family, uses, |mut conclusions| finish(conclusions.remove(0)));
        }
        let steps = signature.elimination_steps(&instance, &motive).map_err(|error| self.explain(&error))?;
        let major = known.proof.clone();
        let goals = self.goals(steps);
        Ok(Refinement { goals, build: Box::new(|steps| finish(Rule::Eliminate { motive, major, steps }.into())) })
    }
}
