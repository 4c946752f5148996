//! Refusing text that is too deep or has too long a numeral, before any tree is built from it.

use super::{
    SyntaxError,
    build::Source,
    token::{Lexeme, Token},
};

#[derive(Clone, Copy)]
pub struct Bounds {
    /// The words and signs on the way into an expression. A closed bracket counts as one.
    pub nesting: usize,
    pub digits: usize,
}

impl Bounds {
    /// For text that the printer wrote.
    pub const NONE: Self = Self { nesting: usize::MAX, digits: usize::MAX };

    pub(super) fn check(self, source: Source, tokens: &[Lexeme]) -> Result<(), SyntaxError> {
        // The depth just inside each open bracket.
        let (mut open, mut depth) = (Vec::new(), 0);
        for &(start, token, end) in tokens {
            depth = match token {
                Token::CloseParen | Token::CloseBracket | Token::End => open.pop().unwrap_or(depth),
                Token::CloseBrace => {
                    open.pop();
                    open.last().copied().unwrap_or(0)
                }
                Token::Semicolon | Token::Bar => open.last().copied().unwrap_or(0),
                _ => depth + 1,
            };
            if matches!(token, Token::OpenParen | Token::OpenBracket | Token::OpenBrace | Token::Case) {
                open.push(depth);
            }
            let message = if depth > self.nesting {
                format!("this is nested more than {} deep; name a part of it, or raise `--max-nesting`", self.nesting)
            } else if token == Token::Numeral && (end - start) as usize > self.digits {
                format!("this numeral has more than {} digits; `--max-digits` raises the limit", self.digits)
            } else {
                continue;
            };
            return Err(SyntaxError { is_past_bounds: true, ..SyntaxError::new(source.span(start, end), message) });
        }
        Ok(())
    }
}
