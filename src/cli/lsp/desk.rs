//! The documents of one open file, which its check and the requests about it share.
//!
//! The check lays its document out as soon as it is declared. A request that finds none takes a sketch, in which no
//! proof is run. Nobody changes a document that another thread holds, so neither side waits for the other's proofs.

use std::{
    sync::{Arc, Condvar, Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use crate::{
    driver::workbench::{Bench, Document, Home, Pace},
    guard::lock,
};

/// A check is mostly this quick, and spares the sketch.
const WAIT_FOR_CHECK: Duration = Duration::from_millis(100);
/// After this, it is better to read everything anew than to wait for a request to let go of a document.
const WAIT_FOR_READERS: Duration = Duration::from_millis(300);

/// A document, and the editor's text that it was made from.
#[derive(Clone)]
struct Draft {
    text: Arc<str>,
    document: Arc<Document>,
}

impl Draft {
    fn of(&self, text: &Arc<str>) -> Option<Arc<Document>> {
        Arc::ptr_eq(&self.text, text).then(|| self.document.clone())
    }
}

/// How far a check has come with a document.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Stage {
    Declared,
    Checked,
}

pub struct Desk {
    pub home: Home,
    checked: Mutex<Option<(Draft, Stage)>>,
    arrival: Condvar,
    sketch: Mutex<Option<Draft>>,
}

impl Desk {
    pub fn new(home: Home) -> Self {
        Self { home, checked: Mutex::default(), arrival: Condvar::new(), sketch: Mutex::default() }
    }

    pub fn lay_out(&self, text: &Arc<str>, document: &Arc<Document>, stage: Stage) {
        let old = lock(&self.checked).replace((Draft { text: text.clone(), document: document.clone() }, stage));
        self.arrival.notify_all();
        drop(old);
    }

    pub fn clear(&self) {
        lock(&self.checked).take();
    }

    /// The check's document for `text`, once it has reached `stage` or the patience has run out.
    pub fn checked(&self, text: &Arc<str>, stage: Stage, patience: Duration) -> Option<Arc<Document>> {
        let is_early =
            |it: &mut Option<(Draft, Stage)>| !it.as_ref().is_some_and(|it| it.1 >= stage && it.0.of(text).is_some());
        let waited = self.arrival.wait_timeout_while(lock(&self.checked), patience, is_early);
        waited.unwrap_or_else(PoisonError::into_inner).0.as_ref()?.0.of(text)
    }

    /// A document that has all the names of `text` and its imports as they are now.
    pub fn declared(&self, text: &Arc<str>, bench: &Bench) -> Arc<Document> {
        let checked = self.checked(text, Stage::Declared, WAIT_FOR_CHECK);
        checked.filter(|it| !it.has_skipped() && !it.is_outdated()).unwrap_or_else(|| self.sketch(text, bench))
    }

    fn sketch(&self, text: &Arc<str>, bench: &Bench) -> Arc<Document> {
        let mut kept = lock(&self.sketch);
        if let Some(document) = kept.as_ref().and_then(|draft| draft.of(text)).filter(|it| !it.is_outdated()) {
            return document;
        }
        let document = self.revised(kept.take().map(|draft| draft.document), text, bench, Pace::Sketch);
        // One that was cut short is still worth revising, but stands for no text.
        let text = if bench.options.cancel.is_due() { "".into() } else { text.clone() };
        kept.insert(Draft { text, document }).document.clone()
    }

    /// A document for `text`, made from `old` if that can be had alone.
    pub fn revised(&self, mut old: Option<Arc<Document>>, text: &str, bench: &Bench, pace: Pace) -> Arc<Document> {
        let start = Instant::now();
        while let Some(shared) = old.as_mut().filter(|_| start.elapsed() < WAIT_FOR_READERS) {
            if let Some(document) = Arc::get_mut(shared) {
                document.set_pace(pace);
                document.revise(text);
                return shared.clone();
            }
            thread::sleep(Duration::from_millis(2));
        }
        Arc::new(bench.open(&self.home, text, pace))
    }
}
