//! The sorts of error that a host can tell apart.

use std::{fmt, io};

use crate::{guard::Excess, kernel::Error};

/// What a [`Diagnostic`](crate::Diagnostic) is about. It displays as its name in small letters, such as `unknown-name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A text does not parse.
    Syntax,
    /// A name or a type is not declared.
    UnknownName,
    /// A declaration, term, problem or request is ill-typed, or refused for a reason that has no other kind.
    Invalid,
    /// An import is missing, cannot be read, or forms a cycle.
    Import,
    /// A file that the command line names cannot be read.
    Unreadable,
    /// A tactic fails, a goal is left open, or the kernel refuses a proof.
    Proof,
    /// A proof has an `admit`, and holes are not allowed.
    Admit,
    /// An `axiom` is declared, and axioms are not allowed.
    Axiom,
    /// What is asked for rests on a proof or a declaration that has failed.
    Unproved,
    /// A theorem has no program, or none that is proved sound.
    Extraction,
    /// A premise of a theorem is false of the arguments.
    Premise,
    /// A program cannot be written in another language.
    Export,
    /// A result is no [`Value`](crate::Value), or a value does not fit a Rust type.
    Conversion,
    /// The solver cannot follow a solution any further.
    Unsolved,
    /// [`Limits::time`](crate::Limits::time) ran out.
    Timeout,
    /// [`Options::cancel`](crate::Options::cancel) was raised.
    Cancelled,
    /// Another of the [`Limits`](crate::Limits) was passed, or a fixed bound on size.
    Limit,
    /// It is no error.
    Warning,
}

impl DiagnosticKind {
    pub(crate) fn of_kernel(error: &Error) -> Self {
        match error {
            Error::Limit(Excess::OutOfTime(_)) => Self::Timeout,
            Error::Limit(Excess::Cancelled) => Self::Cancelled,
            Error::Limit(_) | Error::RulesTooComplex => Self::Limit,
            _ => Self::Invalid,
        }
    }

    pub(crate) fn of_reading(error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::FileTooLarge { Self::Limit } else { Self::Invalid }
    }

    /// The kind that was given nearest to the cause stays, so that a time-out in a proof is no failed proof.
    pub(crate) fn or(self, outer: Self) -> Self {
        if self == Self::Invalid { outer } else { self }
    }
}

impl fmt::Display for DiagnosticKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Syntax => "syntax",
            Self::UnknownName => "unknown-name",
            Self::Invalid => "invalid",
            Self::Import => "import",
            Self::Unreadable => "unreadable",
            Self::Proof => "proof",
            Self::Admit => "admit",
            Self::Axiom => "axiom",
            Self::Unproved => "unproved",
            Self::Extraction => "extraction",
            Self::Premise => "premise",
            Self::Export => "export",
            Self::Conversion => "conversion",
            Self::Unsolved => "unsolved",
            Self::Timeout => "timeout",
            Self::Cancelled => "cancelled",
            Self::Limit => "limit",
            Self::Warning => "warning",
        })
    }
}
