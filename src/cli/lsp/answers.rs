//! Hover, go to definition, completion and outline.

use std::{fs, path::PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{convert::range, uri::Uri};
use crate::driver::workbench::{Definition, Document, Symbol, SymbolKind};

/// Copies of the compiled-in theories, for the editor to open. They last as long as the server.
#[derive(Default)]
pub struct Library(Option<TempDir>);

impl Library {
    fn copy(&mut self, name: &str, text: &str) -> Option<PathBuf> {
        if self.0.is_none() {
            self.0 = TempDir::with_prefix("mlr-library-").ok();
        }
        let path = self.0.as_ref()?.path().join(name);
        if !path.exists() {
            fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, text)).ok()?;
        }
        Some(path)
    }
}

/// A fence longer than any run of backquotes in the text, so that the text stays text.
fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}mlg\n{text}\n{fence}")
}

pub fn hover(document: &Document, offset: usize) -> Option<Value> {
    let name = document.describe_at(offset);
    let parts: Vec<String> = name.into_iter().chain(document.goals_at(offset).map(|goals| goals.to_string())).collect();
    let value = parts.iter().map(|part| fenced(part)).collect::<Vec<_>>().join("\n\n---\n\n");
    (!parts.is_empty()).then(|| json!({"contents": {"kind": "markdown", "value": value}}))
}

pub fn definition(document: &Document, own: &Uri, offset: usize, library: &mut Library) -> Option<Value> {
    let Definition { location, path, text } = document.definition_at(offset)?;
    let uri = match path {
        _ if location.file() == document.source().name => own.clone(),
        Some(path) => Uri::of_file(path),
        None => Uri::of_file(&library.copy(location.file().strip_prefix("<bundled>/")?, text)?),
    };
    Some(json!({"uri": uri.0, "range": range(&location)}))
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
fn kinds(kind: SymbolKind) -> (u8, u8) {
    match kind {
        SymbolKind::Type => (13, 10),
        SymbolKind::Constructor => (4, 9),
        SymbolKind::Function => (3, 12),
        SymbolKind::Predicate => (8, 11),
        SymbolKind::Fact => (21, 14),
        SymbolKind::Variable => (6, 13),
        SymbolKind::Keyword => (14, 20),
    }
}

fn with_detail(mut item: Value, detail: Option<String>) -> Value {
    if let Some(detail) = detail {
        item["detail"] = detail.split_whitespace().collect::<Vec<_>>().join(" ").into();
    }
    item
}

pub fn completions(document: &Document, offset: usize) -> Value {
    let before = &document.source().text[..offset];
    let prefix = &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'').len()..];
    let item = |Symbol { name, kind, detail }| with_detail(json!({"label": name, "kind": kinds(kind).0}), detail);
    document.completions(offset, prefix).into_iter().map(item).collect()
}

pub fn outline(document: &Document) -> Value {
    let entry = |(Symbol { name, kind, detail }, [own, whole]): (Symbol, [crate::Location; 2])| {
        let entry = json!({"name": name, "kind": kinds(kind).1, "range": range(&whole), "selectionRange": range(&own)});
        with_detail(entry, detail)
    };
    document.outline().into_iter().map(entry).collect()
}
