//! Intervals as text. Nothing is rounded here: the theory has chosen every digit.

use crate::{
    number::Rational,
    print::decimal,
    solve::{Accuracy, Interval},
};

/// A value with more zeros after the point is written with an exponent.
const MAX_LEADING_ZEROS: i64 = 3;

/// A decimal that is within one unit of its last digit, or the two ends.
pub fn cells(value: &Interval, accuracy: Accuracy) -> Vec<String> {
    match accuracy {
        Accuracy::Places(places) => vec![decimal(&value.centre().into(), places)],
        Accuracy::Significant { .. } => vec![significant(value)],
        Accuracy::Bounds(places) => [&value.low, &value.high].map(|end| decimal(&end.clone().into(), places)).into(),
    }
}

/// The power of ten that is the radius.
pub fn last_place(value: &Interval) -> i64 {
    let radius = value.radius();
    radius.numer().to_string().len() as i64 - radius.denom().to_string().len() as i64
}

/// A power of ten, written out.
pub fn unit(place: i64) -> String {
    let zeros = |count: i64| "0".repeat(count as usize);
    if place < 0 { format!("0.{}1", zeros(-place - 1)) } else { format!("1{}", zeros(place)) }
}

/// An exponent is used where zeros would hide the digits, or pass for digits.
fn significant(value: &Interval) -> String {
    let (centre, place) = (Rational::from(value.centre()), last_place(value));
    let digits = centre.div_or_zero(&value.radius().into()).abs().to_string();
    let exponent = place + digits.len() as i64 - 1;
    if place <= 0 && -exponent - 1 <= MAX_LEADING_ZEROS {
        return decimal(&centre, place.unsigned_abs() as u32);
    }
    let (sign, (first, rest)) = (if centre.is_negative() { "-" } else { "" }, digits.split_at(1));
    format!("{sign}{first}{}{rest}e{exponent}", if rest.is_empty() { "" } else { "." })
}
