//! Proof terms of natural deduction. Anyone may build one; only a checked one becomes a theorem.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::{Certificate, Mode, Name, Term, TheoremId, Type, Var};
use crate::guard::deep_drop;

/// An assumed formula. Like a variable, it equals only its own clones.
#[derive(Clone, Debug)]
pub struct Hypothesis(Arc<(Name, Term)>);

impl Hypothesis {
    pub fn new(name: impl Into<Name>, formula: Term) -> Self {
        Self(Arc::new((name.into(), formula)))
    }

    pub fn name(&self) -> &Name {
        &self.0.0
    }

    pub fn formula(&self) -> &Term {
        &self.0.1
    }
}

impl PartialEq for Hypothesis {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Hypothesis {}

impl Hash for Hypothesis {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn pick<T>(self, left: T, right: T) -> T {
        if self == Self::Left { left } else { right }
    }
}

/// The last step of a proof. Wherever a formula is required, one that converts to it will do. A motive is a predicate,
/// usually a lambda.
#[derive(Clone, Debug)]
pub enum Rule {
    Hypothesis(Hypothesis),
    /// An instance of a theorem, for its type and predicate parameters.
    Theorem(TheoremId, Vec<Type>, Vec<Term>),
    /// Proves the given formula from one that converts to it.
    Convert(Term, Proof),
    /// Names the first proof for use in the second.
    Have(Hypothesis, Proof, Proof),
    /// Brings a [`Var::defined`] into scope.
    Define(Var, Proof),

    ImpliesIntro(Hypothesis, Proof),
    ImpliesElim(Proof, Proof),
    AllIntro(Mode, Var, Proof),
    AllElim(Proof, Term),
    AndIntro(Proof, Proof),
    AndElim(Side, Proof),
    /// Proves `formula`, a disjunction, from one side.
    OrIntro {
        formula: Term,
        side: Side,
        proof: Proof,
    },
    /// From `A or B`, `A -> goal` and `B -> goal`.
    OrElim {
        goal: Term,
        major: Proof,
        left: Proof,
        right: Proof,
    },
    /// Proves `formula`, an `ex` or `exnc`.
    ExistsIntro {
        formula: Term,
        witness: Term,
        proof: Proof,
    },
    /// From `ex x. A` and `all x. A -> goal`, or from `exnc x. A` and `allnc x. A -> goal`.
    ExistsElim {
        goal: Term,
        major: Proof,
        step: Proof,
    },

    Truth,
    /// Proves the given formula from `False`.
    Absurd(Term, Proof),
    /// From `test -> goal` and `not test -> goal`, for a boolean term.
    Decide {
        goal: Term,
        test: Term,
        if_true: Proof,
        if_false: Proof,
    },
    Reflexivity(Type, Term),
    /// From `s = t` and `motive s`, proves `motive t`.
    Substitute {
        motive: Term,
        equation: Proof,
        proof: Proof,
    },

    /// Proves `motive subject` from the [`case_steps`](super::Signature::case_steps).
    Cases {
        motive: Term,
        subject: Term,
        steps: Vec<Proof>,
    },
    /// Proves that the motives hold [`everywhere`](Term::everywhere), from the
    /// [`induction_steps`](super::Signature::induction_steps).
    Induction {
        motives: Vec<Term>,
        steps: Vec<Proof>,
    },
    /// A clause of an inductive or coinductive predicate, which is given applied to its parameters.
    Clause(Term, usize),
    /// From `I parameters indices` and the [`elimination_steps`](super::Signature::elimination_steps), proves
    /// `motive indices`.
    Eliminate {
        motive: Term,
        major: Proof,
        steps: Vec<Proof>,
    },
    /// From the [`coinduction_step`](super::Signature::coinduction_step) with two new predicate variables, proves `claim`
    /// with `predicate` for the first.
    Coinduction {
        predicate: Term,
        stages: [Var; 2],
        claim: Term,
        step: Proof,
    },

    /// Proves `False` from comparisons of numbers.
    Arithmetic(Vec<Proof>, Certificate),
    /// Proves `formula` from "`realizer` realizes it". Recorded as an assumption.
    Invariance {
        formula: Term,
        realizer: Term,
        proof: Proof,
    },
    /// A hole. Recorded as an assumption.
    Admit(Term),
}

#[derive(Clone, Debug)]
pub struct Proof(Arc<Rule>);

impl Proof {
    pub fn rule(&self) -> &Rule {
        &self.0
    }
}

impl From<Rule> for Proof {
    fn from(rule: Rule) -> Self {
        Self(Arc::new(rule))
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        if let Some(rule) = Arc::get_mut(&mut self.0) {
            deep_drop(|| *rule = Rule::Truth);
        }
    }
}
