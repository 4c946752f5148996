//! What is told of classical proofs: which theorems rest on one, and why the kernel has refused one.

use std::{collections::BTreeSet, time::Duration};

use super::{Checker, unit::Unit};
use crate::{
    elab::{Provenance, Scope},
    guard::Interrupt,
    kernel::{Error, Mode, Proof, Rule, TheoremId},
};

/// For files in which only `cases` or `obtain` could be classical. Few are, so a slow proof is not waited for.
const TIME_FOR_A_GLANCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Inquiry {
    /// Goes by the proofs that have been checked.
    Quick,
    /// Also runs those that wait.
    Thorough,
}

fn speaks_classically(unit: &Unit) -> bool {
    ["classical", "contra "].iter().any(|word| unit.source.text.contains(word))
}

impl Checker {
    /// The kernel names only the variable that a program may not read. In a translated proof, the user may never have
    /// seen that.
    pub(super) fn hidden_by_classical(&self, scope: Scope, proof: &Proof, error: &Error) -> Option<String> {
        let Error::HiddenInContent(name) = error else { return None };
        proof.steps().find(|rule| matches!(rule, Rule::Theorem(id, ..) if *id == self.toolkit.classical.0))?;
        let formula = proof.steps().find_map(|rule| match rule {
            Rule::AllIntro(Mode::Hidden, var, body) if var.name() == name => match body.rule() {
                Rule::ImpliesIntro(premise, _) => Some(premise.formula()),
                _ => None,
            },
            _ => None,
        })?;
        Some(format!(
            "the program of a classical proof would need the `{name}` of: {}\n\
             keep that out of the classical steps, and out of the property that is minimised",
            scope.show(formula)
        ))
    }

    pub(super) fn is_classical(&self, id: TheoremId, inquiry: Inquiry) -> bool {
        let may_run = |id| {
            let may_be = |unit: &Unit| unit.file.provenance() == Provenance::User || speaks_classically(unit);
            inquiry == Inquiry::Thorough && self.record_of(id).is_some_and(|(unit, _)| may_be(unit))
        };
        let search = || {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![id]);
            while let Some(id) = pending.pop().filter(|_| !seen.contains(&self.toolkit.classical.0)) {
                let cited: Vec<TheoremId> = match self.evidence(id) {
                    Some(evidence) => evidence.cited.iter().copied().collect(),
                    None if may_run(id)
                        && let Some(Ok(proof)) = self.replay(id) =>
                    {
                        let cited = |rule: &Rule| if let Rule::Theorem(id, ..) = rule { Some(*id) } else { None };
                        proof.steps().filter_map(cited).collect()
                    }
                    None => Vec::new(),
                };
                pending.extend(cited.into_iter().filter(|id| seen.insert(*id)));
            }
            seen.contains(&self.toolkit.classical.0)
        };
        let time = if self.live_units().any(speaks_classically) { Duration::MAX } else { TIME_FOR_A_GLANCE };
        Interrupt::after(time).run(search).unwrap_or(false)
    }
}
