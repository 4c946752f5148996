//! Reading the outline of a formula as it is written.

use crate::kernel::{Formula, Kind, Primitive, Term, Type};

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

/// Whether it concludes `ex m. all n. m <= n -> A`.
pub fn is_eventual(formula: &Term) -> bool {
    let Formula::Exists(_, binder, body) = last_conclusion(formula).formula() else { return false };
    let Formula::All(_, _, body) = body.formula() else { return false };
    let large = Primitive::AtMost.of([&Term::new(Kind::Bound(1)), &Term::new(Kind::Bound(0))]).holds();
    binder.ty == Type::NAT && matches!(body.formula(), Formula::Implies(premise, _) if premise == large)
}
