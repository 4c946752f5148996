//! Go to definition, completion and outline.

use serde_json::{Value, json};

use super::{requests::Question, wire::Answer};
use crate::{
    driver::workbench::{Symbol, SymbolKind},
    syntax::is_in_name,
};

/// The `CompletionItemKind` for an editor that knows no other that fits.
const VALUE_KIND: u8 = 12;

pub fn definition(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let location = document.definition_at(offset).and_then(|place| {
        let uri = question.uri_for(&place)?;
        Some(json!({"uri": uri.0, "range": question.workspace.margin(&uri).range(&place.location)}))
    });
    Ok(location.into())
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
pub fn kinds(kind: SymbolKind) -> (u8, u8) {
    match kind {
        SymbolKind::Type => (13, 10),
        SymbolKind::Constructor => (4, 9),
        SymbolKind::Function => (3, 12),
        SymbolKind::Predicate => (8, 11),
        SymbolKind::Fact => (21, 14),
        SymbolKind::Variable => (6, 13),
        SymbolKind::Keyword => (14, 20),
        SymbolKind::Module => (9, 2),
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
    let prefix = &before[before.trim_end_matches(is_in_name).len()..];
    let item = |Symbol { name, kind, detail }| {
        let kind = Some(kinds(kind).0).filter(|kind| question.workspace.client.knows_completion_kind(*kind));
        with_detail(json!({"label": name, "kind": kind.unwrap_or(VALUE_KIND)}), detail)
    };
    if let Some((typed, theories)) = document.import_completions(offset) {
        // An editor takes a dot for the end of a word, and would replace only what follows it.
        let (range, mut items) = (question.margin()?.range(&typed), Vec::from_iter(theories.into_iter().map(item)));
        items.iter_mut().for_each(|it| it["textEdit"] = json!({"range": range, "newText": it["label"]}));
        return Ok(items.into());
    } else if question.parameters["context"]["triggerCharacter"] == "." {
        return Ok(json!([]));
    }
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
