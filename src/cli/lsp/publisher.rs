//! What the editor hears of the checks of one file: errors, values and progress.

use std::{
    io,
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use super::{
    checks::{Job, News, RunId},
    client::Client,
    convert::Margin,
    uri::Uri,
    wire::{self, Id},
    workspace::OpenFile,
};
use crate::{Cancel, Diagnostic, driver::workbench::Report};

/// A check that ends sooner is told of only once, so that errors do not flicker while the user types.
const QUIET: Duration = Duration::from_millis(300);
/// Until then, the errors of the last text stay if this one has none yet.
const STALE_ERRORS: Duration = Duration::from_secs(1);

pub struct Publisher {
    uri: Uri,
    jobs: Sender<Job>,
    running: Option<Running>,
    /// What the editor shows.
    diagnostics: Vec<Value>,
    evaluations: Vec<Value>,
}

struct Running {
    run: RunId,
    cancel: Cancel,
    version: i64,
    margin: Margin,
    start: Instant,
    found: Report,
    /// Whether `found` has changed since it was last looked at.
    has_news: bool,
    has_published: bool,
    task: Option<(String, usize)>,
    bar: Bar,
}

/// The editor's display of a run's progress.
#[derive(Clone, Copy, PartialEq)]
enum Bar {
    Absent,
    /// With its percentage, which must not fall.
    Shown(usize),
    Refused,
}

fn token(RunId(run): RunId) -> Id {
    Id(format!("check-{run}").into())
}

fn progress(run: RunId, value: Value) -> io::Result<()> {
    wire::notify("$/progress", json!({"token": token(run).0, "value": value}))
}

impl Publisher {
    pub fn new(uri: Uri, jobs: Sender<Job>) -> Self {
        Self { uri, jobs, running: None, diagnostics: Vec::new(), evaluations: Vec::new() }
    }

    pub fn check(&mut self, run: RunId, file: &OpenFile) -> io::Result<()> {
        self.stop()?;
        file.desk.clear();
        let cancel = Cancel::default();
        self.jobs.send(Job { run, text: file.text.clone(), cancel: cancel.clone() }).map_err(io::Error::other)?;
        self.running = Some(Running {
            run,
            cancel,
            version: file.version,
            margin: Margin::of(&file.text),
            start: Instant::now(),
            found: Report::default(),
            has_news: true,
            has_published: false,
            task: None,
            bar: Bar::Absent,
        });
        Ok(())
    }

    pub fn stop(&mut self) -> io::Result<()> {
        let Some(Running { run, cancel, bar, .. }) = self.running.take() else { return Ok(()) };
        cancel.raise();
        if let Bar::Shown(_) = bar { progress(run, json!({"kind": "end"})) } else { Ok(()) }
    }

    pub fn close(mut self) -> io::Result<()> {
        self.stop()?;
        wire::notify("textDocument/publishDiagnostics", json!({"uri": self.uri.0, "diagnostics": []}))
    }

    pub fn runs(&self, run: RunId) -> bool {
        self.running.as_ref().is_some_and(|running| running.run == run)
    }

    pub fn hear(&mut self, news: News, client: &Client) -> io::Result<()> {
        let Some(running) = &mut self.running else { return Ok(()) };
        match news {
            News::Working(task, percentage) => running.task = Some((task, percentage)),
            News::Found(report) => (running.found, running.has_news) = (report, true),
            News::Finished(report) => {
                running.found = report;
                self.publish_evaluations(client)?;
                return self.publish_diagnostics().and_then(|()| self.stop());
            }
        }
        Ok(())
    }

    /// The editor will not show the progress that has this token.
    pub fn forgo_progress(&mut self, refused: &Id) {
        self.running.iter_mut().filter(|it| token(it.run) == *refused).for_each(|it| it.bar = Bar::Refused);
    }

    /// The user has cancelled the progress that has this token.
    pub fn abandon(&mut self, cancelled: &Id, client: &Client) -> io::Result<()> {
        let Some(running) = self.running.as_mut().filter(|it| token(it.run) == *cancelled) else { return Ok(()) };
        let mut report = std::mem::take(&mut running.found);
        report.warnings.push(Diagnostic::new("the check was cancelled before its end; an edit starts it again"));
        self.hear(News::Finished(report), client)
    }

    /// Tells what a long check has found and is at.
    pub fn tick(&mut self, client: &Client) -> io::Result<()> {
        let Some(running) = self.running.as_mut().filter(|running| running.start.elapsed() > QUIET) else {
            return Ok(());
        };
        if client.supports("/window/workDoneProgress") {
            running.show_progress()?;
        }
        let diagnostics = if running.has_news { running.margin.diagnostics(&running.found) } else { return Ok(()) };
        let is_new = diagnostics != self.diagnostics || !running.has_published && !diagnostics.is_empty();
        running.has_news = is_new && diagnostics.is_empty() && running.start.elapsed() < STALE_ERRORS;
        if is_new && !running.has_news {
            self.publish_diagnostics()?;
        }
        self.publish_evaluations(client)
    }

    fn publish_diagnostics(&mut self) -> io::Result<()> {
        let Some(running) = &mut self.running else { return Ok(()) };
        (self.diagnostics, running.has_published) = (running.margin.diagnostics(&running.found), true);
        let parameters = json!({"uri": self.uri.0, "diagnostics": self.diagnostics, "version": running.version});
        wire::notify("textDocument/publishDiagnostics", parameters)
    }

    fn publish_evaluations(&mut self, client: &Client) -> io::Result<()> {
        let Some(Running { found, margin, version, .. }) = &self.running else { return Ok(()) };
        let evaluations: Vec<Value> = found
            .evaluations
            .iter()
            .map(|it| json!({"range": margin.range(&it.location), "value": it.value}))
            .collect();
        if std::mem::replace(&mut self.evaluations, evaluations).is_empty() && self.evaluations.is_empty() {
            return Ok(());
        }
        if client.supports("/experimental/evaluations") {
            let parameters = json!({"uri": self.uri.0, "version": version, "evaluations": self.evaluations});
            wire::notify("mlr/evaluations", parameters)?;
        }
        if client.supports("/workspace/inlayHint/refreshSupport") {
            wire::request(&Id::fresh(), "workspace/inlayHint/refresh", None)?;
        }
        Ok(())
    }
}

impl Running {
    fn show_progress(&mut self) -> io::Result<()> {
        let Some((message, percentage)) = self.task.take() else { return Ok(()) };
        let (kind, percentage) = match self.bar {
            Bar::Refused => return Ok(()),
            Bar::Shown(shown) => ("report", percentage.max(shown)),
            Bar::Absent => {
                let token = token(self.run);
                wire::request(&token, "window/workDoneProgress/create", Some(json!({"token": token.0})))?;
                ("begin", percentage)
            }
        };
        let mut value = json!({"kind": kind, "cancellable": true, "message": message, "percentage": percentage});
        if std::mem::replace(&mut self.bar, Bar::Shown(percentage)) == Bar::Absent {
            value["title"] = "Checking".into();
        }
        progress(self.run, value)
    }
}
