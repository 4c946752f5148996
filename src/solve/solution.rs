//! What is asked of the solver, and what it answers.

use std::fmt;

use num_rational::BigRational;

use super::Shortfall;
use crate::number::Rational;

/// What the intervals of a solution are to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Accuracy {
    /// A decimal with so many places, give or take one in the last.
    Places(u32),
    /// The same with so many significant digits.
    Significant {
        /// At least 1.
        digits: u32,
        /// The most places, without which no digit of 0 could be given.
        places: u32,
    },
    /// Of any width, with ends that have so many places. A problem with sets needs this.
    Bounds(u32),
}

/// What to compute. Start from [`Request::new`], and set the fields that you need.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Of every value.
    pub accuracy: Accuracy,
    /// The rows are at the start and after each of so many equal parts of the time; at least 1.
    pub samples: u32,
    /// The fewest [`Solution::points`], or 0 for none.
    pub points: u32,
}

impl Request {
    /// For the start and the end.
    pub fn new(accuracy: Accuracy) -> Self {
        Self { accuracy, samples: 1, points: 0 }
    }
}

/// The reals from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The lower end.
    pub low: BigRational,
    /// The upper end.
    pub high: BigRational,
}

impl Interval {
    pub(super) fn point(number: BigRational) -> Self {
        Self { low: number.clone(), high: number }
    }

    /// The middle. Unless the accuracy is [`Accuracy::Bounds`], that is the decimal which was asked for.
    pub fn centre(&self) -> BigRational {
        self.half(|high, low| high + low)
    }

    /// Half the width.
    pub fn radius(&self) -> BigRational {
        self.half(|high, low| high - low)
    }

    fn half(&self, join: fn(&Rational, &Rational) -> Rational) -> BigRational {
        join(&self.high.clone().into(), &self.low.clone().into()).div_or_zero(&2.into()).to_big()
    }
}

/// A solution exists up to this time, and there every solution has its values in these intervals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The part of the way from the start to the end, which gives the time exactly.
    pub share: BigRational,
    /// A single point if the start and the end are rational.
    pub time: Interval,
    /// One for each of the [`Problem::names`](super::Problem::names).
    pub values: Vec<Interval>,
    /// The time as the solver gave it, if it was asked to.
    pub(super) clock: Option<Interval>,
}

/// What the solver has proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The samples from the start on, of which there is one at least. If some are missing, the last row is the furthest
    /// point that was reached.
    pub rows: Vec<Row>,
    /// Rows for a picture, in order. They lie closer where the solution can turn quickly.
    pub points: Vec<Row>,
    /// Why the end was not reached, if it was not.
    pub shortfall: Option<Shortfall>,
    /// The name of the theorem that speaks of the rows and the points.
    pub theorem: &'static str,
    pub(crate) request: Request,
}

impl Solution {
    /// The row at the end, or as far as the solver got.
    ///
    /// # Panics
    ///
    /// If the rows have been taken out.
    pub fn last(&self) -> &Row {
        self.rows.last().expect("a solution has a first row")
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Places(places) => write!(f, "to place {places}"),
            Self::Significant { digits, places } => write!(f, "to significant digit {digits}, or place {places}"),
            Self::Bounds(places) => write!(f, "bounds to place {places}"),
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}, {}]", self.low, self.high)
    }
}

/// The time and then the values, with spaces between.
impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.time)?;
        self.values.iter().try_for_each(|value| write!(f, " {value}"))
    }
}

/// A line for each row, and one for the shortfall.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines = self.rows.iter().map(Row::to_string).chain(self.shortfall.iter().map(Shortfall::to_string));
        f.write_str(&lines.collect::<Vec<_>>().join("\n"))
    }
}
