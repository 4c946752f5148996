//! From the syntax tree to kernel objects: names, type inference, embeddings, notation and declarations.

mod coerce;
mod context;
mod declaration;
mod elaborator;
mod explain;
mod expression;
mod family;
mod formula;
mod inductive;
mod module;
mod operator;
mod pattern;
mod quote;
mod recursion;
mod scope;
mod size;
mod unknowns;

pub use context::{Context, Local};
pub use declaration::Declarer;
pub use elaborator::{Elaborator, Typed};
pub use explain::limit_advice;
pub use family::{Family, tag};
pub use module::{Entry, FactRef, Meaning, ModuleId, Modules, Namespace, Provenance, Role, Stamp};
#[cfg(test)]
pub use quote::are_same_as_written;
pub use recursion::{Recursion, Unfolding};
pub use scope::Scope;
pub use unknowns::{Mark, TypeUnknowns};
