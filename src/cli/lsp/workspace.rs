//! The editor's files as they were when a request came.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use serde_json::Value;
use tempfile::TempDir;

use super::{
    client::Client,
    convert::Margin,
    desk::Desk,
    uri::Uri,
    wire::{Answer, Code},
};
use crate::{
    driver::workbench::{Bench, Home, Place},
    guard::lock,
};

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

    /// The editor's own name for a file, which may lead through a link to one of its folders. `path` is canonical.
    fn uri_of(&self, path: &Path) -> Uri {
        let within = |folder: &PathBuf| Some(folder.join(path.strip_prefix(folder.canonicalize().ok()?).ok()?));
        Uri::of_file(self.folders.iter().find_map(within).as_deref().unwrap_or(path))
    }

    /// An editor drops the byte-order mark of a file that it reads itself.
    pub fn margin(&self, uri: &Uri) -> Margin {
        self.files.get(uri).map(|file| Margin::of(&file.text)).unwrap_or_default()
    }

    /// That of an open text, a file on disk, or a copy of a compiled-in theory.
    pub fn uri_for(&self, place: &Place) -> Option<Uri> {
        let open = self.files.iter().find(|(_, file)| file.desk.home.holds(place)).map(|(uri, _)| uri.clone());
        let copy = || self.copies.of(place.location.file().strip_prefix("<bundled>/")?, &place.source.text);
        open.or_else(|| Some(self.uri_of(&place.path.clone().or_else(copy)?)))
    }
}

/// Copies of the compiled-in theories, for the editor to open. They last as long as the server.
#[derive(Default)]
pub struct Copies(Mutex<Option<TempDir>>);

impl Copies {
    fn of(&self, name: &str, text: &str) -> Option<PathBuf> {
        let mut folder = lock(&self.0);
        if folder.is_none() {
            *folder = TempDir::with_prefix(COPIES_PREFIX).ok();
        }
        let path = folder.as_ref()?.path().join(name);
        if !path.exists() {
            fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, text)).ok()?;
            // So that the editor warns of an edit, which would be lost.
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions).ok()?;
        }
        path.canonicalize().ok()
    }

    pub fn remove(&self) {
        lock(&self.0).take();
    }
}

/// A copy of a bundled theory counts as that theory, whichever server made it.
pub fn home_of(uri: &Uri) -> Home {
    let Some(path) = uri.path() else { return Home::nowhere(&uri.0) };
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    let folder = parts.iter().rposition(|part| part.starts_with(COPIES_PREFIX));
    folder.and_then(|folder| Home::bundled(&parts[folder + 1..].join("/"))).unwrap_or_else(|| Home::at(&path))
}
