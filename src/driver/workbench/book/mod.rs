//! All that has been checked, set out for reading: a chapter for each file, and an item for each declaration.

mod built_in;
mod grounds;
mod steps;
mod text;

use std::path::PathBuf;

pub use grounds::{Grounds, Status};
pub use steps::Proof;
pub use text::{Anchor, Code, Mark, Word};

use self::{
    grounds::Survey,
    steps::script_in,
    text::{Marked, lookup, printed},
};
use crate::{
    define::measure::Termination,
    driver::{
        Checker, Diagnostic, Theory,
        activity::{Activity, Task},
        unit::{Record, Unit},
    },
    elab::{Meaning, Namespace, Scope, Stamp},
    kernel::{Body, Formula, Term, TheoremId},
    syntax::{
        FileId,
        ast::{DeclarationKind, Decrease, Visibility},
    },
    tactic,
};

pub struct Chapter {
    pub origin: Origin,
    pub items: Vec<Item>,
    /// The comments after the last declaration.
    pub closing: String,
    /// What kept the rest of the file from being checked.
    pub stop: Option<Diagnostic>,
}

pub enum Origin {
    /// With what errors call it, and its canonical path.
    User {
        file: FileId,
        name: String,
        path: Option<PathBuf>,
    },
    /// With its path in the library.
    Bundled {
        file: FileId,
        place: String,
    },
    BuiltIn,
}

impl Origin {
    pub fn file(&self) -> Option<FileId> {
        if let Self::User { file, .. } | Self::Bundled { file, .. } = self { Some(*file) } else { None }
    }
}

#[derive(Default)]
pub struct Item {
    /// The text between the declaration before and this one: comments and blank lines.
    pub gap: String,
    pub doc: String,
    pub visibility: Visibility,
    /// Such as `theorem` or `import`.
    pub keyword: String,
    /// The declaration as it is written, up to its proof.
    pub code: Code,
    pub proof: Option<Proof>,
    /// `None` for a definition or the like with which all is well.
    pub status: Option<Status>,
    pub grounds: Option<Grounds>,
    /// The extracted program, and the fact that it is sound.
    pub program: Vec<Code>,
    pub value: Option<Code>,
    pub errors: Vec<Diagnostic>,
}

impl Checker {
    /// Runs every script once more, for its goals. Nothing may have come from the cache.
    pub(crate) fn chapters(&self) -> Vec<Chapter> {
        let (files, survey) = (Vec::from_iter(self.live()), Survey::new(self));
        let marked = self.on_all_cores(&files, |file| Marked::file(self, *file));
        let jobs = files.iter().zip(&marked).flat_map(|(file, marked)| {
            let (unit, survey) = (self.unit(*file), &survey);
            (0..unit.records.len()).map(move |index| Author { checker: self, survey, file: *file, unit, marked, index })
        });
        let jobs: Vec<(usize, Author)> = jobs.enumerate().collect();
        let item = |(done, author): &(usize, Author)| {
            let (unit, declaration) = (author.unit, &author.record().declaration);
            self.tell(Activity::At(Task { unit, declaration, done: Some((*done, jobs.len())) }));
            author.item()
        };
        let mut items = self.on_all_cores(&jobs, item).into_iter();
        let chapters = files.into_iter().map(|id| {
            let Unit { file, source, records, stop, .. } = self.unit(id);
            let origin = match file.place() {
                Some(place) => Origin::Bundled { file: id, place },
                None => Origin::User { file: id, name: file.name.clone(), path: file.path().map(PathBuf::from) },
            };
            let rest = &source.text[records.last().map_or(0, |last| end_of(&source.text, last))..];
            let closing = if stop.is_none() { rest.to_owned() } else { String::new() };
            Chapter { origin, items: items.by_ref().take(records.len()).collect(), closing, stop: stop.clone() }
        });
        chapters.chain([built_in::chapter(self)]).collect()
    }

    /// What a comment in a file would mean by a name.
    pub(crate) fn anchor(&self, file: FileId, name: &str) -> Option<Anchor> {
        let scope = self.scope(self.unit(file).module);
        lookup(scope, Namespace::Terms, name).or_else(|| lookup(scope, Namespace::Types, name))
    }
}

/// A comment on the last line of a declaration belongs to it, unless it documents the next.
fn end_of(text: &str, record: &Record) -> usize {
    let end = record.declaration.span.range().end;
    let rest = text[end..].trim_start_matches([' ', '\t']);
    let has_comment = rest.starts_with("//") && !rest.starts_with("///");
    if has_comment { text.len() - rest.len() + rest.find('\n').unwrap_or(rest.len()) } else { end }
}

/// Writes the item of one declaration.
struct Author<'c> {
    checker: &'c Checker,
    survey: &'c Survey,
    file: FileId,
    unit: &'c Unit,
    marked: &'c Marked<'c>,
    index: usize,
}

