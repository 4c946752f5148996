//! The editor's messages. An edit interrupts the check of the text before it.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc},
    time::Duration,
};

use lsp_server::{Connection, Message};

use crate::Cancel;

#[derive(Default)]
struct State {
    waiting: usize,
    is_checking: bool,
}

pub struct Inbox {
    messages: mpsc::Receiver<Message>,
    state: Arc<Mutex<State>>,
    cancel: Cancel,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    pub fn new(connection: &Connection, cancel: Cancel) -> Self {
        let ((sender, messages), receiver) = (mpsc::channel(), connection.receiver.clone());
        let inbox = Self { messages, state: Arc::default(), cancel: cancel.clone() };
        let state = inbox.state.clone();
        std::thread::spawn(move || {
            receiver.into_iter().try_for_each(|message| {
                let edits = ["textDocument/didChange", "textDocument/didClose"];
                let mut state = lock(&state);
                if state.is_checking && matches!(&message, Message::Notification(it) if edits.contains(&&*it.method)) {
                    cancel.raise();
                }
                state.waiting += 1;
                sender.send(message).ok()
            })
        });
        inbox
    }

    pub fn next(&self, patience: Duration) -> Result<Message, mpsc::RecvTimeoutError> {
        self.messages.recv_timeout(patience).inspect(|_| lock(&self.state).waiting -= 1)
    }

    /// Runs `check` unless a message waits.
    pub fn if_quiet<T>(&self, check: impl FnOnce() -> T) -> Option<T> {
        Some(lock(&self.state)).filter(|state| state.waiting == 0)?.is_checking = true;
        let result = check();
        lock(&self.state).is_checking = false;
        self.cancel.lower();
        Some(result)
    }
}
