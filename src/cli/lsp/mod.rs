//! `mlr lsp`: the life of the language server. Its loop only passes messages, and other threads do all the work.

mod answers;
mod checks;
mod client;
mod convert;
mod desk;
mod files;
mod names;
mod publisher;
mod requests;
mod results;
mod uri;
mod warming;
mod wire;
mod workspace;

use std::{
    io,
    sync::{
        Arc,
        mpsc::{self, Sender},
    },
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;

use self::{
    checks::{News, RunId},
    client::Client,
    files::Files,
    requests::{Question, Requests},
    wire::{Answer, Code, Id, Message},
};
use super::{Failure, Status, terminal};
use crate::Options;

const STACK_BYTES: usize = 8 << 20;
/// How often the editor hears of work in progress.
const TICK: Duration = Duration::from_millis(100);
/// How long `shutdown` waits for the goals that were asked for before it.
const GRACE: Duration = Duration::from_millis(200);

enum Event {
    /// `None` once the editor has closed the stream.
    Received(Option<Message>),
    Answered(Id, Answer),
    News(RunId, News),
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown(Instant),
}

struct Server {
    phase: Phase,
    files: Files,
    requests: Requests,
    events: Sender<Event>,
    /// These wait for the requests that came before them.
    shutdown: Option<Id>,
    exit: Option<Status>,
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

pub fn serve(options: Options) -> Status {
    let (events, inbox) = mpsc::channel();
    let files = Files::new(options, events.clone());
    let mut server =
        Server { phase: Phase::Starting, files, requests: Requests::default(), events, shutdown: None, exit: None };
    let status = server.run(&inbox).unwrap_or_else(|error| {
        terminal::plain_error(&format!("the language server stops: {error}"));
        Err(Failure::Environment)
    });
    server.files.workspace.copies.remove();
    // Freeing the documents would only delay the end.
    std::mem::forget(server);
    status
}

impl Server {
    fn run(&mut self, inbox: &mpsc::Receiver<Event>) -> io::Result<Status> {
        let events = self.events.clone();
        spawn(move || {
            let messages = std::iter::from_fn(|| wire::read(&mut io::stdin().lock())).map(Some).chain([None]);
            messages.map(Event::Received).find_map(|event| events.send(event).err());
        })?;
        let mut next_tick = Instant::now();
        loop {
            match inbox.recv_timeout(next_tick.saturating_duration_since(Instant::now())) {
                Ok(Event::Received(_)) if self.exit.is_some() => {}
                Ok(Event::Received(Some(message))) => self.receive(message)?,
                Ok(Event::Received(None)) => self.leave("the editor has closed the connection")?,
                Ok(Event::Answered(id, answer)) => self.requests.finish(id, answer)?,
                Ok(Event::News(run, news)) => self.files.hear(run, news)?,
                Err(_) => {}
            }
            if next_tick <= Instant::now() {
                match self.phase {
                    Phase::Serving => self.files.tick()?,
                    Phase::ShutDown(since) if since.elapsed() > GRACE => {
                        self.requests.end_long(|_| true, Code::Cancelled, "the server is shutting down")?;
                    }
                    _ => {}
                }
                next_tick = Instant::now() + TICK;
            }
            if self.requests.is_empty() {
                self.shutdown.take().map_or(Ok(()), |id| wire::respond(id, Ok(Value::Null)))?;
                if let Some(status) = self.exit {
                    return Ok(status);
                }
            }
        }
    }

    fn receive(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Malformed(id, refusal) => wire::respond(id, Err(refusal)),
            Message::Request { id, method, parameters } => self.request(id, &method, parameters),
            Message::Notification { method, .. } if method == "exit" => self.leave("the editor has said `exit`"),
            Message::Notification { method, mut parameters } if method == "$/cancelRequest" => {
                let id = Id(parameters.get_mut("id").map(Value::take).unwrap_or_default());
                self.requests.finish(id, Err(Code::Cancelled.because("the request was cancelled")))
            }
            Message::Notification { method, parameters } if self.phase == Phase::Serving => {
                let Some(changed) = self.files.note(&method, &parameters)? else { return Ok(()) };
                self.requests.end_long(|uri| uri == Some(&changed), Code::ContentModified, "the text has changed")
            }
            Message::Response { id, is_error: true } => {
                self.files.forgo_progress(&id);
                Ok(())
            }
            Message::Notification { .. } | Message::Response { .. } => Ok(()),
        }
    }

    fn request(&mut self, id: Id, method: &str, parameters: Value) -> io::Result<()> {
        let refusal = match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                let client = Arc::new(Client(parameters["capabilities"].clone()));
                self.files.initialize(client.clone(), &parameters);
                self.phase = Phase::Serving;
                return wire::respond(id, Ok(client.offer()));
            }
            (Phase::Starting, _) => Code::NotInitialized.because("`initialize` must come first"),
            (Phase::Serving, "initialize") => Code::InvalidRequest.because("the server is initialized already"),
            (Phase::Serving, "shutdown") => {
                self.shutdown = Some(id);
                return self.shut_down();
            }
            (Phase::Serving, _) => {
                let question = Question { workspace: self.files.workspace.clone(), parameters };
                return self.requests.start(id, method, question, self.events.clone());
            }
            (Phase::ShutDown(_), _) => Code::InvalidRequest.because("the server has been shut down"),
        };
        wire::respond(id, Err(refusal))
    }

    fn shut_down(&mut self) -> io::Result<()> {
        self.phase = Phase::ShutDown(Instant::now());
        self.files.stop()
    }

    fn leave(&mut self, cause: &str) -> io::Result<()> {
        if let Phase::ShutDown(_) = self.phase {
            self.exit = Some(Ok(()));
            return Ok(());
        }
        terminal::plain_error(&format!("{cause} before `shutdown`"));
        self.exit = Some(Err(Failure::Input));
        self.shut_down()
    }
}
