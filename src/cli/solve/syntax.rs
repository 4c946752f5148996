//! Problems as people type them.

use std::{ops::Range, sync::Arc};

use logos::Logos;

use crate::{Diagnostic, driver::Source, syntax::canonical};

const MAX_NESTING: usize = 200;

#[derive(Logos, Clone, Copy, PartialEq)]
enum Token {
    #[regex(r"[^\S\n]+")]
    Space,
    #[regex(r"(#|//)[^\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?")]
    Number,
    #[regex(r"[A-Za-z_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f}\u{370}-\u{52f}][0-9A-Za-z_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f}\u{300}-\u{52f}₀-₉]*")]
    Name,
    #[regex(r#"['’‘′″”"]+"#)]
    Primes,
    #[regex(r"[²³]")]
    Superscript,
    #[token("+")]
    Plus,
    #[regex(r"[-−–]")]
    Minus,
    #[regex(r"[*×·⋅]")]
    Times,
    #[token("/")]
    Over,
    #[regex(r"\^|\*\*")]
    Power,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("=")]
    Equals,
    #[regex(r"[;,\n]")]
    Separator,
    End,
}

pub struct Expr {
    pub kind: Kind,
    pub span: Range<usize>,
}

pub enum Kind {
    /// Its text.
    Number(String),
    Symbol(Symbol),
    /// `x(0)`, `x'(t)` or `sin(x)`.
    Applied(Symbol, Box<Expr>),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Negation(Box<Expr>),
    Reciprocal(Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
}

/// A name, or one of its derivatives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: String,
    pub order: usize,
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}", self.name, "'".repeat(self.order))
    }
}

pub struct Parser<'s> {
    source: &'s Arc<Source>,
    tokens: Vec<(Token, Range<usize>)>,
    next: usize,
    nesting: usize,
}

type Parsed<T> = Result<T, Diagnostic>;

impl<'s> Parser<'s> {
    pub fn new(source: &'s Arc<Source>) -> Parsed<Self> {
        let (text, mut tokens, mut open) = (&source.text, Vec::<(Token, Range<usize>)>::new(), 0usize);
        for (token, span) in Token::lexer(text).spanned() {
            let stray = |()| {
                let c = text[text.floor_char_boundary(span.start)..].chars().next().unwrap_or_default();
                Diagnostic::at(
                    source,
                    span.clone(),
                    format!("the character `{}` has no meaning in a problem", c.escape_debug()),
                )
            };
            let token = token.map_err(stray)?;
            open = (open + usize::from(token == Token::Open)).saturating_sub(usize::from(token == Token::Close));
            // A line goes on inside brackets and after an operator.
            let goes_on = open > 0
                || matches!(
                    tokens.last(),
                    Some((Token::Plus | Token::Minus | Token::Times | Token::Over | Token::Equals, _))
                );
            if !(matches!(token, Token::Space | Token::Comment) || goes_on && &text[span.clone()] == "\n") {
                tokens.push((token, span));
            }
        }
        tokens.push((Token::End, text.trim_end().len()..text.trim_end().len()));
        Ok(Self { source, tokens, next: 0, nesting: 0 })
    }

    /// The two sides of each equation.
    pub fn equations(mut self) -> Parsed<Vec<(Expr, Expr)>> {
        let mut equations = Vec::new();
        while self.peek() != Token::End {
            if !self.take(Token::Separator) {
                let left = self.sum()?;
                self.expect(Token::Equals, "`=`")?;
                equations.push((left, self.sum()?));
                if self.peek() != Token::End {
                    self.expect(Token::Separator, "an operator such as `*`, or `;` or a new line")?;
                }
            }
        }
        Ok(equations)
    }

    pub fn expression(mut self) -> Parsed<Expr> {
        let expr = self.sum()?;
        self.expect(Token::End, "an operator").map(|()| expr)
    }

    fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    fn take(&mut self, token: Token) -> bool {
        if self.peek() != token {
            return false;
        }
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        true
    }

    fn expect(&mut self, token: Token, what: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { Err(self.fault(format!("expected {what}"))) }
    }

    fn fault(&self, message: String) -> Diagnostic {
        Diagnostic::at(self.source, self.tokens[self.next].1.clone(), message)
    }

    fn last_text(&self) -> &'s str {
        &self.source.text[self.tokens[self.next - 1].1.clone()]
    }

    /// An expression from the token at `first` to the last one taken.
    fn since(&self, first: usize, kind: Kind) -> Expr {
        Expr { kind, span: self.tokens[first].1.start..self.tokens[self.next - 1].1.end }
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let (first, mut terms) = (self.next, vec![self.product()?]);
        while matches!(self.peek(), Token::Plus | Token::Minus) {
            terms.push(self.product()?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { self.since(first, Kind::Sum(terms)) })
    }

    fn product(&mut self) -> Parsed<Expr> {
        let (first, mut factors) = (self.next, vec![self.signed()?]);
        loop {
            // `2x` and `(a)(b)` are products, but `1/2x` and `x^2y` could be read in two ways.
            let is_plain = !matches!(factors[factors.len() - 1].kind, Kind::Reciprocal(_) | Kind::Power(..));
            let follows = matches!(self.tokens[self.next - 1].0, Token::Number | Token::Close)
                && matches!(self.peek(), Token::Name | Token::Open);
            let start = self.next;
            if self.take(Token::Over) {
                let divisor = self.signed()?;
                factors.push(self.since(start, Kind::Reciprocal(divisor.into())));
            } else if self.take(Token::Times) || is_plain && follows {
                factors.push(self.signed()?);
            } else {
                return Ok(if factors.len() == 1 {
                    factors.remove(0)
                } else {
                    self.since(first, Kind::Product(factors))
                });
            }
        }
    }

    fn signed(&mut self) -> Parsed<Expr> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.fault(format!("this is nested more than {MAX_NESTING} deep; give a part of it a name")));
        }
        let first = self.next;
        let expr = if self.take(Token::Minus) {
            let operand = self.signed()?;
            self.since(first, Kind::Negation(operand.into()))
        } else if self.take(Token::Plus) {
            self.signed()?
        } else {
            self.power()?
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Parsed<Expr> {
        let (first, base) = (self.next, self.atom()?);
        let exponent = if self.take(Token::Superscript) {
            self.since(self.next - 1, Kind::Number(if self.last_text() == "²" { "2" } else { "3" }.to_owned()))
        } else if self.take(Token::Power) {
            self.signed()?
        } else {
            return Ok(base);
        };
        Ok(self.since(first, Kind::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let first = self.next;
        if self.take(Token::Number) {
            return Ok(self.since(first, Kind::Number(self.last_text().replace('−', "-"))));
        } else if self.peek() == Token::Open {
            return self.bracketed();
        }
        self.expect(Token::Name, "a number, a name or `(`")?;
        let name = canonical(self.last_text());
        let strokes = |text: &str| text.chars().map(|c| if "″”\"".contains(c) { 2 } else { 1 }).sum();
        let symbol = Symbol { name, order: if self.take(Token::Primes) { strokes(self.last_text()) } else { 0 } };
        let kind = if self.peek() == Token::Open {
            Kind::Applied(symbol, self.bracketed()?.into())
        } else {
            Kind::Symbol(symbol)
        };
        Ok(self.since(first, kind))
    }

    fn bracketed(&mut self) -> Parsed<Expr> {
        self.expect(Token::Open, "`(`")?;
        let inner = self.sum()?;
        self.expect(Token::Close, "`)`").map(|()| inner)
    }
}
