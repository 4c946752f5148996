//! Building formulas, taking them apart, and telling whether they have content.

use super::{Binder, Body, Connective, Const, Kind, Primitive, Signature, Sort, Term, Type, TypeMap, Var};
use crate::guard::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Exists,
}

/// Whether a program gets to see a quantified variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Computational,
    /// `allnc` and `exnc`.
    Hidden,
}

/// The outermost form of a formula. A quantifier's body has the variable loose: use [`Term::instantiate`].
#[derive(Clone, Debug)]
pub enum Formula {
    Holds(Term),
    Implies(Term, Term),
    And(Term, Term),
    Or(Term, Term),
    All(Mode, Binder, Term),
    Exists(Mode, Binder, Term),
    /// An applied predicate: inductive, a parameter, or a definition that was not unfolded.
    Applied(Term),
}

impl Term {
    fn connect<const N: usize>(connective: Connective, parts: [&Self; N]) -> Self {
        Self::constant(Const::Connective(connective), []).apply(parts.map(Self::clone))
    }

    /// The formula that says this boolean term is true.
    pub fn holds(&self) -> Self {
        Self::connect(Connective::Holds, [self])
    }

    pub fn truth() -> Self {
        Self::boolean(true).holds()
    }

    pub fn falsity() -> Self {
        Self::boolean(false).holds()
    }

    pub fn equation(ty: &Type, left: &Self, right: &Self) -> Self {
        Self::constant(Const::Primitive(Primitive::Equal), [ty.clone()]).apply([left.clone(), right.clone()]).holds()
    }

    pub fn implies(&self, conclusion: &Self) -> Self {
        Self::connect(Connective::Implies, [self, conclusion])
    }

    pub fn negation(&self) -> Self {
        self.implies(&Self::falsity())
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::connect(Connective::And, [self, other])
    }

    pub fn quantify(quantifier: Quantifier, mode: Mode, var: &Var, body: &Self) -> Self {
        Self::connect(Connective::Quantifier(quantifier, mode), [&Self::lambda(var, body)])
    }

    /// `all vars. body`.
    pub fn all(vars: &[Var], body: &Self) -> Self {
        vars.iter().rfold(body.clone(), |body, var| Self::quantify(Quantifier::All, Mode::Computational, var, &body))
    }

    /// The form of this formula as it is written.
    pub fn formula(&self) -> Formula {
        let Some((Const::Connective(connective), count, a, b)) = self.as_operation() else {
            return Formula::Applied(self.clone());
        };
        match (connective, count) {
            (Connective::Holds, 1) => Formula::Holds(a.clone()),
            (Connective::Implies, 2) => Formula::Implies(a.clone(), b.clone()),
            (Connective::And, 2) => Formula::And(a.clone(), b.clone()),
            (Connective::Or, 2) => Formula::Or(a.clone(), b.clone()),
            (Connective::Quantifier(quantifier, mode), 1) => match (quantifier, a.kind()) {
                (Quantifier::All, Kind::Lambda(x, body)) => Formula::All(mode, x.clone(), body.clone()),
                (Quantifier::Exists, Kind::Lambda(x, body)) => Formula::Exists(mode, x.clone(), body.clone()),
                _ => Formula::Applied(self.clone()),
            },
            _ => Formula::Applied(self.clone()),
        }
    }

    /// The type and the two sides, if this formula is written as an equation.
    pub fn as_equation(&self) -> Option<(Type, Self, Self)> {
        let Formula::Holds(term) = self.formula() else { return None };
        let (Primitive::Equal, left, right) = term.as_primitive()? else { return None };
        let Kind::Const(_, types) = term.head().kind() else { return None };
        Some((types.first()?.clone(), left.clone(), right.clone()))
    }
}

impl Signature {
    /// Replaces the definition at the head of `term` by its body, or applies the lambda there.
    pub fn unfold_head(&self, term: &Term) -> Option<Term> {
        let head = term.head();
        let body = match head.kind() {
            Kind::Lambda(..) if !head.is(term) => head.clone(),
            Kind::Free(var) => var.value()?.clone(),
            Kind::Const(Const::Defined(id), types) => {
                let constant = self.constant(*id);
                let Body::Definition(body) = &constant.body else { return None };
                body.substitute_types(TypeMap(&constant.type_parameters, types))
            }
            _ => return None,
        };
        Some(body.beta(term.spine().1.into_iter().cloned()))
    }

    /// The form of a formula once definitions at its head are unfolded. No computation yields a formula, so this is
    /// the form of its normal form.
    pub fn expose(&self, formula: &Term) -> Formula {
        let mut formula = formula.clone();
        while let Some(unfolded) = self.unfold_head(&formula) {
            formula = unfolded;
        }
        formula.formula()
    }

    /// Whether a formula, or a predicate once it is applied, is computationally relevant.
    pub fn has_content(&self, formula: &Term) -> bool {
        deep(|| match formula.formula() {
            Formula::Holds(_) => false,
            Formula::Or(..) | Formula::Exists(Mode::Computational, ..) => true,
            Formula::Implies(_, body) | Formula::All(_, _, body) | Formula::Exists(Mode::Hidden, _, body) => {
                self.has_content(&body)
            }
            Formula::And(left, right) => self.has_content(&left) || self.has_content(&right),
            Formula::Applied(_) => match formula.head().kind() {
                Kind::Free(var) => var.ty().sort() == Some(Sort::Prop),
                Kind::Const(Const::Predicate(id), _) => self.predicate(*id).witness.is_some(),
                Kind::Const(Const::Defined(id), _) if self.constant(*id).ty.sort() == Some(Sort::NcProp) => false,
                _ => match (self.unfold_head(formula), formula.kind()) {
                    (Some(unfolded), _) => self.has_content(&unfolded),
                    (None, Kind::Lambda(_, body)) => self.has_content(body),
                    (None, _) => false,
                },
            },
        })
    }
}
