//! Noticing that a file, or what its imports lead to, has changed since it was checked.
//!
//! Such a file is never patched. It is retired with all that imports it, and the next load reads it anew.

use std::{
    collections::BTreeSet,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard},
};

use rustc_hash::FxHashMap;

use super::{
    Checker,
    file::{File, Origin},
    project::Project,
    source::Source,
    unit::{Link, Text, Unit},
};
use crate::{
    elab::{ModuleId, Stamp},
    guard::lock,
    syntax::FileId,
};

/// What one check has learnt of the world, so that it sees each file in one state.
#[derive(Default)]
pub struct Round {
    /// The files that were read or compared.
    pub current: BTreeSet<FileId>,
    /// The answers of the host's resolver.
    resolved: Mutex<Answers>,
    /// The project of each folder.
    pub projects: Mutex<FxHashMap<PathBuf, Option<Arc<Project>>>>,
}

type Answers = FxHashMap<String, Option<Result<String, String>>>;

impl Round {
    pub fn resolved(&self) -> MutexGuard<'_, Answers> {
        lock(&self.resolved)
    }
}

impl Checker {
    /// These files and all that they import, without passing through one that is `known`.
    pub(super) fn reached(&self, from: impl IntoIterator<Item = FileId>, known: &BTreeSet<FileId>) -> BTreeSet<FileId> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(from));
        while let Some(id) = pending.pop() {
            if !known.contains(&id) && found.insert(id) {
                pending.extend(self.unit(id).imports().map(|(_, target)| target));
            }
        }
        found
    }

    /// Whether anything that the verdict rests on has changed.
    pub(crate) fn is_outdated(&self) -> bool {
        self.round.resolved().clear();
        lock(&self.round.projects).clear();
        self.live().into_iter().any(|id| self.has_changed(id))
    }

    /// Retires what has changed or is unfinished, among a file and its imports.
    pub(super) fn retire_outdated(&mut self, id: FileId) {
        let unseen = self.reached([id], &self.round.current);
        self.round.current.extend(&unseen);
        let mut outdated: Vec<FileId> =
            unseen.into_iter().filter(|id| self.is_unfinished(*id) || self.has_changed(*id)).collect();
        while !outdated.is_empty() {
            outdated.into_iter().for_each(|id| self.retire(id));
            let rests_on_retired = |id: &FileId| self.unit(*id).imports().any(|(_, target)| self.is_retired(target));
            outdated = self.files.values().copied().filter(rests_on_retired).collect();
        }
    }

    /// Whether a file was stopped halfway, or was recalled as an import and has been named since.
    fn is_unfinished(&self, id: FileId) -> bool {
        let Unit { file, stop, memory, .. } = self.unit(id);
        stop.is_some() || memory.is_recalled && self.named.contains(&file.key())
    }

    /// Frees the names of a file for its successor. Its theory can still be used as it was.
    pub(super) fn retire(&mut self, id: FileId) {
        let Unit { file, module, .. } = &self.units[id.0 as usize];
        self.files.remove(&file.key());
        self.modules[*module].is_retired = true;
        self.free_helper_names(*module, Stamp::default());
    }

    pub(super) fn is_retired(&self, id: FileId) -> bool {
        self.modules[self.unit(id).module].is_retired
    }

    /// Takes back the declarations of a module from `stamp` on.
    pub(super) fn forget_from(&mut self, module: ModuleId, stamp: Stamp) {
        self.free_helper_names(module, stamp);
        self.modules[module].forget_from(stamp);
    }

    /// Lets the recursion operator of an algebra that is declared again have its name again.
    fn free_helper_names(&mut self, module: ModuleId, since: Stamp) {
        for name in self.modules.remove_helpers(&self.signature, module, since) {
            self.extractor.free_name(&name);
        }
    }

    /// Whether the file has another text or project, or one of its imports leads elsewhere.
    fn has_changed(&self, id: FileId) -> bool {
        let unit = self.unit(id);
        let (file, source, text) = (unit.file.clone(), unit.source.clone(), unit.text);
        let links: Vec<Link> = unit.records.iter().filter_map(|record| record.link.clone()).collect();
        let is_same = |text: String| Source::new("", &text).text == source.text;
        if text == Text::Stored && !(file.can_be_read_again() && self.read(&file).is_ok_and(is_same)) {
            return true;
        }
        if self.project_of(&file) != self.unit(id).project {
            return true;
        }
        links.into_iter().any(|Link { name, found, passed, target }| {
            let now = self.look_up(&file, &name);
            found != now.found.as_ref().map(File::key)
                || !now.passed.iter().map(File::key).eq(passed)
                || target.is_none() && now.found.is_some_and(|now| self.may_read_otherwise(&now))
        })
    }

    /// For a file that could not be read. A resolver may fail again in other words.
    fn may_read_otherwise(&self, file: &File) -> bool {
        matches!(file.origin, Origin::Resolved(_)) || self.read(file).is_ok()
    }
}
