//! Checking proofs. Those without content wait until every statement is known, and then share the cores.

use std::{
    num::NonZeroUsize,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use super::{
    Checker, Diagnostic,
    unit::{Record, Standing, Unit},
};
use crate::{
    elab::{Fault, Scope},
    kernel::TheoremId,
    syntax::ast::{self, DeclarationKind},
    tactic::{self, Proved},
};

/// Starting a thread does not pay for fewer proofs than this.
const PROOFS_FOR_A_THREAD: usize = 4;
const STACK_BYTES: usize = 8 << 20;

pub struct Verdict {
    pub standing: Standing,
    pub errors: Vec<Fault>,
    pub notices: Vec<Fault>,
}

impl Checker {
    /// Runs the script of a claim, and hands the result to the kernel.
    pub(super) fn prove(&self, scope: Scope, id: TheoremId, name: &ast::Name, script: &ast::Proof) -> Verdict {
        let statement = &self.signature.theorem(id).statement;
        let refusal = |error| vec![scope.explain(name.span, &error)];
        let mut notices = Vec::new();
        let check = || {
            let Proved { proof, holes, notices: own } = tactic::prove(scope, statement, script, &self.toolkit)?;
            notices = own;
            self.signature.prove(id, proof).map_err(refusal)?;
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

    /// What a declaration saw when it was read.
    pub(super) fn scope_of(&self, unit: &Unit, record: &Record) -> Scope<'_> {
        Scope { before: record.stamp, ..self.scope(unit.module) }
    }

    /// Checks the waiting proofs of some files. An interrupted one goes on waiting.
    pub(super) fn prove_waiting(&mut self, is_wanted: impl Fn(&Unit) -> bool) {
        let units =
            self.live().into_iter().map(|id| (id.0 as usize, self.unit(id))).filter(|(_, unit)| is_wanted(unit));
        let jobs: Vec<(usize, usize, TheoremId)> = (units.flat_map(|(file, unit)| {
            let records = unit.records.iter().enumerate();
            records.filter_map(move |(index, record)| {
                Some((file, index, record.findings.claim_that_is(Standing::Waiting)?))
            })
        }))
        .collect();
        let verdicts = self.in_parallel(&jobs, |&(file, index, id)| {
            let (unit, record) = (&self.units[file], &self.units[file].records[index]);
            let DeclarationKind::Theorem(statement, script) = &record.declaration.kind else { return None };
            let is_cancelled = || self.options.cancel.is_raised();
            let verdict =
                (!is_cancelled()).then(|| self.prove(self.scope_of(unit, record), id, &statement.name, script));
            verdict.filter(|verdict| verdict.standing != Standing::Failed || !is_cancelled())
        });
        for ((file, index, id), verdict) in jobs.into_iter().zip(verdicts) {
            let Some(Verdict { standing, errors, notices }) = verdict else {
                let unit = &mut self.units[file];
                unit.stop.get_or_insert(Diagnostic::interrupted(&unit.source, unit.records[index].declaration.span));
                continue;
            };
            let [errors, warnings]: [Vec<Diagnostic>; 2] =
                [errors, notices].map(|faults| faults.into_iter().filter_map(|fault| self.diagnose(fault)).collect());
            let findings = &mut self.units[file].records[index].findings;
            findings.errors.extend(errors);
            findings.warnings.extend(warnings);
            findings.claim = Some((id, standing));
        }
        self.remember();
    }

    /// The results in the order of the jobs.
    fn in_parallel<Job: Sync, Done: Send>(&self, jobs: &[Job], work: impl Fn(&Job) -> Done + Sync) -> Vec<Done> {
        let threads = match jobs.len() / PROOFS_FOR_A_THREAD {
            0 | 1 => 1,
            most => self
                .options
                .threads
                .or_else(|| thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get)
                .min(most),
        };
        let next = AtomicUsize::new(0);
        let worker = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            indices.map_while(|index| Some((index, work(jobs.get(index)?)))).collect::<Vec<_>>()
        };
        let mut results = thread::scope(|scope| {
            // Where no thread can be started, this one does all the work.
            let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).ok();
            let (helpers, mut results) = ((1..threads).filter_map(spawn).collect::<Vec<_>>(), worker());
            for helper in helpers {
                results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
