//! What is known of each file and each of its declarations.

use std::sync::Arc;

use super::{Diagnostic, file::File, source::Source};
use crate::{
    elab::{ModuleId, Stamp},
    kernel::TheoremId,
    syntax::ast,
};

/// A file, as far as it has been checked.
pub struct Unit {
    pub file: File,
    pub source: Arc<Source>,
    pub module: ModuleId,
    pub records: Vec<Record>,
    /// What kept the rest of the file from being checked.
    pub stop: Option<Diagnostic>,
}

pub struct Record {
    pub declaration: ast::Declaration,
    pub stamp: Stamp,
    pub findings: Findings,
}

#[derive(Default)]
pub struct Findings {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What an `eval` printed.
    pub value: Option<String>,
    pub claim: Option<(TheoremId, Standing)>,
    pub has_sound_program: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Axiom,
    /// Its proof has no content, so nothing needs it yet.
    Waiting,
    Proved,
    /// Proved with an `admit`.
    Admitted,
    /// Later proofs may still cite it, so that they are checked too.
    Failed,
}

impl Findings {
    pub fn claim_that_is(&self, standing: Standing) -> Option<TheoremId> {
        self.claim.filter(|(_, own)| *own == standing).map(|(id, _)| id)
    }
}
