//! Text that people mean in more than one way. It is refused, since digits for the wrong problem look just as good.

use std::{collections::HashSet, sync::Arc};

use super::{
    Names,
    notation::is_signed_term,
    words::{NOTHING, Token, Token::*, Word, significant, words},
};
use crate::{
    driver::{Diagnostic, Source},
    syntax::{complaint, escapes_comment},
};

/// What is in doubt, and how to write each reading.
type Doubt = (String, String);

fn doubt(message: impl Into<String>, advice: impl Into<String>) -> Option<Doubt> {
    Some((message.into(), advice.into()))
}

/// Refuses doubtful text, and characters without a meaning. `plain` are its words as the grammar reads them.
pub fn check(source: &Arc<Source>, plain: &[Word], names: &Names) -> Result<(), Diagnostic> {
    let refuse = |word: &Word, (message, advice)| Err(Diagnostic::at(source, word.span.clone(), message).note(advice));
    let mut before = NOTHING.clone();
    for word in words(&source.text) {
        if let Some((offset, c)) = word.text.char_indices().find(|&(_, c)| word.token == Comment && escapes_comment(c))
        {
            return Err(Diagnostic::at(source, word.span.start + offset..word.span.start + offset, complaint(c)));
        } else if word.token == Comment && may_divide(&before, &word, names) {
            let sign = if word.text.starts_with('#') { "#" } else { "//" };
            let advice = "for a fraction, write `/`; for a comment, use words or a line of its own";
            return refuse(&word, (format!("`{sign}` could divide or start a comment"), advice.to_owned()));
        }
        before = word;
    }
    let (mut left, mut brackets) = (0, Vec::new());
    for (index, word) in plain.iter().enumerate() {
        let place = Place { words: plain, index, left, bracket: brackets.last().copied(), names };
        let doubts = [Place::in_number, Place::in_signs, Place::in_exponent, Place::in_quotient];
        if let Some(doubt) = doubts.iter().find_map(|doubt| doubt(&place)) {
            return refuse(word, doubt);
        }
        match word.token {
            Stray => return Err(stray(source, word)),
            Open => brackets.push(&*word.text),
            Close => _ = brackets.pop(),
            token if token.ends_part() => left = index + 1,
            _ => {}
        }
    }
    Ok(())
}

fn stray(source: &Arc<Source>, word: &Word) -> Diagnostic {
    let c = word.text.chars().next().unwrap_or_default();
    let message =
        if c.is_ascii_graphic() { format!("the character `{c}` has no meaning in a problem") } else { complaint(c) };
    let advice = match c {
        '|' => Some("an absolute value is not smooth; where the sign of `x` is known, write `x` or `-x`"),
        '<' | '>' | '?' => Some("a right side cannot have cases; solve up to the switch, and start again from there"),
        '.' => Some("write `*`, `/`, `^`, `sin(x)` and `diff(x(t), t)` with no dot"),
        '%' => Some("for a comment, write `#`; for a set, `2 ± 0.02`"),
        '$' | '\\' => Some("write plain text, as in `x'' = -sin(x)/2` or `diff(x(t), t$2) = -x(t)`"),
        _ => None,
    };
    advice.into_iter().fold(Diagnostic::at(source, word.span.clone(), message), Diagnostic::note)
}

/// `//` divides in Julia and Python, and `#` in theories. It may after an operand, unless prose follows.
fn may_divide(before: &Word, comment: &Word, names: &Names) -> bool {
    if !before.token.ends_operand() {
        return false;
    }
    let rest = significant(comment.text.strip_prefix("//").unwrap_or(&comment.text[1..]));
    let is_tight = before.touches(comment) && rest[0].span.start == 0;
    let length = rest.iter().position(|word| word.token.ends_part()).unwrap_or(0);
    // If it divides, the rest of its line may define the divisor.
    let defined: HashSet<&str> = rest.windows(2).filter(|it| it[1].token == Equals).map(|it| &*it[0].text).collect();
    let fits = |word: &Word| match word.token {
        Name => names.has(&word.text) || defined.contains(&*word.text),
        Open => word.text == "(",
        token => !matches!(token, Equals | Stray | PlusMinus | Root),
    };
    match &rest[..length] {
        [first, ..] if is_tight && first.token == Number => true,
        [number] if before.is_digits() && number.is_digits() => true,
        _ if comment.text.starts_with('#') => false,
        [first, ..] if is_tight && (first.token == Name || first.text == "(") => true,
        // The number of an equation.
        [open, number, _] if open.token == Open && number.is_digits() => false,
        divisor => divisor.iter().any(|word| matches!(word.token, Number | Name)) && divisor.iter().all(fits),
    }
}

/// A word among its neighbours.
struct Place<'p> {
    words: &'p [Word],
    index: usize,
    /// Where its equation starts.
    left: usize,
    /// The innermost that is open.
    bracket: Option<&'p str>,
    names: &'p Names,
}

