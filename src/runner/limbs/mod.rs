//! The part of the heap that holds dyadic numbers of moderate length.
//!
//! A result is written behind the last one, so it needs no allocator. Exponents count whole limbs, so a sum needs no
//! shift. An operation gives `None` where an operand or the result has no place here.

mod arithmetic;
mod magnitude;
mod tally;

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use self::tally::Tally;
use super::word::{Kind, Span, Word};
use crate::number::{Dyadic, Rational};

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

    #[inline(always)]
    fn write<const N: usize>(&mut self, limbs: [u64; N], offset: usize) {
        self.limbs[self.top + offset..][..N].copy_from_slice(&limbs);
    }
}
