//! Bounds on types and formulas, which a short text can make exponentially large.

use super::{Elaborator, unknowns::MAX_TYPE_PARTS};
use crate::{
    fault::{Fault, Outcome},
    kernel::{Formula, Kind, Signature, Term, Type},
    syntax::Span,
};

const MAX_FORMULA_PARTS: usize = 1_000_000;

impl Elaborator<'_> {
    /// Refuses the finished `term` of type `ty` at `span`, if it is too large a formula or has met too large a type.
    pub(super) fn check_size(&self, span: Span, term: &Term, ty: &Type) -> Outcome<()> {
        if self.types.has_overflowed() {
            let fault = Fault::new(span, format!("a type is too large: it has more than {MAX_TYPE_PARTS} parts"));
            return Err(fault.note("give a part of it a name with `algebra`"));
        }
        if ty.sort().is_some() && is_too_large(self.scope.signature, term) {
            let message = format!("the formula is too large: unfolded, it has more than {MAX_FORMULA_PARTS} parts");
            return Err(Fault::new(span, message).note("define a part of it with `inductive`, which is not unfolded"));
        }
        Ok(())
    }
}

fn is_too_large(signature: &Signature, formula: &Term) -> bool {
    let mut pending = vec![formula.clone()];
    for _ in 0..MAX_FORMULA_PARTS {
        let Some(part) = pending.pop() else { return false };
        match part.formula() {
            Formula::Holds(_) => {}
            Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => pending.extend([a, b]),
            Formula::All(_, _, body) | Formula::Exists(_, _, body) => pending.push(body),
            Formula::Applied(_) if let Kind::Lambda(_, body) = part.kind() => pending.push(body.clone()),
            Formula::Applied(_) => pending.extend(signature.unfold_head(&part)),
        }
    }
    true
}
