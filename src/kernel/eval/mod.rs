//! Normalisation by evaluation: the machine that decides conversion. `normal_form` reads its values back.
//!
//! Terms are compiled to instructions, once for each instance of a polymorphic constant, so values carry no types. The
//! machine keeps its own stack. It has two [`Strategy`]s that give the same results: a run is eager, while
//! conversion and normalisation suspend every call of a named function, which keeps the name and defers the work.

pub mod code;
mod compile;
mod convert;
mod run;
mod value;

use self::{
    code::{NODE_COST, Program},
    run::{Runtime, Strategy},
    value::Value,
};
use super::{Error, Signature, Term};
use crate::guard::Limits;

/// Evaluates well-typed terms, and remembers the constants it has compiled. The kernel checks with machines of its
/// own, so nothing that is done to these fields can reach a theorem.
pub struct Machine<'s> {
    pub program: Program<'s>,
    pub runtime: Runtime,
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

    /// Whether two terms or formulas of one type have the same normal form.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool, Error> {
        if left == right {
            return Ok(true);
        }
        self.runtime.restart(Strategy::Suspending);
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        convert::Comparison::new(self).equal(&left, &right)
    }

    pub fn evaluate(&mut self, term: &Term) -> Result<Value, Error> {
        self.runtime.budget.spend(NODE_COST * term.size() as u64)?;
        let function = self.program.compile(term)?;
        self.runtime.call(&self.program, function, &[])
    }
}
