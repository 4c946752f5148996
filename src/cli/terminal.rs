//! Writing results and errors, such that nothing in a user's text can control the terminal.

use std::{
    io::{self, IsTerminal, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use ariadne::{Color, Config, Label, Report, ReportKind, Source};

use super::{Failure, Status};
use crate::{Diagnostic, Location};

/// How many characters of a long line are shown on each side of an error's start.
const CONTEXT: usize = 150;

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

pub fn is_harmful(c: char) -> bool {
    let changes_layout =
        matches!(c, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
    changes_layout || c.is_control() && c != '\n' && c != '\t'
}

/// Replaces characters one for one, so columns stay.
pub fn harmless(text: &str) -> String {
    text.replace(is_harmful, "\u{fffd}")
}

pub fn print(result: &str) -> Status {
    match writeln!(io::stdout().lock(), "{}", harmless(result)) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => IS_CLOSED.store(true, Ordering::Relaxed),
        Err(error) => {
            plain_error(&format!("cannot write the result: {error}"));
            return Err(Failure::Environment);
        }
    }
    Ok(())
}

/// Whether the reader of standard output has gone, which is no error.
pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
}

/// Whether the terminal takes no escape sequences. The line editor refuses the same ones.
pub fn is_dumb() -> bool {
    std::env::var("TERM").is_ok_and(|name| ["dumb", "emacs", "cons25"].iter().any(|it| it.eq_ignore_ascii_case(&name)))
}

/// Whether standard error may get colours and lines that are redrawn.
pub fn takes_escapes() -> bool {
    io::stderr().is_terminal() && !is_dumb()
}

pub fn clear() {
    if io::stdout().is_terminal() && takes_escapes() {
        tell(b"\x1b[2J\x1b[H");
    }
}

pub fn print_json(value: &serde_json::Value) -> Status {
    let escaped = |c: char| if is_harmful(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    print(&value.to_string().chars().map(escaped).collect::<String>())
}

/// If standard error cannot be written, there is nowhere to say so.
pub fn tell(bytes: &[u8]) {
    let _ = io::stderr().write_all(bytes);
}

pub fn plain_error(message: &str) {
    tell(format!("Error: {}\n", harmless(message)).as_bytes());
}

pub fn plain_warning(message: &str) {
    remark(&format!("Warning: {message}"));
}

/// A line for the user that is no part of the result.
pub fn remark(message: &str) {
    tell(format!("{}\n", harmless(message)).as_bytes());
}

pub fn error(diagnostic: &Diagnostic) {
    report(ReportKind::Error, diagnostic);
}

pub fn warning(diagnostic: &Diagnostic) {
    report(ReportKind::Warning, diagnostic);
}

fn report(kind: ReportKind, diagnostic: &Diagnostic) {
    match &diagnostic.location {
        Some(location) => tell(&excerpt(kind, &harmless(&diagnostic.message), location)),
        None => remark(&format!("{kind}: {}", diagnostic.message)),
    }
    for note in &diagnostic.notes {
        tell(format!("  = {}\n", harmless(note).replace('\n', "\n    ")).as_bytes());
    }
    tell(b"\n");
}

/// The message, and the first line of the place that it is about.
fn excerpt(kind: ReportKind, message: &str, location: &Location) -> Vec<u8> {
    let (start, end) = (location.start(), location.end());
    if start.column > CONTEXT {
        let near: String = location.line_text().chars().skip(start.column - 1).take(CONTEXT).collect();
        return format!("{kind}: {message}\n{}", harmless(&format!("  at {location}: {near}\n"))).into_bytes();
    }
    // The space gives an error at the end of the line something to point at.
    let line: String = harmless(&location.line_text()).chars().take(2 * CONTEXT).chain([' ']).collect();
    let last = if end.line == start.line { end.column - 1 } else { usize::MAX }.min(line.chars().count() - 1);
    // Empty lines stand for those before it, so that it gets its number.
    let breaks = start.line - 1;
    let span = (harmless(location.file()), breaks + start.column - 1..breaks + last.max(start.column));
    let has_colour = takes_escapes() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let report = Report::build(kind, span.clone())
        .with_config(Config::new().with_color(has_colour))
        .with_message(message)
        .with_label(Label::new(span.clone()).with_color(Color::Red).with_message("here"));
    let mut text = Vec::new();
    // Writing to memory does not fail.
    let _ = report.finish().write((span.0, Source::from("\n".repeat(breaks) + &line)), &mut text);
    text
}
