//! `mlr check`.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use serde_json::{Value, json};

use super::{Failure, Status, leave_to_exit, terminal, unreadable};
use crate::{Checker, Diagnostic, Options, Summary, TheoryId};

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
    let status = report(&checker, loaded, options, format);
    leave_to_exit(checker);
    status
}

pub fn watch(files: &[PathBuf], options: &Options, format: Format) -> Status {
    let state = |paths: &[PathBuf]| -> Vec<Option<(SystemTime, u64)>> {
        paths.iter().map(|path| fs::metadata(path).ok().and_then(|it| Some((it.modified().ok()?, it.len())))).collect()
    };
    loop {
        let (mut checker, start) = (Checker::new(options.clone()), SystemTime::now());
        terminal::clear();
        let loaded = load(&mut checker, files);
        let mut watched: Vec<PathBuf> = checker.paths().map(Path::to_owned).chain(files.to_vec()).collect();
        if !checker.errors().is_empty() {
            // A missing import may appear beside any file.
            watched.extend(checker.paths().filter_map(Path::parent).map(Path::to_owned));
        }
        // Noted before the report, so that an edit in answer to it is seen whatever the file system's clock says.
        let (seen, end) = (state(&watched), SystemTime::now());
        let changed_meanwhile = seen.iter().flatten().any(|(modified, _)| (start..end).contains(modified));
        let status = report(&checker, loaded, options, format);
        if terminal::is_closed() {
            return status;
        }
        std::thread::sleep(POLL);
        while !changed_meanwhile && state(&watched) == seen {
            std::thread::sleep(POLL);
        }
    }
}

fn load(checker: &mut Checker, files: &[PathBuf]) -> Vec<Result<TheoryId, Failure>> {
    files.iter().map(|file| checker.check_file(file).map_err(|error| unreadable(file, &error))).collect()
}

fn report(checker: &Checker, loaded: Vec<Result<TheoryId, Failure>>, options: &Options, format: Format) -> Status {
    let unreadable = loaded.iter().filter(|outcome| outcome.is_err()).count();
    let evaluations: Vec<&str> = loaded.iter().flatten().flat_map(|id| checker.theory(*id).evaluations()).collect();
    let (errors, warnings, summary) = (checker.errors(), checker.warnings(), checker.summary());
    if format == Format::Json {
        let report = json!({
            "ok": errors.is_empty() && unreadable == 0,
            "errors": errors.iter().map(error_object).collect::<Vec<_>>(),
            "warnings": warnings.iter().map(error_object).collect::<Vec<_>>(),
            "evaluations": evaluations,
            "files": summary.files,
            "theorems": summary.theorems,
            "sound_programs": summary.sound_programs,
            "axioms": summary.axioms,
            "admitted": summary.admitted,
        });
        terminal::print_json(&report)?;
    } else if unreadable < loaded.len() {
        evaluations.into_iter().try_for_each(terminal::print)?;
        warnings.iter().for_each(terminal::warning);
        errors.iter().for_each(terminal::error);
        terminal::print(&summary_line(&summary, errors.len() + unreadable, options))?;
    }
    let status = if errors.is_empty() { Ok(()) } else { Err(Failure::Input) };
    if unreadable > 0 { Err(Failure::Environment) } else { status }
}

fn error_object(error: &Diagnostic) -> Value {
    let location = error.location.as_ref();
    json!({
        "file": location.map(|location| location.file()),
        "line": location.map(|location| location.start().line),
        "column": location.map(|location| location.start().column),
        "end_line": location.map(|location| location.end().line),
        "end_column": location.map(|location| location.end().column),
        "message": error.message,
        "notes": error.notes,
    })
}

fn summary_line(summary: &Summary, errors: usize, options: &Options) -> String {
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let verdict = if errors == 0 { "ok:".to_owned() } else { format!("failed: {};", count(errors, "error")) };
    let proved = if summary.theorems == 0 { "nothing".to_owned() } else { count(summary.theorems, "theorem") };
    let mut line = format!("{verdict} proved {proved} in {}", count(summary.files, "file"));
    if options.soundness {
        line += &format!(", and {} sound", count(summary.sound_programs, "program"));
    }
    for (label, names) in [("axioms", &summary.axioms), ("admitted", &summary.admitted)] {
        if !names.is_empty() {
            line += &format!("; {label}: {}", names.join(", "));
        }
    }
    line
}
