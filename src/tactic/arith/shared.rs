//! Named steps. A proof gets a `Have` for each step that it uses, and the others are never even built.

use rustc_hash::FxHashSet;

use super::{Result, lemma::Lemma, problem::Problem};
use crate::kernel::{Hypothesis, Proof, Rule, Term};

pub enum Source {
    /// From the caller, so it uses no named step.
    Given(Proof),
    Derived(Proof),
    Lemma(Lemma),
    /// An equation of two terms that so many rewrite rules bring to one normal form.
    Identity {
        left: Term,
        right: Term,
        rules: usize,
        trichotomy: Proof,
    },
}

impl Problem<'_, '_> {
    /// Names a step, which may use those named before it.
    pub fn share(&mut self, formula: &Term, source: Source) -> Proof {
        if let Source::Given(proof) | Source::Derived(proof) = &source
            && matches!(proof.rule(), Rule::Hypothesis(hypothesis) if hypothesis.formula() == formula)
        {
            return proof.clone();
        }
        let name = Hypothesis::new("H", formula.clone());
        self.shared.push((name.clone(), source));
        name.proof()
    }

    /// Puts the steps that `proof` needs before it.
    pub fn close(&mut self, mut proof: Proof) -> Result<Proof> {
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
                Source::Lemma(lemma) => lemma.proof(self.signature, self.machine)?,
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
