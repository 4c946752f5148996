//! From text to the syntax tree.

pub mod ast;
mod build;
mod characters;
mod error;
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

use ast::{Declaration, DeclarationKind, Expr, Name, Tactic, TacticKind, Visibility};
use build::Source;
use error::Expected;
pub use error::SyntaxError;
pub use span::{FileId, Span};
use token::{Lexeme, Token, tokenize};

/// Parses each declaration by itself, so that an error spoils no other.
///
/// An error inside a proof is not in the list: the theorem keeps its statement, and gets a [`TacticKind::Invalid`].
pub fn parse_file(text: &str, file: FileId) -> (Vec<Declaration>, Vec<SyntaxError>) {
    let source = match source(text, file) {
        Ok(source) => source,
        Err(error) => return (Vec::new(), vec![error]),
    };
    let (mut declarations, mut errors) = (Vec::new(), Vec::new());
    let mut pieces = pieces(source).into_iter().peekable();
    while let Some(Piece { doc, tokens }) = pieces.next() {
        let ending = if pieces.peek().is_some() { "the next declaration" } else { "the end of the file" };
        let span = source.span(tokens[0].0, tokens[tokens.len() - 1].2);
        let (visibility, tokens) = match &tokens[..] {
            [(start, Token::Private, end), rest @ ..] => {
                if !rest.first().is_some_and(|(_, token, _)| token.can_be_private()) {
                    let message = "`private` must be followed by a definition, theorem, axiom, `rule` or `notation`";
                    errors.push(SyntaxError { message: message.into(), span: source.span(*start, *end) });
                }
                (Visibility::Private, rest)
            }
            all => (Visibility::Public, all),
        };
        if tokens.is_empty() {
            continue;
        }
        let kind = parse(source, tokens, ending).unwrap_or_else(|error| {
            theorem_with_invalid_proof(source, tokens, &error).unwrap_or_else(|| {
                errors.push(error);
                DeclarationKind::Broken { names: declared_names(source, tokens) }
            })
        });
        declarations.push(Declaration { kind, visibility, doc, span });
    }
    (declarations, errors)
}

pub fn parse_expression(text: &str, file: FileId) -> Result<Expr, SyntaxError> {
    // Reading it as `eval text` spares the parser a second set of tables.
    let source = source(text, file)?;
    let words = tokenize(text).filter(|(_, token, _)| *token != Token::Comment);
    let tokens: Vec<_> = std::iter::once((0, Token::Eval, 0)).chain(words).collect();
    match parse(source, &tokens, "the end of the input")? {
        DeclarationKind::Eval(expression) => Ok(expression),
        _ => unreachable!("the first token is `eval`"),
    }
}

fn source(text: &str, file: FileId) -> Result<Source<'_>, SyntaxError> {
    let source = Source { text, file };
    match u32::try_from(text.len()) {
        Ok(_) => Ok(source),
        Err(_) => Err(SyntaxError { message: "this file exceeds 4 GB; split it".into(), span: source.span(0, 0) }),
    }
}

/// The tokens of one declaration. There is at least one.
struct Piece {
    doc: Option<String>,
    tokens: Vec<Lexeme>,
}

/// Cuts a file before each declaration keyword and after each `qed`.
fn pieces(source: Source) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut doc_lines = Vec::new();
    let mut previous = None;
    for lexeme @ (start, token, end) in tokenize(source.text) {
        if token == Token::Comment {
            let line = source.slice(source.span(start, end)).strip_prefix("///").filter(|line| !line.starts_with('/'));
            doc_lines.extend(line.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()));
            continue;
        }
        // `coinductive` is meant to begin a declaration, and should not spoil the one before.
        let begins_line = || source.text[..start as usize].ends_with('\n');
        let cut = token.starts_declaration() && previous != Some(Token::Private)
            || token == Token::Private
            || previous == Some(Token::Qed)
            || token == Token::Reserved && begins_line();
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
        SyntaxError { message: Expected::new(expected).but_found(token, source.slice(span)), span }
    };
    grammar::DeclarationParser::new().parse(source, tokens.iter().copied()).map_err(|error| match error {
        ParseError::UnrecognizedToken { token, expected } => unexpected(token, &expected),
        ParseError::ExtraToken { token } => unexpected(token, &[]),
        ParseError::UnrecognizedEof { location, expected } => SyntaxError {
            message: format!("expected {} before {ending}", Expected::new(&expected).in_words()),
            span: source.span(tokens.last().map_or(location, |last| last.0), location),
        },
        ParseError::InvalidToken { .. } => unreachable!("only the built-in lexer raises this"),
    })
}

/// Saves the statement of a theorem whose error lies in its proof.
fn theorem_with_invalid_proof(source: Source, tokens: &[Lexeme], error: &SyntaxError) -> Option<DeclarationKind> {
    let opening = tokens.iter().position(|(_, token, _)| matches!(token, Token::Proof | Token::By))?;
    let (start, _, end) = tokens[opening];
    let emptied = [&tokens[..opening], &[(start, Token::Proof, end), (start, Token::Qed, end)]].concat();
    let Ok(DeclarationKind::Theorem(statement, mut proof)) = parse(source, &emptied, "") else { return None };
    proof.tactics.push(Tactic { kind: TacticKind::Invalid(error.message.clone()), span: error.span });
    Some(DeclarationKind::Theorem(statement, proof))
}

/// The names that a declaration which does not parse was probably meant to introduce.
fn declared_names(source: Source, tokens: &[Lexeme]) -> Vec<Name> {
    use Token::*;
    let keyword = tokens[0].1;
    let introducers: &[Token] = match keyword {
        Algebra => &[Algebra, And, Define, Bar],
        Const => &[Const, And],
        Inductive => &[Inductive, And, Bar],
        Def | Theorem | Lemma | Axiom => &[keyword],
        _ => &[],
    };
    let introduced = tokens.windows(2).filter(|pair| introducers.contains(&pair[0].1) && pair[1].1 == Name);
    introduced.map(|pair| source.name(source.span(pair[1].0, pair[1].2))).collect()
}
