//! Sharing jobs among threads.

use std::{
    num::NonZeroUsize,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use super::Checker;
use crate::guard::Interrupt;

const STACK_BYTES: usize = 8 << 20;

impl Checker {
    /// As many as the options say, or else one for each core, but no fewer than `least`.
    pub(super) fn threads(&self, least: usize) -> usize {
        let usual = || thread::available_parallelism().map_or(1, NonZeroUsize::get).max(least);
        self.options.threads.map_or_else(usual, NonZeroUsize::get)
    }

    /// The results in the order of the jobs.
    pub(super) fn on_all_cores<Job: Sync, Done: Send + Sync>(
        &self,
        jobs: &[Job],
        work: impl Fn(&Job) -> Done + Sync,
    ) -> Vec<Done> {
        let results: Vec<OnceLock<Done>> = jobs.iter().map(|_| OnceLock::new()).collect();
        in_parallel(self.threads(1).min(jobs.len()), jobs.len(), |index| _ = results[index].set(work(&jobs[index])));
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }
}

/// Does the jobs with the numbers below `count`.
pub(super) fn in_parallel(threads: usize, count: usize, work: impl Fn(usize) + Sync) {
    let (next, interrupt) = (AtomicUsize::new(0), Interrupt::current());
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        interrupt.clone().run(|| indices.take_while(|index| *index < count).for_each(&work));
    };
    thread::scope(|scope| {
        // Where no thread can be started, this one does all the work.
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        worker();
        helpers.into_iter().for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    });
}
