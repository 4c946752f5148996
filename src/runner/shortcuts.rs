//! The commonest operations, where operands and result fit the processor's registers.

use std::cmp::Ordering;

use super::{
    heap::Unboxed,
    word::{Kind, Word},
};
use crate::{kernel::Primitive, number::Dyadic};

#[inline(always)]
pub fn on_integers(primitive: Primitive, left: Word, right: Word) -> Option<Word> {
    if !left.is(Kind::Integer) || !right.is(Kind::Integer) {
        return None;
    }
    let (left, right) = (left.value(), right.value());
    match primitive {
        Primitive::Add => Word::integer(left + right),
        Primitive::Subtract => Word::integer(left - right),
        Primitive::Multiply => Word::integer(left.checked_mul(right)?),
        Primitive::AtMost => Some(Word::boolean(left <= right)),
        Primitive::Less => Some(Word::boolean(left < right)),
        Primitive::Equal => Some(Word::boolean(left == right)),
        Primitive::Min => Word::integer(left.min(right)),
        Primitive::Max => Word::integer(left.max(right)),
        Primitive::Negate => Word::integer(-left),
        Primitive::Abs => Word::integer(left.abs()),
        Primitive::Floor => Word::integer(left),
        Primitive::Div if right > 0 => Word::integer(left.div_euclid(right)),
        Primitive::Mod if right > 0 => Word::integer(left.rem_euclid(right)),
        Primitive::Divide | Primitive::Power | Primitive::Div | Primitive::Mod => None,
    }
}

#[inline(always)]
pub fn on_short_numbers(primitive: Primitive, left: Dyadic, right: Dyadic) -> Option<Unboxed> {
    let order = |test: fn(Ordering) -> bool| left.compare(right).map(test);
    let truth = |test| order(test).map(|truth| Unboxed::Boxed(Word::boolean(truth)));
    Unboxed::short(match primitive {
        Primitive::Add => left.sum(right)?,
        Primitive::Subtract => left.difference(right)?,
        Primitive::Multiply => left.product(right)?,
        Primitive::Divide => left.quotient(right)?,
        Primitive::Div => left.quotient(right)?.floor(),
        Primitive::Negate => left.negation()?,
        Primitive::Floor => left.floor(),
        Primitive::Min | Primitive::Max if order(Ordering::is_le)? == (primitive == Primitive::Min) => left,
        Primitive::Min | Primitive::Max => right,
        Primitive::AtMost => return truth(Ordering::is_le),
        Primitive::Less => return truth(Ordering::is_lt),
        Primitive::Equal => return truth(Ordering::is_eq),
        Primitive::Abs if left.parts().0 < 0 => left.negation()?,
        Primitive::Abs => left,
        Primitive::Power | Primitive::Mod => return None,
    })
}
