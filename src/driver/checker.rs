//! The state that checked files share.

use std::{io, path::Path, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Diagnostic, Theory,
    imports::{File, Origin, Progress},
    library::Library,
    source::Source,
};
use crate::{
    elab::{ModuleId, Modules, Scope},
    extract::Extractor,
    fault::Fault,
    kernel::{Name, Signature, TheoremId},
};

/// What a check tolerates and demands.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `admit` is no error.
    pub allow_admit: bool,
    /// `axiom` is an error.
    pub no_axioms: bool,
    /// A program without a soundness proof is an error even if nothing uses that proof.
    pub soundness: bool,
}

/// A file that a [`Checker`] has checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TheoryId(ModuleId);

/// What has been checked, imports included.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// Without the prelude.
    pub files: usize,
    /// The theorems whose proofs the kernel accepted.
    pub theorems: usize,
    /// The programs whose soundness proofs it accepted.
    pub sound_programs: usize,
    pub axioms: Vec<String>,
    /// The theorems whose own proofs have an `admit`.
    pub admitted: Vec<String>,
}

/// Checks files, each at most once however often it is imported.
pub struct Checker {
    pub(super) options: Options,
    pub(super) signature: Signature,
    pub(super) modules: Modules,
    pub(super) extractor: Extractor,
    /// By `FileId`.
    pub(super) sources: Vec<Arc<Source>>,
    pub(super) files: FxHashMap<(Library, Origin), Progress>,
    /// Theorems whose proofs failed. They count as axioms, so that later proofs are still checked.
    pub(super) failed: FxHashSet<TheoremId>,
    /// What `eval` declarations printed.
    pub(super) evaluations: FxHashMap<ModuleId, Vec<String>>,
    pub(super) summary: Summary,
    errors: Vec<Diagnostic>,
}

impl Checker {
    pub fn new(options: Options) -> Self {
        let signature = Signature::default();
        let (extractor, sources, files, failed, evaluations, summary, errors) = Default::default();
        let modules = Modules::new(&signature);
        Self { options, signature, modules, extractor, sources, files, failed, evaluations, summary, errors }
    }

    /// Checks a file and its imports. It fails only if the file cannot be read; see [`Self::errors`] for the rest.
    pub fn check_file(&mut self, path: impl AsRef<Path>) -> io::Result<TheoryId> {
        let path = path.as_ref();
        // A pipe has no canonical path, and can still be read.
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = File::on_disk(Library::for_file(&canonical), path, canonical);
        self.load(&file, &mut Vec::new()).map(TheoryId)
    }

    /// Checks a text that may import the bundled theories. `name` stands for the file in errors.
    pub fn check_text(&mut self, name: &str, text: &str) -> TheoryId {
        let file = File { library: Library::Compiled, origin: Origin::Text(self.sources.len()), name: name.to_owned() };
        TheoryId(self.check_source(&file, text, &mut Vec::new()))
    }

    /// All errors so far, in the order in which they were met.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// What a file sees. The `id` must come from this checker.
    pub fn theory(&self, id: TheoryId) -> Theory<'_> {
        Theory { checker: self, scope: self.scope(id.0) }
    }

    pub(super) fn scope(&self, module: ModuleId) -> Scope<'_> {
        Scope { signature: &self.signature, modules: &self.modules, module }
    }

    pub(super) fn theorem_name(&self, id: TheoremId) -> Name {
        self.signature.theorem(id).name.clone()
    }

    pub(super) fn report(&mut self, fault: Fault) {
        if let Fault::Error(report) = fault {
            let source = &self.sources[report.span.file.0 as usize];
            self.errors.push(Diagnostic::in_source(*report, source));
        }
    }
}
