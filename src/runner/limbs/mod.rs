//! The part of the heap that holds dyadic numbers of moderate length, and arithmetic that stays within it.
//!
//! A result is written behind the last one, so it needs no allocator. Exponents count whole limbs, so a sum needs no
//! shift. An operation gives `None` where an operand or the result has no place here.

mod magnitude;
mod tally;

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use self::tally::Tally;
use super::word::{Kind, Span, Word};
use crate::{
    kernel::Primitive,
    number::{Dyadic, Rational},
};

/// Longer numbers are left to `num-bigint`, which splits their products.
const MAX_LENGTH: usize = 64;
/// The limbs that one operation may write.
const ROOM: usize = 8 * MAX_LENGTH;
/// The limbs by which the space grows.
const CHUNK: usize = 8 * ROOM;

pub struct Limbs {
    /// Those from `top` on are free. No number starts or ends with a zero.
    limbs: Vec<u64>,
    top: usize,
    /// The bound on the size of an exponent.
    reach: isize,
    /// The products of limbs that have not been paid for.
    work: usize,
    tally: Box<Tally>,
}

impl Limbs {
    /// A space for numbers that are sure not to have more than so many bits.
    pub fn new(bits: u64) -> Self {
        let reach = (bits / 64).min(Span::MAX_EXPONENT) as isize - MAX_LENGTH as isize - 1;
        Self { limbs: Vec::new(), top: 0, reach, work: 0, tally: Box::new(Tally::EMPTY) }
    }

    pub fn bytes(&self) -> usize {
        self.top * size_of::<u64>()
    }

    pub fn clear(&mut self) {
        self.top = 0;
    }

