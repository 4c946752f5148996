//! Running terms on values, with a bound on each run.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::sample::{Shape, concrete};
use crate::{
    guard::{Excess, pulse},
    kernel::{
        Error, Limits, Machine, Signature, Term, Type, Var,
        code::{Budget, FunctionId, Strategy, Value},
    },
};

const BITS_OF_A_NUMBER: u64 = 4096;
/// How many steps of the machine take as long as one of a search.
const MACHINE_STEPS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Many short tests, of guesses that are cheap to throw away.
    Screening,
    /// A small counterexample to show.
    Report,
}

impl Purpose {
    /// The steps of the machine after which a run counts as too long.
    fn steps_of_a_run(self) -> u64 {
        if self == Self::Screening { 3000 } else { 20_000 }
    }
}

pub struct Tester<'s> {
    pub(super) signature: &'s Signature,
    pub(super) purpose: Purpose,
    machine: Machine<'s>,
    pub(super) dice: u64,
    pub(super) shapes: FxHashMap<Type, Rc<Shape>>,
    /// The functions to choose from, with their terms.
    pub(super) functions: FxHashMap<Type, Vec<(Value, Term)>>,
    /// In the steps of a search.
    pub spent: usize,
}

impl<'s> Tester<'s> {
    pub fn new(signature: &'s Signature, purpose: Purpose) -> Self {
        let limits = Limits { steps: purpose.steps_of_a_run(), bits: BITS_OF_A_NUMBER, ..signature.limits.clone() };
        let (shapes, functions) = Default::default();
        Self { signature, purpose, machine: Machine::new(signature, limits), dice: 1, shapes, functions, spent: 0 }
    }

    /// The machine does not tell what it has spent, so it is given a ration, which is paid for when it runs out.
    fn run(&mut self, work: impl Fn(&mut Machine) -> Result<Value, Error>) -> Option<Value> {
        pulse();
        self.spent += 1;
        for _ in 0..2 {
            self.machine.runtime.restart(Strategy::Eager);
            let value = work(&mut self.machine).and_then(|it| self.machine.runtime.force(&self.machine.program, &it));
            if !matches!(value, Err(Error::Limit(Excess::TooManySteps(_)))) {
                return value.ok();
            }
            self.spent += self.purpose.steps_of_a_run() as usize / MACHINE_STEPS;
            self.machine.runtime.budget = Budget::new(self.machine.runtime.budget.limits.clone());
        }
        None
    }

    /// The value of `[vars] term`.
    pub fn compile(&mut self, vars: &[Var], term: &Term) -> Option<Value> {
        self.spent += term.size();
        let function = self.machine.program.compile(&Term::lambdas(vars, term).map_types(&concrete)).ok()?;
        self.run(|machine| machine.runtime.call(&machine.program, function, &[]))
    }

    pub fn apply(&mut self, function: &Value, arguments: &[Value]) -> Option<Value> {
        self.run(|Machine { program, runtime }| match function {
            Value::Closure(it) if it.arguments.is_empty() && program.function(it.function).arity == arguments.len() => {
                runtime.call(program, it.function, arguments)
            }
            _ => arguments.iter().try_fold(function.clone(), |function, argument| {
                runtime.call(program, FunctionId::APPLY, &[function, argument.clone()])
            }),
        })
    }
}
