//! The texts that an editor has open, which count in place of their files.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard},
};

use rustc_hash::FxHashMap;

use super::file::File;
use crate::guard::lock;

type Texts = FxHashMap<PathBuf, Arc<str>>;

/// Its clones share the texts.
#[derive(Clone, Default)]
pub struct Buffers(Arc<Mutex<Texts>>);

impl Buffers {
    /// With `None`, the file on disk counts again.
    pub fn set(&self, path: &Path, text: Option<Arc<str>>) {
        let Some(path) = File::at(path).path().map(Path::to_owned) else { return };
        match text {
            Some(text) => self.texts().insert(path, text),
            None => self.texts().remove(&path),
        };
    }

    pub(super) fn text_of(&self, file: &File) -> Option<String> {
        self.texts().get(file.path()?).map(|text| text.to_string())
    }

    fn texts(&self) -> MutexGuard<'_, Texts> {
        lock(&self.0)
    }
}
