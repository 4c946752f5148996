//! Places and errors in the protocol's terms: lines from 0, and columns in UTF-16 units.

use lsp_types as lsp;

use crate::{Diagnostic, Location, driver::Source};

pub fn offset(source: &Source, position: lsp::Position) -> usize {
    source.offset(position.line as usize + 1, position.character as usize, char::len_utf16).unwrap_or(source.text.len())
}

pub fn range(location: &Location) -> lsp::Range {
    let position =
        |(line, prefix): (usize, &str)| lsp::Position::new(line as u32 - 1, prefix.encode_utf16().count() as u32);
    let [start, end] = location.line_prefixes().map(position);
    lsp::Range { start, end }
}

pub fn diagnostic(diagnostic: &Diagnostic, severity: lsp::DiagnosticSeverity) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range: diagnostic.location.as_ref().map(range).unwrap_or_default(),
        severity: Some(severity),
        source: Some("mlr".to_owned()),
        message: [std::slice::from_ref(&diagnostic.message), &diagnostic.notes].concat().join("\n\n"),
        ..Default::default()
    }
}
