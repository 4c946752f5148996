//! Hover, go to definition, completion and outline.

use std::{fs, path::PathBuf};

use lsp_types::{self as lsp, CompletionItemKind as Item, SymbolKind as Outline, Url};
use tempfile::TempDir;

use super::convert::range;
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

pub fn hover(document: &Document, offset: usize) -> Option<lsp::Hover> {
    let name = document.describe_at(offset);
    let parts: Vec<String> = name.into_iter().chain(document.goals_at(offset).map(|goals| goals.to_string())).collect();
    let value = parts.iter().map(|part| fenced(part)).collect::<Vec<_>>().join("\n\n---\n\n");
    let contents = lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value });
    (!parts.is_empty()).then_some(lsp::Hover { contents, range: None })
}

pub fn definition(document: &Document, own: &Url, offset: usize, library: &mut Library) -> Option<lsp::Location> {
    let Definition { location, path, text } = document.definition_at(offset)?;
    let uri = match path {
        _ if location.file() == document.source().name => own.clone(),
        Some(path) => Url::from_file_path(path).ok()?,
        None => Url::from_file_path(library.copy(location.file().strip_prefix("<bundled>/")?, text)?).ok()?,
    };
    Some(lsp::Location { uri, range: range(&location) })
}

fn kinds(kind: SymbolKind) -> (Item, Outline) {
    match kind {
        SymbolKind::Type => (Item::ENUM, Outline::ENUM),
        SymbolKind::Constructor => (Item::CONSTRUCTOR, Outline::CONSTRUCTOR),
        SymbolKind::Function => (Item::FUNCTION, Outline::FUNCTION),
        SymbolKind::Predicate => (Item::INTERFACE, Outline::INTERFACE),
        SymbolKind::Fact => (Item::CONSTANT, Outline::CONSTANT),
        SymbolKind::Variable => (Item::VARIABLE, Outline::VARIABLE),
        SymbolKind::Keyword => (Item::KEYWORD, Outline::KEY),
    }
}

fn one_line(text: String) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn completions(document: &Document, offset: usize) -> Vec<lsp::CompletionItem> {
    let before = &document.source().text[..offset];
    let prefix = &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'').len()..];
    let item = |Symbol { name, kind, detail }| lsp::CompletionItem {
        label: name,
        kind: Some(kinds(kind).0),
        detail: detail.map(one_line),
        ..Default::default()
    };
    document.completions(offset, prefix).into_iter().map(item).collect()
}

#[expect(deprecated, reason = "the protocol's type still has the field `deprecated`")]
pub fn outline(document: &Document) -> Vec<lsp::DocumentSymbol> {
    let entry = |(Symbol { name, kind, detail }, [own, whole]): (Symbol, [crate::Location; 2])| lsp::DocumentSymbol {
        name,
        detail: detail.map(one_line),
        kind: kinds(kind).1,
        tags: None,
        deprecated: None,
        range: range(&whole),
        selection_range: range(&own),
        children: None,
    };
    document.outline().into_iter().map(entry).collect()
}
