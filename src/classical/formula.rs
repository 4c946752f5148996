//! What the translation makes of a formula.
//!
//! The formula to be proved, the *answer*, takes the place of falsity. A hypothesis has the form [`Forms::value`], and
//! a subproof the form [`Forms::computation`]: it is told what to do with its conclusion, and then yields the answer.

use super::decidable::is_decidable;
use crate::{
    derived::build::anonymous,
    guard::deep,
    kernel::{Formula, Quantifier, Signature, Term, Type},
};

/// A `->` or `all` under `&`, `or` and `ex` that no test decides. Its variables may be new ones.
pub fn opaque_part(signature: &Signature, formula: &Term) -> Option<Term> {
    deep(|| match signature.expose(formula) {
        Formula::And(a, b) | Formula::Or(a, b) => opaque_part(signature, &a).or_else(|| opaque_part(signature, &b)),
        Formula::Exists(_, binder, body) => opaque_part(signature, &body.instantiate(&binder.fresh().term())),
        Formula::All(..) | Formula::Implies(..) if !is_decidable(signature, formula) => Some(formula.clone()),
        _ => None,
    })
}

#[derive(Clone)]
pub struct Forms<'a> {
    pub signature: &'a Signature,
    pub answer: Term,
}

impl Forms<'_> {
    /// Whether it is its own value, so that it passes freely between translated proofs and others.
    pub fn is_plain(&self, formula: &Term) -> bool {
        opaque_part(self.signature, formula).is_none()
    }

    /// Whether any proof of it gives its value: all its premises are plain.
    pub fn is_definite(&self, formula: &Term) -> bool {
        deep(|| match self.signature.expose(formula) {
            Formula::Implies(premise, conclusion) => self.is_plain(&premise) && self.is_definite(&conclusion),
            Formula::And(a, b) | Formula::Or(a, b) => self.is_definite(&a) && self.is_definite(&b),
            Formula::All(_, _, body) | Formula::Exists(_, _, body) => self.is_definite(&body),
            Formula::Holds(_) | Formula::Applied(_) => true,
        })
    }

    /// Whether its value is its computation.
    pub fn is_function(&self, formula: &Term) -> bool {
        matches!(self.signature.expose(formula), Formula::All(..) | Formula::Implies(..)) && !self.is_plain(formula)
    }

    pub fn value(&self, formula: &Term) -> Term {
        deep(|| match self.signature.expose(formula) {
            _ if self.is_plain(formula) => formula.clone(),
            Formula::And(left, right) => self.value(&left).and(&self.value(&right)),
            Formula::Or(left, right) => self.value(&left).or(&self.value(&right)),
            Formula::Exists(mode, binder, body) => {
                let x = binder.fresh();
                Term::quantify(Quantifier::Exists, mode, &x, &self.value(&body.instantiate(&x.term())))
            }
            _ => self.computation(formula),
        })
    }

    /// `allnc` becomes `all`, since the tests that the translation adds may read any variable.
    pub fn computation(&self, formula: &Term) -> Term {
        deep(|| match self.signature.expose(formula) {
            Formula::All(_, binder, body) => {
                let x = binder.fresh();
                Term::all(std::slice::from_ref(&x), &self.computation(&body.instantiate(&x.term())))
            }
            Formula::Implies(premise, conclusion) => self.value(&premise).implies(&self.computation(&conclusion)),
            _ => self.exit(formula).implies(&self.delayed_answer()),
        })
    }

    /// What a computation is told. One of a decidable formula is called only once a test has refuted that.
    pub fn exit(&self, formula: &Term) -> Term {
        if is_decidable(self.signature, formula) { formula.negation() } else { self.continuation(formula) }
    }

    pub fn continuation(&self, formula: &Term) -> Term {
        self.value(formula).implies(&self.delayed_answer())
    }

    /// Programs are strict, and a premise without content takes no argument, so the answer waits for a `unit`.
    fn delayed_answer(&self) -> Term {
        Term::all(&[anonymous(&Type::unit())], &self.answer)
    }
}
