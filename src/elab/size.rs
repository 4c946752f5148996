//! Bounds on types and formulas, which a short text can make exponentially large.

use super::{
    DiagnosticKind, Elaborator, Fault, Outcome, Typed,
    unknowns::{MAX_TYPE_DEPTH, MAX_TYPE_PARTS},
};
use crate::{
    kernel::{Body, Const, Formula, Kind, Signature, Term},
    syntax::Span,
};

const MAX_FORMULA_PARTS: usize = 1_000_000;
/// For a formula with content, whose realizability takes time in the square of its depth.
const MAX_CONTENT_DEPTH: usize = 1_000;

pub(super) fn oversized_type(span: Span) -> Fault {
    let message = format!("a type is too large: it has more than {MAX_TYPE_PARTS} parts, or is {MAX_TYPE_DEPTH} deep");
    Fault::new(span, message).of_kind(DiagnosticKind::Limit).note("give a part of it a name with `algebra`")
}

impl Elaborator<'_> {
    pub(super) fn check_types(&self, span: Span) -> Outcome<()> {
        if self.types.has_overflowed() { Err(oversized_type(span)) } else { Ok(()) }
    }

    /// Refuses the term at `span`, if it is too large a formula or has too large a type in it.
    pub(super) fn check_size(&self, span: Span, Typed { term, ty, .. }: &Typed) -> Outcome<()> {
        let (term, ty) = (&self.types.finish_term(term), self.types.finish(ty));
        self.check_types(span)?;
        let message = match ty.sort().map(|_| unfolded_depth(self.scope.signature, term)) {
            Some(None) => format!("the formula is too large: unfolded, it has more than {MAX_FORMULA_PARTS} parts"),
            Some(Some(depth)) if depth > MAX_CONTENT_DEPTH && self.scope.signature.has_content(term) => {
                format!(
                    "the formula is too large: it has content, and is more than {MAX_CONTENT_DEPTH} connectives deep"
                )
            }
            _ => return Ok(()),
        };
        Err(Fault::new(span, message)
            .of_kind(DiagnosticKind::Limit)
            .note("define a part of it with `inductive`, which is not unfolded"))
    }
}

/// `None` if the formula has too many parts.
fn unfolded_depth(signature: &Signature, formula: &Term) -> Option<usize> {
    let (mut pending, mut deepest) = (vec![(formula.clone(), 0)], 0);
    for _ in 0..MAX_FORMULA_PARTS {
        let Some((part, depth)) = pending.pop() else { return Some(deepest) };
        deepest = deepest.max(depth);
        match part.formula() {
            Formula::Holds(_) => {}
            Formula::Implies(a, b) | Formula::And(a, b) | Formula::Or(a, b) => {
                pending.extend([(a, depth + 1), (b, depth + 1)]);
            }
            Formula::All(_, _, body) | Formula::Exists(_, _, body) => pending.push((body, depth + 1)),
            Formula::Applied(_) if let Kind::Lambda(_, body) = part.kind() => pending.push((body.clone(), depth)),
            Formula::Applied(_) if let Some(body) = body_on_data(signature, &part) => pending.push((body, depth)),
            Formula::Applied(_) => pending.extend(signature.unfold_head(&part).map(|unfolded| (unfolded, depth))),
        }
    }
    None
}

/// The body of a definition whose arguments are data, and so add no parts to it.
fn body_on_data(signature: &Signature, formula: &Term) -> Option<Term> {
    let Const::Defined(id) = formula.head().as_const()? else { return None };
    let constant = signature.constant(id);
    let Body::Definition(body) = &constant.body else { return None };
    constant.ty.uncurry().0.iter().all(|ty| ty.sort().is_none()).then(|| body.clone())
}
