//! Running programs fast. The kernel checks nothing by this: a printed result rests on it, but no theorem does.
//!
//! The runner executes the code that the kernel compiles, call by value, on plain words in a collected heap. It can
//! carry an unknown value along, but not branch on one. A term that needs that goes to the kernel's machine instead.

mod code;
mod execute;
mod fuse;
mod heap;
mod invariants;
mod limbs;
mod loops;
mod read_back;
mod release;
mod remember;
mod repeats;
mod shortcuts;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod word;

use std::num::NonZeroUsize;

use self::{code::Code, execute::Runtime, heap::Heap};
use crate::{
    guard::Excess,
    kernel::{Error, Limits, Machine, Signature, Term, code::Program},
};

/// Why a run has no result.
#[derive(Debug)]
enum Stop {
    /// It had to look into an unknown value.
    Blocked,
    Failed(Box<Error>),
}

impl From<Excess> for Stop {
    #[cold]
    fn from(excess: Excess) -> Self {
        Error::from(excess).into()
    }
}

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Failed(error.into())
    }
}

pub struct Runner<'s> {
    signature: &'s Signature,
    limits: Limits,
    /// The constructors that a result has of each coinductive value, if not the usual number.
    cells: Option<NonZeroUsize>,
    /// The calls of a function before it is first traced.
    warm_up: u32,
    /// The bytes at which a collection is due, from those in use after the last.
    growth: fn(usize) -> usize,
}

impl<'s> Runner<'s> {
    pub fn new(signature: &'s Signature, limits: Limits) -> Self {
        // Waiting for a multiple of what was copied makes collections a fixed share of the time.
        let growth = |bytes: usize| bytes.saturating_mul(3).saturating_add(1 << 22);
        Self { signature, limits, cells: None, warm_up: 64, growth }
    }

    pub fn observing(self, cells: Option<NonZeroUsize>) -> Self {
        Self { cells, ..self }
    }

    /// The normal form of a well-typed term, as [`Machine::run_and_observe`] gives it.
    pub fn run(self, term: &Term) -> Result<Term, Error> {
        // Its clock starts now, so that both attempts share one time limit.
        let (mut machine, cells) = (Machine::new(self.signature, self.limits.clone()), self.cells);
        match self.attempt(term) {
            Ok(value) => Ok(value),
            Err(Stop::Blocked) => machine.run_and_observe(term, cells),
            Err(Stop::Failed(error)) => Err(*error),
        }
    }

    fn attempt(self, term: &Term) -> Result<Term, Stop> {
        let mut program = Program::new(self.signature);
        let main = program.compile(term)?;
        let mut heap = Heap::new(&self.limits, self.growth);
        let (code, constants) = Code::new(&program, &mut heap, self.warm_up);
        let top = constants.len();
        let mut runtime = Runtime::new(&code, heap, constants, self.limits);
        runtime.call(main, top)?;
        read_back::term(&program, &mut runtime, top, self.cells)
    }
}
