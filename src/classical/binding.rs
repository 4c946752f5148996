//! Giving hypotheses their values.

use super::{
    decidable::{decide, is_decidable},
    stable::stability,
    translation::{Argument, Exit, Meaning, Result, Translation, delayed, hypothesis, pending},
};
use crate::{
    derived::build::{Introduced, Steps, open_clause, supposing},
    guard::deep,
    kernel::{Formula, Hypothesis, Proof, Rule, Term},
};

/// As `contra` makes one. Its only use comes behind the test of what it says.
fn is_double_negation(formula: &Term) -> bool {
    let denied = |it: &Term| match it.formula() {
        Formula::Implies(premise, conclusion) if conclusion == Term::falsity() => Some(premise),
        _ => None,
    };
    denied(formula).as_ref().and_then(denied).is_some()
}

impl Translation<'_> {
    /// Goes on with `body`, in which `name` stands for `premise`.
    pub(super) fn assume(
        &mut self,
        name: &Hypothesis,
        premise: &Proof,
        body: &Proof,
        pending: Vec<Argument>,
        exit: &Exit,
    ) -> Result<Proof> {
        let uses = body.steps().filter(|rule| matches!(rule, Rule::Hypothesis(it) if it == name)).take(2).count();
        if uses > 0 || self.is_kept(premise) {
            self.bind(name, premise, uses)?;
        }
        self.run(body, pending, exit)
    }

    /// Lets `name`, which is used so many times, stand for `proof` in the rest of the block.
    pub(super) fn bind(&mut self, name: &Hypothesis, proof: &Proof, uses: usize) -> Result<()> {
        let formula = name.formula();
        let meaning = if self.is_kept(proof) {
            self.have(name.clone(), proof.clone());
            Meaning::Kept(proof.clone())
        } else if uses == 1 && (self.forms.is_function(formula) || is_double_negation(formula)) {
            Meaning::Deferred(proof.clone())
        } else {
            let value = self.value(proof, formula)?;
            if self.forms.is_plain(formula) {
                self.have(name.clone(), value);
                self.meanings.remove(name);
                return Ok(());
            }
            let is_built = matches!(value.rule(), Rule::ImpliesIntro(..) | Rule::AllIntro(..));
            let named = Hypothesis::new(name.name().clone(), self.forms.value(formula));
            Meaning::Value(if is_built { self.have(named, value) } else { value })
        };
        self.meanings.insert(name.clone(), meaning);
        Ok(())
    }

    /// The hypothesis that stands for one of the source, where a caller supplies it.
    pub(super) fn receive(&mut self, name: &Hypothesis) -> Hypothesis {
        if self.forms.is_plain(name.formula()) {
            return name.clone();
        }
        let value = Hypothesis::new(name.name().clone(), self.forms.value(name.formula()));
        self.meanings.insert(name.clone(), Meaning::Value(value.proof()));
        value
    }

    /// The value of a proof that only picks from a translated hypothesis.
    fn at_hand(&self, proof: &Proof) -> Option<Proof> {
        deep(|| match proof.rule() {
            Rule::AndElim(side, major) => Some(self.at_hand(major)?.conjunct(*side)),
            Rule::Hypothesis(name) => match self.meanings.get(name)? {
                Meaning::Value(value) => Some(value.clone()),
                Meaning::Deferred(source) => self.at_hand(source),
                _ => None,
            },
            _ => None,
        })
    }

    pub(super) fn own_value(&mut self, proof: &Proof) -> Result<Proof> {
        let formula = self.conclusion(proof)?;
        self.value(proof, &formula)
    }

    /// Proves the value of `formula`, to which the conclusion of `proof` converts, for the rest of the block.
    pub(super) fn value(&mut self, proof: &Proof, formula: &Term) -> Result<Proof> {
        let (signature, answer, value) = (self.forms.signature, self.forms.answer.clone(), self.forms.value(formula));
        if self.forms.is_plain(formula) && self.is_kept(proof) {
            return Ok(Rule::Convert(value, proof.clone()).into());
        }
        // An undecidable equation can convert to a decidable one, and then their values differ.
        let own = self.conclusion(proof)?;
        if let Some(at_hand) = self.at_hand(proof)
            && (own == *formula || self.machine.convertible(&self.forms.value(&own), &value)?)
        {
            return Ok(if own == *formula { at_hand } else { Rule::Convert(value, at_hand).into() });
        }
        if self.forms.is_function(formula) {
            return self.abstraction(proof, formula, Vec::new());
        }
        let value = hypothesis(value);
        let (result, formula) = (value.proof(), formula.clone());
        // The parts of `&` and `or` are tested one by one, as the proof comes to them.
        if is_decidable(signature, &formula)
            && !matches!(signature.expose(&formula), Formula::And(..) | Formula::Or(..))
        {
            let denial = hypothesis(formula.negation());
            let no = self.refute(proof, &formula, denial.proof())?.under(&[Introduced::Premise(denial)]);
            self.around(move |rest| {
                decide(signature, &formula, &answer, rest.under(&[Introduced::Premise(value)]), no)
            });
        } else {
            let next = hypothesis(self.forms.continuation(&formula));
            let first = self.closed(proof, Vec::new(), &Exit::Continuation(next.proof()))?;
            self.around(|rest| Rule::Have(next, delayed(rest).under(&[Introduced::Premise(value)]), first).into());
        }
        Ok(result)
    }

    /// Proves the answer from a proof of a decidable formula that a test has refuted.
    fn refute(&mut self, proof: &Proof, formula: &Term, mut denial: Proof) -> Result<Proof> {
        let (signature, mut formula) = (self.forms.signature, formula.clone());
        self.in_block(|this| {
            let mut pending = Vec::new();
            while let Formula::Implies(premise, conclusion) = signature.expose(&formula) {
                let vacuous =
                    |no: Proof| supposing(&premise, |yes| Rule::Absurd(conclusion.clone(), no.given(yes)).into());
                let double = supposing(&premise.negation(), |no| denial.given(vacuous(no)));
                let name = hypothesis(premise.clone());
                this.have(name.clone(), stability(signature, &premise, double));
                pending.insert(0, Argument::Premise(name));
                denial = supposing(&conclusion, |yes| denial.given(supposing(&premise, |_| yes)));
                formula = conclusion;
            }
            this.run(proof, pending, &Exit::Denial(denial))
        })
    }

    /// Proves the computation of `formula` from a proof that gives it once it has the `given` arguments.
    pub(super) fn abstraction(&mut self, proof: &Proof, formula: &Term, given: Vec<Argument>) -> Result<Proof> {
        let (own, conclusion) = open_clause(self.forms.signature, formula);
        let receive = |part: &Introduced| match part {
            Introduced::Var(_, var) => Introduced::var(var),
            Introduced::Premise(name) => Introduced::Premise(self.receive(name)),
        };
        let mut introduced: Vec<Introduced> = own.iter().map(receive).collect();
        let next = Hypothesis::new("next", self.forms.exit(&conclusion));
        let is_tested = is_decidable(self.forms.signature, &conclusion);
        let exit = if is_tested { Exit::Denial(next.proof()) } else { Exit::Continuation(next.proof()) };
        introduced.push(Introduced::Premise(next));
        Ok(delayed(self.closed(proof, [pending(&own), given].concat(), &exit)?).under(&introduced))
    }
}
