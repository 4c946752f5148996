//! From files to checked theories, and the questions that can be asked of those.

mod checker;
mod declarations;
mod diagnostic;
mod imports;
mod library;
mod premise;
#[cfg(test)]
mod properties;
mod reliance;
mod source;
mod theory;

pub use checker::{Checker, Options, Summary, TheoryId};
pub use diagnostic::{Diagnostic, Location};
pub use reliance::Reliance;
pub use source::Position;
pub use theory::{ProgramType, Run, Theory};
