//! The times of a problem, exactly and in words.

use num_bigint::BigInt;

use super::{Row, expr::Expr};
use crate::{number::Rational, print::decimal};

/// The fewest places of a time in a message.
const MESSAGE_PLACES: u32 = 9;

#[derive(Clone)]
pub struct Instant {
    pub(super) expr: Expr,
    /// As it was typed.
    pub(super) text: String,
}

#[derive(Clone)]
pub struct Times {
    pub(super) begin: Instant,
    pub(super) finish: Instant,
}

impl Times {
    /// Both, if they are rational.
    pub fn rational(&self) -> Option<(&Rational, &Rational)> {
        self.begin.expr.rational().zip(self.finish.expr.rational())
    }

    /// The time at a share of the way, if it is known to be rational.
    pub fn at(&self, share: &Rational) -> Option<Rational> {
        match self.rational() {
            Some((begin, finish)) => Some(begin + &(share * &(finish - begin))),
            None => self.end_at(share)?.expr.rational().cloned(),
        }
    }

    fn end_at(&self, share: &Rational) -> Option<&Instant> {
        if share.is_zero() { Some(&self.begin) } else { share.is_one().then_some(&self.finish) }
    }

    /// The time at a share of the way, as a fraction or in the terms of the problem.
    pub fn formula(&self, share: &Rational) -> String {
        let [begin, finish] = [&self.begin.text, &self.finish.text];
        match (self.at(share), self.end_at(share)) {
            (Some(time), _) => time.to_string(),
            (_, Some(end)) => end.text.clone(),
            _ if self.begin.expr.rational().is_some_and(Rational::is_zero) => format!("{share} * ({finish})"),
            _ => format!("{} * ({begin}) + {share} * ({finish})", &Rational::ONE - share),
        }
    }

    /// The same, but a decimal where one is exact.
    pub fn exact(&self, share: &Rational) -> String {
        self.at(share).and_then(|time| exact_decimal(&time)).unwrap_or_else(|| self.formula(share))
    }

    /// `= 0.5` or `≈ 3.14`, in a few places. A rational time is rounded so that it claims no more than was reached.
    pub fn reached(&self, row: &Row) -> String {
        let share = row.share.clone().into();
        match (self.rational(), self.at(&share)) {
            (Some((begin, _)), Some(time)) => format!("= {}", towards(&time, begin)),
            _ if share.is_zero() => format!("= {}", self.exact(&share)),
            _ => format!("≈ {}", without_zeros(decimal(&row.time.centre().into(), MESSAGE_PLACES))),
        }
    }
}

pub fn without_zeros(text: String) -> String {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

pub fn decimal_length(bits: u64) -> u32 {
    (bits as f64 * std::f64::consts::LOG10_2) as u32
}

pub(super) fn towards(time: &Rational, start: &Rational) -> String {
    let way = (time - start).to_big();
    let places = MESSAGE_PLACES + decimal_length(way.denom().bits().saturating_sub(way.numer().bits()));
    let scale = Rational::from(BigInt::from(10).pow(places) * if time < start { -1 } else { 1 });
    without_zeros(decimal(&(time * &scale).floor().div_or_zero(&scale), places))
}

pub fn exact_decimal(number: &Rational) -> Option<String> {
    // A denominator of twos and fives divides ten to its own length.
    let places = u32::try_from(number.denominator().bits()).ok()?;
    let scale = Rational::from(10).pow(&i64::from(places).into()).ok()?;
    (number * &scale).is_integer().then(|| without_zeros(decimal(number, places)))
}