impl Author<'_> {
    fn record(&self) -> &Record {
        &self.unit.records[self.index]
    }

    /// What the declaration saw, and what it has added.
    fn scope(&self) -> Scope<'_> {
        let before = self.unit.records.get(self.index + 1).map_or(Stamp::END, |next| next.stamp);
        Scope { before, ..self.checker.scope(self.unit.module) }
    }

    fn item(&self) -> Item {
        let (record @ Record { declaration, findings, .. }, text) = (self.record(), self.marked.text);
        let (start, end) = (declaration.span.range().start, end_of(text, record));
        let previous = self.index.checked_sub(1).map_or(0, |index| end_of(text, &self.unit.records[index]));
        let claim = findings.claim.map(|(id, _)| id);
        let (code, proof) = match self.proof(claim) {
            Some((opening, mut proof)) => {
                let comment = self.marked.cut(declaration.span.range().end..end);
                if let Some(last) = proof.steps.last_mut().filter(|_| !comment.is_empty()) {
                    last.code.extend([(" ".to_owned(), Mark::Plain)].into_iter().chain(comment));
                }
                (self.marked.cut(start..opening), Some(proof))
            }
            None => (self.marked.cut(start..end), None),
        };
        let keyword = code.iter().find(|(word, mark)| *mark == Mark::Keyword && word != "private");
        let theory = Theory { checker: self.checker, file: self.file, unit: self.unit, scope: self.scope() };
        let grounds = claim.map(|id| self.survey.grounds(theory, id));
        Item {
            gap: text[previous.min(start)..start].to_owned(),
            doc: declaration.doc.clone().unwrap_or_default(),
            visibility: declaration.visibility,
            keyword: keyword.map(|(word, _)| word.clone()).unwrap_or_default(),
            code,
            proof,
            status: self.status(grounds.as_ref().map(|it| it.status)),
            grounds,
            program: claim.and_then(|id| self.program(id)).unwrap_or_default(),
            value: findings.value.as_ref().map(|value| printed(self.scope(), value, |_| false)),
            errors: findings.errors.clone(),
        }
    }

    fn status(&self, of_claim: Option<Status>) -> Option<Status> {
        let Record { declaration, findings, .. } = self.record();
        let mut entries = declaration.kind.names().into_iter().flat_map(|name| self.scope().declared_at(name));
        let is_broken = entries.any(|it| it.meaning == Meaning::Broken);
        match (&declaration.kind, of_claim) {
            (_, Some(Status::Axiom | Status::Admitted | Status::Failed)) => of_claim,
            (DeclarationKind::Theorem(..) | DeclarationKind::Axiom(_), None) => Some(Status::Broken),
            (DeclarationKind::Eval(_), _) if findings.value.is_none() => Some(Status::Broken),
            _ if is_broken || !findings.errors.is_empty() => Some(Status::Broken),
            (DeclarationKind::Theorem(..), _) => of_claim,
            _ => of_claim.filter(|status| *status != Status::Proved),
        }
    }

    /// The written proof of a theorem, or that a measure decreases, and where it starts.
    fn proof(&self, claim: Option<TheoremId>) -> Option<(usize, Proof)> {
        let (Checker { signature, toolkit, .. }, declaration) = (self.checker, &self.record().declaration);
        let (written, measure) = match &declaration.kind {
            DeclarationKind::Theorem(_, script) => (script, None),
            kind => {
                let measure = match kind {
                    DeclarationKind::Def(definition) => definition.measure.as_ref()?,
                    DeclarationKind::Const(group) if let [only] = &group[..] => only.measure.as_ref()?,
                    _ => return None,
                };
                let (Decrease::Each(script) | Decrease::InTurn(script)) = &measure.decrease else { return None };
                (script, Some(measure))
            }
        };
        let (opening, range) = script_in(self.marked.text, declaration.span.range())?;
        let scope = self.checker.scope_of(self.unit, self.record());
        let trail = claim.map(|id| {
            let statement = &signature.theorem(id).statement;
            let whole = measure.map(|measure| Termination::script_for(conjuncts(&statement.formula), measure));
            tactic::trail(scope, statement, whole.as_ref().unwrap_or(written), toolkit)
        });
        Some((opening, Proof::new(scope, self.marked, range, &written.tactics, &trail.unwrap_or_default())))
    }

    fn program(&self, id: TheoremId) -> Option<Vec<Code>> {
        let (scope, (program, soundness)) = (self.scope(), self.checker.extractor.program(id)?);
        if matches!(scope.signature.constant(*program).body, Body::Opaque) || self.checker.lacks_content(id) {
            return None;
        }
        let show = || {
            let printer = scope.printer();
            let soundness = match soundness.as_ref().map(|id| scope.signature.theorem(*id)) {
                Ok(fact) => printer.statement(&fact.name, &fact.statement),
                Err(error) => format!("// It has no soundness proof: {error}"),
            };
            vec![printer.constant(*program), soundness]
        };
        let texts = scope.signature.limits.watch(show);
        let texts = texts.unwrap_or_else(|error| vec![format!("// It cannot be shown: {error}")]);
        Some(texts.iter().map(|text| printed(scope, text, |_| false)).collect())
    }
}

fn conjuncts(formula: &Term) -> usize {
    let left = |formula: &Term| if let Formula::And(left, _) = formula.formula() { Some(left) } else { None };
    std::iter::successors(Some(formula.clone()), left).count()
}
