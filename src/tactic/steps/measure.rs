//! `ind measure t`.

use crate::{
    define::measure::{
        order::{FuelLaws, successor},
        order_of,
    },
    derived::build::{Introduced, Steps, closing, hypothesis, terms},
    elab::{Elaborator, Fault, Outcome},
    kernel::{Formula, Hypothesis, Proof, Rule, Term, Type, Var},
    syntax::{Span, ast::Expr},
    tactic::machinery::goal::{Refinement, Step},
};

/// The goal without its leading quantifiers, and the size of their variables.
struct Opened {
    introduced: Vec<Introduced>,
    vars: Vec<Var>,
    size: Term,
    goal: Term,
}

impl Opened {
    /// The same with new variables, whose names end in `suffix`.
    fn renamed(&self, suffix: &str) -> Self {
        let (mut introduced, mut vars) = (self.introduced.clone(), Vec::new());
        for part in &mut introduced {
            if let Introduced::Var(_, var) = part {
                *var = Var::new(format!("{}{suffix}", var.name()), var.ty().clone());
                vars.push(var.clone());
            }
        }
        let [size, goal] = [&self.size, &self.goal].map(|term| term.substitute(&self.vars, &terms(&vars)));
        Self { introduced, vars, size, goal }
    }

    fn assuming(&self, premise: &Term) -> Term {
        closing(&self.introduced, &premise.implies(&self.goal))
    }

    /// Proves [`Self::assuming`] by what `body` makes of the premise.
    fn prove(&self, premise: Term, body: impl FnOnce(Proof) -> Proof) -> Proof {
        let premise = hypothesis(premise);
        body(premise.proof()).under(&[Introduced::Premise(premise)]).under(&self.introduced)
    }
}

impl Step<'_, '_> {
    /// Opens the goal as far as the last variable that the measure mentions.
    fn open_for(&self, measure: &Expr) -> Outcome<Opened> {
        let (mut introduced, mut vars, mut goals) = (Vec::new(), Vec::new(), vec![self.goal.target.clone()]);
        while let Formula::All(mode, binder, body) = self.signature().expose(&goals[vars.len()]) {
            let var = binder.fresh();
            goals.push(body.instantiate(&var.term()));
            introduced.push(Introduced::Var(mode, var.clone()));
            vars.push(var);
        }
        let size = Elaborator::new(self.scope, self.goal.context.with_vars(&vars)).closed_term(measure, None)?.term;
        let Some(last) = vars.iter().rposition(|var| size.mentions(var)) else {
            return Err(Fault::new(measure.span, "the measure mentions no variable of the goal's leading `all`")
                .note("do not assume the variable first, or `revert` it"));
        };
        introduced.truncate(last + 1);
        vars.truncate(last + 1);
        Ok(Opened { introduced, vars, size, goal: goals.swap_remove(last + 1) })
    }

    pub fn induction_by_measure(&mut self, measure: &Expr) -> Outcome<Refinement> {
        self.by_fuel(self.open_for(measure)?, measure.span)
    }

    /// On the goal `all vars. body`.
    pub fn induction_on_size(&mut self, vars: &[Var], size: Term, body: &Term) -> Outcome<Refinement> {
        let introduced = vars.iter().map(Introduced::var).collect();
        self.by_fuel(Opened { introduced, vars: vars.to_vec(), size, goal: body.clone() }, self.span)
    }

    /// By induction on the fuel: the goal holds wherever that lasts.
    fn by_fuel(&mut self, outer: Opened, span: Span) -> Outcome<Refinement> {
        let order = order_of(self.scope, &outer.size, span)?;
        let laws =
            FuelLaws::new(self.signature(), &self.toolkit.lemmas, order).map_err(|error| self.explain(&error))?;
        let (this, smaller) = (outer.renamed(""), outer.renamed("'"));
        let decreases = order.decreases(&smaller.size, &this.size);
        let goal = self.goal.with_target(this.assuming(&smaller.assuming(&decreases)));
        Ok(Refinement::single(goal, move |step| {
            let fuel = Var::new("fuel", Type::NAT);
            let (k, zero) = (&fuel.term(), &Term::number(0));
            let known = Hypothesis::new("recurse", this.assuming(&order.lasts(k, &this.size)));
            let base =
                this.prove(order.lasts(zero, &this.size), |lasts| laws.run_out(this.goal.clone(), &this.size, lasts));
            let step = this.prove(order.lasts(&successor(k), &this.size), |lasts| {
                step.with(&this.introduced).given(smaller.prove(decreases, |decreases| {
                    let lasts = laws.descend(k, [&this.size, &smaller.size], lasts, decreases);
                    known.proof().with(&smaller.introduced).given(lasts)
                }))
            });
            let motives = vec![Term::lambda(&fuel, known.formula())];
            let steps = vec![base, step.under(&[Introduced::var(&fuel), Introduced::Premise(known)])];
            let everywhere = Proof::from(Rule::Induction { motives, steps }).at(&order.fuel(&outer.size));
            everywhere.with(&outer.introduced).given(laws.start(&outer.size)).under(&outer.introduced)
        }))
    }
}
