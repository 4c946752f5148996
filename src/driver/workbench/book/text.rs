//! Code in which each word is told apart, and each name leads to its declaration.

use std::ops::Range;

use crate::{
    driver::{Checker, workbench::index::Target},
    elab::{Entry, Namespace, Reach, Scope},
    syntax::{FileId, KEYWORDS, Span, Token, ast::Reference, canonical, tactic_names, tokenize},
};

/// No reader gets further than this in one printed term.
const MAX_PRINTED_BYTES: usize = 20_000;

/// What a name can lead to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Anchor {
    Global(Span),
    Local(Span),
    BuiltIn(String),
    File(FileId),
}

impl Anchor {
    pub(super) fn of(name: &str, entry: &Entry) -> Self {
        entry.span.map_or_else(|| Self::BuiltIn(name.to_owned()), Self::Global)
    }
}

#[derive(Clone, PartialEq)]
pub enum Mark {
    Plain,
    Keyword,
    Tactic,
    Numeral,
    Comment,
    Declares(Anchor),
    Refers(Anchor),
}

pub type Word = (String, Mark);
pub type Code = Vec<Word>;

/// A text, and in order those of its words that are not plain.
pub struct Marked<'t> {
    pub text: &'t str,
    marks: Vec<(Range<usize>, Mark)>,
}

fn lexical_mark(token: Token, word: &str) -> Option<Mark> {
    match token {
        Token::Comment => Some(Mark::Comment),
        Token::Numeral => Some(Mark::Numeral),
        Token::Name => None,
        _ => KEYWORDS.split_whitespace().any(|it| it == word).then_some(Mark::Keyword),
    }
}

impl<'t> Marked<'t> {
    pub fn file(checker: &'t Checker, file: FileId) -> Self {
        let text = &checker.unit(file).source.text;
        let names = checker.names(file).into_iter().filter_map(|name| {
            let anchor = match name.target {
                Target::Global(span) => Anchor::Global(span),
                Target::Local(span) => Anchor::Local(span),
                Target::File(file) => Anchor::File(file),
                Target::BuiltIn => Anchor::BuiltIn(text[name.span.range()].to_owned()),
                Target::Unknown => return None,
            };
            Some((name.span.range(), if name.declares { Mark::Declares(anchor) } else { Mark::Refers(anchor) }))
        });
        let words = tokenize(text).filter_map(|(start, token, end)| {
            let (range, word) = (start as usize..end as usize, &text[start as usize..end as usize]);
            let is_tactic = || token == Token::Name && tactic_names().chain(["only", "sym"]).any(|it| it == word);
            Some((range, lexical_mark(token, word).or_else(|| is_tactic().then_some(Mark::Tactic))?))
        });
        // The sort is stable, so a name keeps its place even if a tactic is called the same.
        let mut marks: Vec<_> = names.chain(words).collect();
        marks.sort_by_key(|(range, _)| range.start);
        marks.dedup_by(|(next, _), (kept, _)| next.start < kept.end);
        Self { text, marks }
    }

    /// A stretch without the space around it, and with its lines moved left as far as the first is indented.
    pub fn cut(&self, range: Range<usize>) -> Code {
        let whole = &self.text[range.clone()];
        let mut start = range.end - whole.trim_start().len();
        let end = start + whole.trim().len();
        let line = || &self.text[self.text[..start].rfind('\n').map_or(0, |it| it + 1)..start];
        let indent = if whole.trim().contains('\n') { line() } else { "" };
        let margin = format!("\n{}", &indent[..indent.len() - indent.trim_start().len()]);
        let plain = |range: Range<usize>| (self.text[range].replace(&margin, "\n"), Mark::Plain);
        let marks = &self.marks[self.marks.partition_point(|(range, _)| range.start < start)..];
        let mut code = Vec::new();
        for (range, mark) in marks.iter().take_while(|(range, _)| range.start < end) {
            code.push(plain(start..range.start));
            start = range.end.min(end);
            code.push((self.text[range.start..start].to_owned(), mark.clone()));
        }
        code.push(plain(start..end));
        code.retain(|(word, _)| !word.is_empty());
        code
    }
}

/// Marks what the printer wrote. It gives no bound variable the name of a constant, so the words alone tell enough.
pub fn printed(scope: Scope, text: &str, is_local: impl Fn(&str) -> bool) -> Code {
    let shown = &text[..text.floor_char_boundary(MAX_PRINTED_BYTES)];
    let (scope, tokens) = (Scope { reach: Reach::Private, ..scope }, tokenize(shown).collect::<Vec<_>>());
    let (mut marks, mut depth, mut type_depth) = (Vec::new(), 0, None);
    for (index, &(start, token, end)) in tokens.iter().enumerate() {
        let (range, word) = (start as usize..end as usize, &shown[start as usize..end as usize]);
        match token {
            Token::OpenParen => depth += 1,
            Token::CloseParen => depth -= 1,
            Token::Colon => type_depth = Some(depth),
            Token::Name | Token::TypeVariable | Token::FatArrow | Token::Star | Token::Plus => {}
            _ => type_depth = None,
        }
        type_depth.take_if(|since| depth < *since);
        let is_field_or_module = shown[..range.start].ends_with(['.', '@']);
        let name = || {
            let (written, is_qualified) = match tokens[index + 1..] {
                [(_, Token::AtSign, _), (_, _, end), ..] => (&shown[range.start..end as usize], true),
                _ => (word, false),
            };
            let as_type = type_depth.and_then(|_| lookup(scope, Namespace::Types, written));
            let as_term = || lookup(scope, Namespace::Terms, written).filter(|_| is_qualified || !is_local(word));
            as_type.or_else(as_term).map(Mark::Refers)
        };
        let mark = if token == Token::Name && !is_field_or_module { name() } else { lexical_mark(token, word) };
        marks.extend(mark.map(|mark| (range, mark)));
    }
    let mut code = Marked { text: shown, marks }.cut(0..shown.len());
    if shown.len() < text.len() {
        code.push((format!(" … and {} more characters", text[shown.len()..].chars().count()), Mark::Comment));
    }
    code
}

pub fn lookup(scope: Scope, namespace: Namespace, written: &str) -> Option<Anchor> {
    let reference = Reference::new(&canonical(written), Span { file: FileId(0), start: 0, end: 0 });
    Some(Anchor::of(&reference.name.text, scope.entry(namespace, &reference)?))
}
