//! A file that is being written: checking it again after an edit, and answering questions about it.

mod describe;
mod navigate;
mod search;
mod tree;

use std::{collections::BTreeSet, io, path::Path};

pub use describe::Wording;
pub use navigate::{Definition, Symbol, SymbolKind};

use super::{
    Checker, Diagnostic, Location, Options, Theory, TheoryId,
    file::{File, Origin},
    library::Library,
    source::Source,
    unit::{Record, Unit},
};
use crate::{
    elab::Provenance,
    syntax::{FileId, ast::DeclarationKind, ends_with_step},
    tactic::{self, Goal, View},
};

/// The kernel forgets nothing, so a document starts afresh once so many declarations have been replaced.
const MAX_REPLACED: usize = 20_000;

/// Its statements and programs are always current. Proofs without content are checked on request.
pub struct Document {
    checker: Checker,
    theory: TheoryId,
    replaced: usize,
}

/// Which proofs to check.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    Everything,
    WithoutLibrary,
}

/// The state of a proof at some place.
pub struct Goals {
    /// Each with its variables and hypotheses. The next tactic acts on the first.
    pub open: Vec<String>,
    /// Those of the steps before the place.
    pub errors: Vec<Diagnostic>,
}

impl std::fmt::Display for Goals {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.open[..] {
            [] => f.write_str("no goals"),
            [only] => f.write_str(only),
            several => {
                let numbered =
                    several.iter().zip(1..).map(|(goal, number)| format!("goal {number} of {}\n{goal}", several.len()));
                f.write_str(&numbered.collect::<Vec<_>>().join("\n\n"))
            }
        }
    }
}

impl Document {
    pub fn read(path: &Path, options: Options) -> io::Result<Self> {
        let file = File::named(path);
        let text = file.read(options.file_size())?;
        Ok(Self::new(file, &text, options))
    }

    /// A text whose imports are looked up as those of a file at `path` would be.
    pub fn at(path: &Path, text: &str, options: Options) -> Self {
        Self::new(File::at(path), text, options)
    }

    /// A text that has no place on disk.
    pub fn unsaved(name: &str, text: &str, options: Options) -> Self {
        Self::new(File { library: Library::Compiled, origin: Origin::Text(0), name: name.to_owned() }, text, options)
    }

    fn new(file: File, text: &str, options: Options) -> Self {
        let mut checker = Checker::new(options);
        Self { theory: checker.declare_text(file, text), checker, replaced: 0 }
    }

    /// Takes a new text. What comes before the first change is not checked again, unless an import has changed.
    pub fn revise(&mut self, text: &str) {
        let has_broken_import =
            self.checker.live_units().any(|it| it.stop.is_some() && it.module != self.unit().module);
        if has_broken_import || self.replaced > MAX_REPLACED || self.is_outdated() {
            *self = Self::new(self.unit().file.clone(), text, self.checker.options.clone());
            return;
        }
        let before: Vec<_> = self.unit().records.iter().map(|record| record.stamp).collect();
        self.checker.revise(self.id(), text);
        self.replaced +=
            before.len() - self.unit().records.partition_point(|record| Some(&record.stamp) <= before.last());
    }

    /// Whether an import has changed, appeared or gone since it was read.
    pub fn is_outdated(&mut self) -> bool {
        self.checker.is_outdated()
    }

    pub fn prove(&mut self, coverage: Coverage) {
        let own = self.unit().module;
        let is_users = |unit: &Unit| unit.module == own || unit.file.provenance() == Provenance::User;
        self.checker.prove_waiting(|unit| coverage == Coverage::Everything || is_users(unit));
    }

    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    pub fn theory(&self) -> Theory<'_> {
        self.checker.theory(self.theory)
    }

    pub fn source(&self) -> &Source {
        &self.unit().source
    }

    /// The errors in this file. One in another file stands at the import that first led there.
    pub fn own_errors(&self) -> Vec<Diagnostic> {
        let (unit, mut seen) = (self.unit(), BTreeSet::from([self.id()]));
        let in_place = |record: &Record, error: &Diagnostic| match &error.location {
            Some(place) if place.file() != unit.source.name => {
                let location = Some(Location::new(&unit.source, record.declaration.span.range()));
                Diagnostic { location, message: error.to_string(), ..error.clone() }
            }
            _ => error.clone(),
        };
        let own = unit.records.iter().flat_map(|it| it.findings.errors.iter().map(|error| in_place(it, error)));
        let mut errors: Vec<_> = own.chain(unit.stop.clone()).collect();
        for (place, target) in unit.imports() {
            let reached = self.checker.reached([target], &seen);
            for error in reached.iter().filter_map(|id| self.checker.unit(*id).errors().next()) {
                errors.push(Diagnostic::at(&unit.source, place.clone(), format!("an import has an error: {error}")));
            }
            seen.extend(reached);
        }
        errors
    }

    pub fn own_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.unit().records.iter().flat_map(|record| &record.findings.warnings)
    }

    /// The goals, if `offset` is in the declaration of a theorem whose statement is understood.
    pub fn goals_at(&self, offset: usize) -> Option<Goals> {
        let (record, View { goals, faults, .. }) = self.view_at(offset)?;
        let scope = self.checker.scope_of(self.unit(), record);
        let show = |goal: &Goal| {
            let shown = scope.signature.limits.watch(|| goal.show(scope));
            shown.unwrap_or_else(|error| format!("a goal that cannot be shown: {error}"))
        };
        Some(Goals {
            open: goals.iter().map(show).collect(),
            errors: faults.into_iter().filter_map(|fault| self.checker.diagnose(fault)).collect(),
        })
    }

    /// The goals, if the text ends after a whole step of a proof.
    pub fn goals_in_progress(&self) -> Option<Goals> {
        let (declaration, text) = (&self.unit().records.last()?.declaration, &self.source().text);
        let DeclarationKind::Theorem(_, script) = &declaration.kind else { return None };
        let lacks_only_more = script.error.as_ref()?.is_at_end && ends_with_step(&text[declaration.span.range()]);
        self.goals_at(text.len()).filter(|_| lacks_only_more)
    }

    fn view_at(&self, offset: usize) -> Option<(&Record, View)> {
        let (record, cursor) = (self.record_at(offset)?, u32::try_from(offset).ok()?);
        let DeclarationKind::Theorem(_, script) = &record.declaration.kind else { return None };
        let statement = &self.checker.signature.theorem(record.findings.claim?.0).statement;
        let (scope, toolkit) = (self.checker.scope_of(self.unit(), record), &self.checker.toolkit);
        (cursor <= record.declaration.span.end || script.error.is_some())
            .then(|| (record, tactic::view(scope, statement, script, toolkit, cursor)))
    }

    /// The last declaration that starts at or before `offset`.
    fn record_at(&self, offset: usize) -> Option<&Record> {
        self.unit().records.iter().rfind(|record| record.declaration.span.range().start <= offset)
    }

    fn id(&self) -> FileId {
        self.checker.file_of(self.theory)
    }

    fn unit(&self) -> &Unit {
        self.checker.unit(self.id())
    }
}
