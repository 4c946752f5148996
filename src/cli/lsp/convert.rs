//! Places and errors in the protocol's terms: lines from 0, and columns in UTF-16 units.

use serde_json::{Value, from_value, json};

use crate::{Diagnostic, Location, driver::Source};

#[derive(Clone, Copy)]
pub enum Severity {
    Error = 1,
    Warning = 2,
}

pub fn offset(source: &Source, position: &Value) -> serde_json::Result<usize> {
    let number = |name| from_value::<u32>(position[name].clone()).map(|number| number as usize);
    Ok(source.offset(number("line")? + 1, number("character")?, char::len_utf16).unwrap_or(source.text.len()))
}

fn between(places: [(usize, &str); 2]) -> Value {
    let [start, end] =
        places.map(|(line, prefix)| json!({"line": line - 1, "character": prefix.encode_utf16().count()}));
    json!({"start": start, "end": end})
}

pub fn range(location: &Location) -> Value {
    between(location.line_prefixes())
}

pub fn diagnostic(diagnostic: &Diagnostic, severity: Severity) -> Value {
    json!({
        "range": diagnostic.location.as_ref().map_or_else(|| between([(1, ""); 2]), range),
        "severity": severity as u8,
        "source": "mlr",
        "message": ([std::slice::from_ref(&diagnostic.message), &diagnostic.notes].concat().join("\n\n")),
    })
}
