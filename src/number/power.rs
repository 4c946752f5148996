//! Powers, which are refused before they are computed if they would be too large.

use num_traits::Pow;

use super::{Big, Dyadic, Parity, Rational, TooLarge};
use crate::guard::{MAX_BITS, cost::power_fits};

impl Rational {
    /// The power with an integer exponent of either sign, where `0 ** 0 = 1` and `0 ** -k = 0`.
    #[inline]
    pub fn pow(&self, exponent: &Self) -> Result<Self, TooLarge> {
        match (self.to_i64(), exponent.to_i64()) {
            (Some(2), Some(count)) if count.unsigned_abs() < MAX_BITS => {
                i32::try_from(count).ok().and_then(|count| Dyadic::new(1, count)).map(Self::from).ok_or(TooLarge)
            }
            _ => self.general_pow(exponent),
        }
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
        if !power_fits(&numerator, &denominator, twos, count) {
            return Err(TooLarge);
        }
        // Powers of coprime numbers are coprime.
        let [(numerator, above), (denominator, below)] = [numerator, denominator].map(|part| {
            let twos = part.trailing_zeros().unwrap_or(0);
            (Pow::pow(&*part >> twos, count), twos.cast_signed())
        });
        let twos = (twos + above - below).checked_mul(count.into()).ok_or(TooLarge)?;
        Ok(Self::from_big(Big::new(numerator, denominator, twos)))
    }
}
