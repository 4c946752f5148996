//! From files to checked theories, and the questions that can be asked of those.

mod activity;
mod buffers;
mod cache;
mod changes;
mod checker;
mod classical;
mod declarations;
mod diagnostic;
mod export;
mod file;
mod folders;
mod former_names;
mod imports;
mod library;
mod lookup;
mod marshal;
mod options;
mod premise;
mod project;
mod proofs;
mod reliance;
mod source;
#[cfg(test)]
mod tests;
mod theory;
mod threads;
mod unit;
mod value;
mod verdict;
#[cfg(feature = "cli")]
pub mod workbench;

#[cfg(feature = "cli")]
pub use activity::{Activity, Observer};
pub use checker::{Checker, TheoryId};
pub use diagnostic::{Diagnostic, Location};
#[cfg(feature = "cli")]
pub use file::{bundled_paths, read_stream};
#[cfg(feature = "cli")]
pub use folders::sources;
#[cfg(feature = "cli")]
pub use library::name_for_path;
pub use options::{Cancel, Limits, Options};
#[cfg(feature = "cli")]
pub use project::Project;
pub use reliance::Reliance;
#[cfg(feature = "cli")]
pub use source::decode;
pub use source::{Position, Source};
pub use theory::{ProgramType, Run, Theory};
pub use value::{FromValue, Value};
pub use verdict::Summary;
#[cfg(feature = "cli")]
pub use verdict::count;

pub use crate::elab::DiagnosticKind;
