//! From the text of a problem to trees.

mod ambiguity;
mod names;
mod notation;
mod syntax;
mod words;

pub use names::Names;
pub use syntax::{Equation, Kind, Parser, Sense, Symbol, Tree};
