//! A small proof checker and program extractor in the manner of Minlog.
//!
//! ```
//! use mlr::{Checker, Numerals, Options};
//!
//! let mut checker = Checker::new(Options::default());
//! let text = "theorem Above : all a : rat. ex k : int. a < k
//!             proof assume a; witness floor a + 1; arith; qed";
//! let id = checker.check_text("above.mlg", text);
//! assert!(checker.errors().is_empty());
//!
//! let run = checker.theory(id).run("Above", &["-5/2"], Numerals::Fractions).unwrap();
//! assert_eq!(run.value, "-2");
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]
// The editor's and the terminal's helpers in the lower modules have no caller without the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;

mod arith;
mod classical;
#[cfg(feature = "cli")]
#[allow(missing_debug_implementations, reason = "no host can name its types")]
mod cli;
mod define;
mod derived;
mod driver;
mod elab;
mod export;
mod extract;
mod guard;
#[allow(missing_debug_implementations, reason = "no host can name its types")]
mod kernel;
#[allow(missing_debug_implementations, reason = "no host can name its types")]
mod number;
mod print;
#[allow(missing_debug_implementations, reason = "no host can name its types")]
mod runner;
pub mod solve;
mod syntax;
mod tactic;
mod testing;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use driver::{
    Cancel, Checker, Diagnostic, DiagnosticKind, FromValue, Limits, Location, Options, Position, ProgramType, Reliance,
    Run, Summary, Theory, TheoryId, Value,
};
pub use export::Language;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use print::Numerals;
