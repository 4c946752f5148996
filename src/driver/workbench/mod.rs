//! A file that is being written: checking it again after an edit, and answering questions about it.

mod bench;
pub mod book;
mod describe;
mod index;
mod navigate;
mod rename;
mod report;
mod search;
mod survey;
mod tree;

use std::{io, path::Path, time::Duration};

pub use super::{buffers::Buffers, declarations::Pace, proofs::Sharing};
pub use bench::{Bench, Home};
pub use describe::Wording;
pub use index::{Occurrence, Target};
pub use navigate::{Place, Symbol, SymbolKind};
pub use rename::Objection;
pub use report::{Evaluation, Report};
pub use survey::{Declared, Survey};

use super::{
    Checker, Diagnostic, Options, Theory, TheoryId,
    changes::Round,
    file::File,
    library::import_name,
    source::Source,
    unit::{Record, Unit},
};
use crate::{
    elab::Provenance,
    guard::Interrupt,
    syntax::{FileId, ast::DeclarationKind, ends_with_step},
    tactic::{self, Goal, View},
};

/// The kernel forgets nothing, so a document starts afresh once so many declarations have been replaced.
const MAX_REPLACED: usize = 20_000;
const TIME_FOR_LOCALS: Duration = Duration::from_millis(150);

/// Its statements and programs are always current. Proofs without content, and `eval`s, are run on request.
pub struct Document {
    checker: Checker,
    theory: TheoryId,
    replaced: usize,
}

/// The state of a proof at some place.
pub struct Goals {
    /// Each with its variables and hypotheses. The next tactic acts on the first.
    pub open: Vec<String>,
    /// Those of the steps before the place.
    pub errors: Vec<Diagnostic>,
}

pub struct TooSlow;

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
        Ok(Bench::new(options).open(&Home(file), &text, Pace::Thorough))
    }

    /// A text whose imports are looked up as those of a file at `path` would be.
    pub fn at(path: &Path, text: &str, options: Options) -> Self {
        Bench::new(options).open(&Home::at(path), text, Pace::Thorough)
    }

    /// Takes a new text. What comes before the first change is not checked again, unless an import has changed.
    pub fn revise(&mut self, text: &str) {
        self.checker.take_in_late();
        let has_broken_import =
            self.checker.live_units().any(|it| it.stop.is_some() && it.module != self.unit().module);
        if self.replaced > MAX_REPLACED {
            *self = Bench::of(&self.checker).open(&Home(self.unit().file.clone()), "", self.checker.pace);
        } else if has_broken_import || self.is_outdated() {
            self.theory = self.checker.declare_text(self.unit().file.clone(), "");
            let retired = self.checker.units.iter().filter(|unit| self.checker.modules[unit.module].is_retired);
            self.replaced = self.replaced.max(retired.map(|unit| unit.records.len()).sum());
        }
        let before: Vec<_> = self.unit().records.iter().map(|record| record.stamp).collect();
        // An import that was compared for an earlier text must be compared again.
        self.checker.round = Round::default();
        self.checker.round.current.insert(self.id());
        self.checker.revise(self.id(), text);
        self.replaced +=
            before.len() - self.unit().records.partition_point(|record| Some(&record.stamp) <= before.last());
    }

    /// Whether an import has changed, appeared or gone since it was read.
    pub fn is_outdated(&self) -> bool {
        self.checker.is_outdated()
    }

    /// The pace of later revisions.
    pub fn set_pace(&mut self, pace: Pace) {
        self.checker.pace = pace;
    }

    /// Whether its [`Pace`] has left out a proof.
    pub fn has_skipped(&self) -> bool {
        self.checker.has_skipped()
    }

    /// Checks all the proofs and `eval`s that wait.
    pub fn prove(&mut self) {
        self.checker.prove_waiting();
    }

    /// Checks those of the user, while other threads may ask questions. Only a [`Report`] shows the results at once.
    pub fn attempt(&self, sharing: Sharing) {
        let is_users = |unit: &Unit| unit.module == self.unit().module || unit.file.provenance() == Provenance::User;
        self.checker.attempt_waiting(is_users, sharing);
    }

    /// The compiled-in theories that it rests on and whose proofs still wait, by their names in an import.
    pub fn unproved_library(&self) -> impl Iterator<Item = String> {
        let waiting = self.checker.live_units().filter(|unit| unit.records.iter().any(|it| it.findings.is_waiting()));
        waiting.filter(|unit| unit.file.path().is_none()).filter_map(|unit| Some(import_name(&unit.file.place()?)))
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

    /// The names that an `import` here can give.
    pub fn importable(&self) -> Vec<String> {
        self.unit().file.importable()
    }

    pub fn own_errors(&self) -> Vec<Diagnostic> {
        Report::of(&self.checker).errors
    }

    pub fn own_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.unit().records.iter().flat_map(|record| &record.findings.warnings)
    }

    /// The goals, if `offset` is in the declaration of a theorem whose statement is understood.
    pub fn goals_at(&self, offset: usize) -> Option<Goals> {
        self.goals_within(offset, Duration::MAX)?.ok()
    }

    /// As [`Self::goals_at`], but the steps before `offset` have only so much time.
    pub fn goals_within(&self, offset: usize, time: Duration) -> Option<Result<Goals, TooSlow>> {
        let Some(viewed) = Interrupt::after(time).run(|| self.view_at(offset)) else { return Some(Err(TooSlow)) };
        let (record, View { goals, faults, .. }) = viewed?;
        let scope = self.checker.scope_of(self.unit(), record);
        let show = |goal: &Goal| {
            let shown = scope.signature.limits.watch(|| goal.show(scope));
            shown.unwrap_or_else(|error| format!("a goal that cannot be shown: {error}"))
        };
        Some(Ok(Goals {
            open: goals.iter().map(show).collect(),
            errors: faults.into_iter().filter_map(|fault| self.checker.diagnose(fault)).collect(),
        }))
    }

    /// The syntax error that keeps the proof at `offset` from being read that far.
    pub fn unread_before(&self, offset: usize) -> Option<Diagnostic> {
        let DeclarationKind::Theorem(_, script) = &self.record_at(offset)?.declaration.kind else { return None };
        let error = script.error.clone().filter(|error| !error.is_at_end && error.span.range().end <= offset)?;
        self.checker.diagnose(error.into())
    }

    /// The goals, if the text ends after a whole step of a proof.
    pub fn goals_in_progress(&self) -> Option<Goals> {
        let (declaration, text) = (&self.unit().records.last()?.declaration, &self.source().text);
        let DeclarationKind::Theorem(_, script) = &declaration.kind else { return None };
        let lacks_only_more = script.error.as_ref()?.is_at_end && ends_with_step(&text[declaration.span.range()]);
        self.goals_at(text.len()).filter(|_| lacks_only_more)
    }

    /// A view for the names in it, which are not worth a wait.
    fn quick_view_at(&self, offset: usize) -> Option<(&Record, View)> {
        Interrupt::after(TIME_FOR_LOCALS).run(|| self.view_at(offset))?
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
