//! What is wrong with a theory, and where.

use super::DiagnosticKind;
use crate::syntax::{Span, SyntaxError};

#[derive(Clone, Debug)]
pub enum Fault {
    Error(Box<Report>),
    /// The consequence of an error that has been reported already.
    Echo,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub kind: DiagnosticKind,
    pub span: Span,
    pub message: String,
    /// Paragraphs shown below the source line: details, the goal, a way forward.
    pub notes: Vec<String>,
    /// A name that the file does not see, but that an import might bring.
    pub unknown: Option<String>,
}

pub type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let kind = DiagnosticKind::Invalid;
        Self::Error(Box::new(Report { kind, span, message: message.into(), notes: Vec::new(), unknown: None }))
    }

    /// Gives it a kind, unless it has one.
    pub fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        if let Self::Error(report) = &mut self {
            report.kind = report.kind.or(kind);
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        if let Self::Error(report) = &mut self {
            report.notes.push(note.into());
        }
        self
    }

    pub fn unknown(mut self, name: &str) -> Self {
        if let Self::Error(report) = &mut self {
            report.unknown = Some(name.to_owned());
        }
        self.of_kind(DiagnosticKind::UnknownName)
    }

    /// Names the theorem in whose proof the error is.
    pub fn within(mut self, theorem: &str) -> Self {
        if let Self::Error(report) = &mut self {
            report.message = format!("in `{theorem}`: {}", report.message);
        }
        self.of_kind(DiagnosticKind::Proof)
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Self {
        let kind = if error.is_past_bounds { DiagnosticKind::Limit } else { DiagnosticKind::Syntax };
        Self::new(error.span, error.message).of_kind(kind)
    }
}
