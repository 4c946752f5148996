//! The grammar of problems.

use std::{ops::Range, sync::Arc};

use unicode_normalization::UnicodeNormalization;

use super::{
    Names, ambiguity, notation,
    words::{NOTHING, Token, Word},
};
use crate::driver::{Diagnostic, DiagnosticKind, Source};

const MAX_NESTING: usize = 200;
/// The square root under a name that no problem can define.
const ROOT: &str = "math.sqrt";

pub struct Equation {
    pub left: Tree,
    pub right: Tree,
}

pub struct Tree {
    pub kind: Kind,
    pub span: Range<usize>,
}

pub enum Kind {
    /// Its text.
    Number(String),
    Symbol(Symbol),
    /// `x(0)`, `x'(t)` or `sin(x)`.
    Applied(Symbol, Vec<Tree>),
    Sum(Vec<(Sense, Tree)>),
    /// A factor's span takes in its `/` and its brackets.
    Product(Vec<(Sense, Range<usize>, Tree)>),
    Negation(Box<Tree>),
    Power(Box<Tree>, Box<Tree>),
    /// `centre ± radius`. Its span is the sign.
    Around(Box<Tree>, Box<Tree>),
    /// `[low, high]`.
    Between(Box<Tree>, Box<Tree>),
}

/// Whether an operand adds or multiplies, or else subtracts or divides.
#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Direct,
    Inverse,
}

/// A name, or one of its derivatives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: String,
    pub order: usize,
}

impl Symbol {
    pub fn new(name: &str, order: usize) -> Self {
        Self { name: name.to_owned(), order }
    }
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}", self.name, "'".repeat(self.order))
    }
}

impl Tree {
    pub fn is_name(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Symbol(symbol) if symbol.order == 0 && symbol.name == name)
    }

    pub fn is_set(&self) -> bool {
        matches!(self.kind, Kind::Around(..) | Kind::Between(..))
    }

    /// Each derivative in it, with its span.
    pub fn derivatives(&self) -> Vec<(&Symbol, &Range<usize>)> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(Self { kind, span }) = waiting.pop() {
            match kind {
                Kind::Number(_) => {}
                Kind::Symbol(symbol) => found.push((symbol, span)),
                Kind::Applied(symbol, arguments) => {
                    found.push((symbol, span));
                    waiting.extend(arguments.iter().rev());
                }
                Kind::Sum(terms) => waiting.extend(terms.iter().rev().map(|(_, term)| term)),
                Kind::Product(factors) => waiting.extend(factors.iter().rev().map(|(.., factor)| factor)),
                Kind::Negation(operand) => waiting.push(operand),
                Kind::Power(a, b) | Kind::Around(a, b) | Kind::Between(a, b) => waiting.extend([&**b, &**a]),
            }
        }
        found.retain(|(symbol, _)| symbol.order > 0);
        found
    }
}

pub struct Parser<'s> {
    source: &'s Arc<Source>,
    names: &'s Names,
    words: Vec<Word>,
    next: usize,
    nesting: usize,
}

type Parsed<T> = Result<T, Diagnostic>;

impl<'s> Parser<'s> {
    /// The equations of a problem, and its names.
    pub fn problem(source: &Arc<Source>) -> Parsed<(Vec<Equation>, Names)> {
        let names = notation::names(source)?;
        let equations = Parser::new(source, &names)?.equations()?;
        Ok((equations, names))
    }

    pub fn new(source: &'s Arc<Source>, names: &'s Names) -> Parsed<Self> {
        let words = notation::plain_words(source, names)?;
        ambiguity::check(source, &words, names)?;
        Ok(Self { source, names, words, next: 0, nesting: 0 })
    }

    pub fn expression(mut self) -> Parsed<Tree> {
        let tree = self.sum()?;
        self.expect(Token::End, "an operator").map(|()| tree)
    }

    /// A list of expressions, each with the name before its `=`, or else with its own text.
    pub fn quantities(mut self) -> Parsed<Vec<(String, Tree)>> {
        let mut quantities = Vec::new();
        loop {
            let is_named = self.peek() == Token::Name && self.ahead(1).token == Token::Equals;
            let first = self.next;
            self.next += if is_named { 2 } else { 0 };
            let tree = self.sum()?;
            let name = match &tree.kind {
                _ if is_named => self.words[first].text.clone(),
                Kind::Symbol(symbol) => symbol.to_string(),
                _ => self.source.text[self.span_since(first)].split_whitespace().collect::<Vec<_>>().join(" "),
            };
            quantities.push((name, tree));
            if !self.take(Token::Separator) {
                return self.expect(Token::End, "an operator or `,`").map(|()| quantities);
            }
        }
    }

