//! `mlr check`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Failure, Status, leave_to_exit, load, terminal};
use crate::{Checker, Diagnostic, Options, Summary};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
}

pub fn run(files: &[PathBuf], options: Options, format: Format) -> Status {
    let mut checker = Checker::new(options);
    let loaded: Vec<_> = files.iter().map(|file| load(&mut checker, file)).collect();
    let unreadable = loaded.iter().filter(|outcome| outcome.is_err()).count();
    let evaluations: Vec<&String> = loaded.iter().flatten().flat_map(|id| checker.theory(*id).evaluations()).collect();
    let (errors, summary) = (checker.errors(), checker.summary());
    if format == Format::Json {
        let report = json!({
            "ok": errors.is_empty() && unreadable == 0,
            "errors": errors.iter().map(error_object).collect::<Vec<_>>(),
            "evaluations": evaluations,
            "files": summary.files,
            "theorems": summary.theorems,
            "sound_programs": summary.sound_programs,
            "axioms": summary.axioms,
            "admitted": summary.admitted,
        });
        terminal::print_json(&report)?;
    } else if unreadable < files.len() {
        evaluations.into_iter().try_for_each(|value| terminal::print(value))?;
        errors.iter().for_each(terminal::error);
        terminal::print(&summary_line(summary, errors.len() + unreadable, options))?;
    }
    let status = if errors.is_empty() { Ok(()) } else { Err(Failure::Input) };
    leave_to_exit(checker);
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

fn summary_line(summary: &Summary, errors: usize, options: Options) -> String {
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
