//! Puts the parser's complaints into words.

use super::Span;
use super::token::Token;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    /// Whether more text could mend it.
    pub is_at_end: bool,
    /// Whether wider bounds could.
    pub is_past_bounds: bool,
}

impl SyntaxError {
    pub(super) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span, is_at_end: false, is_past_bounds: false }
    }
}

const ATOM_STARTS: &[&str] = &["name", "numeral", "type variable", "_", "(", "case"];
const PREFIXES: &[&str] = &["all", "allnc", "ex", "exnc", "[", "let", "if", "not", "-"];
const COMPARISONS: &[&str] = &["=", "!=", "<", "<=", ">", ">=", "==="];
const TERM_OPERATORS: &[&str] = &["::", ":+:", "+", "-", "*", "/", "#", "**", "=>", "@"];
const CONNECTIVES: &[&str] = &["<->", "->", "or", "&"];
/// These fit almost anywhere, so they are no hint.
const UNNAMED: &[&str] = &["try", "repeat", "first", "list", "field", "?"];
const MAX_QUOTED: usize = 40;

/// The terminals that the parser would have accepted, by their names in the grammar.
pub struct Expected<'a>(Vec<&'a str>);

impl<'a> Expected<'a> {
    pub fn new(terminals: &'a [String]) -> Self {
        Self(terminals.iter().map(|terminal| terminal.trim_matches('"')).filter(|it| !UNNAMED.contains(it)).collect())
    }

    fn has(&self, terminal: &str) -> bool {
        self.0.contains(&terminal)
    }

    /// The message for a token that does not belong where it stands.
    pub fn but_found(&self, token: Token, text: &str) -> String {
        match token {
            Token::Stray => text.chars().map(super::characters::complaint).collect(),
            _ => {
                let cut = text.floor_char_boundary(MAX_QUOTED);
                let ellipsis = if cut < text.len() { "…" } else { "" };
                format!(
                    "expected {}, but found `{}{ellipsis}`{}",
                    self.in_words(),
                    &text[..cut],
                    self.hint(token, text)
                )
            }
        }
    }

    fn hint(&self, token: Token, text: &str) -> &'static str {
        use Token::*;
        let operand_fits = self.has("numeral");
        match token {
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Equivalent if self.has("&") => {
                "; comparisons do not chain, so join them with `&`"
            }
            All | AllNc | Ex | ExNc | OpenBracket | Let | If | Not if operand_fits => {
                "; in this place, what it begins needs parentheses"
            }
            And if self.has("&") => "; conjunction is written `&`",
            Arrow if self.has("=>") => "; function types are written with `=>`",
            FatArrow if self.has("->") => "; `=>` is for types, and `->` for implications and rules",
            Name | Qed => "",
            _ if self.has("name") && !self.has("+") && text.bytes().all(|byte| byte.is_ascii_lowercase()) => {
                ", which is a reserved word"
            }
            _ => "",
        }
    }

    /// Names what is expected by its kind, and leaves out the many ways to prolong what is already complete.
    pub fn in_words(&self) -> String {
        // After a proof `by` one tactic, the parser names only the `_` of a further `calc` step.
        let (kind, covered): (_, &[&[&str]]) = if self.has("theorem") || self.0 == ["_"] {
            return "a declaration, such as `def`, `const` or `theorem`".into();
        } else if self.has(";") && self.has("by") {
            return "`;` to end the tactic".into();
        } else if self.has("**") && self.has("_") && !self.has("numeral") {
            return "an operator, a name or `_`".into();
        } else if self.has("<->") {
            (None, &[ATOM_STARTS, COMPARISONS, TERM_OPERATORS, CONNECTIVES])
        } else if self.has("::") || self.has("=>") {
            (None, &[ATOM_STARTS, TERM_OPERATORS])
        } else if self.has("numeral") {
            (Some("an expression"), &[ATOM_STARTS, PREFIXES])
        } else if self.has("type variable") && self.has("name") {
            (Some("a type"), &[ATOM_STARTS, &["@"]])
        } else if self.has("name") && self.has("{") {
            (Some("a tactic"), &[&["name", "_", "{", "("]])
        } else if self.has("name") {
            (Some("a name"), &[ATOM_STARTS])
        } else {
            (None, &[&["@"]])
        };
        let others = self.0.iter().filter(|terminal| !covered.iter().any(|group| group.contains(terminal)));
        let others = others.map(|&terminal| match terminal {
            "type variable" => "a type variable".into(),
            _ => format!("`{terminal}`"),
        });
        let choices: Vec<String> = kind.map(String::from).into_iter().chain(others).collect();
        match choices.as_slice() {
            [] => "an operator or nothing more".into(),
            [only] => only.clone(),
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }
}
