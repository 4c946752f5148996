//! Checking proofs. Those without content, and `eval`s, wait until every statement is known, and then share the cores.

use std::{collections::BTreeSet, sync::Mutex, time::Duration};

use super::{
    Checker, Diagnostic,
    activity::{Activity, Task},
    threads::in_parallel,
    unit::{Findings, Record, Standing, Unit},
};
use crate::{
    classical::Obstacle,
    elab::{Fault, Scope},
    guard::{Interrupt, deep, lock},
    kernel::{Proof, TheoremId},
    runner::Runner,
    syntax::ast::{self, DeclarationKind},
    tactic::{self, Proved},
};

/// Starting a thread does not pay for fewer proofs than this.
const PROOFS_FOR_A_THREAD: usize = 4;
/// More than there may be cores, so that a few that never end do not keep the others from starting.
const LONG_JOBS_AT_ONCE: usize = 4;

/// How the waiting jobs share the machine.
#[derive(Clone, Copy)]
pub enum Sharing {
    ByCores,
    /// One that takes longer than this goes on waiting.
    Briefly(Duration),
    /// For jobs that are known to be long.
    AllAtOnce,
}

#[derive(Default)]
struct Tally {
    /// By their numbers.
    running: BTreeSet<usize>,
    ended: usize,
}

pub struct Verdict {
    pub standing: Standing,
    pub errors: Vec<Fault>,
    pub notices: Vec<Fault>,
}

impl Checker {
    /// Runs the script of a claim, and hands the result to the kernel.
    pub(super) fn prove(&self, scope: Scope, id: TheoremId, name: &ast::Name, script: &ast::Proof) -> Verdict {
        let refusal = |error| vec![scope.explain(name.span, &error)];
        let mut notices = Vec::new();
        let check = || {
            let Proved { proof, holes, notices: own } = self.run_script(scope, id, script)?;
            notices = own;
            self.signature.prove(id, proof.clone()).map_err(|error| {
                let advice = self.hidden_by_classical(scope, &proof, &error);
                vec![advice.into_iter().fold(scope.explain(name.span, &error), Fault::note)]
            })?;
            self.toolkit.lemmas.check_citations(&self.signature, id).map(|()| holes).map_err(refusal)
        };
        let checked = self.signature.limits.watch(check).map_err(refusal).flatten();
        let (standing, faults) = match checked {
            Ok(holes) if holes.is_empty() => (Standing::Proved, holes),
            Ok(holes) => (Standing::Admitted, if self.options.allow_admit { Vec::new() } else { holes }),
            Err(faults) => (Standing::Failed, faults),
        };
        let [errors, notices] = [faults, notices].map(|all| all.into_iter().map(|it| it.within(&name.text)).collect());
        Verdict { standing, errors, notices }
    }

    pub(super) fn run_script(&self, scope: Scope, id: TheoremId, script: &ast::Proof) -> Result<Proved, Vec<Fault>> {
        let replay = |id| match self.signature.theorem(id).evidence().and_then(|it| it.proof.clone()) {
            None => self.replay(id).transpose().map_err(|_| Obstacle::Lemma(id)),
            kept => Ok(kept),
        };
        tactic::prove(scope, &self.signature.theorem(id).statement, script, &self.toolkit, &replay)
    }

    pub(super) fn record_of(&self, id: TheoremId) -> Option<(&Unit, &Record)> {
        let mut records = self.units.iter().flat_map(|unit| unit.records.iter().map(move |record| (unit, record)));
        records.find(|(_, record)| record.findings.claim.is_some_and(|(claim, _)| claim == id))
    }

    /// Runs the script of a theorem again, if it has one. The kernel keeps only proofs with content, and the cache none.
    pub(super) fn replay(&self, id: TheoremId) -> Option<Result<Proof, Vec<Fault>>> {
        let (unit, record) = self.record_of(id)?;
        let reread = unit.reread(&record.declaration);
        let DeclarationKind::Theorem(_, script) = &reread.as_ref().unwrap_or(&record.declaration).kind else {
            return None;
        };
        Some(deep(|| self.run_script(self.scope_of(unit, record), id, script)).map(|proved| proved.proof))
    }

