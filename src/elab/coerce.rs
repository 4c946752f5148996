//! Making a term fit its place: number subtypes, declared embeddings, and booleans as formulas.

use super::{Elaborator, Fault, Outcome, Typed};
use crate::{
    guard::deep,
    kernel::{Numeric, Term, Type, Var},
    print::Notation,
    syntax::Span,
};

impl Elaborator<'_> {
    /// Runs `attempt`, and takes back what it inferred if it fails.
    pub(super) fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mark = self.types.mark();
        let result = attempt(self);
        if result.is_none() {
            self.types.undo(mark);
        }
        result
    }

    pub(super) fn fits(&mut self, typed: &Typed, expected: &Type) -> bool {
        self.tentatively(|this| this.types.fit(&typed.ty, typed.natural, expected).then_some(())).is_some()
    }

    pub(super) fn try_coerce(&mut self, typed: &Typed, expected: &Type) -> Option<Typed> {
        if self.fits(typed, expected) {
            return Some(typed.clone());
        }
        let term = self.tentatively(|this| match (this.types.shallow(&typed.ty), this.types.shallow(expected)) {
            (found, Type::Formula(_)) => this.types.unify(&found, &Type::boole()).then(|| typed.term.holds()),
            (Type::Arrow(from, to), Type::Arrow(wanted_from, wanted_to)) => deep(|| {
                let x = Var::new("x", Type::clone(&wanted_from));
                let argument = this.try_coerce(&Typed::new(x.term(), x.ty().clone()), &from)?;
                let result = Typed::new(typed.term.beta([argument.term]), Type::clone(&to));
                Some(Term::lambda(&x, &this.try_coerce(&result, &wanted_to)?.term))
            }),
            _ => this.scope.overloads(&Notation::Embedding).into_iter().find_map(|embedding| {
                this.tentatively(|this| {
                    let embedding = this.instantiate(embedding)?;
                    let Type::Arrow(from, to) = &embedding.ty else { return None };
                    (this.types.unify(to, expected) && this.fits(typed, from))
                        .then(|| embedding.term.apply([typed.term.clone()]))
                })
            }),
        })?;
        Some(Typed::new(term, expected.clone()))
    }

    pub(super) fn coerce(&mut self, typed: Typed, expected: &Type, span: Span) -> Outcome<Typed> {
        self.try_coerce(&typed, expected).ok_or_else(|| {
            let describe = |ty: &Type| match ty {
                Type::Formula(_) => "a formula".to_owned(),
                _ => format!("`{}`", self.show_type(ty)),
            };
            let found = self.types.likely(&typed.natural_type());
            let fault = Fault::new(span, format!("expected {}, but this is {}", describe(expected), describe(&found)));
            match (found.numeric(), self.types.likely(expected).numeric()) {
                (Some(Numeric::Rat), Some(_)) => {
                    fault.note("`floor` gives an `int`; `/` always gives a `rat`, and `div` rounds down")
                }
                (Some(_), Some(Numeric::Nat)) => {
                    fault.note("`toNat` clamps an `int`, and `monus` is subtraction that stops at 0")
                }
                (Some(_), Some(_)) => fault.note("`toPos` clamps an integer"),
                _ if matches!(found, Type::Arrow(..)) => fault.note("is an argument missing?"),
                _ => fault,
            }
        })
    }

    /// Whether a term of another type could be embedded in `ty`.
    pub(super) fn is_embedding_target(&mut self, ty: &Type) -> bool {
        self.scope.overloads(&Notation::Embedding).into_iter().any(|embedding| {
            let mark = self.types.mark();
            let target = self.instantiate(embedding).and_then(|embedding| embedding.ty.after(1).cloned());
            let is_target = target.is_some_and(|target| self.types.unify(&target, ty));
            self.types.undo(mark);
            is_target
        })
    }
}
