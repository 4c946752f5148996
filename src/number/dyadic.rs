//! A word times a power of two. Each operation gives `None` where its result has no such form that is quick to find.

use std::cmp::Ordering;

/// `mantissa * 2 ** exponent`. The exponent is 0 for an integer that fits, and else the mantissa is odd.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dyadic {
    pub(super) mantissa: i64,
    pub(super) exponent: i32,
}

/// `mantissa * 2 ** count`, if it fits.
#[inline(always)]
pub(super) fn shifted(mantissa: i64, count: u32) -> Option<i64> {
    mantissa.checked_shl(count).filter(|result| result >> count == mantissa)
}

impl Dyadic {
    #[inline(always)]
    pub fn parts(self) -> (i64, i32) {
        (self.mantissa, self.exponent)
    }

    #[inline(always)]
    pub fn new(mantissa: i64, exponent: i32) -> Option<Self> {
        if exponent == 0 || mantissa == 0 {
            return Some(Self { mantissa, exponent: 0 });
        }
        let twos = mantissa.trailing_zeros();
        let (mantissa, exponent) = (mantissa >> twos, exponent.checked_add_unsigned(twos)?);
        let integer = u32::try_from(exponent).ok().and_then(|count| shifted(mantissa, count));
        Some(integer.map_or(Self { mantissa, exponent }, |mantissa| Self { mantissa, exponent: 0 }))
    }

    /// The mantissas at a common exponent, and that exponent.
    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i64, i64, i32)> {
        let ((a, s), (b, t)) = ((self.mantissa, self.exponent), (other.mantissa, other.exponent));
        Some(match s.cmp(&t) {
            Ordering::Equal => (a, b, s),
            Ordering::Less => (a, shifted(b, t.abs_diff(s))?, s),
            Ordering::Greater => (shifted(a, s.abs_diff(t))?, b, t),
        })
    }

    /// The `k` for which this number is `2 ** k`.
    #[inline(always)]
    pub fn exact_log2(self) -> Option<i32> {
        let is_power = self.mantissa > 0 && self.mantissa & (self.mantissa - 1) == 0;
        self.exponent.checked_add_unsigned(self.mantissa.trailing_zeros()).filter(|_| is_power)
    }

    /// This number times `2 ** twos`.
    #[inline(always)]
    pub fn scaled(self, twos: i32) -> Option<Self> {
        Self::new(self.mantissa, self.exponent.checked_add(twos)?)
    }

    #[inline(always)]
    pub fn sum(self, other: Self) -> Option<Self> {
        let (a, b, exponent) = self.aligned(other)?;
        Self::new(a.checked_add(b)?, exponent)
    }

    #[inline(always)]
    pub fn difference(self, other: Self) -> Option<Self> {
        let (a, b, exponent) = self.aligned(other)?;
        Self::new(a.checked_sub(b)?, exponent)
    }

    #[inline(always)]
    pub fn product(self, other: Self) -> Option<Self> {
        Self::new(self.mantissa.checked_mul(other.mantissa)?, self.exponent.checked_add(other.exponent)?)
    }

    #[inline(always)]
    pub fn negation(self) -> Option<Self> {
        Self::new(self.mantissa.checked_neg()?, self.exponent)
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        Self { mantissa: self.mantissa >> -self.exponent.clamp(-63, 0), exponent: self.exponent.max(0) }
    }

    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.aligned(other).map(|(a, b, _)| a.cmp(&b))
    }
}
