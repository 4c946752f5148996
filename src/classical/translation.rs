//! The refined A-translation of a kernel proof.
//!
//! A subproof that rests on no translated hypothesis stays as it is. The others are put into continuation-passing
//! style, with the lemmas that they need inlined. The result makes only tail calls, each in the branch that needs it.

use rustc_hash::FxHashMap;

use super::{
    decidable::{decide, is_decidable, is_false},
    formula::Forms,
    stable::Mark,
};
use crate::{
    derived::{
        Known,
        build::{ANONYMOUS, Introduced, Steps, anonymous, identity, open_clause, supposing, unexpected, unit, unpack},
    },
    extract::{Copying, Renaming, Survey},
    guard::deep,
    kernel::{Error, Formula, Hypothesis, Machine, Proof, Rule, Signature, Term, TheoremId, Type, Var},
};

pub enum Obstacle {
    /// A fact that has no proof to translate is given a premise that was translated.
    Premise {
        fact: Known,
        premise: Term,
    },
    /// An induction on this predicate would have to give content.
    Induction(Term),
    /// The last rule in the proof of this formula has no translation.
    Rule(Term),
    /// The proof of this lemma is needed, and has an error.
    Lemma(TheoremId),
    Kernel(Error),
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Kernel(error)
    }
}

pub type Result<T> = std::result::Result<T, Obstacle>;

/// Finds the proof of a theorem again, since the kernel keeps only those with content. An axiom has none.
pub type Replay<'a> = &'a dyn Fn(TheoremId) -> Result<Option<Proof>>;

/// A proof of `goal` that keeps the promises in `proof`.
pub fn translate(signature: &Signature, mark: Mark, replay: Replay, goal: &Term, proof: &Proof) -> Result<Proof> {
    let (introduced, answer) = open_clause(signature, goal);
    let (survey, renaming, meanings, lemmas, block) = Default::default();
    let (forms, machine) = (Forms { signature, answer: answer.clone() }, signature.machine());
    let mut this = Translation { forms, machine, mark, replay, survey, renaming, meanings, lemmas, block };
    if this.is_kept(proof) {
        return Ok(proof.clone());
    }
    let proof = this.copy(proof)?;
    if is_decidable(signature, &answer) && !signature.has_content(&answer) {
        this.forms.answer = Term::falsity();
        return this.restore(&proof, goal);
    }
    let exit = Exit::Continuation(supposing(&answer, delayed));
    Ok(this.closed(&proof, pending(&introduced), &exit)?.under(&introduced))
}

/// What has become of a hypothesis of the source. One that is not listed is in scope as it is.
#[derive(Clone)]
pub(super) enum Meaning {
    /// In scope as it is, with this proof in case it must be translated after all.
    Kept(Proof),
    /// To be translated at its only use.
    Deferred(Proof),
    Value(Proof),
    Computation(Proof),
}

/// What a subproof is applied to. A list of these has the first last.
#[derive(Clone)]
pub(super) enum Argument {
    Term(Term),
    Premise(Hypothesis),
}

/// What becomes of the conclusion of a subproof, once that has all its arguments. See [`Forms::exit`].
#[derive(Clone)]
pub(super) enum Exit {
    Denial(Proof),
    Continuation(Proof),
}

pub(super) fn pending(introduced: &[Introduced]) -> Vec<Argument> {
    let argument = |part: &Introduced| match part {
        Introduced::Var(_, var) => Argument::Term(var.term()),
        Introduced::Premise(hypothesis) => Argument::Premise(hypothesis.clone()),
    };
    introduced.iter().rev().map(argument).collect()
}

pub(super) fn hypothesis(formula: Term) -> Hypothesis {
    Hypothesis::new(ANONYMOUS, formula)
}

pub(super) fn delayed(answer: Proof) -> Proof {
    answer.under(&[Introduced::var(&anonymous(&Type::unit()))])
}

fn is_test(signature: &Signature, formula: &Term) -> bool {
    is_decidable(signature, formula) && !matches!(signature.expose(formula), Formula::Implies(..))
}

fn refutation() -> Exit {
    Exit::Denial(identity(Term::falsity()))
}

/// No variable or hypothesis of the source is bound twice, and no subproof is translated twice.
pub(super) struct Translation<'a> {
    pub forms: Forms<'a>,
    pub machine: Machine<'a>,
    mark: Mark,
    replay: Replay<'a>,
    survey: Survey,
    renaming: Renaming,
    pub meanings: FxHashMap<Hypothesis, Meaning>,
    lemmas: FxHashMap<TheoremId, Option<Proof>>,
    /// The steps around the proof of the answer that is being made, the outermost first.
    block: Vec<Box<dyn FnOnce(Proof) -> Proof + 'a>>,
}

