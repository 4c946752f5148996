//! `mlr check`.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use serde_json::{Value, json};

use super::{Failure, Status, cannot_read, leave_to_exit, terminal};
use crate::{Checker, Diagnostic, Options, Summary, TheoryId, driver::count};

/// Polling sees a file that an editor replaces, and one on a network drive, alike.
const POLL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
}

pub fn once(files: &[PathBuf], options: &Options, format: Format) -> Status {
    let mut checker = Checker::new(options.clone());
    let loaded = load(&mut checker, files);
    let status = report(&checker, &loaded, options, format);
    leave_to_exit(checker);
    status
}

pub fn watch(files: &[PathBuf], options: &Options, format: Format) -> Status {
    loop {
        let mut checker = Checker::new(options.clone());
        terminal::clear();
        let loaded = load(&mut checker, files);
        let status = report(&checker, &loaded, options, format);
        if terminal::is_closed() {
            return status;
        }
        let can_be_read = |(file, _): &Unread| Checker::new(options.clone()).check_file(file).is_ok();
        while !checker.is_outdated() && !loaded.iter().filter_map(|it| it.as_ref().err()).any(can_be_read) {
            std::thread::sleep(POLL);
        }
    }
}

/// A file that cannot be read, and the error that says so.
type Unread<'f> = (&'f Path, Diagnostic);

fn load<'f>(checker: &mut Checker, files: &'f [PathBuf]) -> Vec<Result<TheoryId, Unread<'f>>> {
    let outcomes = files.iter().zip(checker.check_named(files));
    outcomes.map(|(file, outcome)| outcome.map_err(|error| (&**file, cannot_read(file, &error)))).collect()
}

fn report(checker: &Checker, loaded: &[Result<TheoryId, Unread>], options: &Options, format: Format) -> Status {
    let unread: Vec<&Unread> = loaded.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    unread.iter().for_each(|(_, error)| terminal::plain_error(&error.message));
    let evaluations: Vec<&str> = loaded.iter().flatten().flat_map(|id| checker.theory(*id).evaluations()).collect();
    let (errors, warnings, summary) = (checker.errors(), checker.warnings(), checker.summary());
    if format == Format::Json {
        let unread_object = |(file, error): &&Unread| {
            let mut object = error_object(error);
            object["file"] = json!(file.display().to_string());
            object
        };
        let report = json!({
            "ok": errors.is_empty() && unread.is_empty(),
            "errors": unread.iter().map(unread_object).chain(errors.iter().map(error_object)).collect::<Vec<_>>(),
            "warnings": warnings.iter().map(error_object).collect::<Vec<_>>(),
            "evaluations": evaluations,
            "files": summary.files,
            "theorems": summary.theorems,
            "sound_programs": summary.sound_programs,
            "axioms": summary.axioms,
            "admitted": summary.admitted,
        });
        terminal::print_json(&report)?;
    } else if unread.len() < loaded.len() {
        evaluations.into_iter().try_for_each(terminal::print)?;
        warnings.iter().for_each(terminal::warning);
        errors.iter().for_each(terminal::error);
        terminal::print(&summary_line(&summary, errors.len() + unread.len(), options))?;
    }
    let status = if errors.is_empty() { Ok(()) } else { Err(Failure::Input) };
    if unread.is_empty() { status } else { Err(Failure::Environment) }
}

fn error_object(error: &Diagnostic) -> Value {
    let location = error.location.as_ref();
    json!({
        "file": location.map(|location| location.file()),
        "line": location.map(|location| location.start().line),
        "column": location.map(|location| location.start().column),
        "end_line": location.map(|location| location.end().line),
        "end_column": location.map(|location| location.end().column),
        "kind": error.kind.to_string(),
        "message": error.message,
        "notes": error.notes,
    })
}

fn summary_line(summary: &Summary, errors: usize, options: &Options) -> String {
    let verdict = if errors == 0 { "ok:".to_owned() } else { format!("failed: {};", count(errors, "error")) };
    let programs = options.soundness.then(|| format!(", and {} sound", count(summary.sound_programs, "program")));
    format!("{verdict} {}", summary.line(&programs.unwrap_or_default()))
}
