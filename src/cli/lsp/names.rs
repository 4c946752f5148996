//! References, renaming and the symbols of the workspace.

use serde_json::{Map, Value, json};

use super::{
    answers::kinds,
    requests::Question,
    uri::Uri,
    wire::{Answer, Code, Refusal},
};
use crate::driver::workbench::{Declared, Objection, Place, Survey};

impl From<Objection> for Refusal {
    fn from(Objection(reason): Objection) -> Self {
        Code::Failed.because(reason)
    }
}

fn survey(question: &Question) -> Survey {
    // Of two names for one file, that in the question counts.
    let (own, mut open) = (question.uri().ok(), Vec::from_iter(&question.workspace.files));
    open.sort_by_key(|(uri, _)| Some(*uri) != own.as_ref());
    let open = open.into_iter().map(|(_, file)| (file.desk.home.clone(), file.text.clone()));
    Survey::new(question.workspace.bench.options.clone(), &question.workspace.folders, open)
}

/// The URI of each place, which is looked up once for a run of places in one file.
fn located<T>(
    question: &Question,
    places: impl IntoIterator<Item = (Place, T)>,
) -> impl Iterator<Item = (Uri, Value, T)> {
    let mut last: Option<(String, Option<Uri>)> = None;
    places.into_iter().filter_map(move |(place, item)| {
        last.take_if(|(file, _)| file != place.location.file());
        let uri = last.get_or_insert_with(|| (place.location.file().to_owned(), question.uri_for(&place))).1.clone()?;
        let range = question.workspace.margin(&uri).range(&place.location);
        Some((uri, range, item))
    })
}

pub fn references(question: &Question) -> Answer {
    let (document, offset) = question.place()?;
    let Some(mut places) = survey(question).references(&document, offset) else { return Ok(Value::Null) };
    places.retain(|(_, declares)| !declares || question.parameters["context"]["includeDeclaration"] != false);
    Ok(located(question, places).map(|(uri, range, _)| json!({"uri": uri.0, "range": range})).collect())
}

pub fn highlights(question: &Question) -> Answer {
    const READ: u8 = 2;
    const WRITE: u8 = 3;
    let ((document, offset), margin) = (question.place()?, question.margin()?);
    let highlight = |(place, declares): (Place, bool)| {
        let kind = if declares { WRITE } else { READ };
        json!({"range": margin.range(&place.location), "kind": kind})
    };
    Ok(document.highlights(offset).map(|places| places.into_iter().map(highlight).collect::<Value>()).into())
}

pub fn prepare_rename(question: &Question) -> Answer {
    let ((document, offset), margin) = (question.place()?, question.margin()?);
    let found = survey(question).renamable(&document, offset)?;
    Ok(found.map(|(place, name)| json!({"range": margin.range(&place.location), "placeholder": name})).into())
}

pub fn rename(question: &Question) -> Answer {
    let new = question.parameters["newName"].as_str();
    let new = new.ok_or_else(|| Code::InvalidParams.because("a renaming needs a `newName`"))?;
    let ((document, offset), workspace) = (question.place()?, &question.workspace);
    let edits = Vec::from_iter(located(question, survey(question).rename(&document, offset, new)?));
    let files = edits.chunk_by(|one, next| one.0 == next.0).map(|edits| {
        (&edits[0].0, edits.iter().map(|(_, range, text)| json!({"range": range, "newText": text})).collect::<Value>())
    });
    if !workspace.client.supports("/workspace/workspaceEdit/documentChanges") {
        return Ok(json!({"changes": Map::from_iter(files.map(|(uri, edits)| (uri.0.clone(), edits)))}));
    }
    let change = |(uri, edits): (&Uri, Value)| {
        let version = workspace.files.get(uri).map(|it| it.version);
        json!({"textDocument": {"uri": uri.0, "version": version}, "edits": edits})
    };
    Ok(json!({"documentChanges": files.map(change).collect::<Value>()}))
}

pub fn symbols(question: &Question) -> Answer {
    let query = question.parameters["query"].as_str();
    let query = query.ok_or_else(|| Code::InvalidParams.because("a search for symbols needs a `query`"))?;
    let found = survey(question).declarations(query).into_iter();
    let found = found.map(|Declared { name, kind, container, place }| (place, (name, kind, container)));
    let symbol = |(uri, range, (name, kind, container)): (Uri, Value, (String, _, String))| {
        let location = json!({"uri": uri.0, "range": range});
        json!({"name": name, "kind": kinds(kind).1, "containerName": container, "location": location})
    };
    Ok(located(question, found).map(symbol).collect())
}