impl Copying for Translation<'_> {
    fn parts(&mut self) -> (&Signature, &mut Survey, &mut Renaming) {
        (self.forms.signature, &mut self.survey, &mut self.renaming)
    }

    fn term(&self, source: &Term) -> Term {
        self.renaming.term(source)
    }
}

impl<'a> Translation<'a> {
    pub(super) fn conclusion(&mut self, proof: &Proof) -> Result<Term> {
        Ok(self.survey.conclusion(self.forms.signature, proof)?)
    }

    pub(super) fn is_translated(&self, hypothesis: &Hypothesis) -> bool {
        !matches!(self.meanings.get(hypothesis), None | Some(Meaning::Kept(_)))
    }

    /// Whether a proof holds as it is.
    pub(super) fn is_kept(&self, proof: &Proof) -> bool {
        !proof.steps().any(|rule| match rule {
            Rule::Hypothesis(hypothesis) => self.is_translated(hypothesis),
            _ => self.mark.is_promise(rule),
        })
    }

    /// A proof applied to its arguments, if that holds as it is.
    pub(super) fn kept(&mut self, proof: &Proof, pending: &[Argument]) -> Result<Option<Known>> {
        let is_translated = |argument: &Argument| matches!(argument, Argument::Premise(it) if self.is_translated(it));
        if pending.iter().any(is_translated) || !self.is_kept(proof) {
            return Ok(None);
        }
        let whole = Known { formula: self.conclusion(proof)?, proof: proof.clone() };
        Ok(Some(pending.iter().rfold(whole, |known, argument| match argument {
            Argument::Term(term) => known.at(self.forms.signature, term),
            Argument::Premise(premise) => known.given(self.forms.signature, premise.proof()),
        })))
    }

    pub(super) fn around(&mut self, step: impl FnOnce(Proof) -> Proof + 'a) {
        self.block.push(Box::new(step));
    }

    /// Names a proof in the rest of the block.
    pub(super) fn have(&mut self, name: Hypothesis, proof: Proof) -> Proof {
        let named = name.proof();
        self.around(|rest| Rule::Have(name, proof, rest).into());
        named
    }

    pub(super) fn in_block(&mut self, body: impl FnOnce(&mut Self) -> Result<Proof>) -> Result<Proof> {
        let outer = std::mem::take(&mut self.block);
        let answer = body(self)?;
        Ok(std::mem::replace(&mut self.block, outer).into_iter().rfold(answer, |rest, step| step(rest)))
    }

    pub(super) fn closed(&mut self, proof: &Proof, pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        self.in_block(|this| this.run(proof, pending, exit))
    }

    /// Proves the answer, in the current block, from a subproof with its arguments and its exit.
    pub(super) fn run(&mut self, proof: &Proof, pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        deep(|| match self.kept(proof, &pending)? {
            Some(known) if self.forms.is_definite(&known.formula) => self.embed(known, exit),
            _ => self.step(proof, pending, exit),
        })
    }

