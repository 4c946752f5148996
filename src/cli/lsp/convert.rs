//! Places and errors in the protocol's terms: lines from 0, and columns in UTF-16 units.

use serde_json::{Value, json};

use super::wire::{Answer, Code};
use crate::{
    Diagnostic, Location,
    driver::{Source, workbench::Report},
};

const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy)]
enum Severity {
    Error = 1,
    Warning = 2,
}

/// What the editor counts at the start of the first line, and we do not: a byte-order mark, if it has kept one.
#[derive(Clone, Copy, Default)]
pub struct Margin(usize);

impl Margin {
    pub fn of(text: &str) -> Self {
        Self(text.starts_with(BYTE_ORDER_MARK).into())
    }

    fn on_line(self, line: usize) -> usize {
        if line == 1 { self.0 } else { 0 }
    }

    pub fn offset(self, source: &Source, position: &Value) -> Answer<usize> {
        let number = |name| position[name].as_u64().map(|number| number.min(i32::MAX as u64) as usize);
        let (line, column) = (number("line").zip(number("character")))
            .ok_or_else(|| Code::InvalidParams.because("a position needs a `line` and a `character`, from 0"))?;
        let column = column.saturating_sub(self.on_line(line + 1));
        Ok(source.offset(line + 1, column, char::len_utf16).unwrap_or(source.text.len()))
    }

    fn between(self, places: [(usize, &str); 2]) -> Value {
        let [start, end] = places.map(
            |(line, prefix)| json!({"line": line - 1, "character": self.on_line(line) + prefix.encode_utf16().count()}),
        );
        json!({"start": start, "end": end})
    }

    pub fn range(self, location: &Location) -> Value {
        self.between(location.line_prefixes())
    }

    pub fn diagnostics(self, report: &Report) -> Vec<Value> {
        let entry = |diagnostic: &Diagnostic, severity: Severity| {
            json!({
                "range": diagnostic.location.as_ref().map_or_else(|| self.between([(1, ""); 2]), |it| self.range(it)),
                "severity": severity as u8,
                "source": "mlr",
                "message": ([std::slice::from_ref(&diagnostic.message), &diagnostic.notes].concat().join("\n\n")),
            })
        };
        let errors = report.errors.iter().map(|error| entry(error, Severity::Error));
        errors.chain(report.warnings.iter().map(|warning| entry(warning, Severity::Warning))).collect()
    }
}

/// We ask for whole texts, but an editor that sends a part is understood too.
pub fn changed(text: &str, change: &Value) -> Answer<String> {
    let new = change["text"].as_str().ok_or_else(|| Code::InvalidParams.because("a change needs a `text`"))?;
    if change["range"].is_null() {
        return Ok(new.to_owned());
    }
    let (source, margin) = (Source::new("", text), Margin::of(text));
    let [start, end] = ["start", "end"].map(|side| margin.offset(&source, &change["range"][side]));
    let (start, mark) = (start?, BYTE_ORDER_MARK.to_string().repeat(margin.0));
    Ok([&mark, &source.text[..start], new, &source.text[end?.max(start)..]].concat())
}
