//! Seeded property tests that need both the kernel's objects and the language to write them in.

mod facts;
mod random_term;
mod round_trip;
mod tampering;

use proptest::test_runner::{Config, RngSeed};

use super::{Checker, Options};
use crate::{
    elab::{ModuleId, Scope},
    kernel::{Proof, Statement, Term},
};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2104), failure_persistence: None, ..Config::default() }
}

struct Checked {
    checker: Checker,
    module: ModuleId,
}

impl Checked {
    fn new(text: &str) -> Self {
        let mut checker = Checker::new(Options::default());
        let id = checker.check_text("test.mlg", text);
        assert!(checker.errors().is_empty(), "{:#?}", checker.errors());
        Self { module: checker.theory(id).scope.module, checker }
    }

    fn scope(&self) -> Scope<'_> {
        self.checker.scope(self.module)
    }

    /// The file's theorems, each with the proof that its script yields.
    fn proofs(&self) -> Vec<(Statement, Proof)> {
        let unit = &self.checker.units[0];
        let proofs = unit.records.iter().filter_map(|record| {
            let (id, _) = record.findings.claim?;
            Some((self.checker.signature.theorem(id).statement.clone(), self.checker.replay(id)?.unwrap()))
        });
        proofs.collect()
    }

    /// The truth value of a closed formula without quantifiers.
    fn evaluate(&self, formula: &Term) -> Option<bool> {
        let signature = &self.checker.signature;
        super::premise::evaluate(signature, &mut signature.machine(), formula)
    }
}
