//! What is known of each file and each of its declarations.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{
    Diagnostic,
    cache::{Digest, Memory},
    file::{File, Key},
    project::Project,
    source::Source,
};
use crate::{
    elab::{ModuleId, Stamp, Typed},
    kernel::TheoremId,
    syntax::{Bounds, FileId, ast, parse_part},
};

/// A file, as far as it has been checked.
pub struct Unit {
    pub file: File,
    pub project: Option<Arc<Project>>,
    pub source: Arc<Source>,
    pub module: ModuleId,
    pub text: Text,
    pub prelude: Option<FileId>,
    pub memory: Memory,
    pub records: Vec<Record>,
    /// What kept the rest of the file from being checked.
    pub stop: Option<Diagnostic>,
}

/// Where the present text of a file is.
#[derive(Clone, Copy, PartialEq)]
pub enum Text {
    /// On disk or with the host's resolver, where it may change unseen.
    Stored,
    /// Here: it is compiled in, or came from a caller or a pipe.
    Given,
}

impl Unit {
    /// The files that it imports directly, each with the place that does so.
    pub fn imports(&self) -> impl Iterator<Item = (Range<usize>, FileId)> {
        let written =
            self.records.iter().filter_map(|it| Some((it.declaration.span.range(), it.link.as_ref()?.target?)));
        self.prelude.map(|prelude| (0..0, prelude)).into_iter().chain(written)
    }

    /// Parses a declaration that was left unread.
    pub fn reread(&self, declaration: &ast::Declaration) -> Option<ast::Declaration> {
        let ast::DeclarationKind::Unread(_) = declaration.kind else { return None };
        let read = parse_part(&self.source.text, declaration.span, Bounds::NONE).pop()?;
        Some(ast::Declaration { doc: declaration.doc.clone(), ..read })
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.records.iter().flat_map(|record| record.findings.with_late()).flat_map(|it| &it.errors).chain(&self.stop)
    }
}

pub struct Record {
    pub declaration: ast::Declaration,
    pub stamp: Stamp,
    /// The digest of the file when it came to this.
    pub rests_on: Option<Digest>,
    pub findings: Findings,
    pub link: Option<Link>,
}

/// Where an import led.
#[derive(Clone)]
pub struct Link {
    /// Such as `std.list`.
    pub name: String,
    pub found: Option<Key>,
    /// The files of the project that have that name too.
    pub passed: Vec<Key>,
    /// `None` if what was found could not be read.
    pub target: Option<FileId>,
}

#[derive(Default)]
pub struct Findings {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What an `eval` printed.
    pub value: Option<String>,
    pub claim: Option<(TheoremId, Standing)>,
    pub has_sound_program: bool,
    /// The term of an `eval` that has yet to run.
    pub to_evaluate: Option<Typed>,
    /// What the waiting proof or `eval` came to, while other threads may still be reading the file.
    pub late: OnceLock<Box<Findings>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Axiom,
    /// Its proof has no content, so nothing needs it yet.
    Waiting,
    /// Its proof was due at once, and was passed by for the sake of a quick answer.
    Skipped,
    Proved,
    /// Proved in an earlier run. The kernel has it as a claim.
    Recalled,
    /// Proved with an `admit`.
    Admitted,
    /// Later proofs may still cite it, so that they are checked too.
    Failed,
}

impl Findings {
    pub fn is_waiting(&self) -> bool {
        self.late.get().is_none() && (self.to_evaluate.is_some() || self.claim_that_is(Standing::Waiting).is_some())
    }

    pub fn has_news(&self) -> bool {
        !self.errors.is_empty() || !self.warnings.is_empty() || self.value.is_some()
    }

    pub fn with_late(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.late.get().map(|late| &**late))
    }

    pub fn take_in_late(&mut self) {
        let Some(late) = self.late.take() else { return };
        self.errors.extend(late.errors);
        self.warnings.extend(late.warnings);
        (self.value, self.claim, self.to_evaluate) = (late.value, late.claim, None);
    }

    pub fn claim_that_is(&self, standing: Standing) -> Option<TheoremId> {
        self.claim.filter(|(_, own)| *own == standing).map(|(id, _)| id)
    }
}
