//! Why a run did not reach its end, in words.

use std::{fmt, time::Duration};

use super::{
    Problem,
    expr::{Expr, Origin, parts},
};
use crate::{
    driver::{Diagnostic, DiagnosticKind, Value},
    guard::Excess,
    kernel::Error,
};

/// The most characters of a subexpression that a message quotes.
const QUOTED: usize = 60;

/// Why a solution stops short. Nothing is proved of this.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The kind.
    pub cause: Cause,
    /// In words, with advice, and with the place in the problem if there is one.
    pub explanation: Diagnostic,
}

/// The kinds of [`Shortfall`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The steps have become tiny, as they do where a solution blows up.
    Stalls,
    /// The end is too many steps away.
    TooFar,
    /// Errors grow more than precision can make up for.
    TooSensitive,
    /// The set of solutions has spread too far to be followed.
    TooWide,
    /// The operand of a function is at the edge of its domain.
    Leaves,
    /// It cannot be told whether the end lies before or after the start.
    Unordered,
    /// The time, the memory or another of the [`Limits`](crate::Limits) ran out.
    Limit,
    /// [`Options::cancel`](crate::Options::cancel) was raised.
    Cancelled,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.explanation.fmt(f)
    }
}

impl std::error::Error for Shortfall {}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Stalls => "the steps shrink to almost nothing",
            Self::TooFar => "the end is too many steps away",
            Self::TooSensitive => "errors grow too quickly",
            Self::TooWide => "the set of solutions spreads too far",
            Self::Leaves => "an operand is at the edge of its domain",
            Self::Unordered => "the end may lie before or after the start",
            Self::Limit => "a limit was reached",
            Self::Cancelled => "the run was cancelled",
        })
    }
}

impl Shortfall {
    /// The theory's `trouble`, or the `obstacle` of Euler's method. Once the run has started, `time` is `= 0.5`.
    pub(super) fn of(trouble: &Value, problem: &Problem, time: Option<&str>) -> Self {
        let at = time.map_or("the start".to_owned(), |time| format!("{} {time}", problem.time_name()));
        let (cause, message, advice) = match parts(trouble) {
            ("Leaves", [call]) => return Self::leaves(problem.origin(call), time.map(|_| &*at)),
            ("Stalls" | "Shrinking", _) => (
                Cause::Stalls,
                format!("the steps shrink to almost nothing near {at}"),
                "the solution may blow up there, or change very quickly; ask for an earlier end",
            ),
            ("TooFar" | "Distant", _) => (
                Cause::TooFar,
                format!("at {at} the end is too many steps away"),
                "the solution can change quickly for so long a time, as in a stiff problem; ask for a nearer end",
            ),
            ("Refused", _) => (
                Cause::TooFar,
                format!("from {at} on, the method would need too many steps"),
                "ask for fewer digits or a nearer end, or leave out `--method`",
            ),
            ("TooWide", _) => (
                Cause::TooWide,
                format!("after {at} the set of solutions spreads too far to be followed"),
                "ask for a nearer end, or split the sets and solve for each part",
            ),
            ("Unordered", _) => (
                Cause::Unordered,
                "it cannot be told whether the end lies before or after the start".to_owned(),
                "if they are the same time, write it in the same way",
            ),
            _ => (
                Cause::TooSensitive,
                format!("from {at} on, the bound on the error is too large at every precision that was tried"),
                "ask for fewer digits or a nearer end",
            ),
        };
        Self { cause, explanation: unsolved(message, advice) }
    }

    fn leaves(call: Option<(&Expr, &Origin)>, at: Option<&str>) -> Self {
        let name = call.map_or("a function".to_owned(), |(_, origin)| {
            origin.name.clone().unwrap_or_else(|| quoted(origin.location.text()))
        });
        let message = match at {
            _ if call.is_some_and(|(operand, _)| !operand.reaches(0)) => {
                format!("{name} cannot be shown to have a value")
            }
            Some(at) => format!("near {at} the solution leaves the domain of {name}, or may not be unique"),
            None => format!("the start is not inside the domain of {name}, so there may be no solution, or many"),
        };
        let advice = "a divisor must stay away from 0, and the operand of a root or a logarithm above 0";
        let location = call.map(|(_, origin)| origin.location.clone());
        Self { cause: Cause::Leaves, explanation: Diagnostic { location, ..unsolved(message, advice) } }
    }

    pub(super) fn out_of_time(limit: Duration) -> Self {
        Self { cause: Cause::Limit, explanation: Diagnostic::of_kernel(Error::Limit(Excess::OutOfTime(limit))) }
    }
}

fn unsolved(message: String, advice: &str) -> Diagnostic {
    Diagnostic::new(message).of_kind(DiagnosticKind::Unsolved).note(advice)
}

fn quoted(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match text.char_indices().nth_back(QUOTED) {
        // A quotient has its divisor at the end.
        Some((offset, _)) => format!("`… {}`", &text[offset..]),
        None => format!("`{text}`"),
    }
}
