//! What can be written at the cursor.

use std::{collections::HashSet, fs, path::is_separator};

use super::{HELP, session::Session};
use crate::{
    driver::workbench::{Symbol, SymbolKind},
    syntax::{is_in_name, is_name, tactic_names},
};

/// What follows one of these is a new name.
const BINDERS: &str =
    "algebra all allnc assume axiom coinductive const def ex exnc have inductive lemma let obtain set theorem var";

/// The word before the cursor, and all that it could become.
pub struct Choices<'t> {
    pub word: &'t str,
    pub names: Vec<String>,
}

impl<'t> Choices<'t> {
    /// `typed` is the entry up to the cursor.
    pub fn after(typed: &'t str, session: &Session) -> Self {
        let line = typed.rsplit('\n').next().unwrap_or_default().trim_start();
        let ending = |also: char| &line[line.trim_end_matches(|c| is_in_name(c) || c == also).len()..];
        let word_before = |word: &str| line[..line.len() - word.len()].split_whitespace().next_back();
        let (word, dotted) = (ending('_'), ending('.'));
        match line.split_once(char::is_whitespace) {
            Some((":save", path)) => Self::of_path(path.trim_start()),
            None if line.starts_with(':') && line == typed.trim_start() => {
                Self::among(line, HELP.lines().filter_map(|it| it.split(' ').next()).map(str::to_owned))
            }
            _ if line.is_empty() || line.contains("//") => Self::among(word, []),
            _ if word_before(dotted) == Some("import") => Self::among(dotted, session.document().importable()),
            _ if word.is_empty() && !line.ends_with([' ', '\t']) => Self::among(word, []),
            _ if BINDERS.split(' ').any(|it| Some(it) == word_before(word)) || binds_all(line) => Self::among(word, []),
            _ => {
                let (before, document) = (&typed[..typed.len() - word.len()], session.document());
                let symbols = document.completions(document.source().text.len(), word).into_iter();
                let fitting = symbols.filter(|symbol| fits(symbol, before.trim(), session.is_proving()));
                // The entry may have bound a name itself.
                let own = before.split(|c| !is_in_name(c)).filter(|it| is_name(it) && !word.is_empty());
                Self::among(word, fitting.map(|symbol| symbol.name).chain(own.map(str::to_owned)))
            }
        }
    }

    fn of_path(path: &'t str) -> Self {
        let (folder, word) = path.split_at(path.rfind(is_separator).map_or(0, |end| end + 1));
        let entries = fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
        let mut names: Vec<String> = entries
            .filter_map(|it| Some(it.file_name().into_string().ok()? + if it.path().is_dir() { "/" } else { "" }))
            .filter(|name| !name.contains(char::is_control) && (word.starts_with('.') || !name.starts_with('.')))
            .collect();
        names.sort();
        Self::among(word, names)
    }

    /// Capitals count, unless nothing fits then.
    fn among(word: &'t str, all: impl IntoIterator<Item = String>) -> Self {
        let (small, mut seen) = (word.to_lowercase(), HashSet::new());
        let fitting = all.into_iter().filter(|it| it.to_lowercase().starts_with(&small) && seen.insert(it.clone()));
        let (exact, loose): (Vec<_>, _) = fitting.partition(|it| it.starts_with(word));
        let mut names = if exact.is_empty() { loose } else { exact };
        // Of all the names in scope, the nearest should be seen first.
        if !word.is_empty() {
            names.sort();
        }
        Self { word, names }
    }

    /// As much as all the names agree on, and never less than the word.
    pub fn common(&self) -> &str {
        let shared = self.names.iter().map(String::as_str).reduce(|common, name| {
            &common[..common.chars().zip(name.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()]
        });
        shared.filter(|it| it.len() >= self.word.len()).unwrap_or(self.word)
    }

    /// The names in columns, each row after a line break.
    pub fn table(&self, width: usize, most_rows: usize) -> String {
        let cell = self.names.iter().take(most_rows * 8).map(|name| name.chars().count() + 2).max().unwrap_or(1);
        let columns = (width / cell).clamp(1, 8);
        let row = |names: &[String]| names.iter().fold("\n".to_owned(), |row, name| row + &format!("{name:cell$}"));
        let rows: String = self.names.chunks(columns).take(most_rows).map(|it| row(it).trim_end().to_owned()).collect();
        match self.names.len().saturating_sub(columns * most_rows) {
            0 => rows,
            more => format!("{rows}\n… and {more} more"),
        }
    }
}

/// Tactics stand where a step begins, and nothing else does.
fn fits(symbol: &Symbol, before: &str, is_proving: bool) -> bool {
    let is_word = symbol.kind == SymbolKind::Keyword;
    let is_tactic = is_word && tactic_names().any(|name| name == symbol.name);
    let last = before.split_whitespace().next_back().unwrap_or_default();
    let is_step = before.is_empty() && is_proving
        || before.ends_with([';', '{', '}'])
        || matches!(last, "proof" | "by" | "try" | "repeat");
    match last {
        _ if before.starts_with(':') => !is_word,
        _ if is_step => is_tactic || matches!(&*symbol.name, "proof" | "qed" | "then"),
        "then" => true,
        _ => !is_tactic,
    }
}

/// Whether the last step of a line takes nothing but new names.
fn binds_all(line: &str) -> bool {
    let step = line.rsplit([';', '{']).next().unwrap_or_default().trim_start();
    step.strip_prefix("assume ").is_some_and(|names| !names.contains(" then "))
}
