//! From the syntax tree to kernel objects: names, type inference, embeddings, notation and declarations.

mod address;
mod coerce;
mod constant;
mod context;
mod declaration;
mod describe;
mod elaborator;
mod explain;
mod expression;
mod family;
mod fault;
mod field;
mod formula;
mod inductive;
mod kind;
mod module;
mod naming;
mod operator;
mod pattern;
mod recursion;
mod reshape;
mod scope;
mod size;
mod unknowns;

pub use address::Address;
pub use context::{Context, Local};
pub use declaration::Declarer;
pub use elaborator::{Elaborator, Typed};
pub use explain::limit_advice;
pub use family::{Family, tag};
pub use fault::{Fault, Outcome, Report};
pub use kind::DiagnosticKind;
pub use module::{Entry, FactRef, Meaning, ModuleId, ModuleNames, Modules, Namespace, Provenance, Role, Stamp};
pub use recursion::{Recursion, Unfolding};
pub use scope::{Reach, Scope};
pub use unknowns::{Mark, TypeUnknowns};
