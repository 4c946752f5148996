//! Clauses and elimination, of inductive and coinductive predicates.

use super::{
    copy::Copying,
    lifting::{Lifting, Passage},
    padding::{coerce, padded_instance},
    realizer::{Given, Realized, introduce},
    recursor::{Recursion, Scheme, Target},
    translate::{Argument, Translator},
};
use crate::{
    derived::build::{
        ANONYMOUS, Introduced, Steps, anonymous, arguments, content, fields, hypothesis, inhabitant, naming,
        open_clause, terms,
    },
    kernel::{Error, Fixpoint, Instance, Mode, Proof, Rule, Term, Type},
};

impl Translator<'_> {
    pub fn clause(&mut self, predicate: &Term, index: usize) -> Result<Realized, Error> {
        let signature = &*self.signature;
        let applied = self.term(predicate).beta(terms(&arguments(&signature.type_of(predicate)?)));
        let witness = anonymous(&content(signature, &applied)?);
        let realized = signature.instance(&signature.realizes(&witness.term(), &applied)?)?.applied;
        let constructor =
            Realized { term: Term::construct(witness.ty(), index, &[]), proof: Rule::Clause(realized, index).into() };
        let [padded, plain] = [padded_instance(signature, predicate)?, signature.instance(predicate)?]
            .map(|instance| instance.read(&instance.clauses[index], &instance.applied));
        self.unpadded(constructor, &padded, &plain)
    }

    /// Realizes `plain` by what realizes its padded form.
    pub fn unpadded(&mut self, whole: Realized, padded: &Term, plain: &Term) -> Result<Realized, Error> {
        if padded == plain {
            return Ok(whole);
        }
        let premise = hypothesis(padded.clone());
        let coercion = coerce(self.signature, padded, plain, premise.proof())?.under(&[Introduced::Premise(premise)]);
        self.survey.note_reads(self.signature, &coercion)?;
        self.value(&coercion, vec![Argument::Given(Given::Realized(whole))])
    }

    pub fn eliminate(
        &mut self,
        motive: &Term,
        major: &Proof,
        steps: &[Proof],
        applied: usize,
    ) -> Result<Realized, Error> {
        if !self.has_content(major)? {
            return self.release(&self.term(motive), major, &steps[0]);
        }
        let steps = self.padded_steps(motive, major, steps)?;
        let (motive, formula) = (self.term(motive), self.formula(major)?);
        let (major, steps) = (self.operand(major)?, self.closed_all(&steps)?);

        let instance = self.signature.instance(&formula)?;
        let scheme = Scheme::Elimination { predicate: instance.predicate.name.clone(), clauses: steps.len() };
        let indices = arguments(&self.signature.type_of(&instance.applied)?);
        let (w, goal) = (anonymous(&content(self.signature, &formula)?), motive.beta(terms(&indices)));
        let result = content(self.signature, &goal)?;
        let mut programs: Vec<Term> = steps.iter().map(|step| step.term.clone()).collect();
        let function = if instance.predicate.fixpoint == Fixpoint::Greatest {
            // Only the dummy witness has no step.
            programs.resize(fields(self.signature, w.ty()).len(), inhabitant(result.clone()));
            self.selector(w.ty(), &result, &major.term, &programs, applied)?
        } else {
            let shapes = [(w.clone(), result.clone())];
            self.extractor.recursors.functions(self.signature, scheme, &shapes, &programs)?.remove(0)
        };

        let signature = &*self.signature;
        let proof = naming(&function, Type::arrow(w.ty().clone(), result.clone()), |function| {
            let claim = signature.realizes(&function.apply([w.term()]), &goal)?;
            let targets = vec![Target { subject: w.ty().clone(), result, function: function.clone() }];
            let (recursion, instance) = (Recursion { signature, targets }, padded_instance(signature, &formula)?);
            let passage = Passage::settling(&instance.predicate.this, &w, &indices, &claim, &motive);
            let lifting = Lifting { recursion: &recursion, passages: vec![passage] };
            let steps = instance.clauses.iter().zip(&steps);
            let steps = steps
                .map(|(clause, step)| realized_step(&lifting, &instance, clause, step))
                .collect::<Result<_, _>>()?;
            let motive = Term::lambda(&w, &Term::lambdas(&indices, &claim));
            Ok(Rule::Eliminate { motive, major: major.proof, steps }.into())
        })?;
        Ok(Realized { term: function.beta([major.term]), proof })
    }

    /// The steps of an elimination, made to take what the witnesses hold.
    fn padded_steps(&mut self, motive: &Term, major: &Proof, steps: &[Proof]) -> Result<Vec<Proof>, Error> {
        let formula = self.conclusion(major)?;
        let signature = &*self.signature;
        let plain = signature.elimination_steps(&signature.instance(&formula)?, motive)?;
        let padded = signature.elimination_steps(&padded_instance(signature, &formula)?, motive)?;
        let step = |((plain, padded), step): ((&Term, &Term), &Proof)| {
            let coerced = coerce(signature, plain, padded, step.clone())?;
            if plain != padded {
                self.survey.note_reads(signature, &coerced)?;
            }
            Ok(coerced)
        };
        plain.iter().zip(&padded).zip(steps).map(step).collect()
    }

    /// Eliminates an `ncprop` predicate with one clause. The program is that of the step, which reads nothing of it.
    fn release(&mut self, motive: &Term, major: &Proof, step: &Proof) -> Result<Realized, Error> {
        let formula = self.formula(major)?;
        let instance = self.signature.instance(&formula)?;
        let indices = arguments(&self.signature.type_of(&instance.applied)?);
        let (introduced, conclusion) = open_clause(self.signature, &instance.clauses[0]);
        let goal = instance.read(&conclusion, motive);
        let pending = introduced.iter().rev().map(|introduced| match introduced {
            Introduced::Var(_, var) => Argument::Term(Mode::Hidden, var.term()),
            Introduced::Premise(premise) => Argument::Given(Given::Proved(premise.proof())),
        });
        let Realized { term, proof } = self.in_block(&goal, |this| this.value(step, pending.collect()))?;
        let motive = Term::lambdas(&indices, &self.signature.realizes(&term, &motive.beta(terms(&indices)))?);
        let steps = vec![proof.under(&introduced)];
        Ok(Realized { term, proof: Rule::Eliminate { motive, major: self.copy(major)?, steps }.into() })
    }
}

/// A step of the soundness proof, which eliminates the realizability predicate. By `lifting`, the recursion on a
/// witness realizes the motive.
fn realized_step(lifting: &Lifting, instance: &Instance, clause: &Term, step: &Realized) -> Result<Proof, Error> {
    let signature = lifting.recursion.signature;
    let (mut introduced, mut step) = (Vec::new(), step.clone());
    for part in open_clause(signature, clause).0 {
        match part {
            Introduced::Var(mode, var) => {
                step = step.at(mode, &var.term());
                introduced.push(Introduced::var(&var));
            }
            Introduced::Premise(premise) => {
                let premise = premise.formula();
                let given =
                    introduce(signature, ANONYMOUS, &instance.read(premise, &instance.applied), &mut introduced)?;
                step = step.passed(&given);
                if instance.recurs_in(premise) {
                    step = step.passed(&lifting.recurring(premise, given, &mut introduced)?);
                }
            }
        }
    }
    Ok(step.proof.under(&introduced))
}
