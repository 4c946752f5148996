//! `mlr lsp`: the loop of the language server, and the documents that it keeps.

mod answers;
mod convert;
mod inbox;
mod uri;

use std::{collections::HashMap, error::Error, sync::mpsc::RecvTimeoutError, time::Duration};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, from_value, json};

use self::{answers::Library, convert::Severity, inbox::Inbox, uri::Uri};
use super::{Failure, Status, terminal};
use crate::{
    Options,
    driver::workbench::{Coverage, Document},
};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Not every editor tells of changes on disk, so an idle server looks at the imports this often.
const POLL: Duration = Duration::from_millis(500);

pub fn serve(options: Options) -> Status {
    run(options).map_err(|error| {
        terminal::plain_error(&format!("the language server stops: {error}"));
        Failure::Environment
    })
}

fn run(options: Options) -> Outcome<()> {
    let (connection, _threads) = Connection::stdio();
    connection.initialize(capabilities())?;
    let inbox = Inbox::new(&connection, options.cancel.clone());
    let mut server = Server { connection, options, files: HashMap::new(), library: Library::default() };
    loop {
        if let Some(checked) = server.unpublished().and_then(|uri| inbox.if_quiet(|| server.check(&uri))) {
            checked?;
            continue;
        }
        let message = inbox.next(POLL);
        server.notice_changes();
        let message = match message {
            Ok(message) => message,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        match message {
            Message::Notification(it) if it.method == "exit" => return Ok(()),
            Message::Notification(it) => {
                server.note(it).unwrap_or_else(|error| terminal::plain_warning(&error.to_string()))
            }
            Message::Request(request) => server.answer(request)?,
            Message::Response(_) => {}
        }
    }
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "textDocumentSync": {"openClose": true, "change": WHOLE_TEXT, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
    })
}

/// The document that a message is about.
fn subject(parameters: &Value) -> Outcome<Uri> {
    Ok(Uri(parameters["textDocument"]["uri"].as_str().ok_or("the message names no document")?.to_owned()))
}

/// How far the work on a text has come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    /// It or an import has changed.
    Edited,
    Declared,
    Published,
}

struct OpenFile {
    text: String,
    version: i32,
    stage: Stage,
    document: Document,
}

impl OpenFile {
    fn declared(&mut self) -> &mut Document {
        if self.stage == Stage::Edited {
            self.document.revise(&self.text);
            self.stage = Stage::Declared;
        }
        &mut self.document
    }
}

struct Server {
    connection: Connection,
    options: Options,
    files: HashMap<Uri, OpenFile>,
    library: Library,
}

impl Server {
    fn unpublished(&self) -> Option<Uri> {
        self.files.iter().find(|(_, file)| file.stage < Stage::Published).map(|(uri, _)| uri.clone())
    }

    fn notice_changes(&mut self) {
        for file in self.files.values_mut() {
            if file.stage > Stage::Edited && file.document.is_outdated() {
                file.stage = Stage::Edited;
            }
        }
    }

    fn check(&mut self, uri: &Uri) -> Outcome<()> {
        let Some(file) = self.files.get_mut(uri) else { return Ok(()) };
        file.declared().prove(Coverage::WithoutLibrary);
        if self.options.cancel.is_raised() {
            file.stage = Stage::Edited;
            return Ok(());
        }
        file.stage = Stage::Published;
        let errors = file.document.own_errors().into_iter().map(|error| convert::diagnostic(&error, Severity::Error));
        let warnings = file.document.own_warnings().map(|warning| convert::diagnostic(warning, Severity::Warning));
        let parameters =
            json!({"uri": uri.0, "diagnostics": errors.chain(warnings).collect::<Value>(), "version": file.version});
        self.publish(parameters)
    }

    fn publish(&self, parameters: Value) -> Outcome<()> {
        let notification = Notification::new("textDocument/publishDiagnostics".to_owned(), parameters);
        Ok(self.connection.sender.send(notification.into())?)
    }

    fn note(&mut self, Notification { method, params }: Notification) -> Outcome<()> {
        let version = || from_value(params["textDocument"]["version"].clone());
        match &*method {
            "textDocument/didOpen" => {
                let (uri, text) = (subject(&params)?, from_value(params["textDocument"]["text"].clone())?);
                let document = match uri.path() {
                    Some(path) => Document::at(&path, "", self.options.clone()),
                    None => Document::unsaved(&uri.0, "", self.options.clone()),
                };
                self.files.insert(uri, OpenFile { text, version: version()?, stage: Stage::Edited, document });
            }
            "textDocument/didChange" => {
                let changes = params["contentChanges"].as_array().ok_or("the message lists no changes")?;
                if let (Some(file), Some(last)) = (self.files.get_mut(&subject(&params)?), changes.last()) {
                    (file.text, file.version, file.stage) =
                        (from_value(last["text"].clone())?, version()?, Stage::Edited);
                }
            }
            "textDocument/didClose" => {
                let uri = subject(&params)?;
                self.files.remove(&uri);
                self.publish(json!({"uri": uri.0, "diagnostics": []}))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Outcome<()> {
        let response = match self.result(&method, &params) {
            Ok(Some(result)) => Response::new_ok(id, result),
            Ok(None) => Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("`{method}` is not offered")),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        };
        Ok(self.connection.sender.send(response.into())?)
    }

    fn result(&mut self, method: &str, parameters: &Value) -> Outcome<Option<Value>> {
        fn open<'f>(files: &'f mut HashMap<Uri, OpenFile>, parameters: &Value) -> Outcome<&'f Document> {
            Ok(files.get_mut(&subject(parameters)?).ok_or("the document is not open")?.declared())
        }
        let result = match method {
            "shutdown" => Value::Null,
            "textDocument/documentSymbol" => answers::outline(open(&mut self.files, parameters)?),
            "textDocument/hover" | "textDocument/definition" | "textDocument/completion" => {
                let document = open(&mut self.files, parameters)?;
                let offset = convert::offset(document.source(), &parameters["position"])?;
                match method {
                    "textDocument/hover" => answers::hover(document, offset).into(),
                    "textDocument/completion" => answers::completions(document, offset),
                    _ => answers::definition(document, &subject(parameters)?, offset, &mut self.library).into(),
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(result))
    }
}
