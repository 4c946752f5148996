//! The rules whose program is a `case`.

use super::{
    realizer::{Realized, disjuncts, split},
    simplify::simplify,
    translate::Translator,
};
use crate::{
    derived::build::{anonymous, arguments, case, content, fields, identity, naming, subject, terms},
    kernel::{Const, ConstantId, Error, Kind, Proof, Rule, Term, Type},
};

impl Translator<'_> {
    pub fn cases(&mut self, motive: &Term, source: &Term, steps: &[Proof], applied: usize) -> Result<Realized, Error> {
        let (motive, term, z) = (self.term(motive), self.term(source), subject(self.signature, motive)?);
        let goal = motive.beta([z.term()]);
        let result = content(self.signature, &goal)?;
        let (branches, steps): (Vec<Term>, Vec<Proof>) =
            self.closed_all(steps)?.into_iter().map(|step| (step.term, step.proof)).unzip();
        let function = self.selector(z.ty(), &result, &term, &branches, applied)?;
        let proof = naming(&function, Type::arrow(z.ty().clone(), result), |function| {
            let motive = Term::lambda(&z, &self.signature.realizes(&function.apply([z.term()]), &goal)?);
            Ok(Rule::Cases { motive, subject: term.clone(), steps }.into())
        })?;
        Ok(Realized { term: function.beta([term]), proof })
    }

    /// A boolean term realizes the disjunction of itself and its negation.
    pub fn decide(&mut self, test: &Term, goal: &Term, steps: [&Proof; 2], applied: usize) -> Result<Realized, Error> {
        let term = self.term(test);
        let (yes, no) = (term.holds(), term.holds().negation());
        let proof = Rule::AndIntro(identity(yes.clone()), identity(no.clone())).into();
        self.alternatives(&yes.or(&no), &Realized { term, proof }, goal, steps, applied)
    }

    /// Eliminates `formula`, a disjunction that `major` realizes.
    pub fn alternatives(
        &mut self,
        formula: &Term,
        major: &Realized,
        goal: &Term,
        steps: [&Proof; 2],
        applied: usize,
    ) -> Result<Realized, Error> {
        let (goal, steps) = (self.term(goal), self.closed_all(steps)?);
        let signature = &*self.signature;
        let (ty, result) = (content(signature, formula)?, content(signature, &goal)?);
        let is_read = disjuncts(signature, formula)?.map(|side| signature.has_content(&side));
        let branch = |(index, unread): (usize, &Vec<_>)| {
            Term::lambdas(if is_read[index] { &[] } else { unread }, &steps[index].term)
        };
        let branches: Vec<Term> = fields(signature, &ty).iter().enumerate().map(branch).collect();
        let function = self.selector(&ty, &result, &major.term, &branches, applied)?;
        let proof = naming(&function, Type::arrow(ty, result), |function| {
            let claim = |z: &Term| signature.realizes(&function.apply([z.clone()]), &goal);
            split(signature, formula, major, claim, |side, part| {
                let index = side.pick(0, 1);
                Ok(if is_read[index] { steps[index].applied(part) } else { steps[index].given(part.proof) }.proof)
            })
        })?;
        Ok(Realized { term: function.beta([major.term.clone()]), proof })
    }

    pub fn closed_all<'p>(&mut self, proofs: impl IntoIterator<Item = &'p Proof>) -> Result<Vec<Realized>, Error> {
        proofs.into_iter().map(|proof| self.closed(proof)).collect()
    }

    /// The function that takes a `ty` apart. Arguments move in front of the `case` where that repeats no work: those it
    /// is about to be given, and those that every branch waits for if the subject costs nothing. On a constructor this
    /// makes no difference, so it needs no proof of its own.
    pub fn selector(
        &self,
        ty: &Type,
        result: &Type,
        subject: &Term,
        branches: &[Term],
        applied: usize,
    ) -> Result<Term, Error> {
        let (fields, mut moved) = (fields(self.signature, ty), arguments(result));
        let mut awaited = if is_access(subject) { moved.len() } else { 0 };
        for (branch, fields) in branches.iter().zip(&fields) {
            if awaited > applied {
                awaited = awaited.min(lambda_count(&simplify(self.signature, branch)?).saturating_sub(fields.len()));
            }
        }
        moved.truncate(awaited.max(applied));
        let branches = branches.iter().zip(&fields).map(|(branch, fields)| match moved[..] {
            [] => branch.clone(),
            _ => Term::lambdas(fields, &branch.apply(terms(fields)).apply(terms(&moved))),
        });
        let z = anonymous(ty);
        let body = case(ty, result.after(moved.len()).unwrap_or(result), &z.term(), branches);
        Ok(Term::lambda(&z, &Term::lambdas(&moved, &body)))
    }
}

/// Whether a term is a variable, or a component of one.
fn is_access(mut term: &Term) -> bool {
    while let Kind::App(function, pair) = term.kind()
        && let Some(Const::Defined(ConstantId::LEFT | ConstantId::RIGHT)) = function.as_const()
    {
        term = pair;
    }
    term.as_var().is_some()
}

fn lambda_count(term: &Term) -> usize {
    let body = |term: &Term| if let Kind::Lambda(_, body) = term.kind() { Some(body.clone()) } else { None };
    std::iter::successors(body(term), body).count()
}
