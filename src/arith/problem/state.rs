//! The state of one refutation.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{
    Atom, Clause, Column, Congruences, Derived, Literal, Powers, Proposition, Rewrite, Settings, Source,
};
use crate::{
    arith::{
        lemma::{Lemma, Lemmas},
        simplex::Simplex,
    },
    derived::{Known, budget::Budget},
    kernel::{Atoms, Fact, Hypothesis, Machine, Polynomial, Proof, Rule, Signature, Term},
};

pub struct Problem<'a, 's> {
    pub signature: &'a Signature,
    pub lemmas: &'a Lemmas,
    pub machine: &'a mut Machine<'s>,
    pub settings: Settings,
    /// A step takes about half a microsecond.
    pub budget: Budget,

    pub shared: Vec<(Hypothesis, Source)>,
    pub cited: FxHashMap<Lemma, Proof>,

    pub numbering: Atoms,
    /// `None` until the atom is examined.
    pub atoms: Vec<Option<Atom>>,
    pub rewrites: Vec<Rewrite>,
    pub powers: Powers,
    pub congruences: Congruences,
    /// The two factors of each product whose sign is watched.
    pub factors: Vec<[Polynomial; 2]>,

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
    pub fn new(signature: &'a Signature, lemmas: &'a Lemmas, machine: &'a mut Machine<'s>, settings: Settings) -> Self {
        Self {
            signature,
            lemmas,
            machine,
            settings,
            budget: Budget::new(settings.steps),
            shared: Vec::new(),
            cited: FxHashMap::default(),
            numbering: Atoms::default(),
            atoms: Vec::new(),
            rewrites: Vec::new(),
            powers: Powers::default(),
            congruences: Congruences::default(),
            factors: Vec::new(),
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

    /// Names a step, which may use those named before it.
    pub fn share(&mut self, formula: &Term, source: Source) -> Proof {
        if let Source::Given(proof) | Source::Derived(proof) = &source
            && matches!(proof.rule(), Rule::Hypothesis(hypothesis) if hypothesis.formula() == formula)
        {
            return proof.clone();
        }
        let name = Hypothesis::new("H", formula.clone());
        self.shared.push((name.clone(), source));
        name.proof()
    }

    pub fn lemma(&mut self, lemma: Lemma, terms: &[&Term]) -> Known {
        let statement = &self.signature.theorem(self.lemmas.theorem(lemma)).statement.formula;
        let proof = self.cited.get(&lemma).cloned().unwrap_or_else(|| {
            let proof = self.share(statement, Source::Lemma(lemma));
            self.cited.insert(lemma, proof.clone());
            proof
        });
        let general = Known { formula: statement.clone(), proof };
        terms.iter().fold(general, |known, term| known.at(self.signature, term))
    }

    pub fn fact(&self, fact: Fact, terms: &[&Term]) -> Known {
        Known::fact(self.signature, fact, terms)
    }
}
