//! `auto`: propositional logic is decided; beyond it come equations, cases, and chains of facts.

use super::{
    chaining::{Chaining, Failure},
    equational::Prover,
    propositional::{self, Verdict},
};
use crate::{
    elab::{Fault, Outcome},
    guard::deep,
    kernel::{Const, Formula, Proof, Term},
    syntax::{Span, ast::Expr},
    tactic::machinery::{
        citation::Citation,
        goal::{Goal, Refinement, Step, gave_up},
        matcher::Matcher,
    },
};

/// The first search for a chain, which most goals of logic need, gets this fraction of the steps.
const FIRST_SHARE: usize = 16;

impl Step<'_, '_> {
    pub fn auto(&mut self, exprs: &[Expr]) -> Outcome<Refinement> {
        let (goal, signature, effort, span) = (self.goal.clone(), self.signature(), self.toolkit.effort, self.span);
        let (steps, mut matcher) = (effort.steps(), self.matcher());
        let given = exprs.iter().map(|expr| matcher.cite(expr)).collect::<Outcome<Vec<_>>>()?;
        let facts = Chaining::new(&mut matcher, &given, 0).facts(&goal);
        let verdict = propositional::decide(effort, signature, matcher.machine, &facts, &goal.target);
        if let Verdict::Proved(proof) = verdict {
            return Ok(Refinement::closed(proof));
        }
        let is_propositional =
            facts.iter().map(|fact| &fact.formula).chain([&goal.target]).all(is_purely_propositional);
        let is_complete = facts.len() == goal.hypotheses().len() + given.len();
        let fault = if is_propositional && is_complete && matches!(verdict, Verdict::Unprovable) {
            Fault::new(span, "this does not hold in intuitionistic propositional logic")
        } else {
            let fault = match search(&mut matcher, &given, &goal, steps, span) {
                Ok(proof) => return Ok(Refinement::closed(proof)),
                Err(Failure::NotFound) => Fault::new(span, "`auto` finds no proof")
                    .note("give it facts to use, as in `auto Lemma, Other`, or try `induct`"),
                Err(Failure::GaveUp) => gave_up(span, "auto"),
            };
            matcher.missing_predicates(&given).into_iter().fold(fault, Fault::note)
        };
        Err(match self.counterexample(&goal, &[], steps / 4) {
            Some(note) if is_propositional => fault.note(note),
            Some(note) => self.fault("`auto` finds no proof: the goal is false").note(note),
            None => fault,
        })
    }
}

fn search(matcher: &mut Matcher, given: &[Citation], goal: &Goal, steps: usize, span: Span) -> Result<Proof, Failure> {
    // The proof of a goal with content is a program, so which search finds it must not depend on their speed.
    let has_content = matcher.signature().has_content(&goal.target);
    let failure =
        match Chaining::new(matcher, given, if has_content { steps } else { steps / FIRST_SHARE }).deepen(goal) {
            Ok(proof) => return Ok(proof),
            Err(failure) => failure,
        };
    let background = matcher.background(goal, given, span);
    let mut prover = Prover::new(matcher, given, span, steps / 4);
    match (prover.prove(goal, &background), failure) {
        (Some(proof), _) => Ok(proof),
        (None, Failure::GaveUp) if !has_content => Chaining::new(matcher, given, steps).deepen(goal),
        (None, Failure::NotFound) if prover.budget.left() > 0 => Err(Failure::NotFound),
        (None, _) => Err(Failure::GaveUp),
    }
}

/// Whether a formula is made of connectives, `False`, `True` and parameters without arguments.
fn is_purely_propositional(formula: &Term) -> bool {
    deep(|| match formula.formula() {
        Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => {
            is_purely_propositional(&a) && is_purely_propositional(&b)
        }
        Formula::Holds(test) => matches!(test.as_const(), Some(Const::Constructor(..))),
        _ => formula.as_var().is_some(),
    })
}
