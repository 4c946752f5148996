//! Where side conditions are proved, and what has been found there.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::{
    derived::Known,
    elab::Context,
    kernel::{Proof, Signature, Term},
};

pub struct Assumed {
    pub context: Context,
    /// The hypotheses and their conjuncts, once they are needed.
    facts: Option<Rc<[Known]>>,
    /// Each with the subgoals that it took, so that remembering it changes no outcome.
    pub proved: FxHashMap<Term, (Proof, usize)>,
}

impl Assumed {
    pub fn new(context: Context) -> Self {
        Self { context, facts: None, proved: FxHashMap::default() }
    }

    pub fn facts(&mut self, signature: &Signature) -> Rc<[Known]> {
        let hypotheses = || self.context.hypotheses().map(Known::from).collect();
        let found = self.facts.get_or_insert_with(|| Known::with_conjuncts(signature, hypotheses()).into());
        found.clone()
    }
}
