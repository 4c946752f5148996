//! The parts of every page. All that a user has written passes through [`text`].

use super::site::{Page, Site};
use crate::{
    cli::terminal::harmless,
    driver::workbench::book::{Mark, Status, Word},
};

/// Safe between tags, and in an attribute in double quotes.
pub fn text(text: &str) -> String {
    harmless(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The words for a status, and the class that colours it.
pub fn verdict(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Proved => ("proved", "good"),
        Status::Conditional => ("rests on axioms", "warn"),
        Status::Axiom => ("axiom", "warn"),
        Status::Unfounded => ("not proved: rests on a gap", "bad"),
        Status::Admitted => ("not proved: admitted", "bad"),
        Status::Failed => ("not proved: its proof fails", "bad"),
        Status::Broken => ("not accepted", "bad"),
    }
}

pub fn badge(status: Status) -> String {
    let (words, class) = verdict(status);
    format!(r#"<span class="badge {class}">{words}</span>"#)
}

#[derive(Clone, Copy)]
pub struct Pen<'s> {
    pub site: &'s Site<'s>,
    /// The page whose names the comments mean.
    pub voice: &'s Page<'s>,
    /// The page that is being written, unless that is the index.
    pub page: Option<&'s Page<'s>>,
}

impl Pen<'_> {
    pub fn word(self, (word, mark): &Word) -> String {
        let (word, here) = (text(word), self.page.map(|page| &*page.file));
        match mark {
            Mark::Plain => word,
            Mark::Keyword => format!("<b>{word}</b>"),
            Mark::Tactic => format!("<em>{word}</em>"),
            Mark::Numeral => format!("<var>{word}</var>"),
            Mark::Comment => format!("<i>{word}</i>"),
            Mark::Declares(anchor) => match self.site.address(anchor) {
                Some(address) if address.is_local => format!(r#"<span id="{}">{word}</span>"#, address.id),
                Some(address) => format!(r##"<a class="own" id="{0}" href="#{0}">{word}</a>"##, text(&address.id)),
                None => word,
            },
            Mark::Refers(anchor) => match self.site.address(anchor) {
                Some(address) if address.is_local => format!(r##"<a class="v" href="#{}">{word}</a>"##, address.id),
                Some(address) => format!(r#"<a href="{}">{word}</a>"#, text(&address.from(here))),
                None => word,
            },
        }
    }

    pub fn code(self, code: &[Word]) -> String {
        code.iter().map(|word| self.word(word)).collect()
    }

    /// `outline` goes beside `main` where there is room.
    pub fn document(self, outline: &str, main: &str) -> String {
        let site = text(&self.site.title);
        let title = self.page.map_or(site.clone(), |page| format!("{} – {site}", text(&page.title)));
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="mlr.css">
<script src="mlr.js" defer></script>
</head>
<body>
<header>
<a href="index.html">{site}</a>
<div role="search" hidden>
<input type="search" role="combobox" aria-label="Search" aria-controls="mlr-results" aria-expanded="false"
 placeholder="Search (press /)" autocomplete="off" autocapitalize="off" spellcheck="false">
<div id="mlr-results" role="listbox" aria-label="Results" hidden></div>
</div>
</header>
<main>
{main}</main>
<nav aria-label="Contents">
{outline}</nav>
</body>
</html>
"#
        )
    }
}
