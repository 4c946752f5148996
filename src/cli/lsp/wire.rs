//! JSON-RPC over a stream. A message that cannot be read costs only itself.

use std::{
    io::{self, BufRead, Read, Write},
    sync::atomic::{AtomicU32, Ordering},
};

use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";

/// The protocol's error codes.
#[derive(Clone, Copy, PartialEq)]
pub enum Code {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    Internal = -32603,
    NotInitialized = -32002,
    Cancelled = -32800,
    ContentModified = -32801,
    Failed = -32803,
}

/// Why a request has no result.
pub struct Refusal(pub Code, pub String);

pub type Answer<T = Value> = Result<T, Refusal>;

impl Code {
    pub fn because(self, reason: impl Into<String>) -> Refusal {
        Refusal(self, reason.into())
    }
}

/// A number or a string.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Id(pub Value);

impl Id {
    /// For a request of ours.
    pub fn fresh() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed).into())
    }
}

pub enum Message {
    Request {
        id: Id,
        method: String,
        parameters: Value,
    },
    Notification {
        method: String,
        parameters: Value,
    },
    /// The editor's answer to a request of ours.
    Response {
        id: Id,
        is_error: bool,
    },
    /// The id is null unless it could be made out.
    Malformed(Id, Refusal),
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Message> {
    let unreadable = |reason: String| Some(Message::Malformed(Id(Value::Null), Code::Parse.because(reason)));
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // What is left of a message whose length was wrong stands before the next header.
        match line.rsplit_once(LENGTH_HEADER) {
            Some((_, number)) => length = number.trim().parse::<u64>().ok(),
            None if line.is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.is_empty();
    }
    let Some(length) = length else { return unreadable("the message has no valid Content-Length".to_owned()) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|count| *count as u64 == length)?;
    match serde_json::from_str(&without_lone_surrogates(body)) {
        Ok(value) => Some(classify(value)),
        Err(error) => unreadable(format!("the message is no JSON: {error}")),
    }
}

/// An editor's text may hold half a surrogate pair, escaped or raw. U+FFFD has the same width, so positions stay.
fn without_lone_surrogates(mut bytes: Vec<u8>) -> String {
    let escaped = |bytes: &[u8]| match bytes {
        [b'\\', b'u', digits @ ..] => u16::from_str_radix(str::from_utf8(digits.get(..4)?).ok()?, 16).ok(),
        _ => None,
    };
    let mut at = 0;
    while at < bytes.len() {
        let (length, replacement) = match (escaped(&bytes[at..]), &bytes[at..]) {
            (Some(0xd800..0xdc00), rest) if matches!(escaped(&rest[6..]), Some(0xdc00..0xe000)) => (12, None),
            (Some(0xd800..0xe000), _) => (6, Some(r"\ufffd")),
            (_, [0xed, 0xa0..0xc0, 0x80..0xc0, ..]) => (3, Some("\u{fffd}")),
            (_, [b'\\', ..]) => (2, None),
            _ => (1, None),
        };
        replacement.inspect(|text| bytes[at..at + length].copy_from_slice(text.as_bytes()));
        at += length;
    }
    String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()
}

fn classify(value: Value) -> Message {
    let invalid = |id, reason| Message::Malformed(Id(id), Code::InvalidRequest.because(reason));
    let Value::Object(mut fields) = value else { return invalid(Value::Null, "a message must be one JSON object") };
    let parameters = fields.remove("params").unwrap_or_default();
    let [is_result, is_error] = ["result", "error"].map(|key| fields.contains_key(key));
    match (fields.remove("id"), fields.remove("method")) {
        (Some(id), None) if is_result || is_error => Message::Response { id: Id(id), is_error },
        (Some(id), _) if !id.is_string() && !id.is_number() => invalid(Value::Null, "an id is a number or a string"),
        (Some(id), Some(Value::String(method))) => Message::Request { id: Id(id), method, parameters },
        (None, Some(Value::String(method))) => Message::Notification { method, parameters },
        (id, _) => invalid(id.unwrap_or_default(), "the message names no method"),
    }
}

fn write(mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush())
}

pub fn respond(Id(id): Id, answer: Answer) -> io::Result<()> {
    write(match answer {
        Ok(result) => json!({"id": id, "result": result}),
        Err(Refusal(code, message)) => json!({"id": id, "error": {"code": code as i32, "message": message}}),
    })
}

pub fn notify(method: &str, parameters: Value) -> io::Result<()> {
    write(json!({"method": method, "params": parameters}))
}

pub fn request(Id(id): &Id, method: &str, parameters: Option<Value>) -> io::Result<()> {
    let mut message = json!({"id": id, "method": method});
    parameters.into_iter().for_each(|parameters| message["params"] = parameters);
    write(message)
}
