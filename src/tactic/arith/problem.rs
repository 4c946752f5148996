//! The state of one refutation.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Result,
    atom::Atom,
    compute::Unfolding,
    congruence::Congruences,
    lemma::Lemma,
    logic::{Clause, Literal, Proposition},
    normal::Rewrite,
    power::Powers,
    search::Derived,
    shared::Source,
    simplex::Simplex,
};
use crate::{
    derived::{Known, budget::Budget},
    kernel::{Atoms, Fact, Hypothesis, Machine, Proof, Signature, Term},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Theory {
    /// Atoms obey congruence alone. The lemmas that the other theories rest on are proved in this one.
    Bare,
    Linear,
    Nonlinear,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub theory: Theory,
    pub unfolding: Unfolding,
    pub steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Fact,
    /// A product of facts brought in the monomial.
    Product,
    /// A multiple of an equation did.
    Multiple,
}

/// A monomial as a variable of the simplex.
pub struct Column {
    pub variable: usize,
    pub origin: Origin,
}

pub struct Problem<'a, 's> {
    pub signature: &'a Signature,
    pub machine: &'a mut Machine<'s>,
    pub settings: Settings,
    /// A step takes about half a microsecond.
    pub budget: Budget,

    pub shared: Vec<(Hypothesis, Source)>,
    pub lemmas: FxHashMap<Lemma, Proof>,

    pub numbering: Atoms,
    /// `None` until the atom is examined.
    pub atoms: Vec<Option<Atom>>,
    pub rewrites: Vec<Rewrite>,
    pub powers: Powers,
    pub congruences: Congruences,

    pub propositions: Vec<Proposition>,
    pub by_formula: FxHashMap<Term, usize>,
    pub clauses: Vec<Clause>,
    /// The equations whose denial has been split into two inequalities.
    pub trichotomies: FxHashSet<usize>,
    /// The literals that hold in every branch, and how many of them the current one has taken in.
    pub units: Vec<Literal>,
    pub units_assigned: usize,

    pub simplex: Simplex<Rc<Derived>>,
    pub columns: FxHashMap<Vec<usize>, Column>,
    /// The propositions that have a truth value in the current branch.
    pub assigned: Vec<usize>,
    /// The constraints of the current branch.
    pub asserted: Vec<Rc<Derived>>,
}

impl<'a, 's> Problem<'a, 's> {
    pub fn new(signature: &'a Signature, machine: &'a mut Machine<'s>, settings: Settings) -> Self {
        Self {
            signature,
            machine,
            settings,
            budget: Budget::new(settings.steps),
            shared: Vec::new(),
            lemmas: FxHashMap::default(),
            numbering: Atoms::default(),
            atoms: Vec::new(),
            rewrites: Vec::new(),
            powers: Powers::default(),
            congruences: Congruences::default(),
            propositions: Vec::new(),
            by_formula: FxHashMap::default(),
            clauses: Vec::new(),
            trichotomies: FxHashSet::default(),
            units: Vec::new(),
            units_assigned: 0,
            simplex: Simplex::new(),
            columns: FxHashMap::default(),
            assigned: Vec::new(),
            asserted: Vec::new(),
        }
    }

    /// Proves `False`. The search looks at the last facts first.
    pub fn refute(&mut self, facts: &[Known]) -> Result<Proof> {
        for Known { formula, proof } in facts {
            let proof = self.share(formula, Source::Given(proof.clone()));
            self.assume(&Known { formula: formula.clone(), proof })?;
        }
        let refutation = self.solve()?;
        let proof = self.certify(&refutation)?;
        self.close(proof)
    }

    pub fn fact(&self, fact: Fact, terms: &[&Term]) -> Known {
        Known::fact(self.signature, fact, terms)
    }

    pub fn assume_fact(&mut self, fact: Fact, terms: &[&Term]) -> Result<()> {
        self.assume(&self.fact(fact, terms))
    }
}