    fn equations(mut self) -> Parsed<Vec<Equation>> {
        let mut equations = Vec::new();
        while self.peek() != Token::End {
            let follows_line = self.next > 0 && self.last().token == Token::Break && !equations.is_empty();
            if self.take(Token::Separator) || self.take(Token::Break) {
                continue;
            } else if self.peek().is_operator() && follows_line {
                let message = "this could go on with the part before it, or start a new one";
                return Err(self.fault(message).note("to go on in the next line, end a line with the operator"));
            }
            let left = self.sum()?;
            self.expect(Token::Equals, "`=`")?;
            equations.push(Equation { left, right: self.sum()? });
            if self.peek() == Token::Equals {
                return Err(self.fault("a part has only one `=`").note("write `x(0) = 1; y(0) = 1`"));
            } else if !self.peek().ends_part() {
                return Err(self.fault("expected an operator such as `*`, or `;` or a new line"));
            }
        }
        Ok(equations)
    }

    fn ahead(&self, count: usize) -> &Word {
        self.words.get(self.next + count).unwrap_or(&NOTHING)
    }

    fn peek(&self) -> Token {
        self.ahead(0).token
    }

    fn last(&self) -> &Word {
        &self.words[self.next - 1]
    }

    fn take(&mut self, token: Token) -> bool {
        if self.peek() != token {
            return false;
        }
        self.next = (self.next + 1).min(self.words.len() - 1);
        true
    }

    fn expect(&mut self, token: Token, what: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { Err(self.fault(format!("expected {what}"))) }
    }

