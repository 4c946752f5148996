//! The rules of inductively defined predicates.

use super::{
    padding::{coerce, padded_instance},
    realizer::{Realized, inject, inspect, split},
    recursor::{Recursion, Scheme, Target},
    translate::{Argument, Translator},
};
use crate::{
    derived::build::{
        Introduced, Steps, anonymous, arguments, content, hypothesis, naming, open_clause, terms, unexpected, unit,
        unpack,
    },
    guard::deep,
    kernel::{Error, Formula, Instance, Mode, Proof, Quantifier, Rule, Side, Term, Type, Var},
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
        self.value(&coercion, vec![Argument::Realized(whole)])
    }

    pub fn eliminate(&mut self, motive: &Term, major: &Proof, steps: &[Proof]) -> Result<Realized, Error> {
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
        let programs: Vec<Term> = steps.iter().map(|step| step.term.clone()).collect();
        let shapes = [(w.clone(), result.clone())];
        let function = self.extractor.recursors.functions(self.signature, scheme, &shapes, &programs)?.remove(0);

        let signature = &*self.signature;
        let proof = naming(&function, Type::arrow(w.ty().clone(), result.clone()), |function| {
            let claim = signature.realizes(&function.apply([w.term()]), &goal)?;
            let elimination = Elimination {
                recursion: Recursion {
                    signature,
                    targets: vec![Target { subject: w.ty().clone(), result, function: function.clone() }],
                },
                instance: padded_instance(signature, &formula)?,
                motive: &motive,
                settled: Term::lambdas(&indices, &Term::quantify(Quantifier::Exists, Mode::Computational, &w, &claim)),
            };
            let steps = elimination.instance.clauses.iter().zip(&steps);
            let steps = steps.map(|(clause, step)| elimination.step(clause, step)).collect::<Result<_, _>>()?;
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
            Introduced::Premise(premise) => Argument::Proved(premise.proof()),
        });
        let Realized { term, proof } = self.in_block(&goal, |this| this.value(step, pending.collect()))?;
        let motive = Term::lambdas(&indices, &self.signature.realizes(&term, &motive.beta(terms(&indices)))?);
        let steps = vec![proof.under(&introduced)];
        Ok(Realized { term, proof: Rule::Eliminate { motive, major: self.copy(major)?, steps }.into() })
    }
}

/// The soundness of a recursion on witnesses, by elimination of their realizability predicate.
struct Elimination<'a> {
    recursion: Recursion<'a>,
    instance: Instance<'a>,
    motive: &'a Term,
    /// The predicate that a witness realizes when the recursion on it realizes the motive.
    settled: Term,
}

impl Elimination<'_> {
    fn step(&self, clause: &Term, step: &Realized) -> Result<Proof, Error> {
        let (signature, instance) = (self.recursion.signature, &self.instance);
        let (mut introduced, mut step) = (Vec::new(), step.clone());
        for part in open_clause(signature, clause).0 {
            match part {
                Introduced::Var(mode, var) => {
                    step = step.at(mode, &var.term());
                    introduced.push(Introduced::var(&var));
                }
                Introduced::Premise(premise) => {
                    let premise = premise.formula();
                    let term;
                    (step, term) = self.pass(&instance.read(premise, &instance.applied), &step, &mut introduced)?;
                    if premise.mentions(&instance.predicate.this) {
                        let known = hypothesis(signature.realizes(&term, &instance.read(premise, &self.settled))?);
                        step = step.applied(self.lift(premise, &Realized { term, proof: known.proof() })?);
                        introduced.push(Introduced::Premise(known));
                    }
                }
            }
        }
        Ok(step.proof.under(&introduced))
    }

    /// Introduces `premise` with its realizer, and passes it to `function`. Gives the result and that realizer.
    fn pass(
        &self,
        premise: &Term,
        function: &Realized,
        introduced: &mut Vec<Introduced>,
    ) -> Result<(Realized, Term), Error> {
        let signature = self.recursion.signature;
        let var = signature.content_type(premise)?.as_ref().map(anonymous);
        let term = var.as_ref().map_or_else(unit, Var::term);
        let fact = hypothesis(signature.realizes(&term, premise)?);
        let function = if var.is_some() { &function.at(Mode::Computational, &term) } else { function };
        introduced.extend(var.iter().map(Introduced::var).chain([Introduced::Premise(fact.clone())]));
        Ok((function.given(fact.proof()), term))
    }

    /// From a realizer of `premise` for the `settled` predicate, its image realizes `premise` for the motive.
    fn lift(&self, premise: &Term, whole: &Realized) -> Result<Realized, Error> {
        if !premise.mentions(&self.instance.predicate.this) {
            return Ok(whole.clone());
        }
        let signature = self.recursion.signature;
        let (known, goal) = (self.instance.read(premise, &self.settled), self.instance.read(premise, self.motive));
        let ty = content(signature, &known)?;
        let lift = |part: &Term, realized: &Realized| deep(|| self.lift(part, realized));
        let claim = |term: &Term| signature.realizes(&self.recursion.image(&ty, term), &goal);
        let proof = match signature.expose(premise) {
            Formula::All(mode, binder, body) => {
                let x = binder.fresh();
                lift(&body.instantiate(&x.term()), &whole.at(mode, &x.term()))?.proof.under(&[Introduced::var(&x)])
            }
            Formula::Implies(condition, conclusion) => {
                let mut introduced = Vec::new();
                lift(&conclusion, &self.pass(&condition, whole, &mut introduced)?.0)?.proof.under(&introduced)
            }
            Formula::And(left, right) => {
                let both = |whole: &Realized, [first, second]: [&Term; 2]| {
                    let side = |side, part, term: &Term| {
                        lift(part, &Realized { term: term.clone(), proof: whole.proof.conjunct(side) })
                    };
                    let (left, right) = (side(Side::Left, &left, first)?, side(Side::Right, &right, second)?);
                    Ok(Rule::AndIntro(left.proof, right.proof).into())
                };
                if signature.has_content(&left) && signature.has_content(&right) {
                    inspect(signature, &known, whole, claim, |_, fields, pair| both(&pair, [&fields[0], &fields[1]]))?
                } else {
                    both(whole, [&whole.term; 2])?
                }
            }
            Formula::Or(left, right) => split(signature, &known, whole, claim, |side, part| {
                Ok(inject(signature, &goal, side, lift(side.pick(&left, &right), &part)?)?.proof)
            })?,
            Formula::Exists(Mode::Computational, _, body) => {
                inspect(signature, &known, whole, claim, |_, fields, Realized { proof, .. }| {
                    Ok(lift(&body.instantiate(&fields[0]), &Realized { term: fields[1].clone(), proof })?.proof)
                })?
            }
            Formula::Exists(Mode::Hidden, binder, body) => {
                let (x, formula) = (binder.fresh(), claim(&whole.term)?);
                let body = body.instantiate(&x.term());
                let fact = hypothesis(signature.realizes(&whole.term, &self.instance.read(&body, &self.settled))?);
                let proof = lift(&body, &Realized { term: whole.term.clone(), proof: fact.proof() })?.proof;
                let again = Rule::ExistsIntro { formula: formula.clone(), witness: x.term(), proof };
                unpack(&formula, whole.proof.clone(), (Mode::Hidden, &x), &fact, &again.into())
            }
            Formula::Applied(_) => whole.proof.clone(),
            Formula::Holds(_) => return Err(unexpected(premise)),
        };
        Ok(Realized { term: self.recursion.image(&ty, &whole.term), proof })
    }
}
