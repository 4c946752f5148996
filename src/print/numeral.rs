//! Numbers as text.

use std::fmt;

use num_bigint::BigInt;

use super::{Names, form::Level};
use crate::{
    kernel::{Numeric, Type},
    number::Rational,
};

/// The largest number that is written with constructors, and the most decimal places.
const MAX_LENGTH: usize = 1_000_000;

/// How numbers are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Numerals {
    /// Exactly, as `-3/4`.
    #[default]
    Fractions,
    /// Rounded to the nearest number with this many places. Integers stay as they are unless their type is `rat`.
    Decimals(u32),
    /// Natural numbers as `Succ (Succ Zero)`.
    Constructors,
}

impl fmt::Display for Numerals {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fractions => f.write_str("fractions"),
            Self::Decimals(places) => write!(f, "decimals to place {places}"),
            Self::Constructors => f.write_str("constructors"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TooLong {
    #[error("a number above {MAX_LENGTH} is too long to write with constructors; print it in digits")]
    Constructors,
    #[error("at most {MAX_LENGTH} decimal places can be printed")]
    Decimals,
}

impl Numerals {
    /// The text of `number` at the static type `ty`, and how tightly it binds.
    pub(super) fn spell(
        self,
        number: &Rational,
        ty: Option<&Type>,
        names: &dyn Names,
    ) -> Result<(String, Level), TooLong> {
        let least = Numeric::of(number);
        match (self, ty.and_then(Type::numeric).map(|numeric| numeric.max(least))) {
            (Self::Constructors, Some(Numeric::Pos | Numeric::Nat)) => constructors(number, names),
            (Self::Decimals(places), numeric) if numeric.unwrap_or(least) == Numeric::Rat => rounded(number, places),
            _ => Ok(fraction(number)),
        }
    }
}

pub(super) fn fraction(number: &Rational) -> (String, Level) {
    let level = match Numeric::of(number) {
        Numeric::Rat => Level::Product,
        Numeric::Int => Level::Signed,
        Numeric::Nat | Numeric::Pos => Level::Atom,
    };
    (number.to_string(), level)
}

fn constructors(number: &Rational, names: &dyn Names) -> Result<(String, Level), TooLong> {
    let count = number.to_i64().and_then(|count| usize::try_from(count).ok()).filter(|&count| count <= MAX_LENGTH);
    let [zero, successor] = [0, 1].map(|index| names.numeral(Numeric::Nat, index));
    Ok(match count.ok_or(TooLong::Constructors)?.checked_sub(1) {
        None => (zero, Level::Atom),
        Some(outer) => {
            let opening = format!("{successor} (").repeat(outer);
            (format!("{opening}{successor} {zero}{}", ")".repeat(outer)), Level::Application)
        }
    })
}

fn rounded(number: &Rational, places: u32) -> Result<(String, Level), TooLong> {
    if places as usize > MAX_LENGTH {
        return Err(TooLong::Decimals);
    }
    let text = decimal(number, places);
    let level = if text.starts_with('-') { Level::Signed } else { Level::Atom };
    Ok((text, level))
}

/// The nearest number with so many places. Ties round away from zero.
pub fn decimal(number: &Rational, places: u32) -> String {
    let (length, scale) = (places as usize, Rational::from(BigInt::from(10).pow(places)));
    let rounded = (&(&number.abs() * &scale) + &Rational::ONE.div_or_zero(&2.into())).floor();
    let digits = rounded.to_string();
    let mut text = "0".repeat((length + 1).saturating_sub(digits.len())) + &digits;
    if length > 0 {
        text.insert(text.len() - length, '.');
    }
    if number.is_negative() && !rounded.is_zero() { format!("-{text}") } else { text }
}
