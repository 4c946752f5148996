//! The state that checked files share.

use std::{
    collections::BTreeSet,
    fmt, io,
    path::{Path, PathBuf},
};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Diagnostic, Options, Theory,
    activity::Observer,
    buffers::Buffers,
    changes::Round,
    declarations::Pace,
    file::{File, Key, Origin},
    library::{self, Library},
    unit::{Text, Unit},
};
use crate::{
    elab::{Fault, ModuleId, Modules, Scope},
    extract::Extractor,
    kernel::{Evidence, Signature, TheoremId},
    syntax::FileId,
    tactic::Toolkit,
};

/// A file that a [`Checker`] has checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TheoryId(usize);

/// A file or text that the caller had checked.
struct Root {
    subject: Subject,
    unit: FileId,
    /// Whether it counts for the verdict. A text that was replaced does not, nor a file that has gone.
    is_live: bool,
}

#[derive(PartialEq)]
enum Subject {
    Path(PathBuf),
    Text(String),
}

type Resolver = Box<dyn Fn(&str) -> Result<Option<String>, String> + Send + Sync>;

/// Checks files. One that is asked for or imported again is checked again only if it, or what it imports, has changed.
pub struct Checker {
    pub(super) options: Options,
    pub(super) resolver: Option<Resolver>,
    pub(super) buffers: Buffers,
    pub(super) observer: Option<Observer>,
    pub(super) pace: Pace,
    pub(super) signature: Signature,
    pub(super) modules: Modules,
    pub(super) extractor: Extractor,
    pub(super) toolkit: Toolkit,
    /// By `FileId`.
    pub(super) units: Vec<Unit>,
    /// Those that are not retired.
    pub(super) files: FxHashMap<Key, FileId>,
    /// By `TheoryId`.
    roots: Vec<Root>,
    /// The files that the caller asked for. The cache has no say in them.
    pub(super) named: FxHashSet<Key>,
    /// What the proofs that were skipped rest on.
    pub(super) recalled: FxHashMap<TheoremId, Evidence>,
    pub(super) round: Round,
    /// The files whose imports lead to the one being read.
    pub(super) chain: Vec<FileId>,
    /// The theorems with content whose proofs failed.
    pub(super) failed_programs: Vec<TheoremId>,
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let files: Vec<&str> = self.live_units().map(|unit| &*unit.file.name).collect();
        f.debug_struct("Checker").field("options", &self.options).field("files", &files).finish_non_exhaustive()
    }
}

impl Checker {
    /// A checker that has read nothing yet.
    pub fn new(options: Options) -> Self {
        let mut signature = Signature::default();
        signature.limits = options.for_proofs();
        let (resolver, extractor, units, files, roots, named, recalled, round, chain, failed_programs) =
            Default::default();
        let modules = Modules::new(&signature);
        Self {
            toolkit: Toolkit::new(&mut signature, options.effort()),
            options,
            resolver,
            buffers: Buffers::default(),
            observer: None,
            pace: Pace::Thorough,
            signature,
            modules,
            extractor,
            units,
            files,
            roots,
            named,
            recalled,
            round,
            chain,
            failed_programs,
        }
    }

    /// Asks `resolver` for the text of each import, by a name such as `plant.motor`. Where it gives none, the import is
    /// looked up as usual. Each check asks anew, once for each name. Bundled theories import only each other.
    #[must_use]
    pub fn with_resolver(self, resolver: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        self.with_fallible_resolver(move |name| Ok::<_, String>(resolver(name)))
    }

    /// As [`Self::with_resolver`], whose place it takes. An error is reported at the import, which is then not looked up
    /// elsewhere; the next check that comes to it asks again.
    #[must_use]
    pub fn with_fallible_resolver<E: fmt::Display>(
        self,
        resolver: impl Fn(&str) -> Result<Option<String>, E> + Send + Sync + 'static,
    ) -> Self {
        let in_one_line = |error: E| error.to_string().lines().collect::<Vec<_>>().join(" ");
        Self { resolver: Some(Box::new(move |name| resolver(name).map_err(in_one_line))), ..self }
    }

    /// Checks a file and its imports, as they are now. It fails only if the file cannot be read; see [`Self::errors`]
    /// for the rest. The same file keeps its id, which from then on stands for the new text.
    pub fn check_file(&mut self, path: impl AsRef<Path>) -> io::Result<TheoryId> {
        self.round = Round::default();
        let id = self.declare_root(path.as_ref(), File::at(path.as_ref()));
        self.settle();
        id
    }

    /// As [`Self::check_file`] for each of a command line's files, where a bundled theory may be named instead.
    pub(crate) fn check_named(&mut self, paths: &[impl AsRef<Path>]) -> Vec<io::Result<TheoryId>> {
        let files: Vec<File> = paths.iter().map(|path| File::named(path.as_ref())).collect();
        // Else one that an earlier one imports would be recalled first, and then read again with its importers.
        self.named.extend(files.iter().map(File::key));
        self.round = Round::default();
        let ids = paths.iter().zip(files).map(|(path, file)| self.declare_root(path.as_ref(), file)).collect();
        self.settle();
        ids
    }

