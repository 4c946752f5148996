//! From the lines of a terminal or a pipe to entries.

use std::{
    cell::RefCell,
    collections::VecDeque,
    io::{self, IsTerminal},
    rc::Rc,
};

use rustyline::error::ReadlineError;

use super::{editor::Editor, history::History, keyboard::Keyboard, session::Session};
use crate::{
    cli::{Failure, terminal},
    syntax::{Opening, is_unfinished, opening},
};

pub struct Input {
    editor: Option<Editor>,
    history: History,
    /// The rest of a paste.
    waiting: VecDeque<String>,
}

impl Input {
    pub fn new(keyboard: Option<Keyboard>, session: &Rc<RefCell<Session>>) -> Result<Self, Failure> {
        let history = if io::stdin().is_terminal() { History::of_user() } else { History::default() };
        let mut editor = keyboard.map(|it| Editor::new(it, session.clone())).transpose().map_err(unusable)?;
        if let Some(editor) = &mut editor {
            history.entries().iter().for_each(|entry| editor.remember(entry));
        }
        Ok(Self { editor, history, waiting: VecDeque::new() })
    }

    /// One entry, of as many lines as it needs. `None` at the end of the input.
    pub fn entry(&mut self, prompt: &str) -> Result<Option<String>, Failure> {
        let mut entry = String::new();
        loop {
            match self.line(if entry.is_empty() { prompt } else { "...> " }, &entry) {
                Ok(line) => {
                    entry = format!("{entry}\n{line}").trim().to_owned();
                    if line.trim().is_empty() || entry.starts_with(':') || !is_unfinished(&entry) {
                        break;
                    }
                }
                Err(ReadlineError::Interrupted) => entry.clear(),
                Err(ReadlineError::Eof) if entry.is_empty() => return Ok(None),
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    terminal::plain_error("this line is not valid UTF-8");
                }
                Err(error) => return Err(unusable(error)),
            }
        }
        // The next session should begin with the last thing that was done, and not with leaving.
        if !matches!(&*entry, "" | ":quit" | ":q") {
            self.editor.iter_mut().for_each(|editor| editor.remember(&entry));
            self.history.add(&entry);
        }
        Ok(Some(entry))
    }

    fn line(&mut self, prompt: &str, entry: &str) -> rustyline::Result<String> {
        let Some(editor) = &mut self.editor else { return plain_line(prompt) };
        if self.waiting.is_empty() {
            self.waiting = parts(&editor.read(prompt, entry)?);
        }
        Ok(self.waiting.pop_front().unwrap_or_default())
    }
}

fn plain_line(prompt: &str) -> rustyline::Result<String> {
    if io::stdin().is_terminal() {
        terminal::tell(prompt.as_bytes());
    }
    let line = io::stdin().lines().next().ok_or(ReadlineError::Eof)??;
    Ok(line.trim_start_matches('\u{feff}').to_owned())
}

/// Cuts several lines that came at once into what would be typed one by one. Their layout shows what belongs together.
fn parts(text: &str) -> VecDeque<String> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut parts: VecDeque<String> = VecDeque::new();
    for line in text.lines() {
        let first = line.split_whitespace().next().unwrap_or_default();
        let is_clause = first.starts_with('|') || matches!(first, "and" | "measure" | "by" | "proof" | "qed");
        let goes_on = |part: &str| {
            let is_declaration = || matches!(opening(part), Opening::Declaration | Opening::Statement);
            let is_closed = part.trim().is_empty() || part.trim_start().starts_with(':');
            !is_closed && (first.is_empty() || indent(line) > indent(part) || is_clause && is_declaration())
        };
        match parts.back_mut() {
            Some(part) if goes_on(part) => *part += &format!("\n{line}"),
            // An empty line ends an entry that could go on.
            Some(part) if part.contains('\n') && !first.starts_with(')') => {
                parts.extend([String::new(), line.to_owned()])
            }
            _ => parts.push_back(line.to_owned()),
        }
    }
    parts
}

fn unusable(error: ReadlineError) -> Failure {
    terminal::plain_error(&format!("cannot read the input: {error}"));
    Failure::Environment
}
