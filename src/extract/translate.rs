//! The translation of a proof with content into a term and a proof that the term realizes its conclusion.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Extractor,
    block::Entry,
    copy::{Copying, Renaming},
    realizer::{Given, Realized, inject, introduce},
    survey::Survey,
};
use crate::{
    derived::build::{
        ANONYMOUS, Introduced, Steps, component, content, hypothesis, inhabitant, subject, unexpected, unit,
    },
    guard::deep,
    kernel::{Const, Error, Formula, Hypothesis, Mode, Proof, Rule, Side, Signature, Term, TheoremId, Type, Var},
};

/// What a proof is applied to. All but `Source` are in the scope of the translation.
pub enum Argument {
    Term(Mode, Term),
    /// A premise that is still to be translated.
    Source(Proof),
    Given(Given),
}

pub struct Translator<'a> {
    pub signature: &'a mut Signature,
    pub extractor: &'a mut Extractor,
    pub survey: Survey,
    pub renaming: Renaming,
    /// What realizes each renamed hypothesis that a program may read.
    pub realizers: FxHashMap<Hypothesis, Realized>,
    /// The renamed hypotheses that copied proofs mention.
    pub needed: FxHashSet<Hypothesis>,
    pub block: Vec<Entry>,
    /// Why a program that this one calls has no soundness theorem.
    pub unsound: Option<Error>,
}

impl<'a> Translator<'a> {
    pub fn new(signature: &'a mut Signature, extractor: &'a mut Extractor) -> Self {
        Self {
            signature,
            extractor,
            survey: Survey::default(),
            renaming: Renaming::default(),
            realizers: FxHashMap::default(),
            needed: FxHashSet::default(),
            block: Vec::new(),
            unsound: None,
        }
    }

    pub fn term(&self, source: &Term) -> Term {
        self.renaming.term(source)
    }

    /// What a proof proves, in the scope of the source.
    pub fn conclusion(&mut self, proof: &Proof) -> Result<Term, Error> {
        self.survey.conclusion(self.signature, proof)
    }

    /// What a proof proves, in the scope of the translation.
    pub fn formula(&mut self, proof: &Proof) -> Result<Term, Error> {
        self.conclusion(proof).map(|formula| self.term(&formula))
    }

    pub fn has_content(&mut self, proof: &Proof) -> Result<bool, Error> {
        self.conclusion(proof).map(|formula| self.signature.has_content(&formula))
    }

    pub fn content(&mut self, proof: &Proof) -> Result<Type, Error> {
        self.conclusion(proof).and_then(|formula| content(self.signature, &formula))
    }

    pub fn realizer(&self, source: &Hypothesis) -> Option<&Realized> {
        self.realizers.get(self.renaming.hypothesis(source))
    }

    /// Translates a proof with content, applied to `pending` from last to first, in the current block. An introduction
    /// that meets its argument becomes an entry of the block, which is how the detours of tactics vanish.
    pub fn value(&mut self, proof: &Proof, mut pending: Vec<Argument>) -> Result<Realized, Error> {
        let mut proof = proof.clone();
        while let Some(rest) = deep(|| self.advance(&proof, &mut pending))? {
            proof = rest;
        }
        let mut applied = 0;
        for argument in &pending {
            applied += usize::from(match argument {
                Argument::Term(mode, _) => *mode == Mode::Computational,
                Argument::Source(premise) => self.has_content(premise)?,
                Argument::Given(premise) => matches!(premise, Given::Realized(_)),
            });
        }
        deep(|| {
            let head = self.head(&proof, applied)?;
            pending.into_iter().try_rfold(head, |function, argument| self.apply(function, argument))
        })
    }

    /// Takes a step that only adds to the block or to the arguments, if the proof ends in one, and gives the rest.
    fn advance(&mut self, proof: &Proof, pending: &mut Vec<Argument>) -> Result<Option<Proof>, Error> {
        let rest = match proof.rule() {
            Rule::Convert(_, rest) => rest,
            Rule::Theorem(id, types, predicates)
                if self.signature.is_generic(*id) && self.signature.theorem(*id).is_proved() =>
            {
                &self.instance(*id, types, predicates)?
            }
            Rule::Have(hypothesis, premise, rest) => {
                self.assume(hypothesis, Argument::Source(premise.clone()))?;
                rest
            }
            Rule::Define(var, rest) if let Some(value) = var.value() => {
                self.fix(var, self.term(value));
                rest
            }
            Rule::ImpliesIntro(hypothesis, rest) if let Some(premise) = pending.pop() => {
                self.assume(hypothesis, premise)?;
                rest
            }
            Rule::AllIntro(_, var, rest) if let Some(Argument::Term(_, value)) = pending.pop() => {
                self.fix(var, value);
                rest
            }
            Rule::ImpliesElim(major, minor) => {
                pending.push(Argument::Source(minor.clone()));
                major
            }
            Rule::AllElim(major, term) => {
                let formula = self.conclusion(major)?;
                let Formula::All(mode, ..) = self.signature.expose(&formula) else { return Err(unexpected(&formula)) };
                pending.push(Argument::Term(mode, self.term(term)));
                major
            }
            Rule::ExistsElim { major, step, .. } => {
                let (witness, premise) = self.obtain(major)?;
                pending.extend([premise, witness]);
                step
            }
            _ => return Ok(None),
        };
        Ok(Some(rest.clone()))
    }

