//! Questions about text that is still being typed.

use super::{
    Bounds, FileId, Span,
    ast::{self, DeclarationKind},
    build::Source,
    parse_file,
    token::{Token, tokenize},
};

/// The reserved words.
pub const KEYWORDS: &str = "import var algebra const def inductive coinductive theorem lemma axiom rule notation eval \
                            private and measure proof qed by at all allnc ex exnc or not if then else case of end let in";

/// Whether the text is one name, and no reserved word.
pub fn is_name(text: &str) -> bool {
    tokenize(text).next() == Some((0, Token::Name, text.len() as u32))
}

/// Whether a character can continue a name that is being typed.
pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

/// The names in a part of a text, which need not parse, each with the module that qualifies it.
pub fn references(text: &str, part: Span) -> Vec<ast::Reference> {
    let (source, mut found, mut previous) = (Source { text, file: part.file }, Vec::<ast::Reference>::new(), None);
    for (start, token, end) in tokenize(source.slice(part)) {
        let name = || source.name(source.span(part.start + start, part.start + end));
        match (previous.replace(token), token, found.last_mut()) {
            (Some(Token::AtSign), Token::Name, Some(last)) => last.module = Some(name()),
            (_, Token::Name, _) => found.push(ast::Reference { name: name(), module: None }),
            _ => {}
        }
    }
    found
}

#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    /// A theorem that has no proof yet.
    Statement,
    Declaration,
    Proof,
    Other,
}

fn words(text: &str) -> Vec<Token> {
    tokenize(text).map(|(_, token, _)| token).filter(|token| *token != Token::Comment).collect()
}

/// What a text starts with.
pub fn opening(text: &str) -> Opening {
    let words = words(text);
    match words.strip_prefix(&[Token::Private]).unwrap_or(&words) {
        [Token::Theorem | Token::Lemma, rest @ ..] if !rest.contains(&Token::Proof) && !rest.contains(&Token::By) => {
            Opening::Statement
        }
        [Token::Proof, ..] => Opening::Proof,
        [first, ..] if !first.starts_declaration() => Opening::Other,
        _ => Opening::Declaration,
    }
}

pub fn ends_with_step(text: &str) -> bool {
    let words = words(text);
    let is_boundary =
        matches!(words.last(), Some(Token::Proof | Token::Semicolon | Token::OpenBrace | Token::CloseBrace));
    is_boundary && words.contains(&Token::Proof)
}

/// Whether an entry needs another line, or is of a kind that usually has more.
pub fn is_unfinished(text: &str) -> bool {
    let (words, statement) = (words(text), format!("{text}\nproof qed"));
    let count = |wanted| words.iter().filter(|word| **word == wanted).count();
    let declarations = match opening(text) {
        _ if words.is_empty() => return text.starts_with("///"),
        _ if count(Token::OpenParen) > count(Token::CloseParen) || words.last() == Some(&Token::Comma) => return true,
        Opening::Proof | Opening::Other => return false,
        Opening::Statement => parse_file(&statement, FileId(0), Bounds::NONE),
        Opening::Declaration => parse_file(text, FileId(0), Bounds::NONE),
    };
    declarations.last().is_some_and(|last| match &last.kind {
        DeclarationKind::Broken { error, .. } => error.is_at_end || error.span.range().start > text.len(),
        DeclarationKind::Const(_) | DeclarationKind::Inductive(_) => count(Token::Bar) == 0 || text.contains('\n'),
        DeclarationKind::Algebra(_) => text.contains('\n'),
        _ => false,
    })
}