    pub(super) fn step(&mut self, proof: &Proof, mut pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let signature = self.forms.signature;
        match proof.rule() {
            Rule::Convert(..) if self.mark.is_promise(proof.rule()) => self.keep_promise(proof, pending, exit),
            Rule::Convert(_, inner) => self.run(inner, pending, exit),
            Rule::Hypothesis(name) => match self.meanings.get(name).cloned() {
                Some(Meaning::Kept(source)) => self.inline(&source, Renaming::default(), pending, exit),
                Some(Meaning::Deferred(source)) => self.run(&source, pending, exit),
                Some(Meaning::Value(value)) => self.resume(value, name.formula(), pending, exit),
                Some(Meaning::Computation(function)) => self.call(function, name.formula(), pending, exit),
                None => self.without_proof(proof, pending, exit),
            },
            Rule::Theorem(id, types, predicates) => {
                if !self.lemmas.contains_key(id) {
                    self.lemmas.insert(*id, (self.replay)(*id)?);
                }
                let Some(source) = self.lemmas[id].clone() else { return self.without_proof(proof, pending, exit) };
                // So that the result is still seen to rest on the lemma.
                let statement = self.conclusion(proof)?;
                self.have(hypothesis(statement), proof.clone());
                let renaming = Renaming::of_instance(&signature.theorem(*id).statement, types, predicates);
                self.inline(&source, renaming, pending, exit)
            }
            Rule::Have(name, premise, body) => self.assume(name, premise, body, pending, exit),
            Rule::Define(var, body) => {
                self.define(var.clone());
                self.run(body, pending, exit)
            }

            Rule::ImpliesIntro(name, body) if let Some(Argument::Premise(premise)) = pending.pop() => {
                self.assume(name, &premise.proof(), body, pending, exit)
            }
            Rule::AllIntro(_, var, body) if let Some(Argument::Term(term)) = pending.pop() => {
                // The term itself would spoil the certificates of arithmetic, and be computed at each mention.
                let defined = Var::defined(var.name().clone(), var.ty().clone(), term);
                let renaming = Renaming::of_vars([(var.clone(), defined.term())]);
                self.define(defined);
                self.inline(body, renaming, pending, exit)
            }
            Rule::ImpliesElim(major, minor) => {
                let formula = self.conclusion(major)?;
                let Formula::Implies(premise, rest) = signature.expose(&formula) else {
                    return Err(unexpected(&formula).into());
                };
                if is_false(signature, &rest) && is_test(signature, &premise) && self.is_kept(major) {
                    return self.run(minor, Vec::new(), &Exit::Denial(major.clone()));
                }
                let name = hypothesis(premise);
                self.bind(&name, minor, 1)?;
                pending.push(Argument::Premise(name));
                self.run(major, pending, exit)
            }
            Rule::AllElim(major, term) => {
                pending.push(Argument::Term(term.clone()));
                self.run(major, pending, exit)
            }
            Rule::AndElim(side, major) => {
                let (formula, whole) = (self.conclusion(proof)?, self.own_value(major)?);
                self.resume(whole.conjunct(*side), &formula, pending, exit)
            }
            Rule::AndIntro(left, right) => {
                let both = Rule::AndIntro(self.own_value(left)?, self.own_value(right)?);
                Ok(self.deliver(both.into(), exit))
            }
            Rule::OrIntro { formula, side, proof } => {
                let (formula, proof) = (self.forms.value(formula), self.own_value(proof)?);
                Ok(self.deliver(Rule::OrIntro { formula, side: *side, proof }.into(), exit))
            }
            Rule::ExistsIntro { formula, witness, proof } => {
                let (formula, proof) = (self.forms.value(formula), self.own_value(proof)?);
                Ok(self.deliver(Rule::ExistsIntro { formula, witness: witness.clone(), proof }.into(), exit))
            }
            Rule::ExistsElim { major, step, .. } => self.eliminate(major, &[step], pending, exit),
            Rule::OrElim { major, left, right, .. } => self.eliminate(major, &[left, right], pending, exit),
            Rule::Decide { test, if_false, .. } if let Some(denial) = self.denial_of(test, exit) => {
                self.run(&if_false.given(denial), pending, exit)
            }
            Rule::Decide { test, if_true, if_false, .. } => {
                let cases = [test.holds(), test.holds().negation()].map(hypothesis);
                let [if_true, if_false] = self.branches([if_true, if_false], &cases, &cases, pending, exit)?;
                Ok(Rule::Decide { goal: self.forms.answer.clone(), test: test.clone(), if_true, if_false }.into())
            }
            Rule::Absurd(_, falsity) => self.run(falsity, Vec::new(), &refutation()),
            Rule::Admit(_) => Ok(Rule::Admit(self.forms.answer.clone()).into()),
            Rule::Arithmetic(premises, certificate) => {
                let premises = premises.iter().map(|premise| self.own_value(premise)).collect::<Result<_>>()?;
                Ok(self.deliver(Rule::Arithmetic(premises, certificate.clone()).into(), exit))
            }

            _ => self.with_motive(proof, pending, exit),
        }
    }

    /// The exit, if it shows that a test would fail.
    fn denial_of(&mut self, test: &Term, exit: &Exit) -> Option<Proof> {
        let Exit::Denial(denial) = exit else { return None };
        let known = self.conclusion(denial).ok()?;
        self.machine.convertible(&known, &test.holds().negation()).ok()?.then(|| denial.clone())
    }

    fn define(&mut self, var: Var) {
        self.around(|rest| Rule::Define(var, rest).into());
    }

    fn inline(&mut self, source: &Proof, renaming: Renaming, pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let copy = self.renamed(renaming, source)?;
        self.run(&copy, pending, exit)
    }

    pub(super) fn deliver(&self, value: Proof, exit: &Exit) -> Proof {
        match exit {
            Exit::Denial(denial) => Rule::Absurd(self.forms.answer.clone(), denial.given(value)).into(),
            Exit::Continuation(next) => next.given(value).at(&unit()),
        }
    }

    /// Goes on from the value of `formula`.
    pub(super) fn resume(
        &mut self,
        value: Proof,
        formula: &Term,
        pending: Vec<Argument>,
        exit: &Exit,
    ) -> Result<Proof> {
        if self.forms.is_function(formula) {
            self.call(value, formula, pending, exit)
        } else if pending.is_empty() {
            Ok(self.deliver(value, exit))
        } else {
            self.without_proof(&Rule::Convert(formula.clone(), value).into(), pending, exit)
        }
    }

