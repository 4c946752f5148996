//! Reading the outline of a formula as it is written.

use super::matcher::is_unknown;
use crate::{
    guard::deep,
    kernel::{Const, Formula, Kind, Primitive, Term, Type},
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

/// Whether the two have different names in one place, so that no values of variables make them alike as written.
pub fn clash(pattern: &Term, term: &Term) -> bool {
    let name = |term: &Term| {
        term.head()
            .as_const()
            .filter(|it| matches!(it, Const::Defined(_) | Const::Constructor(..) | Const::Predicate(_)))
    };
    match (name(pattern), name(term)) {
        (Some(own), Some(other)) => {
            own != other || pattern.spine().1.into_iter().zip(term.spine().1).any(|(a, b)| deep(|| clash(a, b)))
        }
        (Some(_), None) => term.head().as_var().is_some_and(|var| !is_unknown(var)),
        (None, _) => false,
    }
}

/// Whether it concludes `ex m. all n. m <= n -> A`.
pub fn is_eventual(formula: &Term) -> bool {
    let Formula::Exists(_, binder, body) = last_conclusion(formula).formula() else { return false };
    let Formula::All(_, _, body) = body.formula() else { return false };
    let large = Primitive::AtMost.of([&Term::new(Kind::Bound(1)), &Term::new(Kind::Bound(0))]).holds();
    binder.ty == Type::NAT && matches!(body.formula(), Formula::Implies(premise, _) if premise == large)
}
