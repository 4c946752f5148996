//! What all the proofs of one checker share.

use std::{
    hash::Hash,
    sync::{Arc, PoisonError, RwLock},
};

use rustc_hash::FxHashMap;

use super::citation::RewriteRule;
use crate::{
    arith::Lemmas,
    classical::Mark,
    derived::budget::Effort,
    elab::FactRef,
    kernel::{Signature, Term},
};

pub struct Toolkit {
    /// For the searches that the user asks for.
    pub effort: Effort,
    pub lemmas: Lemmas,
    pub classical: Mark,
    /// The rules of each fact that `simp` uses unasked. All count their unknown types from 0.
    pub rules: Table<FactRef, [Arc<RewriteRule>]>,
    /// The normal forms of their left sides.
    pub left_sides: Table<(Term, Unfolding), NormalForm>,
}

impl Toolkit {
    pub fn new(signature: &mut Signature, effort: Effort) -> Self {
        let (lemmas, classical) = (Lemmas::claim(signature), Mark::new(signature));
        Self { effort, lemmas, classical, rules: Table::default(), left_sides: Table::default() }
    }
}

/// Which definitions `simp` unfolds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unfolding {
    Listed,
    AllData,
}

pub struct NormalForm {
    /// `None` if it is of no use as a left side.
    pub term: Option<Term>,
    /// A `simp` that lists one of these definitions may get another.
    pub depends_on: Vec<Term>,
}

/// Each value is made by the first thread that needs it.
pub struct Table<K, V: ?Sized>(RwLock<FxHashMap<K, Arc<V>>>);

impl<K, V: ?Sized> Default for Table<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Hash + Eq, V: ?Sized> Table<K, V> {
    /// `make` runs outside the lock, since it may be slow or stopped. A failure is not kept.
    pub fn get_or_make(&self, key: K, make: impl FnOnce() -> Option<Arc<V>>) -> Option<Arc<V>> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        known.or_else(|| {
            let made = make()?;
            Some(self.0.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(made).clone())
        })
    }
}
