//! From text to the syntax tree.

pub mod ast;
mod bounds;
mod build;
mod characters;
mod error;
mod fragment;
mod retag;
mod span;
mod tactic;
#[cfg(test)]
mod tests;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/mlg.rs"
);

use lalrpop_util::ParseError;

use ast::{Declaration, DeclarationKind, Expr, Name, Visibility};
pub use bounds::Bounds;
use build::Source;
pub use characters::canonical;
pub use characters::{complaint, escapes_comment};
use error::Expected;
pub use error::SyntaxError;
pub use fragment::{KEYWORDS, Opening, ends_with_step, is_in_name, is_name, is_unfinished, opening, references};
pub use span::{FileId, Span};
pub use tactic::tactic_names;
use token::Lexeme;
pub use token::{Token, tokenize};

/// Spans have 32 bits.
pub const MAX_TEXT_BYTES: usize = u32::MAX as usize - 1;

/// Parses each declaration by itself, so that an error spoils no other. The text has at most [`MAX_TEXT_BYTES`].
pub fn parse_file(text: &str, file: FileId, bounds: Bounds) -> Vec<Declaration> {
    parse_part(text, Span { file, start: 0, end: text.len() as u32 }, bounds)
}

/// As [`parse_file`], where the text of the declarations that are `given` is passed over.
pub fn parse_around(
    text: &str,
    file: FileId,
    bounds: Bounds,
    given: impl Iterator<Item = Declaration>,
) -> Vec<Declaration> {
    let (mut declarations, mut start) = (Vec::new(), 0);
    for declaration in given {
        declarations.extend(parse_part(text, Span { file, start, end: declaration.span.start.max(start) }, bounds));
        start = declarations.push_mut(declaration).span.end;
    }
    declarations.extend(parse_part(text, Span { file, start, end: text.len() as u32 }, bounds));
    declarations
}

pub fn parse_part(text: &str, part: Span, bounds: Bounds) -> Vec<Declaration> {
    let source = Source { text, file: part.file };
    let (mut declarations, mut pieces) = (Vec::new(), pieces(source, part).into_iter().peekable());
    while let Some(Piece { doc, tokens }) = pieces.next() {
        let ending = if pieces.peek().is_some() { "the next declaration" } else { "the end of the file" };
        crate::guard::pulses((tokens[tokens.len() - 1].2 - tokens[0].0).into());
        let span = source.span(tokens[0].0, tokens[tokens.len() - 1].2);
        let (visibility, tokens) = match &tokens[..] {
            [(_, Token::Private, _), rest @ ..] if rest.first().is_some_and(|next| next.1.can_be_private()) => {
                (Visibility::Private, rest)
            }
            all => (Visibility::Public, all),
        };
        let broken = |error| DeclarationKind::Broken { names: declared_names(source, tokens), error };
        let kind = match (tokens[0], bounds.check(source, tokens)) {
            ((start, Token::Private, end), _) => {
                let message = "`private` must be followed by a definition, theorem, axiom, `rule` or `notation`";
                broken(SyntaxError::new(source.span(start, end), message))
            }
            (_, Err(error)) => broken(error),
            _ => parse(source, tokens, ending)
                .unwrap_or_else(|error| theorem_up_to(&error, source, tokens).unwrap_or_else(|| broken(error))),
        };
        declarations.push(Declaration { kind, visibility, doc, span });
    }
    declarations
}

pub fn parse_expression(text: &str, file: FileId, bounds: Bounds) -> Result<Expr, SyntaxError> {
    let source = Source { text, file };
    if text.len() > MAX_TEXT_BYTES {
        return Err(SyntaxError::new(source.span(0, 0), "this term exceeds 4 GB"));
    }
    // Reading it as `eval text` spares the parser a second set of tables.
    let words = tokenize(text).filter(|(_, token, _)| *token != Token::Comment);
    let tokens: Vec<_> = std::iter::once((0, Token::Eval, 0)).chain(words).collect();
    bounds.check(source, &tokens)?;
    match parse(source, &tokens, "the end of the input")? {
        DeclarationKind::Eval(expression) => Ok(expression),
        _ => unreachable!("the first token is `eval`"),
    }
}

/// The tokens of one declaration. There is at least one.
struct Piece {
    doc: Option<String>,
    tokens: Vec<Lexeme>,
}

