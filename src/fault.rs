//! What is wrong with a theory, and where.

use crate::syntax::{Span, SyntaxError};

#[derive(Clone, Debug)]
pub enum Fault {
    Error(Box<Report>),
    /// The consequence of an error that has been reported already.
    Echo,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub span: Span,
    pub message: String,
    /// Paragraphs shown below the source line: details, the goal, a way forward.
    pub notes: Vec<String>,
}

pub type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self::Error(Box::new(Report { span, message: message.into(), notes: Vec::new() }))
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        if let Self::Error(report) = &mut self {
            report.notes.push(note.into());
        }
        self
    }

    /// Names the theorem in whose proof the error is.
    pub fn within(mut self, theorem: &str) -> Self {
        if let Self::Error(report) = &mut self {
            report.message = format!("in `{theorem}`: {}", report.message);
        }
        self
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Self {
        Self::new(error.span, error.message)
    }
}