    /// The calls that take as long as the arithmetic since this was last asked.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64 / 32
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.top + ROOM <= self.limbs.len()
    }

    #[inline(always)]
    pub fn make_room(&mut self) {
        if !self.has_room() {
            self.limbs.resize(self.top + CHUNK, 0);
        }
    }

    /// Moves a number here from the old space, unless it has moved already.
    #[inline(always)]
    pub fn rescue(&mut self, old: &mut Self, word: Word) -> Word {
        self.make_room();
        let (start, Span { start: from, length, .. }) = (self.top, word.span());
        match &mut old.limbs[from..from + length] {
            // A single limb has no room to say where it went, and takes no more than the word that names it.
            [only] => self.limbs[start] = *only,
            [0, moved, ..] => return word.at(*moved as usize),
            limbs => {
                self.limbs[start..start + length].copy_from_slice(limbs);
                (limbs[0], limbs[1]) = (0, start as u64);
            }
        }
        self.top += length;
        word.at(start)
    }

    #[inline(always)]
    pub fn add_short(&mut self, number: Dyadic) -> Option<Word> {
        self.make_room();
        let (mantissa, twos) = number.parts();
        let both = u128::from(mantissa.unsigned_abs()) << (twos & 63);
        self.write([both as u64, (both >> 64) as u64], 0);
        let span = self.claim(2, twos as isize >> 6, mantissa < 0);
        self.word(span)
    }

    pub fn add(&mut self, number: &Rational) -> Option<Word> {
        let size = number.size();
        if size.denominator != 1 || size.numerator > 64 * MAX_LENGTH as u64 {
            return None;
        }
        self.make_room();
        let big = number.as_big();
        let (start, digits) = (self.top, big.numerator.iter_u64_digits());
        let span = Span { start, length: digits.len(), exponent: 0, is_negative: big.numerator.is_negative() };
        self.limbs[start..].iter_mut().zip(digits).for_each(|(limb, digit)| *limb = digit);
        self.top += span.length;
        let span = self.scaled(span, big.exponent.try_into().ok()?);
        self.word(span)
    }

    /// A number of this space, if its odd part fits a machine word.
    #[inline(always)]
    pub fn short(&self, word: Word) -> Option<Dyadic> {
        let span = word.span();
        let both = match *self.of(span) {
            [only] => u128::from(only),
            [low, high] => u128::from(high) << 64 | u128::from(low),
            _ => return None,
        };
        let twos = both.trailing_zeros();
        let odd = i64::try_from(both >> twos).ok()?;
        Dyadic::new(if span.is_negative { -odd } else { odd }, 64 * span.exponent as i32 + twos as i32)
    }

    pub fn rational(&self, word: Word) -> Rational {
        self.short(word).map_or_else(|| self.long(word.span()), Rational::from)
    }

    fn long(&self, span: Span) -> Rational {
        let mut halves = [0; 2 * MAX_LENGTH];
        for (pair, limb) in halves.as_chunks_mut().0.iter_mut().zip(self.of(span)) {
            *pair = [*limb as u32, (limb >> 32) as u32];
        }
        let sign = if span.is_negative { Sign::Minus } else { Sign::Plus };
        let unit = Dyadic::new(1, 64 * span.exponent as i32).expect("the exponent is within reach");
        &Rational::from(BigInt::from_slice(sign, &halves[..2 * span.length])) * &unit.into()
    }

    /// Whether two numbers of this space are equal.
    pub fn are_equal(&self, left: Word, right: Word) -> bool {
        left.at(0) == right.at(0) && self.of(left.span()) == self.of(right.span())
    }

    /// It does not make room, so that whoever does can see whether a collection is due.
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
    fn spans(&mut self, left: Word, right: Word) -> Option<(Span, Span)> {
        if self.has_room() { Some((self.span(left)?, self.span(right)?)) } else { None }
    }

    #[inline(always)]
    fn span(&mut self, word: Word) -> Option<Span> {
        if word.is(Kind::Dyadic) {
            return Some(word.span());
        }
        word.is(Kind::Integer).then(|| self.single(word.value().unsigned_abs(), 0, word.value() < 0))
    }

    /// The one word that a number has.
    #[inline(always)]
    fn word(&self, span: Span) -> Option<Word> {
        if span.length == 0 {
            return Some(Word::ZERO);
        } else if span.exponent == 0
            && let [only] = *self.of(span)
            && let Ok(size) = i64::try_from(only)
            && let Some(integer) = Word::integer(if span.is_negative { -size } else { size })
        {
            return Some(integer);
        }
        (span.length <= MAX_LENGTH && span.exponent.abs() <= self.reach).then(|| span.into())
    }

    #[inline(always)]
    fn of(&self, span: Span) -> &[u64] {
        span.within(&self.limbs)
    }

    #[inline(always)]
    fn single(&mut self, limb: u64, exponent: isize, is_negative: bool) -> Span {
        self.limbs[self.top] = limb;
        self.top += 1;
        Span { start: self.top - 1, length: usize::from(limb != 0), exponent, is_negative }
    }

    #[inline(always)]
    fn power_of_two(&mut self, twos: isize) -> Span {
        self.single(1 << (twos & 63), twos >> 6, false)
    }

    /// Takes the first free limbs as a number, without the zeros at either end.
    #[inline(always)]
    fn claim(&mut self, length: usize, exponent: isize, is_negative: bool) -> Span {
        let limbs = &self.limbs[self.top..self.top + length];
        // The highest limb is for a carry, and the lowest is seldom zero.
        let mut end = length - usize::from(limbs[length - 1] == 0);
        end -= usize::from(end > 0 && limbs[end - 1] == 0);
        let mut dropped = 0;
        if end == 0 || limbs[end - 1] == 0 || limbs[0] == 0 {
            (dropped, end) = magnitude::significant(limbs);
        }
        let length = end - dropped;
        self.top += end;
        Span { start: self.top - length, length, exponent: exponent + dropped as isize, is_negative }
    }

    /// The `k` for which a number is `2 ** k`.
    #[inline(always)]
    fn exact_log2(&self, span: Span) -> Option<isize> {
        let [only] = *self.of(span) else { return None };
        (only.is_power_of_two() && !span.is_negative).then(|| 64 * span.exponent + only.trailing_zeros() as isize)
    }

    #[inline(always)]
    fn scaled(&mut self, span: Span, twos: isize) -> Span {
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
    fn write<const N: usize>(&mut self, limbs: [u64; N], offset: usize) {
        self.limbs[self.top + offset..][..N].copy_from_slice(&limbs);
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
    fn write_long_product(&mut self, a: Span, b: Span, offset: usize) {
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
