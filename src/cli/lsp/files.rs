//! The open files, and when each is checked.

use std::{
    collections::BTreeMap,
    io,
    sync::{Arc, mpsc::Sender},
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use super::{
    Event,
    checks::{self, News, RunId},
    client::Client,
    convert,
    desk::{Desk, Stage},
    publisher::Publisher,
    uri::Uri,
    wire::{self, Answer, Code, Id, Refusal},
    workspace::{OpenFile, Workspace, home_of, subject},
};
use crate::{Options, cli::terminal, driver::workbench::Bench};

/// Not every editor tells of changes on disk, and none of all, so the imports are looked at this often.
const POLL: Duration = Duration::from_millis(500);
/// While the user types in a file, those that import it wait for a pause this long.
const PAUSE: Duration = Duration::from_millis(200);
/// Looking at the imports takes at most one part in so many of the time.
const POLL_SHARE: u32 = 50;

pub struct Files {
    pub workspace: Workspace,
    publishers: BTreeMap<Uri, Publisher>,
    events: Sender<Event>,
    runs: u64,
    next_look: Instant,
}

impl Files {
    pub fn new(options: Options, events: Sender<Event>) -> Self {
        let (client, folders, files, copies) = Default::default();
        let workspace = Workspace { client, bench: Bench::new(options), folders, files, copies };
        Self { workspace, publishers: BTreeMap::new(), events, runs: 0, next_look: Instant::now() }
    }

    pub fn initialize(&mut self, client: Arc<Client>, parameters: &Value) {
        let root = parameters["rootUri"].as_str().and_then(|uri| Uri(uri.to_owned()).path());
        self.workspace.client = client;
        self.workspace.folders = folders(&parameters["workspaceFolders"]).collect();
        if self.workspace.folders.is_empty() {
            self.workspace.folders.extend(root.or(parameters["rootPath"].as_str().map(Into::into)));
        }
    }

    /// Takes a notification, and says which file's text it has changed.
    pub fn note(&mut self, method: &str, parameters: &Value) -> io::Result<Option<Uri>> {
        let client = &self.workspace.client;
        match method {
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose" => {
                match subject(parameters).and_then(|uri| Ok((self.text_after(method, &uri, parameters)?, uri))) {
                    Ok((text, uri)) => return self.set(&uri, text, parameters).map(|()| Some(uri)),
                    Err(Refusal(_, reason)) => terminal::plain_warning(&format!("`{method}` is ignored: {reason}")),
                }
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.look_at_imports()?,
            "workspace/didChangeWorkspaceFolders" => {
                let removed: Vec<_> = folders(&parameters["event"]["removed"]).collect();
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folders(&parameters["event"]["added"]));
            }
            "window/workDoneProgress/cancel" => {
                let token = Id(parameters["token"].clone());
                self.publishers.values_mut().try_for_each(|publisher| publisher.abandon(&token, client))?;
            }
            "initialized" if client.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let watchers = ["**/*.mlg", "**/mlr.toml"].map(|pattern| json!({"globPattern": pattern}));
                let method = "workspace/didChangeWatchedFiles";
                let registration = json!({"id": method, "method": method, "registerOptions": {"watchers": watchers}});
                wire::request(
                    &Id::fresh(),
                    "client/registerCapability",
                    Some(json!({"registrations": [registration]})),
                )?;
            }
            _ => {}
        }
        Ok(None)
    }

    /// `None` for a file that is closed.
    fn text_after(&self, method: &str, uri: &Uri, parameters: &Value) -> Answer<Option<Arc<str>>> {
        let text = match method {
            "textDocument/didOpen" => convert::changed("", &parameters["textDocument"])?,
            "textDocument/didChange" => (parameters["contentChanges"].as_array())
                .ok_or_else(|| Code::InvalidParams.because("the message lists no changes"))?
                .iter()
                .try_fold(self.workspace.file(uri)?.text.to_string(), |text, change| convert::changed(&text, change))?,
            _ => return Ok(None),
        };
        Ok(Some(text.into()))
    }

    fn set(&mut self, uri: &Uri, text: Option<Arc<str>>, parameters: &Value) -> io::Result<()> {
        let Workspace { bench, files, .. } = &mut self.workspace;
        uri.path().inspect(|path| bench.buffers.set(path, text.clone()));
        self.next_look = Instant::now() + PAUSE;
        let old = files.remove(uri);
        let Some(text) = text else { return self.publishers.remove(uri).map_or(Ok(()), Publisher::close) };
        let desk = match old {
            Some(old) => old.desk,
            None => {
                let desk = Arc::new(Desk::new(home_of(uri)));
                let jobs = checks::start(desk.clone(), bench.clone(), self.events.clone())?;
                self.publishers.insert(uri.clone(), Publisher::new(uri.clone(), jobs));
                desk
            }
        };
        let version = parameters["textDocument"]["version"].as_i64().unwrap_or_default();
        files.insert(uri.clone(), OpenFile { text, version, desk });
        self.check(uri)
    }

    fn check(&mut self, uri: &Uri) -> io::Result<()> {
        self.runs += 1;
        let open = self.publishers.get_mut(uri).zip(self.workspace.files.get(uri));
        open.map_or(Ok(()), |(publisher, file)| publisher.check(RunId(self.runs), file))
    }

    fn look_at_imports(&mut self) -> io::Result<()> {
        let start = Instant::now();
        let is_outdated = |file: &OpenFile| {
            file.desk.checked(&file.text, Stage::Declared, Duration::ZERO).is_some_and(|it| it.is_outdated())
        };
        let outdated = self.workspace.files.iter().filter(|(_, file)| is_outdated(file));
        let outdated: Vec<Uri> = outdated.map(|(uri, _)| uri.clone()).collect();
        self.next_look = Instant::now() + POLL.max(start.elapsed() * POLL_SHARE);
        outdated.iter().try_for_each(|uri| self.check(uri))
    }

    pub fn tick(&mut self) -> io::Result<()> {
        if self.next_look <= Instant::now() {
            self.look_at_imports()?;
        }
        self.publishers.values_mut().try_for_each(|publisher| publisher.tick(&self.workspace.client))
    }

    pub fn hear(&mut self, run: RunId, news: News) -> io::Result<()> {
        let publisher = self.publishers.values_mut().find(|publisher| publisher.runs(run));
        publisher.map_or(Ok(()), |publisher| publisher.hear(news, &self.workspace.client))
    }

    pub fn forgo_progress(&mut self, token: &Id) {
        self.publishers.values_mut().for_each(|publisher| publisher.forgo_progress(token));
    }

    pub fn stop(&mut self) -> io::Result<()> {
        self.publishers.values_mut().try_for_each(Publisher::stop)
    }
}

fn folders(list: &Value) -> impl Iterator<Item = std::path::PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| Uri(folder["uri"].as_str()?.to_owned()).path())
}
