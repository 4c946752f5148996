//! Powers, which are refused before they are computed if they would be too large.

use num_traits::Pow;

use super::{Big, Dyadic, MAX_BITS, Parity, Rational, TooLarge, big::log2};

impl Rational {
    /// The power with an integer exponent of either sign, where `0 ** 0 = 1` and `0 ** -k = 0`.
    #[inline]
    pub fn pow(&self, exponent: &Self) -> Result<Self, TooLarge> {
        match (self.to_i64(), exponent.to_i64()) {
            (Some(2), Some(count)) if count.unsigned_abs() < MAX_BITS => {
                Dyadic::new(1, count as i32).map(Self::from).ok_or(TooLarge)
            }
            _ => self.general_pow(exponent),
        }
    }

    /// A lower bound on the bits of a power, found without computing it. [`Self::pow`] refuses longer exponents itself.
    pub fn least_power_bits(&self, exponent: &Self) -> u64 {
        (self.bits() - 1).saturating_mul(exponent.to_i64().map_or(0, i64::unsigned_abs))
    }

    fn general_pow(&self, exponent: &Self) -> Result<Self, TooLarge> {
        debug_assert!(exponent.is_integer());
        match self.to_i64() {
            _ if exponent.is_zero() => return Ok(Self::ONE),
            Some(-1) if exponent.halve().1 == Parity::Even => return Ok(Self::ONE),
            Some(-1..=1) => return Ok(self.clone()),
            _ => {}
        }
        let count = exponent.abs().to_i64().and_then(|count| u32::try_from(count).ok()).ok_or(TooLarge)?;
        let base = if exponent.is_negative() { Self::ONE.div_or_zero(self) } else { self.clone() };
        if let Some(power) = base.to_i64().and_then(|base| base.checked_pow(count)) {
            return Ok(power.into());
        }
        let Big { numerator, denominator, exponent: twos } = base.as_big();
        let length = (log2(&numerator) + twos.max(0) as f64).max(log2(&denominator) - twos.min(0) as f64);
        if length * f64::from(count) >= MAX_BITS as f64 {
            return Err(TooLarge);
        }
        // Powers of coprime numbers are coprime.
        let [(numerator, above), (denominator, below)] = [numerator, denominator].map(|part| {
            let twos = part.trailing_zeros().unwrap_or(0);
            (Pow::pow(&*part >> twos, count), twos.cast_signed())
        });
        Ok(Self::from_big(Big::new(numerator, denominator, (twos + above - below) * i64::from(count))))
    }
}
