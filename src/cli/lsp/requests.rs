//! Requests in progress. Each has a thread of its own, so none waits for another.

use std::{
    collections::HashMap,
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, mpsc::Sender},
    time::{Duration, Instant},
};

use serde_json::Value;

use super::{
    Event, answers,
    convert::Margin,
    names, results, spawn,
    uri::Uri,
    wire::{self, Answer, Code, Id},
    workspace::{Workspace, subject},
};
use crate::{
    Cancel,
    driver::workbench::{Document, Place},
};

/// The one request that runs a proof for as long as that takes.
const GOALS: &str = "mlr/goals";
/// Any other counts as long after this time.
const PATIENCE: Duration = Duration::from_secs(5);

fn handler(method: &str) -> Option<fn(&Question) -> Answer> {
    Some(match method {
        "textDocument/hover" => results::hover,
        "textDocument/inlayHint" => results::hints,
        GOALS => results::goals,
        "textDocument/definition" => answers::definition,
        "textDocument/completion" => answers::completions,
        "textDocument/documentSymbol" => answers::outline,
        "textDocument/references" => names::references,
        "textDocument/documentHighlight" => names::highlights,
        "textDocument/prepareRename" => names::prepare_rename,
        "textDocument/rename" => names::rename,
        "workspace/symbol" => names::symbols,
        _ => return None,
    })
}

pub struct Question {
    pub workspace: Workspace,
    pub parameters: Value,
}

impl Question {
    pub fn uri(&self) -> Answer<Uri> {
        subject(&self.parameters)
    }

    /// A place in the document of the question goes by the same URI, even if the editor has another for that file.
    pub fn uri_for(&self, place: &Place) -> Option<Uri> {
        let is_own = |uri: &Uri| self.workspace.files.get(uri).is_some_and(|file| file.desk.home.holds(place));
        self.uri().ok().filter(is_own).or_else(|| self.workspace.uri_for(place))
    }

    pub fn margin(&self) -> Answer<Margin> {
        Ok(self.workspace.margin(&self.uri()?))
    }

    pub fn document(&self) -> Answer<Arc<Document>> {
        let file = self.workspace.file(&self.uri()?)?;
        Ok(file.desk.declared(&file.text, &self.workspace.bench))
    }

    /// The document, and the offset in it.
    pub fn place(&self) -> Answer<(Arc<Document>, usize)> {
        let document = self.document()?;
        let offset = self.margin()?.offset(document.source(), &self.parameters["position"])?;
        Ok((document, offset))
    }
}

struct Pending {
    cancel: Cancel,
    subject: Option<Uri>,
    /// From then on, it is not waited for.
    overdue: Instant,
}

#[derive(Default)]
pub struct Requests(HashMap<Id, Pending>);

impl Requests {
    pub fn start(&mut self, id: Id, method: &str, question: Question, events: Sender<Event>) -> io::Result<()> {
        let Some(handler) = handler(method) else {
            return wire::respond(id, Err(Code::MethodNotFound.because(format!("`{method}` is not offered"))));
        };
        if self.0.contains_key(&id) {
            return wire::respond(id, Err(Code::InvalidRequest.because("another request in progress has this id")));
        }
        let (cancel, own_id) = (Cancel::default(), id.clone());
        let overdue = Instant::now() + if method == GOALS { Duration::ZERO } else { PATIENCE };
        self.0.insert(id.clone(), Pending { cancel: cancel.clone(), subject: question.uri().ok(), overdue });
        let started = spawn(move || {
            let answer = catch_unwind(AssertUnwindSafe(|| cancel.guard(|| handler(&question))));
            let broken = |_| Some(Err(Code::Internal.because("that is a fault of mlr; please report it")));
            // One that was cancelled has been answered.
            answer.unwrap_or_else(broken).map(|answer| events.send(Event::Answered(own_id, answer)));
        });
        started.or_else(|error| self.finish(id, Err(Code::Failed.because(format!("cannot start a thread: {error}")))))
    }

    /// Answers a request, unless that has been done.
    pub fn finish(&mut self, id: Id, answer: Answer) -> io::Result<()> {
        let Some(pending) = self.0.remove(&id) else { return Ok(()) };
        pending.cancel.raise();
        wire::respond(id, answer)
    }

    /// Ends the long ones among those with some subjects. A quick one still answers for the text that it was asked of.
    pub fn end_long(&mut self, is_meant: impl Fn(Option<&Uri>) -> bool, code: Code, reason: &str) -> io::Result<()> {
        let ended = self.0.iter().filter(|(_, it)| it.overdue <= Instant::now() && is_meant(it.subject.as_ref()));
        let ended: Vec<Id> = ended.map(|(id, _)| id.clone()).collect();
        ended.into_iter().try_for_each(|id| self.finish(id, Err(code.because(reason))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