impl Place<'_> {
    fn at(&self, offset: isize) -> &Word {
        let word = self.index.checked_add_signed(offset).and_then(|index| self.words.get(index));
        word.unwrap_or(&NOTHING)
    }

    /// Whether these come next, with no space between them.
    fn spells(&self, tokens: &[Token]) -> bool {
        let fits = |(offset, token): (isize, &Token)| {
            self.at(offset).token == *token && (offset == 0 || self.at(offset - 1).touches(self.at(offset)))
        };
        (0..).zip(tokens).all(fits)
    }

    /// Whether no variable can stand here: in an initial value, or in the end time.
    fn is_constant(&self) -> bool {
        let mut left = self.words[self.left..].iter().filter(|word| word.token != Primes).skip(1);
        let is_initial =
            left.next().is_some_and(|it| it.token == Open) && left.next().is_some_and(|it| it.text != self.names.time);
        is_initial || self.words[self.left].token != Name
    }

    fn in_number(&self) -> Option<Doubt> {
        let [number, next, after] = [0, 1, 2].map(|offset| self.at(offset));
        if number.token != Number {
            None
        } else if self.spells(&[Number, next.token, Number]) && next.text == "," && self.bracket != Some("[") {
            doubt(
                "the comma could be a decimal point, a mark of thousands or the end of a part",
                "write a number as `1.5` or `1000`",
            )
        } else if next.token == Number && !number.touches(next) {
            doubt(
                "two numbers in a row could be one number, a product or a mixed fraction",
                "write `1000`, `2 * 3` or `1 + 1/2`",
            )
        } else if self.spells(&[Number, Primes, Number])
            || self.spells(&[Number, Name]) && next.text.strip_prefix('_').is_some_and(starts_with_digit)
        {
            doubt("the digits of a number cannot be grouped", "write a thousand as `1000` or `1e3`")
        } else if self.spells(&[Number, Open, Number, Close]) && number.text.contains('.') && after.is_digits() {
            doubt(
                "the digits in brackets could repeat, give an uncertainty or be a factor",
                "write a fraction such as `1/6`, one exact value, or `*`",
            )
        } else if self.spells(&[Number, Times, Number]) && next.text == "·" && number.is_digits() && after.is_digits()
        {
            let is_power = matches!(self.at(3).token, Power | Superscript);
            doubt("`·` could be a decimal point or a product", "write `.` or `*`").filter(|_| !is_power)
        } else {
            self.in_power_of_ten()
        }
    }

    /// `2e-3` beside a name `e`, and `2e3` beside `e3`. Nobody writes a factor 1, or subtracts `03`.
    fn in_power_of_ten(&self) -> Option<Doubt> {
        let text = &self.at(0).text;
        let (factor, rest) = text.split_at(text.find(['e', 'E'])?);
        let name = if starts_with_digit(&rest[1..]) { rest } else { &rest[..1] };
        let is_padded = rest[name.len()..].chars().nth(1) == Some('0');
        let can_stand = self.names.has(name) && !(self.names.variables.contains(name) && self.is_constant());
        doubt(
            format!("`{text}` could be a number, or hold the name `{name}`"),
            format!("write `{factor} * 10^{}` or `{factor} * {rest}`", &rest[1..]),
        )
        .filter(|_| can_stand && factor != "1" && !is_padded)
    }

    fn in_signs(&self) -> Option<Doubt> {
        let is_reversed = self.spells(&[Minus, Plus]) && !is_signed_term(self.words, self.index, self.names);
        (is_reversed || self.at(0).text == "∓").then(|| {
            doubt(
                "this reads as \"minus or plus\"",
                "for a set of values, write `1 ± 0.1`; to subtract, write `-` alone",
            )
        })?
    }

    /// `dx/dt` beside names `dx` and `dt`.
    fn in_quotient(&self) -> Option<Doubt> {
        let [before, above, over, below, after] = [-1, 0, 1, 2, 3].map(|offset| self.at(offset));
        let name = above.text.strip_prefix('d').filter(|name| self.names.variables.contains(*name))?;
        let is_alone = matches!(before.token, Equals | Plus | Open)
            && (matches!(after.token, Plus | Minus | Close) || after.token.ends_part());
        (is_alone && over.token == Over && below.text.strip_prefix('d') == Some(&self.names.time)).then(|| {
            doubt(
                "this could be a derivative or a quotient",
                format!("write `{name}'`; for a quotient, choose other names"),
            )
        })?
    }

    /// What follows a bare exponent with no space could belong to it.
    fn in_exponent(&self) -> Option<Doubt> {
        let caret = if matches!(self.at(-1).token, Plus | Minus) { -2 } else { -1 };
        let [base, exponent, next] = [caret - 1, 0, 1].map(|offset| self.at(offset));
        let is_exponential = base.token == Number || base.text == "e";
        let has_factor = self.spells(&[Number, Name]) && (is_exponential || !self.names.variables.contains(&next.text))
            || self.spells(&[Number, Open]) && is_exponential
            || exponent.token == Name && next.token == Name && !self.names.is_function(&next.text);
        if self.at(caret).token != Power {
            None
        } else if self.spells(&[Number, Over]) && exponent.text == "1" && self.at(2).text != "1" {
            doubt("the `/` could belong to the exponent or divide the power", "write `x^(1/2)` or `(x^1)/2`")
        } else if has_factor {
            doubt("what follows could belong to the exponent or be a factor", "write `x^(2*k)` or `x^2 * k`")
        } else {
            None
        }
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
