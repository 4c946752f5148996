//! The line that tells a terminal what a long check is at.

use std::{
    sync::{
        Arc,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::terminal;
use crate::{Checker, driver::Activity};

/// A check that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// The line is gone again when `work` ends.
pub fn during<T>(checker: &mut Checker, work: impl FnOnce(&mut Checker) -> T) -> T {
    if !terminal::takes_escapes() {
        return work(checker);
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    let line = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    let observed = line.clone();
    checker.set_observer(Some(Arc::new(move |_, activity| {
        if let Activity::At(task) = activity {
            let doing = task.done.map_or("reading".to_owned(), |(done, all)| format!("{done}/{all} proving"));
            observed.set_message(terminal::harmless(&format!("{doing} {task}")).replace(['\n', '\t'], " "));
        }
    })));
    let (working, end) = mpsc::channel::<()>();
    let draw = move || {
        let lasts = |time| end.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if lasts(QUIET) {
            line.set_draw_target(ProgressDrawTarget::stderr());
            line.tick();
            while lasts(TICK) {
                line.tick();
            }
            line.finish_and_clear();
        }
    };
    let result = thread::scope(|scope| {
        // Without a thread, there is no line.
        let (_drawer, _working) = (thread::Builder::new().spawn_scoped(scope, draw), working);
        work(checker)
    });
    checker.set_observer(None);
    result
}
