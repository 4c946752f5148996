//! Fractions of big integers, where powers of two cost a shift and no gcd.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// A fraction in lowest terms with a positive denominator.
///
/// `BigRational` does not serve here: it takes a full gcd after every operation, and it compares and hashes by
/// recursion on the continued fraction, which overflows the stack for long numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Big {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl Big {
    /// Brings a fraction with a positive denominator to lowest terms.
    fn reduced(numerator: BigInt, denominator: BigInt) -> Self {
        let divisor = gcd(&numerator, &denominator);
        Self { numerator: over(&numerator, &divisor), denominator: over(&denominator, &divisor) }
    }

    pub fn sum(&self, other: &Self) -> Self {
        let numerator = times(&self.numerator, &other.denominator) + times(&other.numerator, &self.denominator);
        Self::reduced(numerator, times(&self.denominator, &other.denominator))
    }

    pub fn product(&self, other: &Self) -> Self {
        // Both factors are in lowest terms, so only a numerator and the other's denominator can share a divisor.
        let (g, h) = (gcd(&self.numerator, &other.denominator), gcd(&other.numerator, &self.denominator));
        Self {
            numerator: times(&over(&self.numerator, &g), &over(&other.numerator, &h)),
            denominator: times(&over(&self.denominator, &h), &over(&other.denominator, &g)),
        }
    }

    pub fn negation(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    /// One over a number that is not zero.
    pub fn reciprocal(&self) -> Self {
        Self { numerator: &self.denominator * self.numerator.signum(), denominator: self.numerator.abs() }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        times(&self.numerator, &other.denominator).cmp(&times(&other.numerator, &self.denominator))
    }

    pub fn floor(&self) -> BigInt {
        over(&self.numerator, &self.denominator)
    }
}

/// The `k` with `value = 2 ** k`, if there is one.
pub fn exact_log2(value: &BigInt) -> Option<u64> {
    value.trailing_zeros().filter(|twos| value.is_positive() && twos + 1 == value.bits())
}

/// The binary logarithm of the magnitude, from its leading bits.
pub fn log2(value: &BigInt) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    (value.magnitude() >> dropped).to_f64().map_or(f64::INFINITY, f64::log2) + dropped as f64
}

fn times(a: &BigInt, b: &BigInt) -> BigInt {
    match (exact_log2(a), exact_log2(b)) {
        (_, Some(twos)) => a << twos,
        (Some(twos), _) => b << twos,
        _ => a * b,
    }
}

/// The quotient, rounded down.
fn over(a: &BigInt, b: &BigInt) -> BigInt {
    exact_log2(b).map_or_else(|| a.div_floor(b), |twos| a >> twos)
}

pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (Some(s), Some(t)) = (a.trailing_zeros(), b.trailing_zeros()) else {
        return (a + b).abs();
    };
    if exact_log2(a).is_some() || exact_log2(b).is_some() {
        return BigInt::from(1) << s.min(t);
    }
    // The library's binary algorithm takes a step per bit of the longer number, so division evens the lengths first.
    let (mut a, mut b) = (a.magnitude() >> s, b.magnitude() >> t);
    while !b.is_zero() && a.bits().abs_diff(b.bits()) > 32 {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    BigInt::from(a.gcd(&b)) << s.min(t)
}