    fn fault(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.source, self.ahead(0).span.clone(), message)
    }

    /// From the word at `first` to the last one taken.
    fn span_since(&self, first: usize) -> Range<usize> {
        self.words[first].span.start..self.last().span.end
    }

    fn since(&self, first: usize, kind: Kind) -> Tree {
        Tree { kind, span: self.span_since(first) }
    }

    fn sum(&mut self) -> Parsed<Tree> {
        let (first, mut terms) = (self.next, vec![(Sense::Direct, self.product()?)]);
        while self.take(Token::Plus) || self.take(Token::Minus) {
            let sense = if self.last().token == Token::Plus { Sense::Direct } else { Sense::Inverse };
            terms.push((sense, self.product()?));
        }
        let sum = if terms.len() == 1 { terms.remove(0).1 } else { self.since(first, Kind::Sum(terms)) };
        if !self.take(Token::PlusMinus) {
            return Ok(sum);
        }
        let (span, radius) = (self.last().span.clone(), self.product()?);
        if self.peek().is_operator() {
            let message = "after a plus or minus, this could belong to the centre or to the radius";
            return Err(self.fault(message).note("write `a + b ± r` or `a ± (r + s)`"));
        }
        Ok(Tree { kind: Kind::Around(sum.into(), radius.into()), span })
    }

    /// Whether a factor follows with no sign, as in `2x`, `(a)(b)` and `k x`.
    fn has_bare_factor(&self) -> bool {
        matches!(self.peek(), Token::Name | Token::Open | Token::Root)
    }

    fn product(&mut self) -> Parsed<Tree> {
        let (first, mut factors, mut sense) = (self.next, Vec::new(), Sense::Direct);
        loop {
            let (start, factor) = (self.next - usize::from(sense == Sense::Inverse), self.signed()?);
            factors.push((sense, self.span_since(start), factor));
            if self.has_bare_factor() && sense == Sense::Inverse {
                let message = "expected an operator: this could be a factor of the divisor or of the whole fraction";
                return Err(self.fault(message).note("write `1/(2*x)` or `1/2 * x`"));
            }
            sense = if self.take(Token::Over) {
                Sense::Inverse
            } else if self.take(Token::Times) || self.has_bare_factor() {
                Sense::Direct
            } else if factors.len() == 1 {
                return Ok(factors.remove(0).2);
            } else {
                return Ok(self.since(first, Kind::Product(factors)));
            };
        }
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Tree>) -> Parsed<Tree> {
        if self.nesting == MAX_NESTING {
            return Err(self
                .fault(format!("this is nested more than {MAX_NESTING} deep; give a part of it a name"))
                .of_kind(DiagnosticKind::Limit));
        }
        self.nesting += 1;
        let tree = crate::guard::deep(|| read(self));
        self.nesting -= 1;
        tree
    }

    fn signed(&mut self) -> Parsed<Tree> {
        self.nested(|parser| {
            let first = parser.next;
            if parser.take(Token::Minus) {
                let operand = parser.signed()?;
                Ok(parser.since(first, Kind::Negation(operand.into())))
            } else if parser.take(Token::Plus) {
                parser.signed()
            } else {
                parser.power()
            }
        })
    }

    fn power(&mut self) -> Parsed<Tree> {
        let (first, base) = (self.next, self.atom()?);
        if !matches!(self.peek(), Token::Power | Token::Superscript) {
            return Ok(base);
        }
        let before = self.words[..first].iter().rfind(|word| !matches!(word.token, Token::Plus | Token::Minus));
        if before.is_some_and(|word| word.text == "^") {
            // MATLAB and spreadsheets go from the left, and mathematics from the right. `**` is always from the right.
            let message = "a power of a power could be taken from the left or from the right";
            return Err(self.fault(message).note("write `(a^b)^c` or `a^(b^c)`"));
        }
        let exponent = if self.take(Token::Power) { self.signed()? } else { self.number() };
        Ok(self.since(first, Kind::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Parsed<Tree> {
        let first = self.next;
        match self.peek() {
            Token::Number => Ok(self.number()),
            Token::Root => self.root(),
            Token::Name if self.names.is_function(&self.ahead(0).text) => self.call(),
            Token::Name => self.named(),
            Token::Open => match <[Tree; 2]>::try_from(self.bracketed()?) {
                Ok([low, high]) if self.last().text == "]" => {
                    Ok(self.since(first, Kind::Between(low.into(), high.into())))
                }
                Err(mut items) if items.len() == 1 => Ok(items.remove(0)),
                _ => Err(Diagnostic::at(self.source, self.span_since(first), "a list cannot stand here").note(
                    "each variable has an equation and an initial value of its own; an interval is `[0.9, 1.1]`",
                )),
            },
            Token::PlusMinus => Err(self
                .fault("this reads as \"plus or minus\", and has no centre")
                .note("for all the values between, write `0 ± 0.1`; to subtract, write `-` alone")),
            _ => Err(self.fault("expected a number, a name or `(`")),
        }
    }

    fn named(&mut self) -> Parsed<Tree> {
        let (first, name) = (self.next, self.ahead(0).text.clone());
        self.next += 1;
        let symbol = Symbol { name, order: if self.take(Token::Primes) { self.last().text.len() } else { 0 } };
        // Where square brackets apply, round ones after a space can only multiply.
        let is_factor = self.names.has_square_calls && self.ahead(0).text == "(" && !self.last().touches(self.ahead(0));
        let is_applied = self.peek() == Token::Open && !is_factor;
        let kind = if is_applied { Kind::Applied(symbol, self.bracketed()?) } else { Kind::Symbol(symbol) };
        Ok(self.since(first, kind))
    }

    /// `sin(x)` or `sin^2(x)`.
    fn call(&mut self) -> Parsed<Tree> {
        let (first, name) = (self.next, self.ahead(0).text.clone());
        self.next += 1;
        let mut exponent = None;
        if self.take(Token::Power) || self.peek() == Token::Superscript {
            if !self.ahead(0).text.nfkc().all(|c| c.is_ascii_digit()) || self.peek() == Token::End {
                let advice =
                    format!("write `{name}(x)^n`, `1/{name}(x)`, or the inverse by its name, such as `atan(x)`");
                return Err(self.fault("this could be a power of the value, or the inverse function").note(advice));
            }
            exponent = Some(self.number());
        }
        if self.peek() != Token::Open {
            let message = format!("the function `{name}` needs its argument in brackets");
            return Err(Diagnostic::at(self.source, self.span_since(first), message).note(format!("write `{name}(x)`")));
        }
        let arguments = self.bracketed()?;
        let call = self.since(first, Kind::Applied(Symbol { name, order: 0 }, arguments));
        Ok(exponent.into_iter().fold(call, |call, count| self.since(first, Kind::Power(call.into(), count.into()))))
    }

    fn root(&mut self) -> Parsed<Tree> {
        let first = self.next;
        self.next += 1;
        let (is_bare, operand) = (self.peek() != Token::Open, self.nested(Self::atom)?);
        if is_bare && (self.has_bare_factor() || matches!(self.peek(), Token::Power | Token::Superscript)) {
            return Err(self.fault("this could be under the root or after it").note("write `√(2*x)` or `√(2) * x`"));
        }
        Ok(self.since(first, Kind::Applied(Symbol::new(ROOT, 0), vec![operand])))
    }

    /// Takes a word as a number, with plain digits and signs.
    fn number(&mut self) -> Tree {
        self.next += 1;
        self.since(self.next - 1, Kind::Number(self.last().text.nfkc().collect::<String>().replace(['−', '–'], "-")))
    }

    /// Takes an opening bracket, and the items up to the closing one.
    fn bracketed(&mut self) -> Parsed<Vec<Tree>> {
        let closer = self.ahead(0).closer();
        self.next += 1;
        let mut items = vec![self.sum()?];
        while self.take(Token::Comma) {
            items.push(self.sum()?);
        }
        if self.ahead(0).text != closer || !self.take(Token::Close) {
            return Err(self.fault(format!("expected `{closer}`")));
        }
        Ok(items)
    }
}
