//! Exact rational numbers: machine words inline, `num-bigint` beyond them. The kernel trusts this module.
//!
//! A power of two is kept as an exponent, so scaling by one copies no digit, and dyadic numbers never need a gcd.

mod big;
mod dyadic;
mod operators;
mod power;
#[cfg(test)]
pub mod tests;

use std::{borrow::Cow, fmt, sync::Arc};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use crate::guard::{cost::Size, meter};
use big::Big;
pub use big::gcd;
pub use dyadic::Dyadic;
use dyadic::shifted;

/// A power that would exceed [`MAX_BITS`](crate::guard::MAX_BITS).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// The fields of a [`Dyadic`], which pack better apart.
    Dyadic {
        mantissa: i64,
        exponent: i32,
    },
    Fraction {
        numerator: i64,
        denominator: u32,
    },
    /// `digits * 2 ** exponent`. The digits are odd, but for the twos that an extreme exponent has no room for.
    Long {
        digits: Arc<Digits>,
        exponent: i32,
    },
}

#[derive(PartialEq, Eq, Hash)]
struct Digits {
    numerator: BigInt,
    denominator: BigInt,
}

impl Digits {
    fn bytes(&self) -> usize {
        size_of::<Self>() + 8 * (self.numerator.iter_u64_digits().len() + self.denominator.iter_u64_digits().len())
    }
}

impl Drop for Digits {
    fn drop(&mut self) {
        meter::release(self.bytes());
    }
}

