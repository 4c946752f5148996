//! Straight-line stretches of a proof: a chain of `let`s in the program, and of definitions and facts in its proof.
//!
//! All that is computed between two lambdas or branches goes into one block. Each step of the soundness proof then
//! mentions only small terms, and the block is abstracted in one pass.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    copy::Copying,
    realizer::{Given, Realized, is_recoverable, recover},
    translate::{Argument, Translator},
};
use crate::{
    derived::build::{ANONYMOUS, content, naming, unpack},
    kernel::{Const, Error, Hypothesis, Kind, Mode, Name, Proof, Rule, Term, Type, Var},
};

/// Larger operands are given a name.
const MAX_OPERAND_SIZE: usize = 32;

pub enum Entry {
    Define(Var),
    Fact(Hypothesis, Proof),
    /// A hypothesis of the source, with its proof there if it has one. It is proved only if it turns out to be needed.
    OnDemand(Hypothesis, Option<Proof>),
    /// The variable and the body of an `exnc`, and its proof.
    Unpack(Var, Hypothesis, Proof),
}

impl Translator<'_> {
    /// Brings a variable for `value` into the current block.
    pub fn define(&mut self, name: impl Into<Name>, ty: Type, value: Term) -> Term {
        let var = Var::defined(name, ty, value);
        self.block.push(Entry::Define(var.clone()));
        var.term()
    }

    /// Translates a proof with content in the current block, to a small term.
    pub fn operand(&mut self, proof: &Proof) -> Result<Realized, Error> {
        let mut realized = self.value(proof, Vec::new())?;
        if realized.term.size() > MAX_OPERAND_SIZE {
            let ty = self.content(proof)?;
            realized.term = self.define(ANONYMOUS, ty, realized.term);
        }
        Ok(realized)
    }

    /// Lets `premise` stand for a hypothesis of the source in the rest of the block.
    pub fn assume(&mut self, source: &Hypothesis, premise: Argument) -> Result<(), Error> {
        let stated = self.renaming.fresh_hypothesis(source);
        let (realized, entry) = match premise {
            Argument::Source(proof) => {
                // A part of what is realized costs nothing, and gives its own parts without invariance.
                let is_wanted = self.survey.is_read(source)
                    || self.realized_conjunct(&proof).is_some() && self.has_content(&proof)?;
                let realized = is_wanted.then(|| self.value(&proof, Vec::new())).transpose()?;
                (realized, Entry::OnDemand(stated.clone(), Some(proof)))
            }
            Argument::Given(Given::Realized(realized)) => (Some(realized), Entry::OnDemand(stated.clone(), None)),
            Argument::Given(Given::Proved(proof)) => (None, Entry::Fact(stated.clone(), proof)),
            Argument::Term(..) => return Err(Error::Malformed("a term stands for a premise")),
        };
        if let Some(Realized { term, proof }) = realized {
            let ty = content(self.signature, stated.formula())?;
            let is_named = term.as_var().is_some_and(|var| *var.ty() == ty && var.name().as_ref() != ANONYMOUS);
            let term = if is_named { term } else { self.define(source.name().clone(), ty, term) };
            let fact = Hypothesis::new(source.name().clone(), self.signature.realizes(&term, stated.formula())?);
            self.realizers.insert(stated.clone(), Realized { term, proof: fact.proof() });
            self.block.push(Entry::Fact(fact, proof));
        }
        self.block.push(entry);
        self.renaming.hypotheses.insert(source.clone(), stated);
        Ok(())
    }

    /// Translates a proof with content in a block of its own.
    pub fn closed(&mut self, proof: &Proof) -> Result<Realized, Error> {
        let goal = self.formula(proof)?;
        self.in_block(&goal, |this| this.value(proof, Vec::new()))
    }

    /// Realizes `goal` by `body`, in a block of its own.
    pub fn in_block(
        &mut self,
        goal: &Term,
        body: impl FnOnce(&mut Self) -> Result<Realized, Error>,
    ) -> Result<Realized, Error> {
        let outer = std::mem::take(&mut self.block);
        let result = body(self)?;
        let entries = std::mem::replace(&mut self.block, outer);
        if entries.is_empty() {
            return Ok(result);
        }
        let ty = content(self.signature, goal)?;
        let term = lets(&entries, &result.term, &ty);
        // The claim is about the whole block, so the kernel has nothing to substitute as it leaves each definition.
        let proof = naming(&term, ty, |whole| {
            let claim = self.signature.realizes(whole, goal)?;
            let innermost = Rule::Convert(claim.clone(), result.proof).into();
            entries.into_iter().try_rfold(innermost, |body, entry| self.discharge(entry, &claim, body))
        })?;
        Ok(Realized { term, proof })
    }

    fn discharge(&mut self, entry: Entry, claim: &Term, body: Proof) -> Result<Proof, Error> {
        Ok(match entry {
            Entry::Define(var) => Rule::Define(var, body).into(),
            Entry::Fact(hypothesis, proof) => Rule::Have(hypothesis, proof, body).into(),
            Entry::Unpack(var, premise, major) => unpack(claim, major, (Mode::Hidden, &var), &premise, &body),
            Entry::OnDemand(hypothesis, _) if !self.needed.remove(&hypothesis) => body,
            Entry::OnDemand(hypothesis, source) => {
                let formula = hypothesis.formula();
                let realized = self.realizers.get(&hypothesis);
                let proof = match (realized, source) {
                    (Some(realized), source) if source.is_none() || is_recoverable(self.signature, formula) => {
                        recover(self.signature, formula, realized)?
                    }
                    (_, source) => self.copy(&source.ok_or_else(|| Error::OutOfScope(hypothesis.name().clone()))?)?,
                };
                Rule::Have(hypothesis, proof, body).into()
            }
        })
    }
}

/// `body`, of type `ty`, under a `let` for each definition that it reads.
fn lets(entries: &[Entry], body: &Term, ty: &Type) -> Term {
    let (mut read, mut bound) = (FxHashSet::default(), Vec::new());
    body.for_each_var(&mut |var| _ = read.insert(var.clone()));
    for entry in entries.iter().rev() {
        if let Entry::Define(var) = entry
            && let Some(value) = var.value().filter(|_| read.contains(var))
        {
            value.for_each_var(&mut |var| _ = read.insert(var.clone()));
            bound.push((var, value));
        }
    }
    bound.reverse();
    let levels: FxHashMap<&Var, usize> = bound.iter().enumerate().map(|(level, (var, _))| (*var, level)).collect();
    let under = |count: usize, term: &Term| {
        term.replace(&mut |part, depth| match part.as_var().and_then(|var| levels.get(var)) {
            Some(level) => Some(Term::new(Kind::Bound(depth + count - 1 - level))),
            None => (!part.has_free()).then(|| part.clone()),
        })
    };
    bound.iter().enumerate().rfold(under(bound.len(), body), |body, (level, (var, value))| {
        let function = Term::new(Kind::Lambda(var.binder().clone(), body));
        Term::constant(Const::Let, [var.ty().clone(), ty.clone()]).apply([under(level, value), function])
    })
}
