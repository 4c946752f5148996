//! Telling from its form what a `rule` is for.

use super::{
    eventually::is_eventual,
    matcher::{Matcher, is_unknown},
};
use crate::{
    elab::{Context, Elaborator, FactRef, Fault, Outcome, Role, Scope},
    kernel::{Const, Formula, Term},
    syntax::Span,
};

/// The premises after a formula's leading quantifiers, and what follows them. Their variables are loose.
pub fn premises_and_rest(formula: &Term) -> (Vec<Term>, Term) {
    let (mut premises, mut rest) = (Vec::new(), formula.clone());
    loop {
        rest = match rest.formula() {
            Formula::All(_, _, body) if premises.is_empty() => body,
            Formula::Implies(premise, conclusion) => {
                premises.push(premise);
                conclusion
            }
            _ => return (premises, rest),
        };
    }
}

/// What a formula concludes after all its quantifiers and premises.
pub fn last_conclusion(formula: &Term) -> Term {
    let mut rest = formula.clone();
    while let Formula::All(_, _, body) | Formula::Implies(_, body) = rest.formula() {
        rest = body;
    }
    rest
}

pub fn role_of_rule(scope: Scope, fact: FactRef, span: Span) -> Outcome<Role> {
    let formula = scope.statement(fact).formula;
    let (premises, rest) = premises_and_rest(&formula);
    if premises.last().is_some_and(is_eventual) && matches!(rest.formula(), Formula::Applied(_)) {
        return Ok(Role::FromEventually);
    } else if !premises.is_empty() && is_eventual(&rest) {
        return Ok(Role::ToEventually);
    } else if let Some(Const::Predicate(predicate)) = last_conclusion(&formula).head().as_const() {
        return Ok(Role::Closure(predicate));
    }
    let mut machine = scope.signature.machine();
    let mut matcher = Matcher::new(Elaborator::new(scope, Context::default()), &mut machine);
    let citation = matcher.cite_fact(fact);
    let rules = matcher.rewrite_rules(citation);
    if rules.is_empty() {
        return Err(Fault::new(
            span,
            "a rule must conclude an equation, an equivalence, a boolean fact or an inductive predicate",
        ));
    }
    if rules.iter().any(|rule| rule.left.as_var().is_some_and(is_unknown)) {
        return Err(Fault::new(span, "the left side of this rule is a variable, so it would match everything")
            .note("turn the equation round"));
    }
    Ok(Role::Rewrite)
}
