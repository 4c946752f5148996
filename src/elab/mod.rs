//! From the syntax tree to kernel objects: names, type inference, embeddings, notation and declarations.

mod coerce;
mod context;
mod declaration;
mod elaborator;
mod explain;
mod expression;
mod formula;
mod module;
mod operator;
mod pattern;
mod quote;
mod scope;
mod unknowns;

pub use context::{Context, Local};
pub use declaration::Declarer;
pub use elaborator::{Elaborator, Typed};
pub use module::{FactRef, Meaning, ModuleId, Modules, Provenance};
#[cfg(test)]
pub use quote::are_same_as_written;
pub use scope::Scope;
pub use unknowns::{Mark, TypeUnknowns};
