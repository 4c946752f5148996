//! Normalisation by evaluation: one machine that converts, normalises and runs programs.
//!
//! Terms are compiled to instructions, once for each instance of a polymorphic constant, so values carry no types. The
//! machine keeps its own stack. It has two [`Strategy`]s that give the same results: programs run eagerly, while
//! conversion and normalisation suspend every call of a named function, which keeps the name and defers the work.

mod code;
mod compile;
mod convert;
mod quote;
mod run;
mod value;

use self::{
    code::Program,
    run::{Runtime, Strategy},
    value::Value,
};
use super::{Error, Signature, Term};

/// What one evaluation may spend.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Function calls.
    pub steps: u64,
    /// Calls that wait for a result.
    pub depth: usize,
    /// Nodes of a normal form.
    pub term_size: usize,
}

impl Limits {
    /// For computations inside a proof.
    pub const PROOF: Self = Self { steps: 30_000_000, depth: 4_000_000, term_size: 2_000_000 };
    /// For running a program.
    pub const PROGRAM: Self = Self { steps: 20_000_000_000, depth: 30_000_000, term_size: 100_000_000 };
}

/// Evaluates well-typed terms, and remembers the constants it has compiled.
pub struct Machine<'s> {
    program: Program<'s>,
    runtime: Runtime,
}

impl<'s> Machine<'s> {
    pub fn new(signature: &'s Signature, limits: Limits) -> Self {
        Self { program: Program::new(signature), runtime: Runtime::new(limits) }
    }

    /// Whether two terms or formulas of one type have the same normal form.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool, Error> {
        if left == right {
            return Ok(true);
        }
        self.runtime.restart(Strategy::Suspending);
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        convert::Comparison::new(self).equal(&left, &right)
    }

    /// The normal form, except that a definition, global or local, stays folded where `keep` holds of it and nothing
    /// needs to look into its value.
    pub fn normalize(&mut self, term: &Term, keep: &dyn Fn(&Term) -> bool) -> Result<Term, Error> {
        self.normal_form(term, Strategy::Suspending, keep)
    }

    /// The normal form, computed call by value.
    pub fn run(&mut self, term: &Term) -> Result<Term, Error> {
        self.normal_form(term, Strategy::Eager, &|_| false)
    }

    fn normal_form(&mut self, term: &Term, strategy: Strategy, keep: &dyn Fn(&Term) -> bool) -> Result<Term, Error> {
        self.runtime.restart(strategy);
        let value = self.evaluate(term)?;
        quote::Quotation::new(self, keep).quote(&value)
    }

    fn evaluate(&mut self, term: &Term) -> Result<Value, Error> {
        let function = self.program.compile(term)?;
        self.runtime.call(&self.program, function, &[])
    }
}
