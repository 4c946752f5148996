//! What each name in a file refers to. It is read off the syntax tree and the scopes, so no proof or `eval` is run.

mod declarations;
mod fields;
mod globals;
mod scripts;
mod terms;
#[cfg(test)]
mod tests;
mod walk;

pub use globals::{AFFIXES, capitalised};

use crate::{
    driver::{
        Checker,
        unit::{Record, Unit},
    },
    kernel::Name,
    syntax::{FileId, Span},
};
use fields::Fields;
use walk::Walk;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub span: Span,
    pub target: Target,
    pub declares: bool,
    pub basis: Basis,
    pub typing: Typing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// The declaring name, in whichever file. A generated name, such as `cT`, has that of `T`.
    Global(Span),
    /// The binder, or the name in a `var` declaration.
    Local(Span),
    /// For the path of an import, and for what follows `@`.
    File(FileId),
    BuiltIn,
    Unknown,
}

/// How far a target can be relied on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Scope,
    /// Only the goals of the proof, or the type of a record, would tell for sure.
    Likelihood,
    /// The text around it does not parse.
    Spelling,
}

/// Where a variable has its type from, at its binder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Typing {
    /// From an annotation or its place; or this is no binder.
    Given,
    /// From this name in a `var` declaration.
    Var(Span),
    /// From its uses, since no `var` declaration covers it.
    Uses,
}

impl Target {
    pub fn span(self) -> Option<Span> {
        if let Self::Global(span) | Self::Local(span) = self { Some(span) } else { None }
    }
}

impl Checker {
    /// Every name in a file, in order.
    pub fn names(&self, file: FileId) -> Vec<Occurrence> {
        let (unit, fields) = (self.unit(file), Fields::seen_from(self, file));
        unit.records.iter().flat_map(|record| self.walk(unit, record, &fields, 0).finish()).collect()
    }

    /// The names in one declaration of a file.
    pub(super) fn names_in(&self, file: FileId, record: &Record) -> Vec<Occurrence> {
        self.walk(self.unit(file), record, &Fields::seen_from(self, file), 0).finish()
    }

    /// The variables and hypotheses that a declaration has bound at `offset`, the newest first.
    pub(super) fn locals_at(&self, file: FileId, record: &Record, offset: u32) -> Vec<Name> {
        self.walk(self.unit(file), record, &Fields::default(), offset).at_cursor.1.names()
    }

    fn walk<'a>(&'a self, unit: &'a Unit, record: &'a Record, fields: &'a Fields, cursor: u32) -> Walk<'a> {
        let mut walk = Walk::new(self, unit, record, fields, cursor);
        walk.declaration(&unit.reread(&record.declaration).as_ref().unwrap_or(&record.declaration).kind);
        walk
    }
}
