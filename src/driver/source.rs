//! Source texts: from the bytes of a file to text, and from offsets to lines and columns.

use std::{fmt, sync::Arc};

use unicode_normalization::UnicodeNormalization;

/// A place in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters. A letter with an accent is one, however it was saved.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    /// Without a byte-order mark, and with `\n` for every line break.
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Arc<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        Arc::new(Self { name: name.into(), text, line_starts })
    }

    /// The number of the line at `offset`, and its text up to there.
    pub fn line_prefix(&self, offset: usize) -> (usize, &str) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, &self.text[self.line_starts[line - 1]..offset])
    }

    pub fn position(&self, offset: usize) -> Position {
        let (line, prefix) = self.line_prefix(offset);
        Position { line, column: prefix.nfc().count() + 1 }
    }

    /// The offset of a place on a line, if there is such a line. `width` measures the characters before it.
    pub fn offset(&self, line: usize, mut before: usize, width: impl Fn(char) -> usize) -> Option<usize> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        let passed =
            self.line(line).chars().take_while(|&c| before.checked_sub(width(c)).map(|rest| before = rest).is_some());
        Some(start + passed.map(char::len_utf8).sum::<usize>())
    }

    /// The text of a line, without its break.
    pub fn line(&self, line: usize) -> &str {
        let end = self.line_starts.get(line).map_or(self.text.len(), |next| next - 1);
        &self.text[self.line_starts[line - 1]..end]
    }
}

/// Reads UTF-8, or UTF-16 if a byte-order mark or a zero byte in the first character says so. Other bytes become U+FFFD,
/// which is harmless in a comment and an error elsewhere.
pub fn decode(bytes: &[u8]) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}
