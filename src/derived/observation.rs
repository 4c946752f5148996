//! Equations between coinductive data that conversion sees only under a `case`.

use super::build::{Introduced, Steps, anonymous, case, fields, terms};
use crate::kernel::{Proof, Rule, Signature, Term, Type};

/// Proves `left = right` at a coinductive type, where one is a corecursive call and the other what its rule gives.
pub fn equal_when_observed(signature: &Signature, ty: &Type, left: &Term, right: &Term) -> Proof {
    let (z, constructors) = (anonymous(ty), fields(signature, ty));
    let built =
        constructors.iter().enumerate().map(|(index, fields)| (fields, Term::construct(ty, index, &terms(fields))));
    let rebuilt = case(ty, ty, &z.term(), built.clone().map(|(fields, built)| Term::lambdas(fields, &built)));
    let by_cases = |claim: Term, subject: &Term| {
        let steps = built.clone().map(|(fields, built)| {
            Proof::from(Rule::Reflexivity(ty.clone(), built)).under(&Vec::from_iter(fields.iter().map(Introduced::var)))
        });
        Proof::from(Rule::Cases { motive: Term::lambda(&z, &claim), subject: subject.clone(), steps: steps.collect() })
    };
    let proof = by_cases(Term::equation(ty, &z.term(), &rebuilt), left);
    let equation = by_cases(Term::equation(ty, &rebuilt, &z.term()), right);
    Rule::Substitute { motive: Term::lambda(&z, &Term::equation(ty, left, &z.term())), equation, proof }.into()
}
