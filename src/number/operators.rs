//! The field operations, rounding and the order.
//!
//! Each tries dyadic words inline, then fractions of words in 128 bits, then big numbers.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_integer::Integer;
use num_traits::One;

use super::{Dyadic, Form, Parity, Rational, big::Sign};

impl Rational {
    #[inline(always)]
    fn on_dyadics<T>(&self, other: &Self, operation: impl FnOnce(Dyadic, Dyadic) -> Option<T>) -> Option<T> {
        operation(self.as_dyadic()?, other.as_dyadic()?)
    }

    /// Both numbers as fractions of words, unless both are dyadic and so need no gcd.
    #[inline]
    fn fractions(&self, other: &Self) -> Option<[(i128, i128); 2]> {
        let is_fraction = |number: &Self| matches!(number.0, Form::Fraction { .. });
        if is_fraction(self) || is_fraction(other) { Some([self.as_words()?, other.as_words()?]) } else { None }
    }

    #[inline(always)]
    fn exact_log2(&self) -> Option<i32> {
        self.as_dyadic()?.exact_log2()
    }

    /// This number times `2 ** twos`, if only its exponent needs to change.
    #[inline(always)]
    fn scaled(&self, twos: i32) -> Option<Self> {
        match self.0 {
            Form::Long { ref digits, exponent } if digits.denominator.is_one() && exponent < i32::MAX => {
                Some(Self(Form::Long { digits: digits.clone(), exponent: exponent.checked_add(twos)? }))
            }
            _ => self.as_dyadic()?.scaled(twos).map(Self::from),
        }
    }

    /// The quotient, or zero if the divisor is zero.
    #[inline(always)]
    pub fn div_or_zero(&self, divisor: &Self) -> Self {
        let quotient = divisor.exact_log2().and_then(|twos| self.scaled(twos.checked_neg()?));
        quotient.unwrap_or_else(|| self.general_div(divisor))
    }

    /// The quotient rounded down, or zero if the divisor is zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Self) -> Self {
        match (self.to_i64(), divisor.to_i64()) {
            (_, Some(0)) => Self::ZERO,
            (Some(a), Some(b)) if b != -1 => Self::integer(Integer::div_floor(&a, &b)),
            _ if divisor.exact_log2().is_some() => self.div_or_zero(divisor).floor(),
            _ => self.as_big().div_floor(&divisor.as_big()).into(),
        }
    }

    /// What [`Self::div_floor`] by an integer leaves of an integer.
    #[inline]
    pub fn modulo(&self, divisor: &Self) -> Self {
        debug_assert!(self.is_integer() && divisor.is_integer());
        match (self.to_i64(), divisor.to_i64()) {
            (_, Some(0)) => self.clone(),
            (Some(a), Some(b)) if b != -1 => Self::integer(a.mod_floor(&b)),
            _ => Self::from_big(self.as_big().modulo(&divisor.as_big())),
        }
    }

    /// Half of an integer, rounded down, and whether anything was left over.
    #[inline]
    pub fn halve(&self) -> (Self, Parity) {
        let half = self.div_or_zero(&Self::integer(2));
        if half.is_integer() { (half, Parity::Even) } else { (half.floor(), Parity::Odd) }
    }

    #[inline(always)]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline(always)]
    pub fn floor(&self) -> Self {
        self.as_dyadic().map_or_else(|| self.general_floor(), |number| number.floor().into())
    }

    fn general_floor(&self) -> Self {
        match self.0 {
            Form::Fraction { numerator, denominator } => Self::integer(numerator.div_euclid(denominator.into())),
            _ if self.is_integer() => self.clone(),
            _ => self.as_big().floor().into(),
        }
    }

    fn general_sum(&self, other: &Self, sign: Sign) -> Self {
        match (self.fractions(other), sign) {
            _ if other.is_zero() => self.clone(),
            (_, Sign::Plus) if self.is_zero() => other.clone(),
            (Some([(a, b), (c, d)]), Sign::Plus) => Self::from_words(a * d + c * b, b * d),
            (Some([(a, b), (c, d)]), Sign::Minus) => Self::from_words(a * d - c * b, b * d),
            (None, _) => Self::from_big(self.as_big().sum(&other.as_big(), sign)),
        }
    }

    fn general_mul(&self, other: &Self) -> Self {
        let scaled = |number: &Self, factor: &Self| number.scaled(factor.exact_log2()?);
        scaled(self, other).or_else(|| scaled(other, self)).unwrap_or_else(|| match self.fractions(other) {
            Some([(a, b), (c, d)]) => Self::from_words(a * c, b * d),
            None => Self::from_big(self.as_big().product(&other.as_big())),
        })
    }

    fn general_div(&self, divisor: &Self) -> Self {
        match (self.as_words(), divisor.as_words()) {
            _ if divisor.is_zero() => Self::ZERO,
            (Some((a, b)), Some((c, d))) => Self::from_words(a * d * c.signum(), b * c.abs()),
            _ => Self::from_big(self.as_big().product(&divisor.as_big().reciprocal())),
        }
    }

    fn general_neg(&self) -> Self {
        match self.0 {
            Form::Fraction { numerator, denominator } if numerator != i64::MIN => {
                Self(Form::Fraction { numerator: -numerator, denominator })
            }
            _ => Self::from_big(self.as_big().negation()),
        }
    }

    fn general_cmp(&self, other: &Self) -> Ordering {
        match (self.as_words(), other.as_words()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => self.as_big().compare(&other.as_big()),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn add(self, other: Self) -> Rational {
        self.on_dyadics(other, Dyadic::sum).map_or_else(|| self.general_sum(other, Sign::Plus), Rational::from)
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn sub(self, other: Self) -> Rational {
        self.on_dyadics(other, Dyadic::difference).map_or_else(|| self.general_sum(other, Sign::Minus), Rational::from)
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn mul(self, other: Self) -> Rational {
        self.on_dyadics(other, Dyadic::product).map_or_else(|| self.general_mul(other), Rational::from)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn neg(self) -> Rational {
        self.as_dyadic().and_then(Dyadic::negation).map_or_else(|| self.general_neg(), Rational::from)
    }
}

impl Ord for Rational {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.on_dyadics(other, Dyadic::compare).unwrap_or_else(|| self.general_cmp(other))
    }
}

impl PartialOrd for Rational {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
