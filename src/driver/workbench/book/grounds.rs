//! How far each theorem is proved, and on what.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::text::{Anchor, Mark, Word};
use crate::{
    driver::{Checker, Theory, unit::Standing},
    elab::{FactRef, Meaning, Namespace},
    kernel::{Assumption, Fact, TheoremId},
};

/// The better come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    /// Proved, but from axioms.
    Conditional,
    Axiom,
    /// Its own proof holds, but one below it is admitted or has failed.
    Unfounded,
    Admitted,
    /// Its proof has failed.
    Failed,
    /// The declaration has another error, or needs one that has.
    Broken,
}

pub struct Grounds {
    pub status: Status,
    /// What its proof cites itself, also through `simp`, `arith` or a rule.
    pub cited: Vec<Word>,
    /// However far below it.
    pub unproved: Vec<(Status, Word)>,
    pub built_in: Vec<Word>,
    pub needs_invariance: bool,
    pub is_classical: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ground {
    Unproved(TheoremId, Status),
    BuiltIn(TheoremId),
    Invariance,
    Classical,
}

pub struct Survey {
    names: FxHashMap<TheoremId, Word>,
    /// For each theorem, with itself.
    below: FxHashMap<TheoremId, BTreeSet<Ground>>,
}

impl Survey {
    pub fn new(checker: &Checker) -> Self {
        let (mut names, mut standings) = (FxHashMap::default(), FxHashMap::default());
        for unit in checker.live_units() {
            for record in &unit.records {
                let (Some((id, standing)), Some(name)) = (record.findings.claim, record.declaration.kind.names().pop())
                else {
                    continue;
                };
                names.insert(id, (name.text.to_string(), Mark::Refers(Anchor::Global(name.span))));
                standings.insert(id, standing);
            }
            for (name, entry) in checker.scope(unit.module).entries(Namespace::Terms) {
                if let Meaning::Fact(FactRef::Theorem(id)) = entry.meaning {
                    names.entry(id).or_insert_with(|| (name.to_string(), Mark::Refers(Anchor::of(name, entry))));
                }
            }
        }
        let mut below = FxHashMap::<TheoremId, BTreeSet<Ground>>::default();
        // A proof cites only older theorems.
        for id in checker.dependencies(names.keys().copied()) {
            let evidence = checker.evidence(id);
            let assumes = |assumption| evidence.is_some_and(|it| it.assumptions.contains(&assumption));
            let flaw = match standings.get(&id) {
                Some(Standing::Failed | Standing::Waiting | Standing::Skipped) => Some(Status::Failed),
                _ if evidence.is_none() => Some(Status::Axiom),
                _ => assumes(Assumption::Admitted(id)).then_some(Status::Admitted),
            };
            let own = [
                flaw.map(|status| Ground::Unproved(id, status)),
                Fact::ALL.map(Fact::theorem).contains(&id).then_some(Ground::BuiltIn(id)),
                assumes(Assumption::Invariance).then_some(Ground::Invariance),
                (id == checker.toolkit.classical.0).then_some(Ground::Classical),
            ];
            let inherited = evidence.into_iter().flat_map(|it| &it.cited).flat_map(|cited| &below[cited]).copied();
            below.insert(id, own.into_iter().flatten().chain(inherited).collect());
        }
        Self { names, below }
    }

    /// As in `mlr axioms`, the programs that its statement mentions count too.
    pub fn grounds(&self, theory: Theory, id: TheoremId) -> Grounds {
        let name = |id: TheoremId| {
            let bare = || (theory.scope.signature.theorem(id).name.to_string(), Mark::Plain);
            self.names.get(&id).cloned().unwrap_or_else(bare)
        };
        let mut cited: Vec<Word> = self.cited(theory.checker, id).into_iter().map(name).collect();
        cited.sort_by(|a, b| a.0.cmp(&b.0));
        let (unproved, built_in) = Default::default();
        let is_classical = self.below.get(&id).is_some_and(|it| it.contains(&Ground::Classical));
        let mut grounds =
            Grounds { status: Status::Proved, cited, unproved, built_in, needs_invariance: false, is_classical };
        let below = theory.roots(id).into_iter().filter_map(|root| self.below.get(&root)).flatten();
        for &ground in below.collect::<BTreeSet<_>>() {
            match ground {
                Ground::Unproved(other, status) if other == id => grounds.status = grounds.status.max(status),
                Ground::Unproved(other, status) => {
                    let effect = if status == Status::Axiom { Status::Conditional } else { Status::Unfounded };
                    grounds.status = grounds.status.max(effect);
                    grounds.unproved.push((status, name(other)));
                }
                Ground::BuiltIn(fact) if self.below[&id].contains(&ground) => grounds.built_in.push(name(fact)),
                Ground::BuiltIn(_) | Ground::Classical => {}
                Ground::Invariance => grounds.needs_invariance = true,
            }
        }
        grounds
    }

    /// A lemma that a tactic has made for itself has no name, and stands for what it cites.
    fn cited(&self, checker: &Checker, id: TheoremId) -> BTreeSet<TheoremId> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            let cited = checker.evidence(next).into_iter().flat_map(|it| &it.cited);
            pending.extend(cited.filter(|it| seen.insert(**it) && !self.names.contains_key(it)));
        }
        seen.retain(|it| self.names.contains_key(it) && !Fact::ALL.map(Fact::theorem).contains(it));
        seen
    }
}
