//! The editor's files as they were when a request came.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{
    client::Client,
    convert::Margin,
    desk::Desk,
    uri::Uri,
    wire::{Answer, Code},
};
use crate::driver::workbench::{Bench, Home, Place};

const COPIES_PREFIX: &str = "mlr-library-";

#[derive(Clone)]
pub struct OpenFile {
    pub text: Arc<str>,
    pub version: i64,
    pub desk: Arc<Desk>,
}

#[derive(Clone)]
pub struct Workspace {
    pub client: Arc<Client>,
    /// Its buffers follow the editor.
    pub bench: Bench,
    pub folders: Vec<PathBuf>,
    pub files: BTreeMap<Uri, OpenFile>,
    pub copies: Arc<Copies>,
}

/// The document that a message is about.
pub fn subject(parameters: &Value) -> Answer<Uri> {
    let uri = parameters["textDocument"]["uri"].as_str();
    uri.map(|uri| Uri(uri.to_owned())).ok_or_else(|| Code::InvalidParams.because("the message names no document"))
}

impl Workspace {
    pub fn file(&self, uri: &Uri) -> Answer<&OpenFile> {
        self.files.get(uri).ok_or_else(|| Code::InvalidParams.because("the document is not open"))
    }

    /// The editor's own name for a file that it has open, which may lead through links. `path` is canonical.
    pub fn uri_of(&self, path: &Path) -> Uri {
        let is_it = |uri: &&Uri| uri.path().is_some_and(|own| own.canonicalize().unwrap_or(own) == path);
        self.files.keys().find(is_it).cloned().unwrap_or_else(|| Uri::of_file(path))
    }

    /// An editor drops the byte-order mark of a file that it reads itself.
    pub fn margin(&self, uri: &Uri) -> Margin {
        self.files.get(uri).map(|file| Margin::of(&file.text)).unwrap_or_default()
    }

    /// The protocol's `Location` of a place in a file on disk, or in a compiled-in theory.
    pub fn location(&self, Place { location, path, text }: &Place) -> Option<Value> {
        let uri = match path {
            Some(path) => self.uri_of(path),
            None => self.uri_of(&self.copies.of(location.file().strip_prefix("<bundled>/")?, text)?),
        };
        Some(json!({"uri": uri.0, "range": self.margin(&uri).range(location)}))
    }
}

/// Copies of the compiled-in theories, for the editor to open. They last as long as the server.
#[derive(Default)]
pub struct Copies(Mutex<Option<TempDir>>);

impl Copies {
    fn of(&self, name: &str, text: &str) -> Option<PathBuf> {
        let mut folder = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if folder.is_none() {
            *folder = TempDir::with_prefix(COPIES_PREFIX).ok();
        }
        let path = folder.as_ref()?.path().join(name);
        if !path.exists() {
            fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, text)).ok()?;
        }
        path.canonicalize().ok()
    }

    pub fn remove(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// A copy of a bundled theory counts as that theory, whichever server made it.
pub fn home_of(uri: &Uri) -> Home {
    let Some(path) = uri.path() else { return Home::nowhere(&uri.0) };
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    let folder = parts.iter().rposition(|part| part.starts_with(COPIES_PREFIX));
    folder.and_then(|folder| Home::bundled(&parts[folder + 1..].join("/"))).unwrap_or_else(|| Home::at(&path))
}
