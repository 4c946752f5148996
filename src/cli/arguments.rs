//! The commands and their flags.

use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf, time::Duration};

use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, error::ErrorKind};

use super::{digits, doc, solve, terminal::is_dumb};
use crate::{Language, Limits, Numerals, Options, syntax::is_name};

const EXAMPLES: &str = "\
Examples:
  mlr check primes.mlg                     check every proof
  mlr check .                              check a folder
  mlr check euler                          check a bundled theory
  mlr goal primes.mlg:12                   show the goals at a line
  mlr search primes.mlg 'abs (_ + _) <= _' find facts by their shape
  mlr extract primes.mlg PrimeAbove 100    run the program of a theorem
  mlr eval primes.mlg '2 ** 10 / 6'        evaluate a term
  mlr digits 'Exp 1' 1000                  print the decimals of a real
  mlr solve \"x' = x; x(0) = 1\" --to 1      solve an ODE, with a proved error bound

Exit status: 0 success, 1 the theory or input is at fault, 2 wrong usage or an unreadable file.";

#[derive(Parser)]
#[command(name = "mlr", version, about, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check every proof in the files, and in the imports that have changed
    Check {
        /// A file, a folder with all the `.mlg` files under it, or `-` for standard input
        #[arg(required = true, value_name = "PATH")]
        files: Vec<PathBuf>,
        /// Print the errors and the summary as one JSON object
        #[arg(long)]
        json: bool,
        /// Check again whenever a file changes, appears or goes
        #[arg(long)]
        watch: bool,
    },
    /// List the theorems with content, or print or run the program of one
    Extract {
        file: PathBuf,
        theorem: Option<String>,
        /// Terms to run the program on; with `--to`, more theorems and functions for the same module
        #[arg(value_name = "ARG")]
        arguments: Vec<TermText>,
        /// Print the program, or a function, in another language
        #[arg(long, value_name = "LANGUAGE", requires = "theorem", conflicts_with_all = ["digits", "constructors"])]
        to: Option<Language>,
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
    /// Print the decimals of a real, such as `Exp (Pi * Sqrt 163)`
    Digits(digits::Arguments),
    /// List everything that a theorem rests on
    Axioms { file: PathBuf, theorem: String },
    /// Solve an initial value problem, with a proved error bound
    Solve(solve::Arguments),
    /// Show the goals and hypotheses at a place in a proof
    Goal {
        #[arg(value_name = "FILE:LINE[:COLUMN]")]
        place: Place,
    },
    /// Find facts by words in their names, or by a shape such as `abs (_ + _) <= _`
    Search { file: PathBuf, pattern: TermText },
    /// Print a definition or statement, with its doc comment
    Show {
        file: PathBuf,
        name: String,
        /// Also print the proof, as a natural-deduction tree
        #[arg(long)]
        proof: bool,
        /// Use no notation, and give every bound variable its type
        #[arg(long)]
        raw: bool,
    },
    /// Write pages to browse, for a project or the bundled library
    Doc(doc::Arguments),
    /// Declare, evaluate and prove step by step
    Repl {
        /// A theory to start from; it is not changed
        file: Option<PathBuf>,
    },
    /// Serve an editor over standard input and output
    Lsp {
        /// Has no effect; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone)]
pub struct Place {
    pub file: PathBuf,
    pub line: usize,
    pub column: Option<usize>,
}

impl std::str::FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        fn split(text: &str) -> Option<(&str, usize)> {
            let (rest, number) = text.rsplit_once(':')?;
            Some((rest, number.parse::<NonZeroUsize>().ok()?.get()))
        }
        let (rest, last) = split(text).ok_or("write it as `file.mlg:12` or `file.mlg:12:5`, counting from 1")?;
        let (file, line, column) = split(rest).map_or((rest, last, None), |(file, line)| (file, line, Some(last)));
        Ok(Self { file: file.into(), line, column })
    }
}

