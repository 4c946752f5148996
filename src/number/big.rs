//! Fractions of big integers, where powers of two cost at most a shift and never a gcd.

use std::{borrow::Cow, cmp::Ordering};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// `numerator / denominator * 2 ** exponent`, where the denominator is positive and shares no odd factor with the
/// numerator.
///
/// `BigRational` does not serve here: it takes a full gcd after every operation, and it compares and hashes by
/// recursion on the continued fraction, which overflows the stack for long numbers.
pub struct Big<'a> {
    pub numerator: Cow<'a, BigInt>,
    pub denominator: Cow<'a, BigInt>,
    pub exponent: i64,
}

impl Big<'_> {
    pub fn new(numerator: BigInt, denominator: BigInt, exponent: i64) -> Self {
        Self { numerator: Cow::Owned(numerator), denominator: Cow::Owned(denominator), exponent }
    }

    /// The numerator and the denominator, with the power of two multiplied in.
    pub fn expand(&self) -> (BigInt, BigInt) {
        (&*self.numerator << self.exponent.max(0), &*self.denominator << (-self.exponent).max(0))
    }

    /// The numerators over the product of the denominators, and the exponent that they then share.
    fn aligned<'a>(&'a self, other: &'a Big) -> (Cow<'a, BigInt>, Cow<'a, BigInt>, i64) {
        let exponent = self.exponent.min(other.exponent);
        let scaled = |own: &'a Big, factor| match (times(&own.numerator, factor), own.exponent - exponent) {
            (product, 0) => product,
            (product, twos) => Cow::Owned(&*product << twos),
        };
        (scaled(self, &other.denominator), scaled(other, &self.denominator), exponent)
    }

    pub fn sum(&self, other: &Big, sign: Sign) -> Big<'static> {
        let (a, b, exponent) = self.aligned(other);
        let numerator = match (a, b, sign) {
            (a, Cow::Owned(b), Sign::Plus) => &*a + b,
            (a, Cow::Owned(b), Sign::Minus) => &*a - b,
            (a, b, Sign::Plus) => a.into_owned() + &*b,
            (a, b, Sign::Minus) => a.into_owned() - &*b,
        };
        let denominator = times(&self.denominator, &other.denominator).into_owned();
        // Over coprime denominators, a sum of fractions in lowest terms is in lowest terms.
        if gcd(&self.denominator, &other.denominator).is_one() {
            return Big::new(numerator, denominator, exponent);
        }
        let divisor = gcd(&numerator, &denominator);
        Big::new(numerator / &divisor, denominator / &divisor, exponent)
    }

    pub fn product(&self, other: &Big) -> Big<'static> {
        let exponent = self.exponent + other.exponent;
        if self.denominator.is_one() && other.denominator.is_one() {
            return Big::new(&*self.numerator * &*other.numerator, BigInt::one(), exponent);
        }
        // Only a numerator and the other's denominator can share a divisor.
        let (g, h) = (gcd(&self.numerator, &other.denominator), gcd(&other.numerator, &self.denominator));
        let numerator = &*over(&self.numerator, &g) * &*over(&other.numerator, &h);
        Big::new(numerator, &*over(&self.denominator, &h) * &*over(&other.denominator, &g), exponent)
    }

    pub fn negation(&self) -> Big<'static> {
        Big::new(-&*self.numerator, BigInt::clone(&self.denominator), self.exponent)
    }

    /// One over a number that is not zero.
    pub fn reciprocal(&self) -> Big<'static> {
        Big::new(&*self.denominator * self.numerator.signum(), self.numerator.abs(), -self.exponent)
    }

    pub fn compare(&self, other: &Big) -> Ordering {
        self.numerator.sign().cmp(&other.numerator.sign()).then_with(|| {
            // Each is within 1 of the binary logarithm.
            let length =
                |big: &Big| big.numerator.bits().cast_signed() - big.denominator.bits().cast_signed() + big.exponent;
            let gap = length(self) - length(other);
            if gap.abs() > 1 && !self.numerator.is_zero() {
                return if self.numerator.is_negative() { 0.cmp(&gap) } else { gap.cmp(&0) };
            }
            let (a, b, _) = self.aligned(other);
            a.cmp(&b)
        })
    }

    /// The floor of a number that is no integer.
    pub fn floor(&self) -> BigInt {
        let scaled =
            if self.exponent < 0 { &*self.numerator >> -self.exponent } else { &*self.numerator << self.exponent };
        if self.denominator.is_one() { scaled } else { scaled.div_floor(&self.denominator) }
    }

    /// The quotient by a number that is not zero, rounded down.
    pub fn div_floor(&self, divisor: &Big) -> BigInt {
        let (a, b, _) = self.aligned(divisor);
        a.div_floor(&b)
    }

    /// What [`Self::div_floor`] leaves of an integer.
    pub fn modulo(&self, divisor: &Big) -> Big<'static> {
        let (a, b, exponent) = self.aligned(divisor);
        Big::new(a.mod_floor(&b), BigInt::one(), exponent)
    }
}

/// Whether the second operand of a sum is added or subtracted.
#[derive(Clone, Copy)]
pub enum Sign {
    Plus,
    Minus,
}

fn times<'a>(value: &'a BigInt, factor: &BigInt) -> Cow<'a, BigInt> {
    if factor.is_one() { Cow::Borrowed(value) } else { Cow::Owned(value * factor) }
}

fn over<'a>(value: &'a BigInt, divisor: &BigInt) -> Cow<'a, BigInt> {
    if divisor.is_one() { Cow::Borrowed(value) } else { Cow::Owned(value / divisor) }
}

#[inline]
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_one() || b.is_one() { BigInt::one() } else { lehmer(a.abs(), b.abs()) }
}

/// Lehmer's algorithm. The library's binary one takes a pass over both numbers for each of their bits.
fn lehmer(mut a: BigInt, mut b: BigInt) -> BigInt {
    loop {
        crate::guard::pulses(b.bits() / 64);
        if a < b {
            std::mem::swap(&mut a, &mut b);
        }
        match b.to_u64() {
            Some(0) => return a,
            Some(word) => {
                return (a % word).to_u64().map(|rest| rest.gcd(&word)).expect("a remainder is smaller").into();
            }
            None => {}
        }
        // Euclid's steps on the leading bits, while they are sure to be those of the whole numbers. Any steps would
        // keep the gcd, since their matrix has determinant 1 or -1.
        let [mut x, mut y] = [&a, &b].map(|value| (value >> (a.bits() - 62)).to_i64().expect("62 bits fit"));
        let (mut p, mut q, mut r, mut s) = (1i64, 0i64, 0i64, 1i64);
        while y + r > 0 && y + s > 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (x, y, p, q, r, s) = (y, x - quotient * y, r, s, p - quotient * r, q - quotient * s);
        }
        (a, b) = if q == 0 { (a % &b, b) } else { ((&a * p + &b * q).abs(), (a * r + b * s).abs()) };
    }
}