/// Cuts a file before each declaration keyword and after each `qed`.
fn pieces(source: Source, part: Span) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut doc_lines = Vec::new();
    let mut previous = None;
    let lexemes = tokenize(source.slice(part)).map(|(start, token, end)| (part.start + start, token, part.start + end));
    for lexeme @ (start, token, end) in lexemes {
        if token == Token::Comment {
            let line = source.slice(source.span(start, end)).strip_prefix("///").filter(|line| !line.starts_with('/'));
            doc_lines.extend(line.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()));
            continue;
        }
        let is_prefixed =
            previous == Some(Token::Private) || (previous, token) == (Some(Token::Coinductive), Token::Algebra);
        let cut = token.starts_declaration() && !is_prefixed || token == Token::Private || previous == Some(Token::Qed);
        match pieces.last_mut() {
            Some(piece) if !cut => piece.tokens.push(lexeme),
            _ => {
                pieces.push(Piece { doc: (!doc_lines.is_empty()).then(|| doc_lines.join("\n")), tokens: vec![lexeme] })
            }
        }
        doc_lines.clear();
        previous = Some(token);
    }
    pieces
}

/// `ending` says in words what comes after the tokens.
fn parse(source: Source, tokens: &[Lexeme], ending: &str) -> Result<DeclarationKind, SyntaxError> {
    let unexpected = |(start, token, end): Lexeme, expected: &[String]| {
        let span = source.span(start, end);
        SyntaxError::new(span, Expected::new(expected).but_found(token, source.slice(span)))
    };
    grammar::DeclarationParser::new().parse(source, retag::retagged(source, tokens)).map_err(|error| match error {
        ParseError::UnrecognizedToken { token: (start, Token::Define | Token::TypeVariable, end), .. }
            if let [(_, Token::Coinductive, _), (_, Token::Name, _), (third, ..), ..] = tokens
                && *third == start =>
        {
            SyntaxError::new(source.span(start, end), "infinite data are declared by `coinductive algebra`".to_owned())
        }
        ParseError::UnrecognizedToken { token, expected } => unexpected(token, &expected),
        ParseError::ExtraToken { token } => unexpected(token, &[]),
        ParseError::UnrecognizedEof { location, expected } => SyntaxError {
            message: format!("expected {} before {ending}", Expected::new(&expected).in_words()),
            span: source.span(tokens.last().map_or(location, |last| last.0), location),
            is_at_end: true,
            is_past_bounds: false,
        },
        ParseError::InvalidToken { .. } => unreachable!("only the built-in lexer raises this"),
    })
}

/// Saves the statement of a theorem whose error lies in its proof, and the steps before the error.
fn theorem_up_to(error: &SyntaxError, source: Source, tokens: &[Lexeme]) -> Option<DeclarationKind> {
    use Token::{By, CloseBrace, OpenBrace, Proof, Qed, Semicolon};
    let opening = tokens.iter().position(|(_, token, _)| matches!(token, Proof | By))?;
    let script = &tokens[opening + 1..];
    let is_boundary =
        |&(_, token, end): &Lexeme| end <= error.span.end && matches!(token, Semicolon | OpenBrace | CloseBrace);
    // The error may be at a boundary itself, so the one before it is tried too.
    let boundaries = (1..=script.len()).rev().filter(|&length| is_boundary(&script[length - 1]));
    boundaries.take(2).chain([0]).find_map(|length| {
        let count = |wanted| script[..length].iter().filter(|(_, token, _)| *token == wanted).count();
        let closers = std::iter::repeat_n(CloseBrace, count(OpenBrace).saturating_sub(count(CloseBrace))).chain([Qed]);
        let mut mended = [&tokens[..=opening], &script[..length]].concat();
        mended[opening].1 = Proof;
        mended.extend(closers.map(|token| (u32::MAX, token, u32::MAX)));
        let Ok(DeclarationKind::Theorem(statement, proof)) = parse(source, &mended, "") else { return None };
        Some(DeclarationKind::Theorem(statement, ast::Proof { error: Some(error.clone()), ..proof }))
    })
}

/// The names that a declaration which does not parse was probably meant to introduce.
fn declared_names(source: Source, tokens: &[Lexeme]) -> Vec<Name> {
    use Token::*;
    let keyword = tokens.iter().map(|lexeme| lexeme.1).find(|token| *token != Private).unwrap_or(Private);
    let introducers: &[Token] = match keyword {
        Algebra => &[Algebra, And, Define, Bar],
        Const => &[Const, And],
        Inductive => &[Inductive, And, Bar],
        Coinductive => &[Coinductive, Algebra, And, Define, Bar],
        Def | Theorem | Lemma | Axiom => &[keyword],
        _ => &[],
    };
    let introduced = tokens.windows(2).filter(|pair| introducers.contains(&pair[0].1) && pair[1].1 == Name);
    introduced.map(|pair| source.name(source.span(pair[1].0, pair[1].2))).collect()
}