impl Rational {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);

    #[inline(always)]
    const fn integer(mantissa: i64) -> Self {
        Self(Form::Dyadic { mantissa, exponent: 0 })
    }

    /// A fraction with a positive denominator, which need not be in lowest terms.
    fn from_words(numerator: i128, denominator: i128) -> Self {
        let (numerator, denominator) = match (i64::try_from(numerator), i64::try_from(denominator)) {
            // Division is much faster in 64 bits.
            (Ok(numerator), Ok(denominator)) => lowest_terms(numerator, denominator),
            _ => lowest_terms(numerator, denominator),
        };
        let inline = match (i64::try_from(numerator), u32::try_from(denominator)) {
            (Ok(mantissa), _) if denominator.count_ones() == 1 => {
                Dyadic::new(mantissa, -denominator.trailing_zeros().cast_signed()).map(Self::from)
            }
            (Ok(numerator), Ok(denominator)) => Some(Self(Form::Fraction { numerator, denominator })),
            _ => None,
        };
        inline.unwrap_or_else(|| Self::from_big(Big::new(numerator.into(), denominator.into(), 0)))
    }

    fn from_big(big: Big) -> Self {
        let (mut numerator, mut denominator) = (big.numerator.into_owned(), big.denominator.into_owned());
        let (Some(above), Some(below)) = (numerator.trailing_zeros(), denominator.trailing_zeros()) else {
            return Self::ZERO;
        };
        let twos = big.exponent + above.cast_signed() - below.cast_signed();
        let exponent = twos.clamp(i32::MIN.into(), i32::MAX.into());
        for (part, change) in [
            (&mut numerator, (twos - exponent).max(0) - above.cast_signed()),
            (&mut denominator, (exponent - twos).max(0) - below.cast_signed()),
        ] {
            match change {
                0 => {}
                ..0 => *part >>= -change,
                _ => *part <<= change,
            }
        }
        let exponent = exponent as i32;
        Self::inline(&numerator, &denominator, exponent).unwrap_or_else(|| {
            let digits = Digits { numerator, denominator };
            meter::hold(digits.bytes());
            Self(Form::Long { digits: Arc::new(digits), exponent })
        })
    }

    /// The inline form of a fraction in lowest terms times a power of two, if there is one.
    fn inline(numerator: &BigInt, denominator: &BigInt, exponent: i32) -> Option<Self> {
        let (numerator, denominator) = (numerator.to_i64()?, denominator.to_u32()?);
        if denominator == 1 && numerator.is_odd() {
            return Dyadic::new(numerator, exponent).map(Self::from);
        }
        let numerator = shifted(numerator, exponent.max(0).unsigned_abs())?;
        let denominator = shifted(denominator.into(), exponent.min(0).unsigned_abs())?.try_into().ok()?;
        Some(Self(Form::Fraction { numerator, denominator }))
    }

    #[inline(always)]
    pub fn as_dyadic(&self) -> Option<Dyadic> {
        if let Form::Dyadic { mantissa, exponent } = self.0 { Some(Dyadic { mantissa, exponent }) } else { None }
    }

    /// Numerator and denominator, if both fit an `i64`, so that a sum of two cross products cannot overflow.
    pub fn as_words(&self) -> Option<(i128, i128)> {
        match self.0 {
            Form::Dyadic { mantissa, exponent: exponent @ -62..=0 } => Some((mantissa.into(), 1 << -exponent)),
            Form::Fraction { numerator, denominator } => Some((numerator.into(), denominator.into())),
            _ => None,
        }
    }

    /// This allocates nothing, since a `BigInt` holds one word inline.
    pub(crate) fn as_big(&self) -> Big<'_> {
        crate::guard::pulses(self.bits() / 64);
        match self.0 {
            Form::Dyadic { mantissa, exponent } => Big::new(mantissa.into(), BigInt::one(), exponent.into()),
            Form::Fraction { numerator, denominator } => Big::new(numerator.into(), denominator.into(), 0),
            Form::Long { ref digits, exponent } => Big {
                numerator: Cow::Borrowed(&digits.numerator),
                denominator: Cow::Borrowed(&digits.denominator),
                exponent: exponent.into(),
            },
        }
    }

    /// The value, if it is an integer that fits.
    #[inline(always)]
    pub fn to_i64(&self) -> Option<i64> {
        if let Form::Dyadic { mantissa, exponent: 0 } = self.0 { Some(mantissa) } else { None }
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    #[inline(always)]
    pub fn is_one(&self) -> bool {
        self.to_i64() == Some(1)
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Dyadic { exponent, .. } => *exponent >= 0,
            Form::Fraction { .. } => false,
            Form::Long { digits, exponent } => *exponent >= 0 && digits.denominator.is_one(),
        }
    }

    #[inline(always)]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Dyadic { mantissa: numerator, .. } | Form::Fraction { numerator, .. } => *numerator < 0,
            Form::Long { digits, .. } => digits.numerator.is_negative(),
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    /// The number, if it is a dyadic one of a few words at most, on which arithmetic takes next to no time.
    #[inline(always)]
    pub fn as_short(&self) -> Option<Dyadic> {
        self.as_dyadic().filter(|number| (-128..=128).contains(&number.exponent))
    }

    /// Takes constant time.
    #[inline]
    pub fn size(&self) -> Size {
        let length = |word: i64| u64::from(u64::BITS - word.unsigned_abs().leading_zeros());
        let (numerator, denominator, twos) = match self.0 {
            Form::Dyadic { mantissa, exponent } => (length(mantissa), 1, exponent),
            Form::Fraction { numerator, denominator } => (length(numerator), length(denominator.into()), 0),
            Form::Long { ref digits, exponent } => (digits.numerator.bits(), digits.denominator.bits(), exponent),
        };
        Size::new(numerator, denominator, twos, self.to_i64())
    }

    /// The length in bits of the numerator or the denominator, whichever is longer.
    #[inline]
    pub fn bits(&self) -> u64 {
        self.size().bits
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

impl From<Dyadic> for Rational {
    #[inline(always)]
    fn from(Dyadic { mantissa, exponent }: Dyadic) -> Self {
        Self(Form::Dyadic { mantissa, exponent })
    }
}

impl From<BigInt> for Rational {
    fn from(numerator: BigInt) -> Self {
        Self::from_big(Big::new(numerator, BigInt::one(), 0))
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_big().expand().fmt(f)
    }
}
