//! Operations on numbers that no primitive needs: parts, divisors, conversions and text.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::number::{Dyadic, Rational, gcd};

impl Rational {
    pub fn to_big(&self) -> BigRational {
        let (numerator, denominator) = self.as_big().expand();
        BigRational::new_raw(numerator, denominator)
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Self {
        match (self.as_dyadic().map(Dyadic::parts), self.as_words()) {
            (Some((mantissa, ..=0)), _) => mantissa.into(),
            (_, Some((numerator, _))) => integer(numerator),
            _ => self.as_big().expand().0.into(),
        }
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Self {
        match self.as_words() {
            Some((_, denominator)) => integer(denominator),
            None => self.as_big().expand().1.into(),
        }
    }

    /// The greatest common divisor of two integers. It is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        debug_assert!(self.is_integer() && other.is_integer());
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => integer(a.unsigned_abs().gcd(&b.unsigned_abs()).into()),
            _ => gcd(&self.as_big().expand().0, &other.as_big().expand().0).into(),
        }
    }
}

fn integer(value: i128) -> Rational {
    i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Rational::from)
}

impl Dyadic {
    /// The quotient by a power of two.
    #[inline(always)]
    pub fn quotient(self, divisor: Self) -> Option<Self> {
        self.scaled(divisor.exact_log2()?.checked_neg()?)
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
