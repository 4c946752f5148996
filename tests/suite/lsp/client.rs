//! A client of `mlr lsp`.

use std::{
    io::{BufRead, BufReader, Read, Write},
    process::{Child, ChildStdin, Command, Stdio},
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use serde_json::{Value, json};

use crate::support::{Folder, MLR};

/// Only a server that hangs takes this long.
const HANG: Duration = Duration::from_secs(150);

pub struct Client<'f> {
    folder: &'f Folder,
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// What has come, and has not been asked for yet.
    pub unread: Vec<Value>,
    count: i64,
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let [header, blank] = [(); 2].map(|()| output.lines().next().map(Result::unwrap));
    let mut body = Vec::new();
    output.take(header?.strip_prefix("Content-Length: ").unwrap().parse().unwrap()).read_to_end(&mut body).unwrap();
    let message: Value = serde_json::from_slice(&body).unwrap();
    assert_eq!((blank.as_deref(), &message["jsonrpc"]), (Some(""), &json!("2.0")));
    Some(message)
}

impl<'f> Client<'f> {
    /// A server that has heard nothing yet. No limit ends a proof.
    pub fn connect(folder: &'f Folder) -> Self {
        let arguments = ["lsp", "--max-steps", "1000000000000000", "--timeout", "100000"];
        Self::run(folder, &mut folder.command(&MLR, &arguments))
    }

    pub fn run(folder: &'f Folder, command: &mut Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stderr(Stdio::inherit()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it)));
        Self { folder, input: server.stdin.take(), server, messages, unread: Vec::new(), count: 0 }
    }

    /// An initialized server, whose workspace is the folder.
    pub fn start(folder: &'f Folder, capabilities: Value) -> Self {
        let mut client = Self::connect(folder);
        client.ask("initialize", json!({"rootUri": client.uri(""), "capabilities": capabilities}));
        client.tell("initialized", json!({}));
        client
    }

    /// `name` is a path in the folder, or a URI already.
    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        if name.contains(':') { name.to_owned() } else { format!("file://{}", path.display()) }
    }

    /// The parameters for a position.
    pub fn at(&self, name: &str, line: usize, character: usize) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}, "position": {"line": line, "character": character}})
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn write_frame(&mut self, body: impl AsRef<[u8]>) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat());
    }

    pub fn tell(&mut self, method: &str, parameters: Value) {
        self.write_frame(json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string());
    }

    /// Sends a request, and gives its id.
    pub fn send(&mut self, method: &str, parameters: Value) -> i64 {
        self.count += 1;
        self.write_frame(
            json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": parameters}).to_string(),
        );
        self.count
    }

    /// Takes the first message that fits.
    #[track_caller]
    pub fn wait(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&fits) {
                return self.unread.remove(index);
            }
            match self.messages.recv_timeout(HANG) {
                Ok(message) => self.unread.push(message),
                Err(error) => panic!("{error}, after {:#?}", self.unread),
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.wait(|message| message.get("id") == Some(&id) && message.get("method").is_none())
    }

    /// The result of a request that succeeds.
    #[track_caller]
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send(method, parameters);
        let response = self.response(id);
        assert!(response.get("result").is_some() && response.get("error").is_none(), "{response}");
        response["result"].clone()
    }

    /// The error of a request that fails.
    #[track_caller]
    pub fn refusal(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send(method, parameters);
        let response = self.response(id);
        assert!(response.get("error").is_some(), "{response}");
        response["error"].clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "mlg", "version": 0, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, name: &str, version: i64, text: &str) {
        let document = json!({"uri": self.uri(name), "version": version});
        self.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    /// Waits until the diagnostics of a version are as many as `fragments`, and each has its fragment.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str, version: i64, fragments: &[&str]) -> Value {
        let uri = self.uri(name);
        let is_about = |it: &Value| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == *uri;
        loop {
            let published = self.wait(is_about)["params"].take();
            let found = published["diagnostics"].as_array().unwrap();
            let has = |(found, fragment): (&Value, &&str)| found["message"].as_str().unwrap().contains(fragment);
            if published["version"] == version && found.len() == fragments.len() && found.iter().zip(fragments).all(has)
            {
                return published["diagnostics"].clone();
            }
            println!("passed by: {published}");
        }
    }

    /// The exit status, once the server has read all that was sent.
    pub fn status(mut self) -> Option<i32> {
        self.input.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}
