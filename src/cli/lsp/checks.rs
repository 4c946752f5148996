//! The thread that checks one open file, text after text.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Sender},
    },
    time::Duration,
};

use super::{
    Event,
    desk::{Desk, Stage},
    spawn,
    warming::remember_library,
};
use crate::{
    Cancel, Checker, Diagnostic,
    driver::{
        Activity,
        workbench::{Bench, Document, Pace, Report, Sharing},
    },
    guard::lock,
};

/// Every proof first gets this long, so that a slow one hides no error of another.
const FIRST_TRY: Duration = Duration::from_millis(500);

/// One check of one text.
#[derive(Clone, Copy, PartialEq)]
pub struct RunId(pub u64);

pub struct Job {
    pub run: RunId,
    pub text: Arc<str>,
    pub cancel: Cancel,
}

pub enum News {
    /// What it is at, and the percentage that is done.
    Working(String, usize),
    Found(Report),
    Finished(Report),
}

/// Tells the server's loop of the run in progress.
struct Reporter {
    events: Sender<Event>,
    run: Mutex<RunId>,
    /// Set while a second pass has yet to catch up with what the first has found.
    is_repeating: AtomicBool,
}

impl Reporter {
    fn send(&self, news: impl FnOnce() -> News) {
        // The lock keeps an older report from overtaking a newer one.
        let run = lock(&self.run);
        // If the server has ended, nobody waits for this.
        let _ = self.events.send(Event::News(*run, news()));
    }

    fn observe(&self, checker: &Checker, activity: Activity) {
        match activity {
            Activity::At(task) => {
                self.send(|| News::Working(task.to_string(), task.done.map_or(0, |(done, all)| 100 * done / all)));
            }
            Activity::Found if self.is_repeating.load(Ordering::Relaxed) => {}
            Activity::Found => self.send(|| News::Found(Report::of(checker))),
        }
    }
}

/// The thread ends once the sender is dropped.
pub fn start(desk: Arc<Desk>, bench: Bench, events: Sender<Event>) -> io::Result<Sender<Job>> {
    let (sender, jobs) = mpsc::channel::<Job>();
    let reporter = Arc::new(Reporter { events, run: Mutex::new(RunId(0)), is_repeating: false.into() });
    let observer = reporter.clone();
    let bench =
        Bench { observer: Some(Arc::new(move |checker, activity| observer.observe(checker, activity))), ..bench };
    let mut worker = Worker { desk, bench, reporter, document: None };
    spawn(move || jobs.iter().filter(|job| !job.cancel.is_raised()).for_each(|job| worker.take(&job)))?;
    Ok(sender)
}

struct Worker {
    desk: Arc<Desk>,
    bench: Bench,
    reporter: Arc<Reporter>,
    document: Option<Arc<Document>>,
}

impl Worker {
    fn take(&mut self, job: &Job) {
        *lock(&self.reporter.run) = job.run;
        let outcome = catch_unwind(AssertUnwindSafe(|| job.cancel.guard(|| self.check(job)).flatten()));
        let report = outcome.unwrap_or_else(|_| {
            self.document = None;
            let error = Diagnostic::new("the check broke down on this text; that is a fault of mlr, please report it");
            Some(Report { errors: vec![error], ..Report::default() })
        });
        report.into_iter().for_each(|report| self.reporter.send(|| News::Finished(report)));
    }

    fn check(&mut self, Job { text, cancel, .. }: &Job) -> Option<Report> {
        let Self { desk, bench, reporter, .. } = self;
        let first_try = |document: &Arc<Document>| {
            desk.lay_out(text, document, Stage::Declared);
            document.attempt(Sharing::Briefly(FIRST_TRY));
        };
        desk.clear();
        reporter.is_repeating.store(false, Ordering::Relaxed);
        let hasty = desk.revised(self.document.take(), text, bench, Pace::Hasty(FIRST_TRY));
        let mut document = self.document.insert(hasty).clone();
        (!cancel.is_raised()).then(|| first_try(&document))?;
        if document.has_skipped() {
            reporter.is_repeating.store(true, Ordering::Relaxed);
            document = Arc::new(bench.open(&desk.home, text, Pace::Thorough));
            (!cancel.is_raised()).then(|| first_try(&document))?;
            self.document = Some(document.clone());
            reporter.is_repeating.store(false, Ordering::Relaxed);
            reporter.observe(document.checker(), Activity::Found);
        }
        document.attempt(Sharing::AllAtOnce);
        (!cancel.is_raised()).then(|| desk.lay_out(text, &document, Stage::Checked))?;
        remember_library(&document, &bench.options);
        Some(Report::of(document.checker()))
    }
}
