//! Equations between coinductive data that conversion sees only under a `case`.

use super::build::{Introduced, Steps, anonymous, case, fields, terms};
use crate::kernel::{Proof, Rule, Signature, Term, Type, Var};

/// `term` taken apart and put together again.
pub fn rebuilt(signature: &Signature, ty: &Type, term: &Term) -> Term {
    let branch =
        |(index, fields): (usize, Vec<Var>)| Term::lambdas(&fields, &Term::construct(ty, index, &terms(&fields)));
    case(ty, ty, term, fields(signature, ty).into_iter().enumerate().map(branch))
}

/// Proves `left = right` where the two convert once they are [`rebuilt`], as a corecursive call and its value do.
pub fn equal_when_observed(signature: &Signature, ty: &Type, left: &Term, right: &Term) -> Proof {
    let z = anonymous(ty);
    let rebuilt = rebuilt(signature, ty, &z.term());
    let by_cases = |claim: Term, subject: &Term| {
        let steps = fields(signature, ty).into_iter().enumerate().map(|(index, fields)| {
            let same = Proof::from(Rule::Reflexivity(ty.clone(), Term::construct(ty, index, &terms(&fields))));
            same.under(&Vec::from_iter(fields.iter().map(Introduced::var)))
        });
        Proof::from(Rule::Cases { motive: Term::lambda(&z, &claim), subject: subject.clone(), steps: steps.collect() })
    };
    let proof = by_cases(Term::equation(ty, &z.term(), &rebuilt), left);
    let equation = by_cases(Term::equation(ty, &rebuilt, &z.term()), right);
    Rule::Substitute { motive: Term::lambda(&z, &Term::equation(ty, left, &z.term())), equation, proof }.into()
}
