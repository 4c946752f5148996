//! Lines of a theory that fit the page.

use crate::syntax::escapes_comment;

const WIDTH: usize = 116;

/// Joins pieces with a space, or with a new line where the line is full.
pub fn wrapped(pieces: impl IntoIterator<Item = String>, indent: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for piece in pieces {
        let length = piece.chars().count();
        if column > 0 && column + 1 + length > WIDTH {
            (text, column) = (text + "\n" + indent, indent.len());
        } else if column > 0 {
            (text, column) = (text + " ", column + 1);
        }
        (text, column) = (text + &piece, column + length);
    }
    text
}

/// The items, with `sign` after each but the last.
pub fn separated(items: Vec<String>, sign: &str) -> Vec<String> {
    let last = items.len().saturating_sub(1);
    items.into_iter().enumerate().map(|(index, item)| if index < last { item + sign } else { item }).collect()
}

/// A list, in pieces between which a line may break.
pub fn list(items: impl Iterator<Item = String>, after: &str) -> Vec<String> {
    let mut pieces = separated(items.collect(), ",");
    pieces.first_mut().into_iter().for_each(|first| first.insert(0, '['));
    pieces.last_mut().into_iter().for_each(|last| *last += &format!("]{after}"));
    pieces
}

/// Any text, such that none of it can leave the comment.
pub fn comment(text: &str) -> String {
    let lines = text.trim().split(['\n', '\u{85}', '\u{2028}', '\u{2029}']);
    lines.map(|line| format!("//   {}", line.replace(escapes_comment, " ")).trim_end().to_owned() + "\n").collect()
}
