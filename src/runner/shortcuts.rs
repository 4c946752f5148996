//! The commonest operations, where operands and result fit the processor's registers. The kernel computes the rest.

use std::cmp::Ordering;

use super::word::{Kind, Word};
use crate::{
    kernel::Primitive,
    number::{Dyadic, Rational},
};

pub enum Short {
    Number(Dyadic),
    Truth(bool),
}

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
        Primitive::Divide | Primitive::Power | Primitive::Div | Primitive::Mod => None,
    }
}

#[inline(always)]
pub fn on_short_numbers(primitive: Primitive, left: &Rational, right: &Rational) -> Option<Short> {
    let (left, right) = (left.as_short()?, right.as_short()?);
    let order = |test: fn(Ordering) -> bool| left.compare(right).map(test);
    Some(Short::Number(match primitive {
        Primitive::Add => left.sum(right)?,
        Primitive::Subtract => left.difference(right)?,
        Primitive::Multiply => left.product(right)?,
        Primitive::Divide => left.quotient(right)?,
        Primitive::Negate => left.negation()?,
        Primitive::Floor => left.floor(),
        Primitive::Min => {
            if order(Ordering::is_le)? {
                left
            } else {
                right
            }
        }
        Primitive::Max => {
            if order(Ordering::is_le)? {
                right
            } else {
                left
            }
        }
        Primitive::AtMost => return order(Ordering::is_le).map(Short::Truth),
        Primitive::Less => return order(Ordering::is_lt).map(Short::Truth),
        Primitive::Equal => return order(Ordering::is_eq).map(Short::Truth),
        Primitive::Power | Primitive::Abs | Primitive::Div | Primitive::Mod => return None,
    }))
}
