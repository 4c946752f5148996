//! Walking proof terms, which the kernel itself has no need of.

use rustc_hash::FxHashSet;

use crate::{
    guard::pulse,
    kernel::{Hypothesis, Proof, Rule},
};

impl Proof {
    /// Its rules, the last first. A part that is shared comes once for each use.
    pub fn steps(&self) -> impl Iterator<Item = &Rule> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pulse();
            pending.pop().map(Self::rule).inspect(|rule| pending.extend(rule.subproofs()))
        })
    }

    /// Adds the hypotheses that it cites, its own too.
    pub fn add_assumed(&self, assumed: &mut FxHashSet<Hypothesis>) {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        while let Some(proof) = pending.pop() {
            match proof.rule() {
                Rule::Hypothesis(hypothesis) => _ = assumed.insert(hypothesis.clone()),
                rule if seen.insert(std::ptr::from_ref(rule)) => pending.extend(rule.subproofs()),
                _ => {}
            }
        }
    }
}

impl Rule {
    /// The proofs of the rule's premises.
    pub fn subproofs(&self) -> Vec<&Proof> {
        match self {
            Self::Convert(_, proof)
            | Self::Define(_, proof)
            | Self::ImpliesIntro(_, proof)
            | Self::AllIntro(_, _, proof)
            | Self::AllElim(proof, _)
            | Self::AndElim(_, proof)
            | Self::OrIntro { proof, .. }
            | Self::ExistsIntro { proof, .. }
            | Self::Absurd(_, proof)
            | Self::Coinduction { step: proof, .. }
            | Self::Invariance { proof, .. } => vec![proof],
            Self::Have(_, first, second)
            | Self::ImpliesElim(first, second)
            | Self::AndIntro(first, second)
            | Self::ExistsElim { major: first, step: second, .. }
            | Self::Decide { if_true: first, if_false: second, .. }
            | Self::Substitute { equation: first, proof: second, .. } => vec![first, second],
            Self::OrElim { major, left, right, .. } => vec![major, left, right],
            Self::Cases { steps, .. } | Self::Induction { steps, .. } | Self::Arithmetic(steps, _) => {
                steps.iter().collect()
            }
            Self::Eliminate { major, steps, .. } => [major].into_iter().chain(steps).collect(),
            Self::Hypothesis(_)
            | Self::Theorem(..)
            | Self::Truth
            | Self::Reflexivity(..)
            | Self::Clause(..)
            | Self::Admit(_) => Vec::new(),
        }
    }
}
