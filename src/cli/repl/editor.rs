//! Editing a line on a terminal, without losing or changing what was typed ahead or pasted.

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, Instant},
};

use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler, Helper, KeyCode,
    KeyEvent, Modifiers, RepeatCount,
    completion::Completer,
    error::ReadlineError,
    highlight::Highlighter,
    hint::{Hint, Hinter},
    history::MemHistory,
    validate::Validator,
};

use super::{completion::Choices, keyboard::Keyboard, session::Session};
use crate::guard::lock;

const MAX_ENTRIES: usize = 10_000;
const MAX_ROWS: usize = 10;
/// Nobody sees a completion and types on so soon, so a tab that is followed within this time was pasted.
const AT_ONCE: Duration = Duration::from_millis(50);

pub struct Editor {
    inner: rustyline::Editor<Assistant, MemHistory>,
    keys: SharedKeys,
    _keyboard: Keyboard,
}

impl Editor {
    pub fn new(keyboard: Keyboard, session: Rc<RefCell<Session>>) -> rustyline::Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(MAX_ENTRIES)?.build();
        let history = MemHistory::with_config(&config);
        let mut inner = rustyline::Editor::with_history(config, history)?;
        let keys = SharedKeys(Arc::new(Mutex::new(Keys { early: keyboard.early, ..Keys::default() })));
        inner.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
        inner.set_helper(Some(Assistant { session, keys: keys.clone(), entry: String::new(), size: (0, 0) }));
        Ok(Self { inner, keys, _keyboard: keyboard })
    }

    /// The next line of `entry`, or several if they were pasted in brackets or come from the history.
    pub fn read(&mut self, prompt: &str, entry: &str) -> rustyline::Result<String> {
        let (columns, rows) = self.inner.dimensions().unwrap_or_default();
        if let Some(assistant) = self.inner.helper_mut() {
            (assistant.entry, assistant.size) = (entry.to_owned(), (columns.into(), rows.into()));
        }
        let line = self.inner.readline(prompt);
        self.keys.lock().ending.take().map_or(line, Err)
    }

    pub fn remember(&mut self, entry: &str) {
        // A history in memory does not fail.
        let _ = self.inner.add_history_entry(entry);
    }
}

/// What the keys so far mean for the next step.
#[derive(Default)]
struct Keys {
    /// So many more may have been typed before the program began.
    early: u64,
    previous: Option<KeyEvent>,
    /// If the last key was a tab: the line up to the cursor as it was before, and when the completion was done.
    tab: Option<(String, Instant)>,
    /// What the line up to the cursor must be, now that this tab has turned out to be a blank.
    mended: Option<String>,
    /// The choices that are shown below the line.
    table: Option<String>,
    ending: Option<ReadlineError>,
}

#[derive(Clone)]
struct SharedKeys(Arc<Mutex<Keys>>);

impl SharedKeys {
    fn lock(&self) -> MutexGuard<'_, Keys> {
        lock(&self.0)
    }
}

impl ConditionalEventHandler for SharedKeys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        self.lock().press(*event.get(0)?, context.line(), context.pos(), Instant::now())
    }
}

impl Keys {
    /// `None` leaves the key its usual meaning.
    fn press(&mut self, key: KeyEvent, line: &str, cursor: usize, now: Instant) -> Option<Cmd> {
        let (previous, is_early) = (self.previous.replace(key), self.early > 0);
        let before_tab = self.tab.take().filter(|(_, done)| now - *done < AT_ONCE).map(|(before, _)| before);
        (self.early, self.mended, self.table) = (self.early.saturating_sub(1), None, None);
        match (key.0, key.1) {
            (KeyCode::Char('J'), Modifiers::CTRL) if previous == Some(KeyEvent::from('\r')) => Some(Cmd::Noop),
            (KeyCode::Char('C'), Modifiers::CTRL) => self.end(ReadlineError::Interrupted),
            (KeyCode::Char('D'), Modifiers::CTRL) if line.is_empty() => self.end(ReadlineError::Eof),
            // A terminal that still reads by lines keeps Ctrl-D as a zero.
            (KeyCode::Char('@'), Modifiers::CTRL) if line.is_empty() && is_early => self.end(ReadlineError::Eof),
            (KeyCode::Tab, Modifiers::NONE) => {
                self.tab = Some((before_tab.unwrap_or_else(|| line[..cursor].to_owned()), now));
                None
            }
            (KeyCode::Char(c), Modifiers::NONE) if c != ' ' => {
                // Only a completion can replace text and leave the cursor behind it.
                self.mended = Some(format!("{} {c}", before_tab?));
                Some(Cmd::Complete)
            }
            _ => None,
        }
    }

    /// rustyline keeps what it has read ahead only after a line that is accepted.
    fn end(&mut self, ending: ReadlineError) -> Option<Cmd> {
        self.ending = Some(ending);
        Some(Cmd::AcceptLine)
    }
}

/// Completes to one text, and lists the choices as a hint: rustyline's own list has a pager, which would eat a paste.
struct Assistant {
    session: Rc<RefCell<Session>>,
    keys: SharedKeys,
    /// The earlier lines of the entry.
    entry: String,
    /// The terminal's columns and rows.
    size: (usize, usize),
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let mut keys = self.keys.lock();
        if let Some(mended) = keys.mended.take() {
            return Ok((0, vec![mended]));
        }
        let typed = format!("{}\n{}", self.entry, &line[..cursor]);
        let choices = Choices::after(&typed, &self.session.borrow());
        let (columns, rows) = self.size;
        keys.table = (choices.names.len() > 1).then(|| choices.table(columns, (rows / 2).clamp(1, MAX_ROWS)));
        keys.tab.iter_mut().for_each(|(_, done)| *done = Instant::now());
        let text = if choices.names.is_empty() { format!("{} ", choices.word) } else { choices.common().to_owned() };
        Ok((cursor - choices.word.len(), vec![text]))
    }
}

struct Table(String);

impl Hint for Table {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Table;

    fn hint(&self, _: &str, _: usize, _: &Context) -> Option<Table> {
        self.keys.lock().table.clone().map(Table)
    }
}

impl Highlighter for Assistant {}
impl Validator for Assistant {}
impl Helper for Assistant {}

#[test]
fn a_tab_is_a_blank_if_text_follows_it_at_once() {
    let mended = |gap: Duration, next: char| {
        let (mut keys, start) = (Keys::default(), Instant::now());
        keys.press('\t'.into(), "(Rev", 4, start);
        keys.press('\t'.into(), "(Reverse", 8, start);
        keys.press(next.into(), "(Reverse", 8, start + gap);
        keys.mended
    };
    assert_eq!(mended(Duration::ZERO, ':').as_deref(), Some("(Rev :"));
    assert_eq!([mended(AT_ONCE, ':'), mended(Duration::ZERO, '\r')], [None, None]);
}