    fn declare_root(&mut self, path: &Path, file: File) -> io::Result<TheoryId> {
        self.named.insert(file.key());
        let (subject, loaded) = (Subject::Path(std::path::absolute(path).unwrap_or(path.to_owned())), self.load(file));
        let known =
            self.roots.iter().position(|root| root.subject == subject || loaded.as_ref().ok() == Some(&root.unit));
        known.inspect(|index| self.roots[*index].is_live = false);
        loaded.map(|unit| {
            let (index, root) = (known.unwrap_or(self.roots.len()), Root { subject, unit, is_live: true });
            self.roots.splice(index..self.roots.len().min(index + 1), [root]);
            TheoryId(index)
        })
    }

    /// Checks a text, which reads no file. `name` stands for it in errors. It takes the place of an earlier text of
    /// that name, whose id still stands for the earlier theory.
    pub fn check_text(&mut self, name: &str, text: &str) -> TheoryId {
        let file = File { library: Library::Compiled, origin: Origin::Text(self.units.len()), name: name.to_owned() };
        let id = self.declare_text(file, text);
        self.settle();
        id
    }

    /// As [`Self::check_text`], but the text imports as a file at `path` would.
    #[cfg(feature = "cli")]
    pub(crate) fn check_text_at(&mut self, path: &Path, text: &str) -> TheoryId {
        let id = self.declare_text(File::at(path), text);
        self.settle();
        id
    }

    /// As [`Self::check_text`], but the proofs without content wait.
    pub(super) fn declare_text(&mut self, file: File, text: &str) -> TheoryId {
        self.round = Round::default();
        self.named.insert(file.key());
        let subject = Subject::Text(file.name.clone());
        if let Some(root) = self.roots.iter_mut().find(|root| root.is_live && root.subject == subject) {
            root.is_live = false;
            let replaced = root.unit;
            self.retire(replaced);
        }
        let unit = self.load_text(file, text, Text::Given);
        self.roots.push(Root { subject, unit, is_live: true });
        TheoryId(self.roots.len() - 1)
    }

    /// Reads again what was checked earlier and rests on a file that has changed. Then checks the proofs that wait.
    fn settle(&mut self) {
        while let Some(index) = self.roots.iter().position(|root| root.is_live && self.is_retired(root.unit)) {
            let Unit { file, source, text, .. } = self.unit(self.roots[index].unit);
            let loaded = match (file.clone(), source.clone(), *text) {
                (file, _, Text::Stored) => self.load(file),
                (file, source, Text::Given) => Ok(self.load_text(file, &source.text, Text::Given)),
            };
            match loaded {
                Ok(unit) => self.roots[index].unit = unit,
                Err(_) => self.roots[index].is_live = false,
            }
        }
        self.prove_waiting();
    }

    /// What a file sees.
    ///
    /// # Panics
    ///
    /// It may, if `id` comes from another checker.
    pub fn theory(&self, id: TheoryId) -> Theory<'_> {
        let unit = self.unit(self.file_of(id));
        Theory { checker: self, file: self.file_of(id), unit, scope: self.scope(unit.module) }
    }

    pub(super) fn file_of(&self, id: TheoryId) -> FileId {
        self.roots[id.0].unit
    }

    /// The file that was asked for last.
    pub(super) fn latest(&self) -> Option<FileId> {
        self.roots.last().map(|root| root.unit)
    }

    /// The files that the verdict rests on.
    pub(super) fn live(&self) -> BTreeSet<FileId> {
        self.reached(self.roots.iter().filter(|root| root.is_live).map(|root| root.unit), &BTreeSet::new())
    }

    pub(super) fn live_units(&self) -> impl DoubleEndedIterator<Item = &Unit> {
        self.live().into_iter().map(|id| self.unit(id))
    }

    pub(super) fn unit(&self, id: FileId) -> &Unit {
        &self.units[id.0 as usize]
    }

    pub(super) fn unit_mut(&mut self, id: FileId) -> &mut Unit {
        &mut self.units[id.0 as usize]
    }

    pub(super) fn scope(&self, module: ModuleId) -> Scope<'_> {
        Scope::new(&self.signature, &self.modules, module)
    }

    pub(super) fn diagnose(&self, fault: Fault) -> Option<Diagnostic> {
        let Fault::Error(mut report) = fault else { return None };
        if let Some(owners) = report.unknown.as_ref().and_then(|name| library::OWNERS.get(name)) {
            let imports: Vec<String> = owners.iter().map(|owner| format!("`import {owner}`")).collect();
            report.notes.insert(0, format!("{} brings it", imports.join(" or ")));
        }
        let source = &self.unit(report.span.file).source;
        let before = source.text.get(..report.span.start as usize).unwrap_or_default();
        if report.unknown.is_some() && before.trim_end().ends_with('[') {
            report.notes.push("this is read as a list; a lambda needs parentheses here, as in `F ([x] x)`".to_owned());
        }
        Some(Diagnostic::in_source(*report, source))
    }
}
