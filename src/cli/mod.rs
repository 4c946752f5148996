//! The command line.

mod arguments;
mod check;
mod terminal;

use std::{path::Path, process::ExitCode};

use clap::Parser;

use self::arguments::{Arguments, Command};
use crate::{Checker, Diagnostic, Options, Theory, TheoryId};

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

pub fn main() -> ExitCode {
    let Arguments { command, strictness } = Arguments::parse_from(arguments::with_terms_marked(std::env::args_os()));
    run(command, strictness.into()).map_or_else(|failure| ExitCode::from(failure as u8), |()| ExitCode::SUCCESS)
}

fn run(command: Command, options: Options) -> Status {
    match command {
        Command::Check { files, json } => {
            check::run(&files, options, if json { check::Format::Json } else { check::Format::Text })
        }
        Command::Eval { file, term, format } => {
            with_theory(&file, options, |theory| terminal::print(&theory.eval(term.text(), format.into())?))
        }
        Command::Extract { file, theorem: None, .. } => with_theory(&file, options, |theory| {
            theory
                .programs()
                .iter()
                .try_for_each(|program| terminal::print(&format!("{} : {}", program.theorem, program.ty)))
        }),
        Command::Extract { file, theorem: Some(theorem), arguments, format } => with_theory(&file, options, |theory| {
            let run =
                theory.run(&theorem, &arguments.iter().map(|term| term.text()).collect::<Vec<_>>(), format.into())?;
            run.unproved.iter().for_each(|reliance| terminal::warning(&format!("`{theorem}` rests on: {reliance}")));
            for premise in &run.undecided {
                terminal::warning(&format!("the result is proved correct only if this premise holds: {premise}"));
            }
            terminal::print(&run.value)
        }),
        Command::Axioms { file, theorem } => {
            with_theory(&file, options, |theory| match &theory.reliances(&theorem)?[..] {
                [] => terminal::print("nothing but the rules of the logic"),
                reliances => reliances.iter().try_for_each(|reliance| terminal::print(&reliance.to_string())),
            })
        }
    }
}

fn load(checker: &mut Checker, file: &Path) -> Result<TheoryId, Failure> {
    checker.check_file(file).map_err(|error| {
        terminal::plain_error(&format!("cannot read `{}`: {error}", file.display()));
        Failure::Environment
    })
}

/// Runs `command` on a file that passes the check.
fn with_theory(file: &Path, options: Options, command: impl FnOnce(Theory) -> Status) -> Status {
    let mut checker = Checker::new(options);
    let id = load(&mut checker, file)?;
    checker.errors().iter().for_each(terminal::error);
    let status = if checker.errors().is_empty() { command(checker.theory(id)) } else { Err(Failure::Input) };
    leave_to_exit(checker);
    status
}

/// The process is about to end, and freeing every proof would only delay that.
fn leave_to_exit(checker: Checker) {
    std::mem::forget(checker);
}
