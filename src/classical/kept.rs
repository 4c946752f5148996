//! Where translated proofs meet facts that stay as they are.

use super::{
    decidable::is_decidable,
    stable::stability,
    translation::{Argument, Exit, Obstacle, Result, Translation, hypothesis, pending},
};
use crate::{
    derived::{
        Known,
        build::{Introduced, SIDES, Steps, open_clause, unexpected, unpack},
    },
    kernel::{Formula, Proof, Rule, Side, Term},
};

impl Translation<'_> {
    /// Goes on from a fact that holds as it is, and takes no more arguments.
    pub(super) fn embed(&mut self, Known { formula, proof }: Known, exit: &Exit) -> Result<Proof> {
        let signature = self.forms.signature;
        if self.forms.is_plain(&formula) {
            return Ok(self.deliver(proof, exit));
        }
        // It is taken apart and put together again, so that each part gets its value.
        let (whole, goal) = (self.have(hypothesis(formula.clone()), proof), self.forms.answer.clone());
        let mut rebuild = |rule: Rule| self.in_block(|this| this.step(&rule.into(), Vec::new(), exit));
        match signature.expose(&formula) {
            Formula::Exists(mode, binder, body) => {
                let x = binder.fresh();
                let part = hypothesis(body.instantiate(&x.term()));
                let rest = rebuild(Rule::ExistsIntro { formula, witness: x.term(), proof: part.proof() })?;
                Ok(unpack(&goal, whole, (mode, &x), &part, &rest))
            }
            Formula::Or(left, right) => {
                let [left, right] = SIDES.map(|side| {
                    let part = hypothesis(side.pick(&left, &right).clone());
                    let rest = rebuild(Rule::OrIntro { formula: formula.clone(), side, proof: part.proof() });
                    rest.map(|rest| rest.under(&[Introduced::Premise(part)]))
                });
                Ok(Rule::OrElim { goal, major: whole, left: left?, right: right? }.into())
            }
            Formula::And(left, right) => {
                let (left, right) = (hypothesis(left), hypothesis(right));
                let rest = rebuild(Rule::AndIntro(left.proof(), right.proof()))?;
                let rest = Rule::Have(right, whole.conjunct(Side::Right), rest);
                Ok(Rule::Have(left, whole.conjunct(Side::Left), rest.into()).into())
            }
            _ => Err(unexpected(&formula).into()),
        }
    }

    /// Goes on from a fact whose proof cannot be looked into, such as a premise of the theorem.
    pub(super) fn without_proof(&mut self, fact: &Proof, pending: Vec<Argument>, exit: &Exit) -> Result<Proof> {
        let (signature, whole) = (self.forms.signature, Known { formula: self.conclusion(fact)?, proof: fact.clone() });
        if !self.is_kept(fact) {
            return Err(Obstacle::Rule(whole.formula));
        }
        let mut known = whole.clone();
        for argument in pending.iter().rev() {
            known = match argument {
                Argument::Term(term) => known.at(signature, term),
                Argument::Premise(name) if !self.is_translated(name) => known.given(signature, name.proof()),
                Argument::Premise(name) if self.forms.is_plain(name.formula()) => {
                    known.given(signature, self.own_value(&name.proof())?)
                }
                Argument::Premise(name) => {
                    let (premise, (_, conclusion)) = (name.formula().clone(), open_clause(signature, name.formula()));
                    if self.forms.answer != Term::falsity() || !is_decidable(signature, &conclusion) {
                        return Err(Obstacle::Premise { fact: whole, premise });
                    }
                    known.given(signature, self.restore(&name.proof(), &premise)?)
                }
            };
        }
        self.embed(known, exit)
    }

    /// Where the answer is `False` itself, proves a formula with a decidable conclusion as it is.
    pub(super) fn restore(&mut self, proof: &Proof, formula: &Term) -> Result<Proof> {
        let (introduced, conclusion) = open_clause(self.forms.signature, formula);
        let denial = hypothesis(conclusion.negation());
        let falsity = self.closed(proof, pending(&introduced), &Exit::Denial(denial.proof()))?;
        let double = falsity.under(&[Introduced::Premise(denial)]);
        Ok(stability(self.forms.signature, &conclusion, double).under(&introduced))
    }
}
