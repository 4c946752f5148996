//! Go to definition, completion and outline.

use serde_json::{Value, json};

use super::{requests::Question, wire::Answer};
use crate::driver::workbench::{Symbol, SymbolKind};

/// The `CompletionItemKind` for an editor that knows no other that fits.
const VALUE_KIND: u8 = 12;

pub fn definition(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let Some(definition) = document.definition_at(offset) else { return Ok(Value::Null) };
    if definition.location.file() == document.source().name {
        return Ok(json!({"uri": question.uri()?.0, "range": question.margin()?.range(&definition.location)}));
    }
    Ok(question.workspace.location(&definition).into())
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

pub fn completions(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let before = &document.source().text[..offset];
    let prefix = &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'').len()..];
    let item = |Symbol { name, kind, detail }| {
        let kind = Some(kinds(kind).0).filter(|kind| question.workspace.client.knows_completion_kind(*kind));
        with_detail(json!({"label": name, "kind": kind.unwrap_or(VALUE_KIND)}), detail)
    };
    Ok(document.completions(offset, prefix).into_iter().map(item).collect())
}

pub fn outline(question: &Question) -> Answer {
    let (document, uri, margin) = (question.document()?, question.uri()?, question.margin()?);
    let is_nested =
        question.workspace.client.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
    let entry = |(Symbol { name, kind, detail }, places): (Symbol, [crate::Location; 2])| {
        let ([own, whole], kind) = (places.map(|place| margin.range(&place)), kinds(kind).1);
        if is_nested {
            with_detail(json!({"name": name, "kind": kind, "range": whole, "selectionRange": own}), detail)
        } else {
            json!({"name": name, "kind": kind, "location": {"uri": uri.0, "range": whole}})
        }
    };
    Ok(document.outline().into_iter().map(entry).collect())
}
