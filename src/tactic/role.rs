//! Telling from its form what a `rule` is for.

use super::machinery::{
    matcher::{Matcher, is_unknown},
    shape::{is_eventual, last_conclusion, premises_and_rest},
    toolkit::Toolkit,
};
use crate::{
    elab::{Context, Elaborator, FactRef, Fault, Outcome, Role, Scope},
    kernel::{Const, Formula},
    syntax::Span,
};

pub fn role_of_rule(scope: Scope, toolkit: &Toolkit, fact: FactRef, span: Span) -> Outcome<Role> {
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
    let mut matcher = Matcher::new(Elaborator::new(scope, Context::default()), toolkit, &mut machine);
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
