//! `mlr check`.

use std::{
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::{Failure, Status, cannot_read, leave_to_exit, progress, terminal};
use crate::{
    Checker, Diagnostic, Options, Summary, TheoryId,
    driver::{count, read_stream, sources},
};

/// Polling sees a file that an editor replaces, and one on a network drive, alike.
const POLL: Duration = Duration::from_millis(100);
/// A checker that is kept skips what has not changed, but its kernel forgets nothing.
const ROUNDS_PER_CHECKER: usize = 20;
const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
}

pub fn once(paths: &[PathBuf], options: &Options, format: Format) -> Status {
    let (checker, status) = checked(paths, options, format);
    leave_to_exit(checker);
    status
}

/// Checks and reports, and keeps what was found.
pub fn checked(paths: &[PathBuf], options: &Options, format: Format) -> (Checker, Status) {
    let (inputs, piped) = (inputs(paths), piped(paths, options));
    let mut checker = Checker::new(options.clone());
    let loaded = progress::during(&mut checker, |checker| load(checker, &inputs, &piped));
    let status = report(&checker, &loaded, options, format);
    (checker, status)
}

pub fn watch(paths: &[PathBuf], options: &Options, format: Format) -> Status {
    let piped = piped(paths, options);
    loop {
        let (listed, mut checker) = (inputs(paths), Checker::new(options.clone()));
        for _ in 0..ROUNDS_PER_CHECKER {
            terminal::clear();
            let loaded = progress::during(&mut checker, |checker| load(checker, &listed, &piped));
            let status = report(&checker, &loaded, options, format);
            if terminal::is_closed() {
                return status;
            }
            let can_be_read = |(file, _): &Unread| Checker::new(options.clone()).check_file(file).is_ok();
            let has_come = || loaded.iter().filter_map(|it| it.as_ref().err()).any(can_be_read);
            wait_until(|| checker.is_outdated() || has_come() || inputs(paths) != listed);
            if inputs(paths) != listed {
                break;
            }
        }
    }
}

fn wait_until(mut has_changed: impl FnMut() -> bool) {
    loop {
        let start = Instant::now();
        if has_changed() {
            return;
        }
        // A large folder must not keep a core busy.
        std::thread::sleep(POLL.max(10 * start.elapsed()).min(20 * POLL));
    }
}

#[derive(PartialEq)]
enum Input {
    /// A file, or the name of a bundled theory.
    File(PathBuf),
    EmptyFolder(PathBuf),
    Piped,
}

fn is_piped(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What the paths of the command line stand for at present.
fn inputs(paths: &[PathBuf]) -> Vec<Input> {
    let within = |folder: &PathBuf| match &sources(folder)[..] {
        [] => vec![Input::EmptyFolder(folder.clone())],
        files => files.iter().map(|file| Input::File(without_dot(file).to_owned())).collect(),
    };
    let of_path = |path: &PathBuf| match path {
        _ if is_piped(path) => vec![Input::Piped],
        _ if path.is_dir() => within(path),
        _ => vec![Input::File(path.clone())],
    };
    paths.iter().flat_map(of_path).collect()
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| rest.file_name().is_some()).unwrap_or(path)
}

/// Standard input, which is left alone unless it is named.
fn piped(paths: &[PathBuf], options: &Options) -> io::Result<String> {
    if paths.iter().any(|path| is_piped(path)) {
        read_stream(io::stdin(), options.file_size())
    } else {
        Ok(String::new())
    }
}

/// A file that cannot be read, and the error that says so.
type Unread<'f> = (&'f Path, Diagnostic);

fn load<'f>(
    checker: &mut Checker,
    inputs: &'f [Input],
    piped: &io::Result<String>,
) -> Vec<Result<TheoryId, Unread<'f>>> {
    let files: Vec<_> =
        inputs.iter().filter_map(|it| if let Input::File(file) = it { Some(file) } else { None }).collect();
    let (mut outcomes, mut piped_id) = (checker.check_named(&files).into_iter(), None);
    let outcome = |input: &'f Input| match input {
        Input::File(file) => {
            outcomes.next().expect("each file has one").map_err(|error| (&**file, cannot_read(file, &error)))
        }
        Input::EmptyFolder(folder) => {
            let message = format!("there is no `.mlg` file in `{}` or in its folders", folder.display());
            Err((&**folder, Diagnostic::new(message)))
        }
        Input::Piped => match (Path::new(STANDARD_INPUT), piped) {
            (name, Ok(text)) => Ok(*piped_id.get_or_insert_with(|| checker.check_text_at(name, text))),
            (name, Err(error)) => Err((name, cannot_read(name, error))),
        },
    };
    inputs.iter().map(outcome).collect()
}

fn report(checker: &Checker, loaded: &[Result<TheoryId, Unread>], options: &Options, format: Format) -> Status {
    let unread: Vec<&Unread> = loaded.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    unread.iter().for_each(|(_, error)| terminal::plain_error(&error.message));
    let mut seen = FxHashSet::default();
    let theories = loaded.iter().flatten().filter(|id| seen.insert(**id));
    let evaluations: Vec<&str> = theories.flat_map(|id| checker.theory(*id).evaluations()).collect();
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
