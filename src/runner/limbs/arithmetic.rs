//! The primitives on integers and numbers among the limbs.

use std::cmp::Ordering;

use super::{Limbs, MAX_LENGTH, magnitude};
use crate::{
    kernel::Primitive,
    runner::word::{Kind, Span, Word},
};

impl Limbs {
    /// Runs a primitive. It does not make room, so that whoever does can see whether a collection is due.
    #[inline(always)]
    pub fn compute(&mut self, primitive: Primitive, left: Word, right: Word) -> Option<Word> {
        match primitive {
            Primitive::Add if right == Word::ZERO && left.is(Kind::Dyadic) => Some(left),
            Primitive::Add if left == Word::ZERO && right.is(Kind::Dyadic) => Some(right),
            Primitive::Multiply if left == Word::ONE && right.is(Kind::Dyadic) => Some(right),
            Primitive::Floor if left.is(Kind::Dyadic) && left.span().exponent >= 0 => Some(left),
            Primitive::Add => self.on_spans(left, right, Self::sum),
            Primitive::Multiply => self.on_spans(left, right, Self::product),
            Primitive::Floor => self.on_spans(left, left, |limbs, a, _| Some(limbs.floor(a))),
            Primitive::Divide => self.on_spans(left, right, |limbs, a, b| Some(limbs.scaled(a, -limbs.exact_log2(b)?))),
            Primitive::Abs if left.is(Kind::Dyadic) => Some(Span { is_negative: false, ..left.span() }.into()),
            _ => self.compute_other(primitive, left, right),
        }
    }

    #[inline(never)]
    pub fn multiply_add(&mut self, left: Word, right: Word, addend: Word) -> Option<Word> {
        let ((a, b), addend) = (self.spans(left, right)?, self.span(addend)?);
        let is_negative = a.is_negative != b.is_negative;
        let product = Span { start: 0, length: a.length + b.length, exponent: a.exponent + b.exponent, is_negative };
        let sum = if a.length == 0 || b.length == 0 {
            addend
        } else {
            // Zero has no exponent of its own.
            let exponent = if addend.length == 0 { product.exponent } else { addend.exponent };
            self.sum_with(product, Span { exponent, ..addend }, |limbs, offset| limbs.write_product(a, b, offset))?
        };
        self.word(sum)
    }

    #[inline(never)]
    fn compute_other(&mut self, primitive: Primitive, left: Word, right: Word) -> Option<Word> {
        let (a, b) = self.spans(left, right)?;
        let result = match primitive {
            Primitive::Add | Primitive::Multiply | Primitive::Floor | Primitive::Divide => unreachable!("done above"),
            Primitive::AtMost => return Some(Word::boolean(self.compare(a, b).is_le())),
            Primitive::Less => return Some(Word::boolean(self.compare(a, b).is_lt())),
            Primitive::Equal => return Some(Word::boolean(self.compare(a, b).is_eq())),
            Primitive::Min => return Some(if self.compare(a, b).is_le() { left } else { right }),
            Primitive::Max => return Some(if self.compare(a, b).is_le() { right } else { left }),
            Primitive::Subtract => self.sum(a, b.negated())?,
            Primitive::Negate => a.negated(),
            Primitive::Abs => Span { is_negative: false, ..a },
            Primitive::Div => self.quotient(a, b)?,
            Primitive::Mod => {
                let quotient = self.quotient(a, b)?;
                let multiple = self.product(quotient, b)?;
                self.sum(a, multiple.negated())?
            }
            Primitive::Power if right.is(Kind::Integer) => {
                let power = self.power_of_two(self.exact_log2(a)?.checked_mul(right.value().try_into().ok()?)?);
                return self.word(power);
            }
            Primitive::Power => return None,
        };
        self.word(result)
    }

    /// Each operation gets code of its own, so that a common one does not pay for the registers of the others.
    #[inline(never)]
    fn on_spans(
        &mut self,
        left: Word,
        right: Word,
        operation: impl FnOnce(&mut Self, Span, Span) -> Option<Span>,
    ) -> Option<Word> {
        let (a, b) = self.spans(left, right)?;
        let result = operation(self, a, b)?;
        self.word(result)
    }

    #[inline(always)]
    fn power_of_two(&mut self, twos: isize) -> Span {
        self.single(1 << (twos & 63), twos >> 6, false)
    }

    /// The `k` for which a number is `2 ** k`.
    #[inline(always)]
    fn exact_log2(&self, span: Span) -> Option<isize> {
        let [only] = *self.of(span) else { return None };
        (only.is_power_of_two() && !span.is_negative).then(|| 64 * span.exponent + only.trailing_zeros() as isize)
    }

    #[inline(always)]
    pub(super) fn scaled(&mut self, span: Span, twos: isize) -> Span {
        let (used, free) = self.limbs.split_at_mut(self.top);
        magnitude::scale(free, span.within(used), 1 << (twos & 63));
        self.claim(span.length + 1, span.exponent + (twos >> 6), span.is_negative)
    }

