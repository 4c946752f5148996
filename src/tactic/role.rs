//! Telling from its form what a `rule` is for.

use super::machinery::{
    matcher::{Matcher, is_unknown},
    quote::rules_waiting,
    shape::{is_eventual, last_conclusion, premises_and_rest},
    toolkit::Toolkit,
};
use crate::{
    elab::{Context, Elaborator, FactRef, Fault, Outcome, Role, Scope},
    kernel::{Const, Formula, Kind, Term},
    syntax::{Span, ast::Operator},
};

/// A function with fewer rules, such as one on lists, interprets no syntax.
const MIN_OPERATIONS: usize = 3;

pub fn roles_of_rule(scope: Scope, toolkit: &Toolkit, fact: FactRef, span: Span) -> Outcome<Vec<Role>> {
    let others = roles_without_quoting(scope, toolkit, fact, span);
    if decides(scope, &scope.statement(fact).formula) {
        return Ok(others.into_iter().flatten().chain([Role::Decision]).collect());
    }
    others
}

/// Whether it has premises, and concludes a defined relation about a function that takes a variable of an algebra apart.
fn decides(scope: Scope, formula: &Term) -> bool {
    let (premises, rest) = premises_and_rest(formula);
    let mut interprets = false;
    rest.visit(&mut |part, _| {
        let rules = rules_waiting(scope.signature, part, |argument| matches!(argument.kind(), Kind::Bound(_)));
        let takes_syntax =
            || scope.signature.type_of(part.head()).is_ok_and(|ty| ty.uncurry().0[0].numeric().is_none());
        interprets |= rules.is_some_and(|rules| rules.len() >= MIN_OPERATIONS) && takes_syntax();
        !interprets
    });
    interprets && !premises.is_empty() && matches!(rest.head().as_const(), Some(Const::Defined(_)))
}

fn roles_without_quoting(scope: Scope, toolkit: &Toolkit, fact: FactRef, span: Span) -> Outcome<Vec<Role>> {
    let (premises, rest) = premises_and_rest(&scope.statement(fact).formula);
    let is_equivalence = |formula: &Term| scope.relation(formula).is_some_and(|it| it.0 == Operator::Equivalent);
    let is_law = match premises.last() {
        Some(last) if is_eventual(last) => false,
        Some(last) if rest == Term::falsity() => scope.relation(last).is_some(),
        Some(last) if last.head() == rest.head() && premises.iter().any(is_equivalence) => true,
        _ => scope.relation(&rest).is_some(),
    };
    if !is_law {
        return Ok(vec![role_by_unfolded_form(scope, toolkit, fact, span)?]);
    }
    let rewrites = scope.relation(&rest).is_some_and(|(_, [left, _])| !matches!(left.kind(), Kind::Bound(_)))
        && is_equivalence(&rest)
        && premises.iter().all(|premise| scope.relation(premise).is_none());
    // What lies under the quantifier of a definition is of no use to `simp`.
    let is_plain = !matches!(scope.signature.expose(&rest), Formula::All(..));
    let other = is_plain.then(|| role_by_unfolded_form(scope, toolkit, fact, span).ok()).flatten();
    Ok([Role::Law].into_iter().chain(rewrites.then_some(Role::Equivalence)).chain(other).collect())
}

fn role_by_unfolded_form(scope: Scope, toolkit: &Toolkit, fact: FactRef, span: Span) -> Outcome<Role> {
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
