//! `mlr goal` and `mlr search`. They check only the proofs that they need, and answer despite errors elsewhere.

use std::path::Path;

use unicode_normalization::char::is_combining_mark;

use super::{Failure, Status, arguments::Place, terminal, unreadable};
use crate::{Diagnostic, Options, driver::workbench::Document};

pub fn open(file: &Path, options: Options) -> Result<Document, Failure> {
    Document::read(file, options).map_err(|error| unreadable(file, &error))
}

pub fn goal(Place { file, line, column }: &Place, options: Options) -> Status {
    let document = open(file, options)?;
    let at = |before| document.source().offset(*line, before, |c| usize::from(!is_combining_mark(c)));
    let start = at(0).ok_or_else(|| Diagnostic::new(format!("`{}` has no line {line}", file.display())))?;
    let indent = document.source().line(*line).chars().take_while(|c| c.is_whitespace()).count();
    let offset = at(column.map_or(indent, |column| column - 1)).unwrap_or(start);
    let Some(goals) = document.goals_at(offset) else {
        let is_here = |error: &&Diagnostic| error.location.as_ref().is_some_and(|it| it.start().line <= *line);
        document.own_errors().iter().rfind(is_here).into_iter().for_each(terminal::error);
        let message = format!("{}:{line} is not in a theorem whose statement can be read", file.display());
        return Err(Diagnostic::new(message).note("give a line from `theorem` to `qed`").into());
    };
    goals.errors.iter().for_each(terminal::error);
    terminal::print(&goals.to_string())?;
    if goals.errors.is_empty() { Ok(()) } else { Err(Failure::Input) }
}

pub fn search(document: &Document, pattern: &str) -> Status {
    let found = document.search(pattern)?;
    if found.is_empty() {
        terminal::remark("no fact that this file sees fits the pattern");
    }
    found.iter().try_for_each(|statement| terminal::print(statement))
}
