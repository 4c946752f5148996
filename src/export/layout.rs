//! Laying out code.

/// What fits on a line, leaving room for indentation.
const WIDTH: usize = 80;

pub fn fits(text: &str) -> bool {
    text.len() <= WIDTH && !text.contains('\n')
}

/// Indents every line but the first.
pub fn hang(text: &str, columns: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(columns)))
}

/// The parts after `head` on one line if they fit, and else each on an indented line of its own.
pub fn spread(head: &str, parts: &[String]) -> String {
    let flat = parts.iter().fold(head.to_owned(), |text, part| format!("{text} {part}"));
    if fits(&flat) {
        flat
    } else {
        parts.iter().fold(head.to_owned(), |text, part| format!("{text}\n  {}", hang(part, 2)))
    }
}

/// Text as line comments. Nothing that could end a line or reorder it gets through.
pub fn comment(marker: &str, text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.split('\n')
        .map(|line| format!("{marker} {}", line.replace(is_unsafe, " ")).trim_end().to_owned() + "\n")
        .collect()
}