#[derive(Args)]
pub struct Settings {
    /// Accept proofs with `admit`
    #[arg(long, global = true, help_heading = "Checking")]
    allow_admit: bool,
    /// Refuse every `axiom`
    #[arg(long, global = true, help_heading = "Checking")]
    no_axioms: bool,
    /// Demand a checked soundness proof for every program
    #[arg(long, global = true, help_heading = "Checking")]
    soundness: bool,
    /// Check every import again, and remember nothing
    #[arg(long, global = true, help_heading = "Checking")]
    fresh: bool,
    /// Check N proofs at a time [default: one for each core]
    #[arg(long, global = true, help_heading = "Checking", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print N constructors of each stream or other coinductive value, and `…` for the rest [default: 20, or all if it soon ends]
    #[arg(long, global = true, help_heading = "Limits", value_name = "N")]
    cells: Option<NonZeroUsize>,
    /// The size of a file
    #[arg(long, global = true, help_heading = "Limits", value_name = "MB", default_value_t = Limits::default().file_size >> 20)]
    max_file_size: usize,
    /// The words and signs on the way into an expression
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// The digits of a number
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().digits)]
    max_digits: usize,
    /// The function calls in one proof or `eval` declaration
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// The steps of one `arith` or `auto`; `induct` takes four times as many
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().search)]
    max_search: usize,
    /// The memory of one evaluation
    #[arg(long, global = true, help_heading = "Limits", value_name = "MB", default_value_t = Limits::default().memory >> 20)]
    max_memory: u64,
    /// The time for one proof or one run
    #[arg(long, global = true, help_heading = "Limits", value_name = "SECONDS", default_value_t = Limits::default().time.as_secs())]
    timeout: u64,
}

fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("MLR_CACHE_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("mlr")))
}

impl From<Settings> for Options {
    fn from(settings: Settings) -> Self {
        let limits = Limits {
            file_size: settings.max_file_size.saturating_mul(1 << 20),
            nesting: settings.max_nesting,
            digits: settings.max_digits,
            steps: settings.max_steps,
            search: settings.max_search,
            memory: settings.max_memory.saturating_mul(1 << 20),
            time: Duration::from_secs(settings.timeout),
        };
        let Settings { allow_admit, no_axioms, soundness, jobs: threads, cells, fresh, .. } = settings;
        let cache = cache_folder().filter(|_| !fresh);
        Self { allow_admit, no_axioms, soundness, threads, cells, limits, cache, ..Self::default() }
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

/// What `extract --to` exports. A term among the names is wrong usage, and ends the process.
pub fn exported_names(first: String, others: &[TermText]) -> Vec<String> {
    if let Some(term) = others.iter().map(TermText::text).find(|text| !text.splitn(2, '@').all(is_name)) {
        let message = format!(
            "the term '{}' cannot be used with '--to <LANGUAGE>', which takes names of theorems and functions\n",
            term.escape_debug()
        );
        clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
    }
    [first].into_iter().chain(others.iter().map(|name| name.text().to_owned())).collect()
}

impl Arguments {
    /// Wrong usage, `--help` and `--version` end the process.
    pub fn of_process() -> Self {
        // Left to itself, `clap` colours even a dumb terminal where `CI` or `CLICOLOR` is set.
        let mut command = Self::command().color(if is_dumb() { ColorChoice::Never } else { ColorChoice::Auto });
        let matches = command.clone().get_matches_from(with_terms_marked(std::env::args_os()));
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
    }
}

/// Lets `-5/2` and `-abs 3` be terms while flags may still follow them, which no setting of `clap` allows.
fn with_terms_marked(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let command = Arguments::command();
    let flags = command.get_subcommands().chain([&command]).flat_map(clap::Command::get_arguments);
    let with_values: Vec<&str> =
        flags.filter(|flag| flag.get_action().takes_values()).filter_map(clap::Arg::get_long).collect();
    let is_term = |text: &str| text.starts_with('-') && !text.starts_with("--") && !["-h", "-V"].contains(&text);
    let (mut marked, mut words, mut is_flag_value) = (Vec::new(), Vec::new(), false);
    for argument in arguments {
        let text = argument.to_str().unwrap_or_default().to_owned();
        let is_past_file = match words.get(1).map(String::as_str) {
            Some("eval" | "extract" | "search") => words.len() > 2,
            command => command == Some("digits"),
        };
        marked.push(if is_past_file && !is_flag_value && is_term(&text) {
            format!("{TERM_MARK}{text}").into()
        } else {
            argument
        });
        let was_flag_value =
            std::mem::replace(&mut is_flag_value, text.strip_prefix("--").is_some_and(|it| with_values.contains(&it)));
        if !was_flag_value && !text.starts_with('-') {
            words.push(text);
        }
    }
    marked
}
