//! The field operations and the order.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::Rational;

/// `mantissa * 2 ** count`, if it fits.
#[inline]
fn shifted(mantissa: i64, count: u32) -> Option<i64> {
    mantissa.checked_shl(count).filter(|result| result >> count == mantissa)
}

impl Rational {
    /// The mantissas of two dyadic numbers over their common denominator, and its shift.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i64, i64, u32)> {
        let ((a, s), (b, t)) = (self.as_dyadic()?, other.as_dyadic()?);
        Some(match s.cmp(&t) {
            Ordering::Equal => (a, b, s),
            Ordering::Less => (shifted(a, t - s)?, b, t),
            Ordering::Greater => (a, shifted(b, s - t)?, s),
        })
    }

    /// The quotient, or zero if the divisor is zero.
    #[inline]
    pub fn div_or_zero(&self, divisor: &Self) -> Self {
        if let (Some((a, s)), Some((b, 0))) = (self.as_dyadic(), divisor.as_dyadic())
            && b > 0
            && b & (b - 1) == 0
            && let Some(shift) = s.checked_add(b.trailing_zeros())
        {
            return Self::dyadic(a, shift);
        }
        self * &divisor.reciprocal()
    }

    /// One over this number, or zero for zero.
    pub(super) fn reciprocal(&self) -> Self {
        match self.as_words() {
            Some((0, _)) => Self::ZERO,
            Some((1, denominator)) => Self::from_words(denominator, 1),
            Some((numerator, denominator)) => Self::from_words(denominator * numerator.signum(), numerator.abs()),
            None => Self::from_big(self.as_big().reciprocal()),
        }
    }

    #[cold]
    fn general_add(&self, other: &Self) -> Self {
        match (self.as_words(), other.as_words()) {
            (Some((a, b)), Some((c, d))) => Self::from_words(a * d + c * b, b * d),
            _ => Self::from_big(self.as_big().sum(&other.as_big())),
        }
    }

    #[cold]
    fn general_mul(&self, other: &Self) -> Self {
        match (self.as_words(), other.as_words()) {
            (Some((a, b)), Some((c, d))) => Self::from_words(a * c, b * d),
            _ => Self::from_big(self.as_big().product(&other.as_big())),
        }
    }

    #[cold]
    fn general_neg(&self) -> Self {
        match self.as_words() {
            Some((numerator, denominator)) => Self::from_words(-numerator, denominator),
            None => Self::from_big(self.as_big().negation()),
        }
    }

    #[cold]
    fn general_cmp(&self, other: &Self) -> Ordering {
        match (self.as_words(), other.as_words()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => self.as_big().compare(&other.as_big()),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: Self) -> Rational {
        let sum = self.aligned(other).and_then(|(a, b, shift)| Some(Rational::dyadic(a.checked_add(b)?, shift)));
        sum.unwrap_or_else(|| self.general_add(other))
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline]
    fn sub(self, other: Self) -> Rational {
        let difference = self.aligned(other).and_then(|(a, b, shift)| Some(Rational::dyadic(a.checked_sub(b)?, shift)));
        difference.unwrap_or_else(|| self.general_add(&-other))
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        if let (Some((a, s)), Some((b, t))) = (self.as_dyadic(), other.as_dyadic())
            && let (Some(mantissa), Some(shift)) = (a.checked_mul(b), s.checked_add(t))
        {
            return Rational::dyadic(mantissa, shift);
        }
        self.general_mul(other)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self.as_dyadic() {
            Some((mantissa, shift)) if mantissa != i64::MIN => Rational::dyadic(-mantissa, shift),
            _ => self.general_neg(),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((a, b, _)) => a.cmp(&b),
            None => self.general_cmp(other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
