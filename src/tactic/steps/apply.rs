//! `use`, and `have` with a proof expression.

use crate::{
    derived::Known,
    elab::{Fault, Outcome},
    kernel::{Formula, Rule, Term},
    syntax::ast::{self, Expr},
    tactic::machinery::{
        citation::{Citation, Cited},
        goal::{Path, Refinement, Step},
        matcher::{Likeness, Matcher, Reading},
    },
};

impl Step<'_, '_> {
    /// An instance of `expr` that proves `target`.
    fn instance(&mut self, expr: &Expr, target: &Term) -> Outcome<Cited> {
        let (hypotheses, span) = (self.goal.hypotheses(), expr.span);
        let mut matcher = self.matcher();
        let citation = matcher.cite(expr)?;
        let accept = &mut |matcher: &mut Matcher, citation: &Citation| matcher.infer_rest(citation, &hypotheses);
        if let Some(instance) = matcher.conclude(citation.clone(), target, accept) {
            return matcher.complete_at(&instance, span);
        }
        if let Some(instance) = matcher.conclude(citation.clone(), &Term::falsity(), accept) {
            let Cited { known, premises } = matcher.complete_at(&instance, span)?;
            return Ok(Cited {
                known: Known::new(target.clone(), Rule::Absurd(target.clone(), known.proof)),
                premises,
            });
        }
        Err(matcher.mismatch(citation, target, Fault::new(span, "no conclusion of this fact matches the goal")))
    }

    pub fn use_fact(&mut self, expr: &Expr) -> Outcome<Refinement> {
        let mut path = Path::default();
        let Cited { known, premises } = loop {
            match (self.instance(expr, &self.goal.target.clone()), self.goal.target.formula()) {
                // A parameter of the fact may stand for a variable that the goal still binds.
                (Err(_), form @ Formula::All(..)) if self.reading == Reading::Wide => {
                    self.goal.introduce(form, None, &mut path);
                }
                (outcome, _) => break outcome?,
            }
        };
        let proof = known.converted(&self.goal.target).proof;
        Ok(Refinement::closed(proof).with_premises(0, premises, &self.goal.context).wrapped(|proof| path.wrap(proof)))
    }

    /// `have H := e` keeps in `H` what `e` leaves open. With a statement, open premises become goals before this one.
    pub fn have(&mut self, name: &ast::Name, statement: Option<&Expr>, expr: &Expr) -> Outcome<Refinement> {
        let Cited { known, premises } = match statement {
            Some(statement) => {
                let formula = self.elaborator().closed_formula(statement)?;
                let cited = self.instance(expr, &formula)?;
                Cited { known: cited.known.converted(&formula), ..cited }
            }
            None => {
                let mut matcher = self.matcher();
                let citation = matcher.cite(expr)?;
                Cited { known: matcher.generalize(&citation, expr.span)?, premises: Vec::new() }
            }
        };
        Ok(self.add_hypothesis(&self.goal, &name.text, known).with_premises(0, premises, &self.goal.context))
    }

    /// The conclusion of `expr`, to be taken apart. Its remaining premises are left open unless they are hypotheses.
    pub fn conclusion(&mut self, expr: &Expr) -> Outcome<Cited> {
        let hypotheses = self.goal.hypotheses();
        let mut matcher = self.matcher();
        let mut citation = matcher.cite(expr)?;
        while let form @ (Formula::All(..) | Formula::Implies(..)) = matcher.form(&citation) {
            citation = Matcher::pass(citation, form).ok_or(Fault::Echo)?;
        }
        if !matcher.infer_rest(&citation, &hypotheses) {
            return Err(Fault::new(
                expr.span,
                "the facts given do not fit the premises; give more of the terms as arguments",
            ));
        }
        Ok(matcher.complete_at(&citation, expr.span)?.using(&hypotheses))
    }
}

impl Matcher<'_, '_> {
    /// Adds to `fault` what the fact says, and where its written conclusion first differs from `target`.
    fn mismatch(&mut self, mut citation: Citation, target: &Term, fault: Fault) -> Fault {
        let fault = fault.note(format!("it proves: {}", self.show(&citation.formula)));
        let fault = self.missing_predicates(std::slice::from_ref(&citation)).into_iter().fold(fault, Fault::note);
        while let Some(passed) = Self::pass(citation.clone(), self.resolve(&citation.formula).formula()) {
            citation = passed;
        }
        self.clash = None;
        let _ = self.unify(&citation.formula, target, Likeness::Convertible) && self.retry_postponed();
        match self.clash.take() {
            Some((left, right)) => {
                fault.note(format!("these differ: {}\n         and: {}", self.show(&left), self.show(&right)))
            }
            None => fault,
        }
    }
}
