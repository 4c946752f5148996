//! Errors as users get them.

use std::{fmt, sync::Arc};

use super::source::{Position, Source};
use crate::fault::Report;

/// What is wrong, where, and how to go on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    pub message: String,
    /// Paragraphs of detail: the goal, a counterexample, advice.
    pub notes: Vec<String>,
    pub location: Option<Location>,
}

/// A stretch of a file, or of a term that was given as text.
#[derive(Clone)]
pub struct Location {
    source: Arc<Source>,
    start: Position,
    end: Position,
}

impl Location {
    pub fn file(&self) -> &str {
        &self.source.name
    }

    pub fn start(&self) -> Position {
        self.start
    }

    /// The position after the last character.
    pub fn end(&self) -> Position {
        self.end
    }

    /// The line on which the stretch starts.
    pub fn line_text(&self) -> &str {
        self.source.line(self.start.line)
    }
}

impl Diagnostic {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), notes: Vec::new(), location: None }
    }

    pub(super) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(super) fn in_source(Report { span, message, notes }: Report, source: &Arc<Source>) -> Self {
        let (start, end) = (source.position(span.range().start), source.position(span.range().end));
        Self { message, notes, location: Some(Location { source: source.clone(), start, end }) }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.start.line, self.start.column)
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
