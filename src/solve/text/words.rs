//! The words and signs of a problem.

use std::ops::Range;

use logos::Logos;

use crate::syntax::canonical;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[^\S\n\u{85}\u{2028}\u{2029}]+")]
#[logos(subpattern letter = r"[A-Za-z_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f}\u{370}-\u{52f}\u{1e00}-\u{1eff}]")]
pub enum Token {
    #[regex(r"(#|//)[^\n\u{85}\u{2028}\u{2029}]*", allow_greedy = true)]
    Comment,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−–]?[0-9]+)?")]
    Number,
    #[regex(r"(?&letter)((?&letter)|[0-9\u{300}-\u{36f}₀-₉])*")]
    #[regex(r"(np|numpy|jnp|math|Math|mp|mpmath|sp|sympy)\.[A-Za-z][0-9A-Za-z]*")]
    Name,
    #[regex(r#"['’‘′″”"]+"#)]
    Primes,
    #[regex(r"⁻?[⁰¹²³⁴-⁹]+")]
    Superscript,
    #[token("+")]
    Plus,
    #[regex(r"[-−–]")]
    Minus,
    #[token("±")]
    PlusMinus,
    #[regex(r"[*×·⋅]")]
    Times,
    #[token("/")]
    Over,
    #[regex(r"\^|\*\*")]
    Power,
    #[token("√")]
    Root,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r"==?|:=")]
    Equals,
    #[regex(r"[;,]")]
    Separator,
    #[regex(r"[\n\u{85}\u{2028}\u{2029}]")]
    Break,
    /// A `,` inside brackets.
    Comma,
    /// A character that has no meaning of its own.
    Stray,
    End,
}

impl Token {
    pub fn is_operator(self) -> bool {
        matches!(self, Self::Plus | Self::Minus | Self::PlusMinus | Self::Times | Self::Over | Self::Power)
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Number | Self::Name | Self::Primes | Self::Superscript | Self::Close)
    }

    pub fn ends_part(self) -> bool {
        matches!(self, Self::Separator | Self::Break | Self::End)
    }
}

#[derive(Clone)]
pub struct Word {
    pub token: Token,
    /// A name has its one spelling, and primes are one `'` each.
    pub text: String,
    pub span: Range<usize>,
}

/// What lies beyond the words.
pub static NOTHING: Word = Word { token: Token::End, text: String::new(), span: usize::MAX..usize::MAX };

impl Word {
    pub fn touches(&self, next: &Self) -> bool {
        self.span.end == next.span.start
    }

    pub fn is_digits(&self) -> bool {
        self.token == Token::Number && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// The bracket that closes this one.
    pub fn closer(&self) -> &'static str {
        match &*self.text {
            "[" => "]",
            "{" => "}",
            _ => ")",
        }
    }
}

/// All the words, comments included.
pub fn words(text: &str) -> impl Iterator<Item = Word> {
    Token::lexer(text).spanned().map(|(token, span)| {
        let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
        let (token, text) = (token.unwrap_or(Token::Stray), &text[span.clone()]);
        let text = match token {
            Token::Name => canonical(text),
            Token::Primes => text.chars().map(|c| if "″”\"".contains(c) { "''" } else { "'" }).collect(),
            _ => text.to_owned(),
        };
        Word { token, text, span }
    })
}

/// The words that the grammar reads, up to `End`. A line goes on inside brackets and after an operator.
pub fn significant(text: &str) -> Vec<Word> {
    let (mut kept, mut open) = (Vec::<Word>::new(), 0usize);
    for mut word in without_lists(words(text).filter(|word| word.token != Token::Comment).collect()) {
        open = (open + usize::from(word.token == Token::Open)).saturating_sub(usize::from(word.token == Token::Close));
        let goes_on =
            open > 0 || kept.last().is_some_and(|last| last.token.is_operator() || last.token == Token::Equals);
        if open > 0 && word.text == "," {
            word.token = Token::Comma;
        }
        if !(goes_on && word.token == Token::Break) {
            kept.push(word);
        }
    }
    let end = text.trim_end().len();
    kept.push(Word { span: end..end, ..NOTHING.clone() });
    kept
}

/// Braces or square brackets round whole equations only separate them from others.
fn without_lists(mut words: Vec<Word>) -> Vec<Word> {
    // Each open bracket, and whether it holds an equation.
    let mut open = Vec::<(usize, bool)>::new();
    for index in 0..words.len() {
        match words[index].token {
            Token::Open => open.push((index, false)),
            Token::Equals => open.last_mut().into_iter().for_each(|(_, is_list)| *is_list = true),
            Token::Close => {
                let Some((first, true)) = open.pop() else { continue };
                let starts_part =
                    words[..first].last().is_none_or(|word| word.token.ends_part() || word.token == Token::Open);
                if starts_part && words[first].text != "(" && words[first].closer() == words[index].text {
                    (words[first].token, words[index].token) = (Token::Separator, Token::Separator);
                    open.last_mut().into_iter().for_each(|(_, is_list)| *is_list = true);
                }
            }
            _ => {}
        }
    }
    words
}
