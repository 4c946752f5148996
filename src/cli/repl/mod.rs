//! `mlr repl`: its loop, and the commands that start with a colon.

mod completion;
mod editor;
mod history;
mod input;
mod keyboard;
mod session;

use std::{cell::RefCell, path::Path, rc::Rc};

use self::{input::Input, keyboard::Keyboard, session::Session};
use super::{Failure, Status, lookup, print_run, terminal};
use crate::{Diagnostic, Numerals, Options, driver::workbench::Wording};

const HELP: &str = "\
def, const, import, …   declare something; an empty line ends an entry that could go on
theorem Name : A        start a proof; then enter tactics, and `qed`
TERM                    evaluate a term
:undo                   take back the last step or declaration
:abort                  take back the whole proof in progress
:goal                   show the goals again
:script                 print all that was entered and kept
:save FILE              write that to a new file
:search PATTERN         find facts by name or shape
:show NAME              print a definition or statement
:extract THEOREM        print a program; `cTHEOREM ARG…` runs it
:help                   show this; Tab completes, and ↑ and Ctrl-R go through the history
:quit                   leave, as Ctrl-D does";

pub fn run(file: Option<&Path>, options: Options) -> Status {
    let cancel = options.cancel.clone();
    let handler = cancel.clone();
    if let Err(error) = ctrlc::set_handler(move || handler.raise()) {
        terminal::plain_warning(&format!("Ctrl-C will end the session: {error}"));
    }
    let keyboard = Keyboard::take();
    let shared = Rc::new(RefCell::new(Session::new(file, options)?));
    if cancel.is_raised() {
        return Err(Failure::Input);
    }
    let mut input = Input::new(keyboard, &shared)?;
    let prompt = || if shared.borrow().is_proving() { "proof> " } else { "mlr> " };
    terminal::remark("Enter a declaration or a term, or :help.");
    let mut status = Ok(());
    while let Some(entry) = input.entry(prompt())? {
        let mut session = shared.borrow_mut();
        cancel.lower();
        status = status.and(session.notice_changes());
        let (command, argument) = entry.split_once(char::is_whitespace).map_or((&*entry, ""), |(a, b)| (a, b.trim()));
        let outcome = match command {
            "" => Ok(()),
            ":quit" | ":q" => break,
            ":help" | ":h" | ":?" => terminal::print(HELP),
            ":undo" => session.undo(),
            ":abort" => session.abort(),
            ":goal" => session.print_goals(),
            ":script" => terminal::print(session.script().trim_end()),
            ":save" => session.save(Path::new(argument)),
            ":search" => lookup::search(session.document(), argument),
            ":show" => session
                .document()
                .show(argument, Wording::Usual)
                .map_err(Failure::from)
                .and_then(|text| terminal::print(&text)),
            ":extract" => session
                .document()
                .theory()
                .run(argument, &[""; 0], Numerals::Fractions)
                .map_err(Failure::from)
                .and_then(|run| print_run(&run)),
            _ if command.starts_with(':') => {
                Err(Diagnostic::new(format!("there is no command `{command}`")).note("`:help` lists them").into())
            }
            _ => session.enter(&entry),
        };
        status = status.and(outcome);
        if terminal::is_closed() {
            break;
        }
    }
    // At a terminal each error was seen and dealt with; a script that is piped in should be able to tell.
    if std::io::IsTerminal::is_terminal(&std::io::stdin()) { Ok(()) } else { status }
}