    #[inline(always)]
    fn compare(&self, a: Span, b: Span) -> Ordering {
        let sign = |span: Span| i8::from(span.length > 0) * if span.is_negative { -1 } else { 1 };
        if sign(a) != sign(b) || sign(a) == 0 {
            return sign(a).cmp(&sign(b));
        }
        let order = a.end().cmp(&b.end()).then_with(|| self.of(a).iter().rev().cmp(self.of(b).iter().rev()));
        if a.is_negative { order.reverse() } else { order }
    }

    #[inline(always)]
    fn sum(&mut self, a: Span, b: Span) -> Option<Span> {
        if a.length == 0 || b.length == 0 {
            return Some(if a.length == 0 { b } else { a });
        }
        self.sum_with(
            a,
            b,
            #[inline(always)]
            |limbs, offset| match a.length {
                ..=4 => limbs.write(magnitude::padded::<4>(&limbs.limbs, a), offset),
                _ => limbs.limbs.copy_within(a.start..a.start + a.length, limbs.top + offset),
            },
        )
    }

    /// A sum whose first term is yet to be written, so many limbs into the free ones, perhaps with zeros after it.
    #[inline(always)]
    fn sum_with(&mut self, a: Span, b: Span, write: impl FnOnce(&mut Self, usize)) -> Option<Span> {
        let exponent = a.exponent.min(b.exponent);
        let length = (a.end().max(b.end()) - exponent) as usize + 1;
        match length {
            ..=10 => self.write([0; 10], 0),
            _ if length > MAX_LENGTH + 2 => return None,
            _ => self.limbs[self.top..self.top + length].fill(0),
        }
        write(self, (a.exponent - exponent) as usize);
        let (used, free) = self.limbs.split_at_mut(self.top);
        let (total, offset) = (&mut free[..length], (b.exponent - exponent) as usize);
        let is_reversed = magnitude::add_signed(&mut total[offset..], b.within(used), a.is_negative != b.is_negative);
        if is_reversed {
            magnitude::negate(total);
        }
        Some(self.claim(length, exponent, a.is_negative != is_reversed))
    }

    #[inline(always)]
    fn product(&mut self, a: Span, b: Span) -> Option<Span> {
        if a.length == 0 || b.length == 0 {
            return Some(Span { length: 0, ..a });
        } else if a.length + b.length > MAX_LENGTH + 1 {
            return None;
        }
        self.write_product(a, b, 0);
        Some(self.claim(a.length + b.length, a.exponent + b.exponent, a.is_negative != b.is_negative))
    }

    #[inline(always)]
    fn write_product(&mut self, a: Span, b: Span, offset: usize) {
        match a.length.max(b.length) {
            ..=2 => self.write(magnitude::short_product::<2, 4>(&self.limbs, a, b), offset),
            3 => self.write(magnitude::short_product::<3, 6>(&self.limbs, a, b), offset),
            _ => self.write_long_product(a, b, offset),
        }
    }

    #[inline(always)]
    pub(super) fn write_long_product(&mut self, a: Span, b: Span, offset: usize) {
        self.work += a.length * b.length;
        let (used, free) = self.limbs.split_at_mut(self.top);
        magnitude::long_product(&mut free[offset..], a.within(used), b.within(used));
    }

    #[inline(always)]
    fn floor(&mut self, span: Span) -> Span {
        if span.exponent >= 0 || span.length == 0 {
            return span;
        }
        let (used, free) = self.limbs.split_at_mut(self.top);
        let whole = span.within(used).get(span.exponent.unsigned_abs()..).unwrap_or_default();
        let length = whole.len() + 1;
        free.iter_mut().zip(whole).for_each(|(limb, old)| *limb = *old);
        free[whole.len()] = 0;
        // The lowest limb was dropped, and it is not zero.
        if span.is_negative {
            magnitude::increment(&mut free[..length]);
        }
        self.claim(length, 0, span.is_negative)
    }

    /// The quotient, rounded down.
    fn quotient(&mut self, a: Span, b: Span) -> Option<Span> {
        if a.length == 0 || b.length == 0 {
            return Some(Span { length: 0, ..a });
        } else if let Some(twos) = self.exact_log2(b) {
            let exact = self.scaled(a, -twos);
            return Some(self.floor(exact));
        }
        let twos = self.of(b)[b.length - 1].leading_zeros() as isize;
        let (a, b) = (self.scaled(a, twos), self.scaled(b, twos));
        // The dividend in units of the divisor's lowest limb, with a zero on top.
        let length = (a.end().max(b.end()) - b.exponent) as usize + 1;
        if length > 2 * MAX_LENGTH {
            return None;
        }
        let (used, free) = self.limbs.split_at_mut(self.top);
        let (dividend, offset) = (&mut free[..length], (a.exponent - b.exponent) as usize);
        for (place, limb) in dividend.iter_mut().enumerate() {
            *limb = *a.within(used).get(place.wrapping_sub(offset)).unwrap_or(&0);
        }
        magnitude::divide(dividend, b.within(used));
        let is_negative = a.is_negative != b.is_negative;
        free[length] = 0;
        if is_negative && (a.exponent < b.exponent || free[..b.length].iter().any(|limb| *limb != 0)) {
            magnitude::increment(&mut free[b.length..=length]);
        }
        self.work += 2 * (length - b.length) * b.length;
        self.top += b.length;
        Some(self.claim(length + 1 - b.length, 0, is_negative))
    }
}
