//! Text that is known to read back as the term it was written for.

use super::{Context, Elaborator, Scope};
use crate::{
    kernel::{Const, Kind, Primitive, Term, Type},
    print::{Numerals, TooLong, TypeArguments, is_data},
    stack::deep,
    syntax::{Bounds, FileId, parse_expression},
};

impl Scope<'_> {
    /// A closed term of type `ty`, with the types of polymorphic constants if inference would choose others.
    pub fn quote(&self, term: &Term, ty: &Type, numerals: Numerals) -> Result<String, TooLong> {
        let printer = self.printer().numerals(numerals);
        let text = printer.value(term, ty)?;
        // The type of data says all, and other numerals are not meant to be exact.
        if numerals != Numerals::Fractions
            || is_data(term)
            || !has_type_arguments(term)
            || self.reads_as(&text, term, ty)
        {
            return Ok(text);
        }
        let explicit = printer.type_arguments(TypeArguments::Shown).value(term, ty)?;
        Ok(if self.reads_as(&explicit, term, ty) { explicit } else { text })
    }

    fn reads_as(&self, text: &str, term: &Term, ty: &Type) -> bool {
        let Ok(expr) = parse_expression(text, FileId(0), Bounds::NONE) else { return false };
        let read = Elaborator::new(*self, Context::default()).closed_term(&expr, Some(ty));
        read.is_ok_and(|read| are_same_as_written(&read.term, term))
    }
}

fn has_type_arguments(term: &Term) -> bool {
    let mut found = false;
    term.visit(&mut |part, _| {
        found |= matches!(part.kind(), Kind::Const(Const::Constructor(..) | Const::Defined(_) | Const::Predicate(_), types) if !types.is_empty());
        !found
    });
    found
}

/// Equality up to what no text can show: whether `-1` and `1/2` are numerals or operations, and the number type that is
/// noted for the result of a `case` or `let`.
pub fn are_same_as_written(left: &Term, right: &Term) -> bool {
    as_written(left) == as_written(right)
}

fn as_written(term: &Term) -> Term {
    term.replace(&mut |part, _| match (part.kind(), part.as_primitive()) {
        (Kind::Const(form @ (Const::Case | Const::Let), types), _) => Some(Term::constant(*form, [types[0].clone()])),
        (_, Some((Primitive::Negate, operand, _))) => {
            let operand = deep(|| as_written(operand));
            Some(operand.as_number().map_or_else(|| Primitive::Negate.of([&operand]), |value| Term::number(-value)))
        }
        (_, Some((Primitive::Divide, left, right))) => {
            let (left, right) = deep(|| (as_written(left), as_written(right)));
            let quotient = left.as_number().zip(right.as_number()).map(|(a, b)| Term::number(a.div_or_zero(b)));
            Some(quotient.unwrap_or_else(|| Primitive::Divide.of([&left, &right])))
        }
        _ => None,
    })
}
