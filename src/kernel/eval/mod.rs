//! Normalisation by evaluation: one machine that converts, normalises and runs programs.
//!
//! Terms are compiled to instructions, once for each instance of a polymorphic constant, so values carry no types. The
//! machine keeps its own stack. It has two [`Strategy`]s that give the same results: programs run eagerly, while
//! conversion and normalisation suspend every call of a named function, which keeps the name and defers the work.

mod code;
mod compile;
mod convert;
mod limits;
mod quote;
mod run;
mod trace;
mod value;

use self::{
    code::Program,
    run::{Runtime, Strategy},
    value::Value,
};
pub use self::{limits::Limits, run::Observer};
use super::{Const, Error, Signature, Term};

/// The steps for compiling or writing a node of a term. Both may keep memory beyond the evaluation, which this bounds.
const NODE_COST: u64 = 16;

/// Evaluates well-typed terms, and remembers the constants it has compiled.
pub struct Machine<'s> {
    program: Program<'s>,
    runtime: Runtime,
}

impl Signature {
    /// A machine for the computations of one proof.
    pub fn machine(&self) -> Machine<'_> {
        Machine::new(self, self.limits.clone())
    }
}

impl<'s> Machine<'s> {
    pub fn new(signature: &'s Signature, limits: Limits) -> Self {
        Self { program: Program::new(signature), runtime: Runtime::new(limits) }
    }

    /// Has each call of `function` show its first argument, a number, so that a long run can tell how far it is.
    pub fn observing(mut self, function: Const, observer: Observer) -> Self {
        (self.program.observed, self.runtime.observer) = (Some(function), Some(observer));
        self
    }

    /// Pays for work that the caller does. Fails once the machine has no steps or time left, or is cancelled.
    pub fn spend(&mut self, steps: u64) -> Result<(), Error> {
        self.runtime.restart(Strategy::Eager);
        self.runtime.budget.spend(steps)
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
        self.runtime.restart(Strategy::Suspending);
        let value = self.evaluate(term)?;
        quote::Quotation::new(self, keep).quote(&value)
    }

    /// The normal form, computed call by value and with traces. The kernel checks nothing by this.
    pub fn run(&mut self, term: &Term) -> Result<Term, Error> {
        self.run_with_warm_up(term, trace::WARM_UP)
    }

    /// Like [`Self::run`], where a function is traced after so many calls.
    pub(super) fn run_with_warm_up(&mut self, term: &Term, calls: u32) -> Result<Term, Error> {
        self.runtime.restart(Strategy::Eager);
        let function = self.compile(term)?;
        self.runtime.sites.resize_with(self.program.functions.len(), || trace::Site::new(calls));
        let value = self.runtime.call(&self.program, function, &[])?;
        quote::Quotation::new(self, &|_| false).quote(&value)
    }

    fn compile(&mut self, term: &Term) -> Result<code::FunctionId, Error> {
        self.runtime.budget.spend(NODE_COST * term.size() as u64)?;
        self.program.compile(term)
    }

    fn evaluate(&mut self, term: &Term) -> Result<Value, Error> {
        let function = self.compile(term)?;
        self.runtime.call(&self.program, function, &[])
    }
}
