//! Errors as users get them.

use std::{fmt, ops::Range, sync::Arc};

use unicode_normalization::UnicodeNormalization;

use super::source::{Position, Source};
use crate::{
    elab::{DiagnosticKind, Report, limit_advice},
    kernel,
    syntax::Span,
};

/// What is wrong, where, and how to go on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What a host should tell errors by, since their words may change.
    pub kind: DiagnosticKind,
    /// One line.
    pub message: String,
    /// Paragraphs of detail: the goal, a counterexample, advice.
    pub notes: Vec<String>,
    /// `None` for an error in a run, which has no place in a text.
    pub location: Option<Location>,
}

/// A stretch of a file, or of a term that was given as text.
#[derive(Clone, PartialEq, Eq)]
pub struct Location {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Location {
    pub(crate) fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        Self { source: source.clone(), range }
    }

    /// The path as it was given, or a name in angle brackets.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The position of the first character.
    pub fn start(&self) -> Position {
        self.source.position(self.range.start)
    }

    /// The position after the last character.
    pub fn end(&self) -> Position {
        self.source.position(self.range.end)
    }

    /// The line on which the stretch starts, with its accents composed, as columns count them.
    pub fn line_text(&self) -> String {
        self.source.line(self.start().line).nfc().collect()
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// The lines of the start and the end, each up to that place.
    pub(crate) fn line_prefixes(&self) -> [(usize, &str); 2] {
        [self.range.start, self.range.end].map(|offset| self.source.line_prefix(offset))
    }
}

impl Diagnostic {
    /// Displays as the diagnostic itself does, and then each note on lines of its own.
    pub fn with_notes(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            write!(f, "{self}")?;
            self.notes.iter().try_for_each(|note| write!(f, "\n  = {}", note.replace('\n', "\n    ")))
        })
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { kind: DiagnosticKind::Invalid, message: message.into(), notes: Vec::new(), location: None }
    }

    /// Gives it a kind, unless it has one.
    pub(crate) fn of_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind: self.kind.or(kind), ..self }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn at(source: &Arc<Source>, range: Range<usize>, message: impl Into<String>) -> Self {
        Self { location: Some(Location::new(source, range)), ..Self::new(message) }
    }

    pub(super) fn in_source(Report { kind, span, message, notes, .. }: Report, source: &Arc<Source>) -> Self {
        Self { kind, notes, ..Self::at(source, span.range(), message) }
    }

    pub(super) fn interrupted(source: &Arc<Source>, span: Span) -> Self {
        Self::at(source, span.range(), "the check was interrupted here").of_kind(DiagnosticKind::Cancelled)
    }

    pub(crate) fn of_kernel(error: kernel::Error) -> Self {
        let plain = Self::new(error.to_string()).of_kind(DiagnosticKind::of_kernel(&error));
        limit_advice(&error).into_iter().fold(plain, Self::note)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file(), self.start())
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
