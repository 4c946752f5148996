//! Estimates of what arithmetic costs, from the lengths of the operands alone.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Excess, MAX_BITS};

/// Bounds the work of one multiplication of polynomials.
const MAX_PRODUCTS: u64 = 1 << 20;
const MAX_POWER_BITS: u64 = 1 << 22;
const MAX_DEGREE: usize = 1 << 12;

/// The lengths in bits that tell what an operation on a number costs.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// Of the numerator or the denominator, whichever is longer.
    pub bits: u64,
    /// As it is stored, apart from its power of two.
    pub numerator: u64,
    /// Likewise, so it is 1 for a dyadic number.
    pub denominator: u64,
    /// The number itself, if it is an integer that fits, as an exponent must be.
    pub word: Option<i64>,
}

impl Size {
    /// Of `numerator / denominator * 2 ** twos`, where the first two are given by their lengths.
    #[inline]
    pub fn new(numerator: u64, denominator: u64, twos: i32, word: Option<i64>) -> Self {
        let [above, below] = [twos.max(0), twos.min(0)].map(|count| u64::from(count.unsigned_abs()));
        Self { bits: (numerator + above).max(denominator + below), numerator, denominator, word }
    }

    #[inline]
    fn count(self) -> u64 {
        self.word.map_or(0, i64::unsigned_abs)
    }

    /// A lower bound on the bits of a power. One whose exponent is no word is refused where it is computed.
    #[inline]
    pub(super) fn least_power_bits(self, exponent: Self) -> u64 {
        (self.bits - 1).saturating_mul(exponent.count())
    }
}

/// The operations on numbers, as far as they differ in cost.
#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    /// At most one pass over the digits.
    Linear,
    Sum,
    Product,
    Quotient,
    /// A quotient of integers that is rounded down, or what that leaves.
    Division,
    Floor,
    Power,
    Comparison,
}

impl Work {
    /// A rough count of the function calls that take as long.
    #[inline(always)]
    pub(super) fn steps(self, a: Size, b: Size) -> u64 {
        let is_dyadic = a.denominator == 1 && b.denominator == 1;
        // In operations on words. Long products are split, so their cost grows slower than the area.
        let area = |x: u64, y: u64| (x / 64 + 1) * (y / 64 + 1);
        let product = |x: u64, y: u64| if x.min(y) < 16384 { area(x, y) } else { x.max(y) / 32 * x.min(y).isqrt() };
        let work = match self {
            Self::Linear => 0,
            Self::Power => {
                let length = (a.numerator + a.denominator).saturating_sub(2).saturating_mul(b.count());
                // A power that is too large is refused at no cost.
                if length < MAX_BITS { product(length, length) / 2 } else { 0 }
            }
            Self::Division => 2 * product(a.bits.saturating_sub(b.bits), b.bits),
            Self::Floor => 2 * product(a.bits, a.denominator),
            Self::Product if is_dyadic => product(a.numerator, b.numerator),
            Self::Quotient if is_dyadic => 16 * area(a.numerator, b.numerator),
            _ if is_dyadic => 0,
            Self::Comparison => 2 * product(a.bits, b.bits),
            Self::Quotient => 16 * area(a.bits, b.bits),
            Self::Sum | Self::Product => 16 * (area(a.bits, b.denominator) + area(b.bits, a.denominator)),
        };
        (work + (a.bits + b.bits) / 64) / 32
    }
}

/// Whether `(numerator / denominator * 2 ** twos) ** count` has a numerator and a denominator within [`MAX_BITS`].
pub fn power_fits(numerator: &BigInt, denominator: &BigInt, twos: i64, count: u32) -> bool {
    let length = (log2(numerator) + twos.max(0) as f64).max(log2(denominator) - twos.min(0) as f64);
    length * f64::from(count) < MAX_BITS as f64
}

/// The binary logarithm of the magnitude, from its leading bits.
fn log2(value: &BigInt) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    (value.magnitude() >> dropped).to_f64().map_or(f64::INFINITY, f64::log2) + dropped as f64
}

/// Refuses a power that is too long for a coefficient.
pub fn admit_coefficient_power(base: Size, exponent: Size) -> Result<(), Excess> {
    if base.least_power_bits(exponent) > MAX_POWER_BITS { Err(Excess::PolynomialTooLarge) } else { Ok(()) }
}

/// Refuses a product of polynomials that is too large. Each gives the degree and the coefficient's bits of its terms.
pub fn admit_product(factors: [impl Iterator<Item = (usize, u64)>; 2]) -> Result<(), Excess> {
    let [(weight, degree, bits), (other_weight, other_degree, other_bits)] = factors.map(|terms| {
        terms.fold((0u64, 0, 0), |(weight, highest, longest), (degree, bits)| {
            (weight + 1 + bits / 512, degree.max(highest), bits.max(longest))
        })
    });
    let products = weight.saturating_mul(other_weight);
    let fits = products == 0
        || (products <= MAX_PRODUCTS && degree + other_degree <= MAX_DEGREE && bits + other_bits <= MAX_BITS);
    if fits { Ok(()) } else { Err(Excess::PolynomialTooLarge) }
}