    fn fix(&mut self, source: &Var, value: Term) {
        let defined = self.define(source.name().clone(), source.ty().clone(), value);
        self.renaming.vars.insert(source.clone(), defined);
    }

    /// The witness of an `ex` or `exnc`, and what is known of it.
    fn obtain(&mut self, major: &Proof) -> Result<(Argument, Argument), Error> {
        let formula = self.formula(major)?;
        let Formula::Exists(mode, binder, body) = self.signature.expose(&formula) else {
            return Err(unexpected(&formula));
        };
        let Realized { term, proof } = self.part(major)?;
        let has_content = self.signature.has_content(&body);
        let (witness, term, proof) = if mode == Mode::Hidden {
            let var = binder.fresh();
            let premise = hypothesis(self.signature.realizes(&term, &body.instantiate(&var.term()))?);
            self.block.push(Entry::Unpack(var.clone(), premise.clone(), proof));
            (var.term(), term, premise.proof())
        } else if has_content {
            let ty = self.content(major)?;
            let pair = self.define(ANONYMOUS, ty.clone(), term);
            (component(Side::Left, &ty, &pair), component(Side::Right, &ty, &pair), proof)
        } else {
            (term, unit(), proof)
        };
        let premise = if has_content { Given::Realized(Realized { term, proof }) } else { Given::Proved(proof) };
        Ok((Argument::Term(mode, witness), Argument::Given(premise)))
    }

    /// Translates any proof in the current block. `Unit` stands in for the program of one without content.
    fn part(&mut self, proof: &Proof) -> Result<Realized, Error> {
        if self.has_content(proof)? {
            self.operand(proof)
        } else {
            Ok(Realized { term: unit(), proof: self.copy(proof)? })
        }
    }

    fn apply(&mut self, function: Realized, argument: Argument) -> Result<Realized, Error> {
        Ok(match argument {
            Argument::Term(mode, term) => function.at(mode, &term),
            Argument::Source(premise) if self.has_content(&premise)? => function.applied(self.operand(&premise)?),
            Argument::Source(premise) => function.given(self.copy(&premise)?),
            Argument::Given(premise) => function.passed(&premise),
        })
    }

