//! The errors, warnings and counts of all that a checker holds, or of one theory with its imports.

use std::{collections::BTreeSet, fmt};

use rustc_hash::FxHashSet;

use super::{
    Checker, Diagnostic, DiagnosticKind, Theory,
    file::File,
    library::PRELUDE,
    project::MANIFEST,
    unit::{Findings, Record, Standing},
};
use crate::syntax::FileId;

/// What has been checked, imports included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The files, without the prelude.
    pub files: usize,
    /// The theorems whose proofs the kernel accepted.
    pub theorems: usize,
    /// Those among them that it accepted in an earlier run, as [`Options::cache`](super::Options::cache) has it.
    pub recalled: usize,
    /// The programs whose soundness proofs it accepted.
    pub sound_programs: usize,
    /// The names of the axioms.
    pub axioms: Vec<String>,
    /// The theorems whose own proofs have an `admit`.
    pub admitted: Vec<String>,
}

impl Summary {
    /// In words, with `more` after the counts.
    pub(crate) fn line(&self, more: &str) -> String {
        let proved = if self.theorems == 0 { "nothing".to_owned() } else { count(self.theorems, "theorem") };
        let mut line = format!("proved {proved} in {}{more}", count(self.files, "file"));
        for (label, names) in [("axioms", &self.axioms), ("admitted", &self.admitted)] {
            if !names.is_empty() {
                line += &format!("; {label}: {}", names.join(", "));
            }
        }
        line
    }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.line(""))
    }
}

impl Checker {
    /// The errors in all that has been checked, each file as the last check to reach it found it. Those of an import
    /// come before those of the lines that follow it.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.errors_in(&self.live())
    }

    /// What is no error, but may not be what was meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings_in(&self.live())
    }

    /// The counts for the files that [`Self::errors`] speaks of.
    pub fn summary(&self) -> Summary {
        self.summary_of(&self.live())
    }

    fn errors_in(&self, files: &BTreeSet<FileId>) -> Vec<Diagnostic> {
        let stop = files.iter().rev().find_map(|id| self.unit(*id).stop.as_ref());
        once_each(self.findings(files).into_iter().flat_map(|findings| &findings.errors).chain(stop))
    }

    fn warnings_in(&self, files: &BTreeSet<FileId>) -> Vec<Diagnostic> {
        let errors: FxHashSet<String> = self.errors_in(files).iter().map(Diagnostic::to_string).collect();
        let flaws = files.iter().flat_map(|id| &self.unit(*id).project).flat_map(|project| &project.flaws);
        let harmless = flaws.filter(|flaw| !errors.contains(&flaw.to_string()));
        let warnings =
            once_each(harmless.chain(self.findings(files).into_iter().flat_map(|findings| &findings.warnings)));
        warnings.into_iter().map(|warning| Diagnostic { kind: DiagnosticKind::Warning, ..warning }).collect()
    }

    fn summary_of(&self, files: &BTreeSet<FileId>) -> Summary {
        let findings = self.findings(files);
        let claims = |standing| findings.iter().filter_map(move |findings| findings.claim_that_is(standing));
        let names = |standing| claims(standing).map(|id| self.signature.theorem(id).name.to_string()).collect();
        let is_prelude = |file: &File| file.bundled(PRELUDE).is_some_and(|prelude| prelude.origin == file.origin);
        Summary {
            files: files.iter().filter(|id| !is_prelude(&self.unit(**id).file)).count(),
            theorems: claims(Standing::Proved).chain(claims(Standing::Recalled)).count(),
            recalled: claims(Standing::Recalled).count(),
            sound_programs: findings.iter().filter(|findings| findings.has_sound_program).count(),
            axioms: names(Standing::Axiom),
            admitted: names(Standing::Admitted),
        }
    }

    /// In the order of the declarations.
    fn findings(&self, files: &BTreeSet<FileId>) -> Vec<&Findings> {
        let mut records: Vec<&Record> = files.iter().flat_map(|id| &self.unit(*id).records).collect();
        records.sort_by_key(|record| record.stamp);
        records.into_iter().map(|record| &record.findings).collect()
    }
}

impl Theory<'_> {
    /// The errors in this file and in all that it imports, and no others. If there are none, its theorems are proved,
    /// given the axioms and holes that [`Self::summary`] names.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.checker.errors_in(&self.files())
    }

    /// The warnings in this file and in all that it imports.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.checker.warnings_in(&self.files())
    }

    /// The counts for this file and all that it imports.
    pub fn summary(&self) -> Summary {
        self.checker.summary_of(&self.files())
    }

    fn files(&self) -> BTreeSet<FileId> {
        self.checker.reached([self.file], &BTreeSet::new())
    }
}

/// Every import that needs a manifest finds the same flaws in it.
fn once_each<'d>(diagnostics: impl Iterator<Item = &'d Diagnostic>) -> Vec<Diagnostic> {
    let is_flaw = |it: &Diagnostic| it.location.as_ref().is_some_and(|place| place.file().ends_with(MANIFEST));
    let mut seen = FxHashSet::default();
    diagnostics.filter(|it| !is_flaw(it) || seen.insert(it.to_string())).cloned().collect()
}