    /// Goes on from the computation of `formula`.
    pub(super) fn call(
        &mut self,
        mut function: Proof,
        formula: &Term,
        pending: Vec<Argument>,
        exit: &Exit,
    ) -> Result<Proof> {
        let (signature, mut formula) = (self.forms.signature, formula.clone());
        for argument in pending.iter().rev() {
            (function, formula) = match (argument, signature.expose(&formula)) {
                (Argument::Term(term), Formula::All(_, _, body)) => (function.at(term), body.instantiate(term)),
                (Argument::Premise(name), Formula::Implies(premise, conclusion)) => {
                    (function.given(self.value(&name.proof(), &premise)?), conclusion)
                }
                _ => return Err(unexpected(&formula).into()),
            };
        }
        let enter = |exit: Proof| function.given(exit).at(&unit());
        let onward = |formula: &Term, wrap: fn(Proof) -> Proof| supposing(formula, |it| wrap(self.deliver(it, exit)));
        Ok(match (exit, is_decidable(signature, &formula)) {
            (Exit::Denial(exit), true) | (Exit::Continuation(exit), false) => enter(exit.clone()),
            (Exit::Denial(_), false) => enter(onward(&formula, delayed)),
            (Exit::Continuation(_), true) => {
                let (yes, no) = (onward(&formula, |answer| answer), supposing(&formula.negation(), enter));
                decide(signature, &formula, &self.forms.answer, yes, no)
            }
        })
    }

    /// `not not A -> A`: to refute `A` is to go on from it as if this step had ended.
    fn keep_promise(&mut self, promise: &Proof, mut pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let formula = self.conclusion(promise)?;
        let (Formula::Implies(_, claim), Some(Argument::Premise(double))) = (formula.formula(), pending.pop()) else {
            return Err(unexpected(&formula).into());
        };
        let (claim, denial) = (hypothesis(claim.clone()), hypothesis(claim.negation()));
        let introduced = [self.receive(&claim), hypothesis(Term::falsity().negation())].map(Introduced::Premise);
        let onward = delayed(self.closed(&claim.proof(), pending, exit)?).under(&introduced);
        let named = self.receive(&denial);
        self.have(named, onward);
        self.run(&double.proof(), vec![Argument::Premise(denial)], &refutation())
    }

    /// Takes an `ex` or an `or` apart. The parts of one that is kept are kept too.
    fn eliminate(&mut self, major: &Proof, steps: &[&Proof], mut pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let (formula, goal) = (self.conclusion(major)?, self.forms.answer.clone());
        let form = self.forms.signature.expose(&formula);
        let is_kept = self.is_kept(major) && self.forms.is_definite(&formula);
        let major = if is_kept { major.clone() } else { self.value(major, &formula)? };
        let mut receive = |part: &Hypothesis| if is_kept { part.clone() } else { self.receive(part) };
        match (form, steps) {
            (Formula::Exists(mode, binder, body), [step]) => {
                let (x, step) = match step.rule() {
                    Rule::AllIntro(_, x, rest) => (x.clone(), rest.clone()),
                    _ => {
                        let x = binder.fresh();
                        (x.clone(), step.at(&x.term()))
                    }
                };
                let part = hypothesis(body.instantiate(&x.term()));
                let received = receive(&part);
                pending.push(Argument::Premise(part));
                self.around(move |rest| unpack(&goal, major, (mode, &x), &received, &rest));
                self.run(&step, pending, exit)
            }
            (Formula::Or(a, b), [left, right]) => {
                let parts = [a, b].map(hypothesis);
                let received = parts.each_ref().map(receive);
                let [left, right] = self.branches([left, right], &parts, &received, pending, exit)?;
                Ok(Rule::OrElim { goal, major, left, right }.into())
            }
            _ => Err(unexpected(&formula).into()),
        }
    }

    /// Gives each step its case. Both have the same arguments, so none of those may stay deferred.
    fn branches(
        &mut self,
        steps: [&Proof; 2],
        cases: &[Hypothesis; 2],
        received: &[Hypothesis; 2],
        pending: Vec<Argument>,
        exit: &Exit,
    ) -> Result<[Proof; 2]> {
        for argument in &pending {
            if let Argument::Premise(name) = argument
                && let Some(Meaning::Deferred(source)) = self.meanings.get(name).cloned()
            {
                self.bind(name, &source, steps.len())?;
            }
        }
        let [first, second] = [0, 1].map(|index| {
            let pending = [&pending[..], &[Argument::Premise(cases[index].clone())]].concat();
            self.closed(steps[index], pending, exit).map(|it| it.under(&[Introduced::Premise(received[index].clone())]))
        });
        Ok([first?, second?])
    }
}