    /// Translates a proof whose program is about to be given so many arguments.
    fn head(&mut self, proof: &Proof, applied: usize) -> Result<Realized, Error> {
        match proof.rule() {
            Rule::Hypothesis(source) => {
                self.realizer(source).cloned().ok_or_else(|| Error::HiddenInContent(source.name().clone()))
            }
            Rule::Theorem(id, types, predicates) if self.signature.is_generic(*id) => {
                self.generic_axiom(*id, types, predicates)
            }
            Rule::Theorem(id, types, predicates) => self.call(*id, types, predicates),
            Rule::ImpliesIntro(source, body) => self.implication(source, body),
            Rule::AllIntro(mode, source, body) => {
                let var = source.binder().fresh();
                self.renaming.vars.insert(source.clone(), var.term());
                let Realized { term, proof } = self.closed(body)?;
                let term = if *mode == Mode::Hidden { term } else { Term::lambda(&var, &term) };
                Ok(Realized { term, proof: proof.under(&[Introduced::var(&var)]) })
            }
            Rule::AndIntro(left, right) => {
                let (first, second) = (self.part(left)?, self.part(right)?);
                let term = match (self.has_content(left)?, self.has_content(right)?) {
                    (true, true) => Term::construct(&self.content(proof)?, 0, &[first.term, second.term]),
                    (true, false) => first.term,
                    (false, _) => second.term,
                };
                Ok(Realized { term, proof: Rule::AndIntro(first.proof, second.proof).into() })
            }
            Rule::AndElim(side, major) => {
                let (formula, whole) = (self.conclusion(major)?, self.operand(major)?);
                whole.conjunct(self.signature, &formula, *side)
            }
            Rule::OrIntro { formula, side, proof } => {
                let part = self.part(proof)?;
                inject(self.signature, &self.term(formula), *side, part)
            }
            Rule::ExistsIntro { formula, witness, proof } => {
                self.witness(&self.term(formula), self.term(witness), proof)
            }
            Rule::Absurd(goal, falsity) => {
                let (term, claim) = self.arbitrary(goal)?;
                Ok(Realized { term, proof: Rule::Absurd(claim, self.copy(falsity)?).into() })
            }
            Rule::Admit(goal) => {
                self.arbitrary(goal).map(|(term, claim)| Realized { term, proof: Rule::Admit(claim).into() })
            }
            Rule::Substitute { motive, equation, proof } => {
                let (Realized { term, proof }, x) = (self.operand(proof)?, subject(self.signature, motive)?);
                let motive = Term::lambda(&x, &self.signature.realizes(&term, &self.term(motive).beta([x.term()]))?);
                Ok(Realized { term, proof: Rule::Substitute { motive, equation: self.copy(equation)?, proof }.into() })
            }
            Rule::Invariance { realizer, proof, .. } => {
                Ok(Realized { term: self.term(realizer), proof: self.copy(proof)? })
            }
            Rule::OrElim { goal, major, left, right } => {
                let (formula, major) = (self.formula(major)?, self.operand(major)?);
                self.alternatives(&formula, &major, goal, [left, right], applied)
            }
            Rule::Decide { goal, test, if_true, if_false } => self.decide(test, goal, [if_true, if_false], applied),
            Rule::Cases { motive, subject, steps } => self.cases(motive, subject, steps, applied),
            Rule::Induction { motives, steps } => self.induction(proof, motives, steps),
            Rule::Clause(predicate, index) => self.clause(predicate, *index),
            Rule::Eliminate { motive, major, steps } => self.eliminate(motive, major, steps, applied),
            Rule::Coinduction { predicate, stages, claim, step } => self.coinduction(predicate, stages, claim, step),
            _ => Err(unexpected(&self.conclusion(proof)?)),
        }
    }

    pub fn call(&mut self, id: TheoremId, types: &[Type], predicates: &[Term]) -> Result<Realized, Error> {
        let known = self.extractor.programs.get(&id);
        let (program, soundness) = known.ok_or(Error::Malformed("the proof uses a theorem that has no program"))?;
        // Once `unsound` is set, the proof is never shown to the kernel.
        let soundness = soundness.clone().unwrap_or_else(|error| {
            self.unsound = Some(error);
            id
        });
        let predicates = predicates.iter().map(|predicate| self.term(predicate)).collect();
        Ok(Realized {
            term: Term::constant(Const::Defined(*program), types.iter().cloned()),
            proof: Rule::Theorem(soundness, types.to_vec(), predicates).into(),
        })
    }

    fn implication(&mut self, source: &Hypothesis, body: &Proof) -> Result<Realized, Error> {
        let (premise, goal) = (self.term(source.formula()), self.formula(body)?);
        let mut introduced = Vec::new();
        let given = introduce(self.signature, source.name(), &premise, &mut introduced)?;
        let var = given.var().cloned();
        let Realized { term, proof } = self.in_block(&goal, |this| {
            this.assume(source, Argument::Given(given))?;
            this.value(body, Vec::new())
        })?;
        Ok(Realized { term: Term::lambdas(var.as_slice(), &term), proof: proof.under(&introduced) })
    }

    fn witness(&mut self, formula: &Term, witness: Term, body: &Proof) -> Result<Realized, Error> {
        let Realized { term, proof } = self.part(body)?;
        Ok(if let Formula::Exists(Mode::Hidden, ..) = self.signature.expose(formula) {
            let formula = self.signature.realizes(&term, formula)?;
            Realized { term, proof: Rule::ExistsIntro { formula, witness, proof }.into() }
        } else if self.has_content(body)? {
            Realized { term: Term::construct(&content(self.signature, formula)?, 0, &[witness, term]), proof }
        } else {
            Realized { term: witness, proof }
        })
    }

    /// Any program of the right type, and the claim that it realizes `goal`.
    fn arbitrary(&self, goal: &Term) -> Result<(Term, Term), Error> {
        let term = inhabitant(content(self.signature, goal)?);
        self.signature.realizes(&term, &self.term(goal)).map(|claim| (term, claim))
    }
}
