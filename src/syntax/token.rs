//! The words of the language.

use logos::Logos;

use super::characters::{APOSTROPHES, escapes_comment, misfit_in_name};

// Unicode's table of letters would make the automaton huge. So a word takes in every character beyond ASCII that has no
// other meaning, and `tokenize` refuses those that are not letters or digits.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(subpattern letter = r"[A-Za-z_]|[^\x00-\x7F\s∀∃→↔∧∨¬≤≥≠⇒−]")]
pub enum Token {
    #[regex(r"(?&letter)((?&letter)|[0-9'])*", priority = 1)]
    Name,
    #[regex(r"'(?&letter)((?&letter)|[0-9'])*")]
    TypeVariable,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Numeral,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    Comment,
    #[token("coinductive")]
    Coinductive,
    #[token("measure")]
    Measure,
    #[token("private")]
    Private,
    /// A character that belongs to no token.
    Stray,
    // These five are names, `[` and `.` until `retag` has seen their place.
    Try,
    Repeat,
    First,
    OpenList,
    FieldDot,
    #[token("import")]
    Import,
    #[token("var")]
    Var,
    #[token("algebra")]
    Algebra,
    #[token("const")]
    Const,
    #[token("def")]
    Def,
    #[token("inductive")]
    Inductive,
    #[token("theorem")]
    Theorem,
    #[token("lemma")]
    Lemma,
    #[token("axiom")]
    Axiom,
    #[token("rule")]
    Rule,
    #[token("notation")]
    Notation,
    #[token("eval")]
    Eval,
    #[token("and")]
    And,
    #[token("proof")]
    Proof,
    #[token("qed")]
    Qed,
    #[token("by")]
    By,
    #[token("at")]
    At,
    #[token("all")]
    #[token("∀")]
    All,
    #[token("allnc")]
    AllNc,
    #[token("ex")]
    #[token("∃")]
    Ex,
    #[token("exnc")]
    ExNc,
    #[token("or")]
    #[token("∨")]
    Or,
    #[token("not")]
    #[token("¬")]
    Not,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("case")]
    Case,
    #[token("of")]
    Of,
    #[token("end")]
    End,
    #[token("let")]
    Let,
    #[token("in")]
    In,
    #[token("<->")]
    #[token("<−>")]
    #[token("↔")]
    Iff,
    #[token("->")]
    #[token("−>")]
    #[token("→")]
    Arrow,
    #[token("&")]
    #[token("∧")]
    Ampersand,
    #[token("=")]
    Equal,
    #[token("!=")]
    #[token("≠")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    #[token("≤")]
    LessEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    #[token("≥")]
    GreaterEqual,
    #[token("===")]
    Equivalent,
    #[token("::")]
    Cons,
    #[token(":+:")]
    Append,
    #[token("+")]
    Plus,
    #[token("-")]
    #[token("−")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("#")]
    Hash,
    #[token("**")]
    Power,
    #[token("=>")]
    #[token("⇒")]
    FatArrow,
    #[token(":=")]
    Define,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("|")]
    Bar,
    #[token("?")]
    Question,
    #[token("@")]
    AtSign,
    #[token("_", priority = 3)]
    Underscore,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
}

impl Token {
    /// Whether this word begins a declaration. None of these can occur inside one.
    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(
            self,
            Import | Var | Algebra | Const | Def | Inductive | Theorem | Lemma | Axiom | Rule | Notation | Eval
        ) || self == Coinductive
    }

    pub fn can_be_private(self) -> bool {
        self.starts_declaration() && !matches!(self, Self::Import | Self::Var | Self::Eval)
    }
}

/// A token between its byte offsets, as the parser takes it.
pub type Lexeme = (u32, Token, u32);

/// Splits a text of less than 4 GB into tokens. Mistakes become tokens that the grammar does not accept.
pub fn tokenize(text: &str) -> impl Iterator<Item = Lexeme> {
    let mut lexer = Token::lexer(text);
    if text.starts_with('\u{feff}') {
        lexer.bump('\u{feff}'.len_utf8());
    }
    lexer.spanned().map(|(token, range)| {
        crate::guard::pulse();
        let at = |token, start: usize, end: usize| (start as u32, token, end as u32);
        let stray = |start: usize| at(Token::Stray, start, text.ceil_char_boundary(start + 1));
        match token {
            Err(()) => stray(range.start),
            Ok(word @ (Token::Name | Token::TypeVariable)) => match misfit_in_name(&text[range.clone()]) {
                Some(offset) => stray(range.start + offset),
                None if text[range.clone()].starts_with(APOSTROPHES) => at(Token::TypeVariable, range.start, range.end),
                None => at(word, range.start, range.end),
            },
            Ok(Token::Comment) if let Some(offset) = text[range.clone()].find(escapes_comment) => {
                stray(range.start + offset)
            }
            Ok(token) => at(token, range.start, range.end),
        }
    })
}
