//! A sum of many terms, whose carries and signs are settled only at the end.

use super::{Limbs, MAX_LENGTH, magnitude};
use crate::runner::word::{Span, Word};

/// A term starts in one of the first so many columns.
const STARTS: usize = 2 * MAX_LENGTH;

pub struct Tally {
    /// The sums of the limbs of the positive terms, and of the negative ones.
    columns: [[u128; STARTS + MAX_LENGTH]; 2],
    /// The exponent of the first column, which the first term sets.
    origin: isize,
    /// The exponents of the limbs so far.
    low: isize,
    end: isize,
}

impl Tally {
    pub const EMPTY: Self = Self { columns: [[0; _]; 2], origin: 0, low: isize::MAX, end: isize::MIN };

    /// Takes in the exponents of a term, unless the total with its carry might then have no place among the limbs.
    #[inline(always)]
    fn widen(&mut self, low: isize, end: isize, reach: isize) -> Option<()> {
        if low < self.low || end > self.end {
            if self.low > self.end {
                self.origin = low - MAX_LENGTH as isize;
            }
            let (low, end) = (self.low.min(low), self.end.max(end));
            (end - low < MAX_LENGTH as isize && -reach <= low && end <= reach).then_some(())?;
            (self.low, self.end) = (low, end);
        }
        Some(())
    }

    #[inline(always)]
    fn add(&mut self, limbs: &[u64], exponent: isize, is_negative: bool) {
        let columns = &mut self.columns[usize::from(is_negative)][(exponent - self.origin) as usize % STARTS..];
        for place in 0..limbs.len() {
            columns[place] += u128::from(limbs[place]);
        }
    }
}

/// An operation that gives `None` leaves the tally as it was.
impl Limbs {
    /// Adds a number as `change` leaves it.
    #[inline(always)]
    pub fn tally(&mut self, term: Word, change: impl FnOnce(Span) -> Span) -> Option<()> {
        let span = change(self.has_room().then(|| self.span(term))??);
        if span.length > 0 {
            self.tally.widen(span.exponent, span.end(), self.reach)?;
            self.tally.add(span.within(&self.limbs), span.exponent, span.is_negative);
        }
        Some(())
    }

    #[inline(always)]
    pub fn tally_product(&mut self, left: Word, right: Word) -> Option<()> {
        let (a, b) = self.spans(left, right)?;
        if a.length > 0 && b.length > 0 {
            let (exponent, is_negative) = (a.exponent + b.exponent, a.is_negative != b.is_negative);
            self.tally.widen(exponent, a.end() + b.end(), self.reach)?;
            match a.length.max(b.length) {
                ..=2 => self.tally.add(&magnitude::short_product::<2, 4>(&self.limbs, a, b), exponent, is_negative),
                3 => self.tally.add(&magnitude::short_product::<3, 6>(&self.limbs, a, b), exponent, is_negative),
                _ => {
                    self.write_long_product(a, b, 0);
                    self.tally.add(&self.limbs[self.top..][..a.length + b.length], exponent, is_negative);
                }
            }
        }
        Some(())
    }

    /// The sum of the terms since this was last asked.
    pub fn take_total(&mut self) -> Word {
        self.make_room();
        let Tally { columns: [positive, negative], origin, low, end } = &mut *self.tally;
        let (low, end) = (std::mem::replace(low, isize::MAX), std::mem::replace(end, isize::MIN));
        if low > end {
            return Word::ZERO;
        }
        let (length, mut carry) = ((end - low) as usize + 1, 0i128);
        let total = &mut self.limbs[self.top..self.top + length];
        let first = (low - *origin) as usize;
        for (limb, (positive, negative)) in
            total.iter_mut().zip(positive[first..].iter_mut().zip(&mut negative[first..]))
        {
            carry += std::mem::take(positive) as i128 - std::mem::take(negative) as i128;
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        if carry < 0 {
            magnitude::negate(total);
        }
        let total = self.claim(length, low, carry < 0);
        self.word(total).expect("each term has left room for the total")
    }
}