    /// What a declaration saw when it was read.
    pub(super) fn scope_of(&self, unit: &Unit, record: &Record) -> Scope<'_> {
        Scope { before: record.stamp, ..self.scope(unit.module) }
    }

    /// Checks the waiting proofs and `eval`s. An interrupted one goes on waiting.
    pub(super) fn prove_waiting(&mut self) {
        self.attempt_waiting(|_| true, Sharing::ByCores);
        self.take_in_late();
        for id in self.live() {
            let unit = self.unit_mut(id);
            if let Some(record) = unit.records.iter().find(|it| it.findings.is_waiting()) {
                unit.stop.get_or_insert(Diagnostic::interrupted(&unit.source, record.declaration.span));
            }
        }
    }

    /// Makes the results of [`Self::attempt_waiting`] count for summaries and the cache.
    pub(super) fn take_in_late(&mut self) {
        for id in self.live() {
            self.unit_mut(id).records.iter_mut().for_each(|record| record.findings.take_in_late());
        }
        self.remember();
    }

    /// Checks those of some files, and leaves the results in [`Findings::late`].
    pub(super) fn attempt_waiting(&self, is_wanted: impl Fn(&Unit) -> bool, sharing: Sharing) {
        let units = self.live_units().filter(|unit| is_wanted(unit));
        let records = units.flat_map(|unit| unit.records.iter().map(move |record| (unit, record)));
        let jobs: Vec<(&Unit, &Record)> = records.filter(|(_, record)| record.findings.is_waiting()).collect();
        let threads = match (sharing, jobs.len() / PROOFS_FOR_A_THREAD) {
            (Sharing::AllAtOnce, _) => self.threads(LONG_JOBS_AT_ONCE).min(jobs.len()),
            (_, 0 | 1) => 1,
            (_, most) => self.threads(1).min(most),
        };
        let time = if let Sharing::Briefly(time) = sharing { time } else { Duration::MAX };
        let tally = Mutex::new(Tally::default());
        let note = |change: &dyn Fn(&mut Tally)| {
            let mut tally = lock(&tally);
            change(&mut tally);
            if let Some(&(unit, Record { declaration, .. })) = tally.running.first().map(|oldest| &jobs[*oldest]) {
                self.tell(Activity::At(Task { unit, declaration, done: Some((tally.ended, jobs.len())) }));
            }
        };
        in_parallel(threads, jobs.len(), |index| {
            let (unit, record) = jobs[index];
            if self.options.cancel.is_due() {
                return;
            }
            note(&|tally| _ = tally.running.insert(index));
            let found = Interrupt::after(time).run(|| self.attempt(unit, record)).flatten();
            note(&|tally| tally.ended += usize::from(tally.running.remove(&index)));
            let has_passed = |it: &Findings| it.errors.is_empty() && it.claim_that_is(Standing::Failed).is_none();
            if let Some(found) = found.filter(|found| has_passed(found) || !self.options.cancel.is_raised())
                && record.findings.late.get_or_init(|| found.into()).has_news()
            {
                self.tell(Activity::Found);
            }
        });
    }

    fn attempt(&self, unit: &Unit, record: &Record) -> Option<Findings> {
        let scope = self.scope_of(unit, record);
        let diagnose = |faults: Vec<Fault>| faults.into_iter().filter_map(|fault| self.diagnose(fault)).collect();
        match &record.declaration.kind {
            DeclarationKind::Theorem(statement, script) => {
                let (id, _) = record.findings.claim?;
                let Verdict { standing, errors, notices } = self.prove(scope, id, &statement.name, script);
                let [errors, warnings] = [errors, notices].map(diagnose);
                Some(Findings { errors, warnings, claim: Some((id, standing)), ..Findings::default() })
            }
            DeclarationKind::Eval(expr) => {
                let (typed, limits) = (record.findings.to_evaluate.as_ref()?, &scope.signature.limits);
                let printed = limits.watch(|| {
                    let value =
                        Runner::new(scope.signature, limits.clone()).observing(self.options.cells).run(&typed.term)?;
                    Ok(scope.printer().value(&value, &typed.natural_type()).ok())
                });
                Some(match printed.flatten() {
                    Ok(value) => Findings { value, ..Findings::default() },
                    Err(error) => {
                        Findings { errors: diagnose(vec![scope.explain(expr.span, &error)]), ..Findings::default() }
                    }
                })
            }
            _ => None,
        }
    }
}
