//! The command line.

mod arguments;
mod check;
mod digits;
mod doc;
mod lookup;
mod lsp;
mod progress;
mod repl;
mod solve;
mod terminal;

use std::{io, path::Path, process::ExitCode};

use clap::CommandFactory;

use self::arguments::{Arguments, Command};
use crate::{
    Checker, Diagnostic, DiagnosticKind, Options, Run, Theory, TheoryId,
    driver::{name_for_path, workbench::Wording},
};

/// Why a command ends early. What there is to say has been printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Failure {
    /// The theory or an argument is at fault.
    Input = 1,
    /// A file cannot be read, or the output cannot be written.
    Environment = 2,
}

type Status = Result<(), Failure>;

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        terminal::error(&diagnostic);
        Self::Input
    }
}

/// The `mlr` binary. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let Arguments { command, settings } = Arguments::of_process();
    run(command, settings.into()).map_or_else(|failure| ExitCode::from(failure as u8), |()| ExitCode::SUCCESS)
}

fn run(command: Command, options: Options) -> Status {
    match command {
        Command::Check { files, json, watch } => {
            let format = if json { check::Format::Json } else { check::Format::Text };
            if watch { check::watch(&files, &options, format) } else { check::once(&files, &options, format) }
        }
        Command::Eval { file, term, format } => {
            with_theory(&file, options, |theory| print_run(&theory.eval(term.text(), format.into())?))
        }
        Command::Extract { file, theorem: None, .. } => with_theory(&file, options, |theory| {
            theory
                .programs()
                .iter()
                .try_for_each(|program| terminal::print(&format!("{} : {}", program.theorem, program.ty)))
        }),
        Command::Extract { file, theorem: Some(name), arguments, to: Some(language), .. } => {
            let names = arguments::exported_names(name, &arguments);
            with_theory(&file, options, |theory| terminal::print(&theory.export_all(&names, language)?))
        }
        Command::Digits(arguments) => digits::run(&arguments, options),
        Command::Solve(arguments) => solve::run(&arguments, options),
        Command::Extract { file, theorem: Some(theorem), arguments, format, .. } => {
            with_theory(&file, options, |theory| {
                print_run(&theory.run(
                    &theorem,
                    &arguments.iter().map(|term| term.text()).collect::<Vec<_>>(),
                    format.into(),
                )?)
            })
        }
        Command::Axioms { file, theorem } => {
            with_theory(&file, options, |theory| match &theory.reliances(&theorem)?[..] {
                [] => terminal::print("nothing but the rules of the logic"),
                reliances => reliances.iter().try_for_each(|reliance| terminal::print(&reliance.to_string())),
            })
        }
        Command::Goal { place } => lookup::goal(&place, options),
        Command::Search { file, pattern } => lookup::search(&lookup::open(&file, options)?, pattern.text()),
        Command::Show { file, name, proof, raw } => {
            let (document, wording) = (lookup::open(&file, options)?, if raw { Wording::Raw } else { Wording::Usual });
            terminal::print(&document.show(&name, wording)?)?;
            if proof { terminal::print(&format!("\n{}", document.show_proof(&name, wording)?)) } else { Ok(()) }
        }
        Command::Doc(arguments) => doc::run(&arguments, options),
        Command::Repl { file } => repl::run(file.as_deref(), options),
        Command::Lsp { .. } => lsp::serve(options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "mlr", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}

fn print_run(run: &Run<String>) -> Status {
    run.unproved.iter().for_each(|reliance| terminal::plain_warning(&format!("the result rests on: {reliance}")));
    for premise in &run.undecided {
        terminal::plain_warning(&format!("the result is proved correct only if this premise holds: {premise}"));
    }
    terminal::print(&run.value)
}

fn cannot_read(file: &Path, error: &io::Error) -> Diagnostic {
    let (with_ending, is_missing) = (file.with_added_extension("mlg"), error.kind() == io::ErrorKind::NotFound);
    let advice = match name_for_path(file) {
        _ if is_missing && with_ending.is_file() => format!("; did you mean `{}`?", with_ending.display()),
        Some(name) if is_missing => format!("; for the bundled theory, write its name instead: `mlr check {name}`"),
        _ => String::new(),
    };
    Diagnostic::new(format!("cannot read `{}`: {error}{advice}", file.display()))
        .of_kind(DiagnosticKind::of_reading(error).or(DiagnosticKind::Unreadable))
}

fn unreadable(file: &Path, error: &io::Error) -> Failure {
    terminal::plain_error(&cannot_read(file, error).message);
    Failure::Environment
}

/// Runs `command` on a file that passes the check.
fn with_theory(file: &Path, options: Options, command: impl FnOnce(Theory) -> Status) -> Status {
    let mut checker = Checker::new(options);
    let id = progress::during(&mut checker, |checker| checker.check_named(&[file]))
        .remove(0)
        .map_err(|error| unreadable(file, &error))?;
    if_checked(checker, id, command)
}

fn if_checked(checker: Checker, id: TheoryId, command: impl FnOnce(Theory) -> Status) -> Status {
    let errors = checker.errors();
    checker.warnings().iter().for_each(terminal::warning);
    errors.iter().for_each(terminal::error);
    let status = if errors.is_empty() { command(checker.theory(id)) } else { Err(Failure::Input) };
    leave_to_exit(checker);
    status
}

/// The process is about to end, and freeing every proof would only delay that.
fn leave_to_exit(checker: Checker) {
    std::mem::forget(checker);
}
