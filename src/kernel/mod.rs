//! The trusted core: terms, definitions, proofs and their checks.
//!
//! Everything that is accepted lives in a [`Signature`], whose fields only this module can change. Formulas are terms
//! of type `prop` or `ncprop`, so one substitution, one type checker and one evaluator serve both.

mod arithmetic;
mod check;
mod define;
mod error;
mod eval;
mod facts;
mod formula;
mod primitive;
mod proof;
mod realize;
mod schemes;
mod signature;
mod substitute;
mod term;
#[cfg(test)]
pub mod tests;
mod types;
mod typing;

pub use crate::guard::Limits;
pub use arithmetic::{Atoms, Certificate, Constraint, Polynomial, Sign};
pub use define::{Decision, Equation, Pattern};
pub use error::Error;
pub use eval::{Machine, code};
pub use facts::Fact;
pub use formula::{Formula, Mode, Quantifier};
pub use primitive::Primitive;
pub use proof::{Hypothesis, Proof, Rule, Side};
pub use realize::Realizer;
pub use schemes::Instance;
pub use signature::{
    Algebra, AlgebraId, Assumption, Body, Clause, Constant, ConstantId, Constructor, Evidence, Fixpoint, Predicate,
    PredicateId, Signature, Statement, Theorem, TheoremId, Witness,
};
pub use term::{Binder, Connective, Const, Kind, Term, Var};
pub use types::{Name, Numeric, Sort, Type, TypeMap, TypeVar};
