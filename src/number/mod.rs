//! Exact rational numbers: machine words inline, `num-bigint` beyond them. The kernel trusts this module.
//!
//! Each operation tries the dyadic form inline, then fractions of words in 128 bits, then big numbers.

mod big;
mod operators;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

use big::Big;

/// The size in bits above which [`Rational::pow`] refuses to compute a numerator or denominator.
pub const MAX_BITS: u64 = 1 << 26;

/// A power that would exceed [`MAX_BITS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this power is too large to compute: it has more than {MAX_BITS} bits")]
pub struct TooLarge;

/// What is left of an integer after [`Rational::halve`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    Even,
    Odd,
}

/// An exact rational number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Form);

/// A number is in lowest terms and in the first form that can hold it, so equal numbers are equal structurally.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// `mantissa / 2 ** shift`. Integers have shift 0.
    Dyadic {
        mantissa: i64,
        shift: u32,
    },
    Fraction {
        numerator: i64,
        denominator: u32,
    },
    Big(Arc<Big>),
}

impl Rational {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);

    #[inline]
    const fn integer(mantissa: i64) -> Self {
        Self(Form::Dyadic { mantissa, shift: 0 })
    }

    /// `mantissa / 2 ** shift`, which need not be in lowest terms.
    #[inline]
    fn dyadic(mantissa: i64, shift: u32) -> Self {
        if mantissa == 0 {
            return Self::ZERO;
        }
        let twos = mantissa.trailing_zeros().min(shift);
        Self(Form::Dyadic { mantissa: mantissa >> twos, shift: shift - twos })
    }

    /// A fraction with a positive denominator, which need not be in lowest terms.
    fn from_words(numerator: i128, denominator: i128) -> Self {
        let (numerator, denominator) = match (i64::try_from(numerator), i64::try_from(denominator)) {
            // Division is much faster in 64 bits.
            (Ok(numerator), Ok(denominator)) => lowest_terms(numerator, denominator),
            _ => lowest_terms(numerator, denominator),
        };
        match (i64::try_from(numerator), u32::try_from(denominator)) {
            (Ok(mantissa), _) if denominator.count_ones() == 1 => Self::dyadic(mantissa, denominator.trailing_zeros()),
            (Ok(numerator), Ok(denominator)) => Self(Form::Fraction { numerator, denominator }),
            _ => Self::from_big(Big { numerator: numerator.into(), denominator: denominator.into() }),
        }
    }

    fn from_big(big: Big) -> Self {
        if let Some(numerator) = big.numerator.to_i64() {
            if let Some(Ok(shift)) = big::exact_log2(&big.denominator).map(u32::try_from) {
                return Self::dyadic(numerator, shift);
            }
            if let Some(denominator) = big.denominator.to_u32() {
                return Self(Form::Fraction { numerator, denominator });
            }
        }
        Self(Form::Big(Arc::new(big)))
    }

    #[inline]
    fn as_dyadic(&self) -> Option<(i64, u32)> {
        match self.0 {
            Form::Dyadic { mantissa, shift } => Some((mantissa, shift)),
            _ => None,
        }
    }

    /// Numerator and denominator, if both fit an `i64`, so that a sum of two cross products cannot overflow.
    fn as_words(&self) -> Option<(i128, i128)> {
        match self.0 {
            Form::Dyadic { mantissa, shift } if shift < 63 => Some((mantissa.into(), 1 << shift)),
            Form::Fraction { numerator, denominator } => Some((numerator.into(), denominator.into())),
            _ => None,
        }
    }

    fn as_big(&self) -> Arc<Big> {
        let (numerator, denominator) = match self.0 {
            Form::Dyadic { mantissa, shift } => (mantissa, BigInt::from(1) << shift),
            Form::Fraction { numerator, denominator } => (numerator, denominator.into()),
            Form::Big(ref big) => return big.clone(),
        };
        Arc::new(Big { numerator: numerator.into(), denominator })
    }

    pub fn to_big(&self) -> BigRational {
        let Big { numerator, denominator } = Arc::unwrap_or_clone(self.as_big());
        BigRational::new_raw(numerator, denominator)
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Form::Dyadic { mantissa, shift: 0 } => Some(mantissa),
            _ => None,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.to_i64() == Some(1)
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Dyadic { shift, .. } => *shift == 0,
            Form::Fraction { .. } => false,
            Form::Big(big) => big.denominator.bits() == 1,
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Dyadic { mantissa: numerator, .. } | Form::Fraction { numerator, .. } => *numerator < 0,
            Form::Big(big) => big.numerator.is_negative(),
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    /// The length in bits of the numerator or the denominator, whichever is longer. Takes constant time.
    #[inline]
    pub fn bits(&self) -> u64 {
        let length = |word: i64| u64::from(u64::BITS - word.unsigned_abs().leading_zeros());
        match self.0 {
            Form::Dyadic { mantissa, shift } => length(mantissa).max(u64::from(shift) + 1),
            Form::Fraction { numerator, denominator } => length(numerator).max(length(denominator.into())),
            Form::Big(ref big) => big.numerator.bits().max(big.denominator.bits()),
        }
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Form::Dyadic { mantissa: numerator, .. } | Form::Fraction { numerator, .. } => Self::integer(*numerator),
            Form::Big(big) => big.numerator.clone().into(),
        }
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Self {
        match self.as_words() {
            Some((_, denominator)) => Self::from_words(denominator, 1),
            None => self.as_big().denominator.clone().into(),
        }
    }

    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn floor(&self) -> Self {
        match self.0 {
            Form::Dyadic { mantissa, shift } => Self::integer(mantissa >> shift.min(63)),
            Form::Fraction { numerator, denominator } => Self::integer(numerator.div_euclid(denominator.into())),
            Form::Big(ref big) => big.floor().into(),
        }
    }

    /// Half of an integer, rounded down, and whether anything was left over.
    #[inline]
    pub fn halve(&self) -> (Self, Parity) {
        (self.div_or_zero(&Self::integer(2)).floor(), self.parity())
    }

    #[inline]
    fn parity(&self) -> Parity {
        debug_assert!(self.is_integer());
        let odd = self.to_i64().map_or_else(|| self.as_big().numerator.is_odd(), |word| word.is_odd());
        if odd { Parity::Odd } else { Parity::Even }
    }

    /// The greatest common divisor of two integers. It is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        debug_assert!(self.is_integer() && other.is_integer());
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => Self::from_words(a.unsigned_abs().gcd(&b.unsigned_abs()).into(), 1),
            _ => big::gcd(&self.as_big().numerator, &other.as_big().numerator).into(),
        }
    }

    /// The power with an integer exponent of either sign, where `0 ** 0 = 1` and `0 ** -k = 0`.
    #[inline]
    pub fn pow(&self, exponent: &Self) -> Result<Self, TooLarge> {
        match (self.to_i64(), exponent.to_i64()) {
            (Some(2), Some(k @ 0..63)) => Ok(Self::integer(1 << k)),
            (Some(2), Some(k @ -65536..0)) => Ok(Self::dyadic(1, -k as u32)),
            _ => self.general_pow(exponent),
        }
    }

    fn general_pow(&self, exponent: &Self) -> Result<Self, TooLarge> {
        debug_assert!(exponent.is_integer());
        match self.to_i64() {
            _ if exponent.is_zero() => return Ok(Self::ONE),
            Some(-1) if exponent.parity() == Parity::Even => return Ok(Self::ONE),
            Some(-1..=1) => return Ok(self.clone()),
            _ => {}
        }
        let count = exponent.abs().to_i64().and_then(|count| u32::try_from(count).ok()).ok_or(TooLarge)?;
        let base = if exponent.is_negative() { self.reciprocal() } else { self.clone() };
        if let Some((mantissa, shift)) = base.as_dyadic()
            && let (Some(mantissa), Some(shift)) = (mantissa.checked_pow(count), shift.checked_mul(count))
        {
            return if u64::from(shift) < MAX_BITS { Ok(Self::dyadic(mantissa, shift)) } else { Err(TooLarge) };
        }
        let base = base.as_big();
        if big::log2(&base.numerator).max(big::log2(&base.denominator)) * f64::from(count) >= MAX_BITS as f64 {
            return Err(TooLarge);
        }
        // Powers of coprime numbers are coprime.
        let power = |part: &BigInt| {
            let twos = part.trailing_zeros().unwrap_or(0);
            Pow::pow(part >> twos, count) << (twos * u64::from(count))
        };
        Ok(Self::from_big(Big { numerator: power(&base.numerator), denominator: power(&base.denominator) }))
    }
}

fn lowest_terms<Word: Integer + Copy + Into<i128>>(numerator: Word, denominator: Word) -> (i128, i128) {
    if denominator.is_one() {
        return (numerator.into(), 1);
    }
    let divisor = (numerator % denominator).gcd(&denominator);
    ((numerator / divisor).into(), (denominator / divisor).into())
}

impl From<i64> for Rational {
    #[inline]
    fn from(value: i64) -> Self {
        Self::integer(value)
    }
}

impl From<BigInt> for Rational {
    fn from(numerator: BigInt) -> Self {
        Self::from_big(Big { numerator, denominator: 1.into() })
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        // `Ratio::new_raw` lets anyone build a ratio that is not in lowest terms.
        let (numerator, denominator) = value.into_raw();
        Self::from(numerator).div_or_zero(&denominator.into())
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_big().fmt(f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
