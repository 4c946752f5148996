//! Comments as paragraphs. They know backquotes, indented lines and lists, and no other markup.

use super::html::{Pen, text};
use crate::driver::workbench::book::Mark;

const MAX_HEADING_CHARS: usize = 70;

/// The blocks of comment between two declarations, without their slashes and without the doc comment of the second.
pub fn comments(gap: &str, has_doc: bool) -> Vec<Comment> {
    let (mut blocks, mut lines) = (Vec::new(), Vec::new());
    for line in gap.split_inclusive('\n').map(str::trim_start) {
        if line.is_empty() && !lines.is_empty() {
            blocks.push(Comment { text: std::mem::take(&mut lines).join("\n"), stands_alone: true });
        } else if !(line.is_empty() || has_doc && line.starts_with("///") && !line.starts_with("////")) {
            let rest = line.trim_start_matches('/');
            lines.push(rest.strip_prefix(' ').unwrap_or(rest).trim_end());
        }
    }
    blocks.push(Comment { text: lines.join("\n"), stands_alone: false });
    // A row of dashes or the like only draws a line.
    blocks.retain(|block| block.text.contains(char::is_alphanumeric));
    blocks
}

pub struct Comment {
    pub text: String,
    /// Whether an empty line follows it.
    pub stands_alone: bool,
}

impl Comment {
    pub fn heading(&self) -> Option<&str> {
        let words = self.text.trim_matches(|c: char| c.is_whitespace() || "-=*#─".contains(c));
        let is_short = !words.contains('\n') && words.chars().count() <= MAX_HEADING_CHARS;
        (self.stands_alone && is_short && !words.ends_with(['.', ':', ';', '!'])).then_some(words)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Empty,
    Words,
    Bullet,
    Indented,
}

impl Pen<'_> {
    pub fn prose(self, comment: &str) -> String {
        let mut paragraphs: Vec<(Line, String)> = Vec::new();
        for line in comment.lines() {
            let kind = match line {
                "" => Line::Empty,
                _ if line.starts_with("- ") || line.starts_with("* ") => Line::Bullet,
                _ if line.starts_with("  ") || line.starts_with('\t') => Line::Indented,
                _ => Line::Words,
            };
            match (paragraphs.last_mut(), kind) {
                (Some((Line::Words, last)), Line::Words)
                | (Some((Line::Bullet | Line::Indented, last)), Line::Indented) => *last += &format!("\n{line}"),
                _ => paragraphs.push((kind, line.to_owned())),
            }
        }
        let paragraph = |(kind, lines): (Line, String)| match kind {
            Line::Empty => String::new(),
            Line::Words => format!("<p dir=\"auto\">{}</p>\n", self.sentence(&lines)),
            Line::Bullet => format!("<ul><li dir=\"auto\">{}</li></ul>\n", self.sentence(&lines[2..])),
            Line::Indented => format!("<pre class=\"example\">{}</pre>\n", text(&lines)),
        };
        paragraphs.into_iter().map(paragraph).collect()
    }

    /// A name or an import in backquotes is a link.
    pub fn sentence(self, mut rest: &str) -> String {
        let mut html = String::new();
        while let Some((before, after)) = rest.split_once('`')
            && let Some((code, after)) = after.split_once('`')
        {
            let anchor = self.site.mentioned(self.voice, code);
            let word = self.word(&(code.to_owned(), anchor.map_or(Mark::Plain, Mark::Refers)));
            html += &format!("{}<code>{word}</code>", text(before));
            rest = after;
        }
        html + &text(rest)
    }
}
