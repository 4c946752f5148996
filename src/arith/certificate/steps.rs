//! Named steps. A proof gets a `Have` for each step that it uses, and the others are never even built.

use rustc_hash::FxHashSet;

use crate::{
    arith::{
        failure::Result,
        lemma::{Lemma, Lemmas},
        problem::{Problem, Source},
    },
    kernel::{Hypothesis, Machine, Proof, Rule, Signature},
};

type LemmaProver = fn(Lemma, &Signature, &Lemmas, &mut Machine) -> Result<Proof>;

impl Problem<'_, '_> {
    /// Puts the steps that `proof` needs before it.
    pub fn close(&mut self, mut proof: Proof, prove: LemmaProver) -> Result<Proof> {
        let mut used = FxHashSet::default();
        collect_hypotheses(&proof, &mut used);
        while let Some((name, source)) = self.shared.pop() {
            if !used.contains(&name) {
                continue;
            }
            let mut noted = |step: Proof| {
                collect_hypotheses(&step, &mut used);
                step
            };
            let step = match source {
                Source::Given(step) => step,
                Source::Lemma(lemma) => prove(lemma, self.signature, self.lemmas, self.machine)?,
                Source::Derived(step) => noted(step),
                Source::Identity { left, right, rules, trichotomy } => {
                    noted(self.certify_identity(&left, &right, rules, trichotomy)?)
                }
            };
            proof = Rule::Have(name, step, proof).into();
        }
        Ok(proof)
    }
}

fn collect_hypotheses(proof: &Proof, used: &mut FxHashSet<Hypothesis>) {
    let mut pending = vec![proof];
    while let Some(proof) = pending.pop() {
        match proof.rule() {
            Rule::Hypothesis(hypothesis) => _ = used.insert(hypothesis.clone()),
            rule => pending.extend(rule.subproofs()),
        }
    }
}
