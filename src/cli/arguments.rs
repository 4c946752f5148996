//! The commands and their flags.

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, Parser, Subcommand};

use crate::{Numerals, Options};

#[derive(Parser)]
#[command(name = "mlr", version, about)]
#[command(
    after_help = "Exit status: 0 success, 1 the theory or input is at fault, 2 wrong usage or an unreadable file."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check every proof in the files and their imports
    Check {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print the errors and the summary as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// List the theorems with content, or print or run the program of one
    Extract {
        file: PathBuf,
        theorem: Option<String>,
        /// Terms to run the program on
        #[arg(value_name = "ARG")]
        arguments: Vec<TermText>,
        #[command(flatten)]
        format: NumberFormat,
    },
    /// Print the normal form of a term
    Eval {
        file: PathBuf,
        term: TermText,
        #[command(flatten)]
        format: NumberFormat,
    },
    /// List everything that a theorem rests on
    Axioms { file: PathBuf, theorem: String },
}

#[derive(Args)]
#[command(next_help_heading = "Checking")]
pub struct Strictness {
    /// Accept proofs with `admit`
    #[arg(long, global = true)]
    allow_admit: bool,
    /// Refuse every `axiom`
    #[arg(long, global = true)]
    no_axioms: bool,
    /// Demand a checked soundness proof for every program
    #[arg(long, global = true)]
    soundness: bool,
}

impl From<Strictness> for Options {
    fn from(Strictness { allow_admit, no_axioms, soundness }: Strictness) -> Self {
        Self { allow_admit, no_axioms, soundness }
    }
}

#[derive(Args)]
#[group(multiple = false)]
pub struct NumberFormat {
    /// Print rationals as decimals, rounded to N places
    #[arg(long, value_name = "N")]
    digits: Option<u32>,
    /// Print natural numbers as `Succ (Succ Zero)`
    #[arg(long)]
    constructors: bool,
}

impl From<NumberFormat> for Numerals {
    fn from(format: NumberFormat) -> Self {
        format.digits.map_or(if format.constructors { Self::Constructors } else { Self::Fractions }, Self::Decimals)
    }
}

/// Starts an argument that is a term although it starts with `-`. No real argument can hold it.
const TERM_MARK: &str = "\0";

#[derive(Clone)]
pub struct TermText(String);

impl TermText {
    pub fn text(&self) -> &str {
        self.0.trim_start_matches(TERM_MARK)
    }
}

impl From<String> for TermText {
    fn from(text: String) -> Self {
        Self(text)
    }
}

/// Lets `-5/2` and `-abs 3` be terms while flags may still follow them, which no setting of `clap` allows.
pub fn with_terms_marked(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_term = |text: &str| text.starts_with('-') && !text.starts_with("--") && !["-h", "-V"].contains(&text);
    let (mut marked, mut words_after_command): (Vec<OsString>, Option<usize>) = (Vec::new(), None);
    for argument in arguments {
        let text = argument.to_str().unwrap_or_default();
        let is_past_file = words_after_command.is_some_and(|count| count > 0);
        let is_flag_value = marked.last().is_some_and(|last| last == "--digits");
        words_after_command = match words_after_command {
            None => ["eval", "extract"].contains(&text).then_some(0),
            Some(count) => Some(count + usize::from(!text.starts_with('-') && !is_flag_value)),
        };
        marked.push(if is_past_file && !is_flag_value && is_term(text) {
            format!("{TERM_MARK}{text}").into()
        } else {
            argument
        });
    }
    marked
}
