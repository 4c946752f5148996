//! The many ways to write a derivative or a set, each brought to one: `x'`, `±` and `= [a, b]`.

use std::{ops::Range, sync::Arc};

use unicode_normalization::UnicodeNormalization;

use super::{
    Names,
    words::{NOTHING, Token, Token::*, Word, significant},
};
use crate::{
    driver::{Diagnostic, Source},
    solve::functions,
};

const USUAL_TIME: &str = "t";
/// The most words in `diff(…)`.
const LONGEST_CALL: usize = 40;

/// A derivative in some notation.
struct Derivative {
    name: String,
    order: usize,
    /// The independent variable, where the notation names it.
    by: Option<String>,
    /// In words.
    length: usize,
}

/// The names of a problem.
pub fn names(source: &Arc<Source>) -> Result<Names, Diagnostic> {
    let (words, mut names) = (significant(&source.text), Names::default());
    names.learn(&words);
    let (words, mut times) = with_primes(&words, &names);
    names.learn(&words);
    names.accented = names.mentioned.iter().filter(|name| is_accented(name, &names)).cloned().collect();
    let words = without_dots(words, &names);
    names.learn(&words);

    let is_free = |name: &str| !names.is_own(name) && functions::constant(name, &names).is_none();
    let calls = words.windows(4).filter(|run| starts(run, &[Primes, Open, Name, Close]) && is_free(&run[2].text));
    times.extend(calls.map(|run| (run[2].text.clone(), run[2].span.clone())));
    names.time = times.first().map_or(USUAL_TIME, |(time, _)| time).to_owned();
    match times.into_iter().find(|(time, _)| *time != names.time) {
        Some((other, span)) => Err(other_time(source, span, &other, &names)),
        None => Ok(names),
    }
}

/// The words of a text in the one notation.
pub fn plain_words(source: &Arc<Source>, names: &Names) -> Result<Vec<Word>, Diagnostic> {
    let (words, times) = with_primes(&significant(&source.text), names);
    match times.into_iter().find(|(time, _)| *time != names.time) {
        Some((other, span)) => Err(other_time(source, span, &other, names)),
        None => Ok(with_set_signs(&without_dots(words, names), names)),
    }
}

fn other_time(source: &Arc<Source>, span: Range<usize>, other: &str, names: &Names) -> Diagnostic {
    Diagnostic::at(source, span, format!("the independent variable is `{}`, but here it is `{other}`", names.time))
        .note("all derivatives must be by one variable; a constant needs a definition, as in `a = 1`")
}

fn starts(words: &[Word], tokens: &[Token]) -> bool {
    words.len() >= tokens.len() && words.iter().zip(tokens).all(|(word, token)| word.token == *token)
}

fn primed(name: String, order: usize, span: Range<usize>) -> [Word; 2] {
    let primes = Word { token: Primes, text: "'".repeat(order), span: span.end..span.end };
    [Word { token: Name, text: name, span }, primes]
}

/// Rewrites `dx/dt` and `diff(x(t), t)`, and gives the independent variables that those name.
fn with_primes(words: &[Word], names: &Names) -> (Vec<Word>, Vec<(String, Range<usize>)>) {
    let (mut done, mut times, mut rest) = (Vec::<Word>::new(), Vec::new(), words);
    while let [word, others @ ..] = rest {
        let starts_part = done.last().is_none_or(|last| last.token.ends_part());
        let found = if let Some(fraction) = fraction(rest, starts_part, names).or_else(|| operator(rest, names)) {
            done.extend_from_slice(&rest[..fraction.length]);
            rest = &rest[fraction.length..];
            Some(fraction)
        } else {
            done.push(word.clone());
            rest = others;
            // Looking back from the bracket finds an inner call before the outer.
            let lengths = 4..=LONGEST_CALL.min(done.len());
            lengths.filter(|_| word.token == Close).find_map(|length| call(&done[done.len() - length..], names))
        };
        if let Some(Derivative { name, order, by, length }) = found {
            let span = done[done.len() - length].span.start..done[done.len() - 1].span.end;
            done.truncate(done.len() - length);
            done.extend(primed(name, order, span.clone()));
            times.extend(by.map(|by| (by, span)));
        }
    }
    (done, times)
}

/// The order that digits give. Two digits are plenty, and keep the primes few.
fn order(digits: &str) -> Option<usize> {
    digits.nfkc().collect::<String>().parse().ok().filter(|order| (1..100).contains(order))
}

/// `^2` or `²` at the start, and its length in words.
fn exponent(words: &[Word]) -> Option<(usize, usize)> {
    match words {
        [raised, ..] if raised.token == Superscript => Some((order(&raised.text)?, 1)),
        [caret, number, ..] if caret.token == Power => Some((order(&number.text)?, 2)),
        _ => None,
    }
}

/// `dx/dt`, `dx(t)/dt`, `d2x/dt2` or `d^2x/dt^2` at the start, unless it is a quotient of the problem's own names.
fn fraction(words: &[Word], starts_part: bool, names: &Names) -> Option<Derivative> {
    let at = |index: usize| words.get(index).unwrap_or(&NOTHING);
    let differential = |index: usize| at(index).text.strip_prefix('d').filter(|_| at(index).token == Name);
    let head = differential(0)?;
    let (name, count, mut next) = if head.is_empty() {
        let (count, length) = exponent(&words[1..]).filter(|(_, length)| at(1 + length).token == Name)?;
        (&*at(1 + length).text, count, 2 + length)
    } else {
        let name = head.trim_start_matches(|c: char| c.is_ascii_digit());
        (name, if name == head { 1 } else { order(&head[..head.len() - name.len()])? }, 1)
    };
    let argument = starts(&words[next..], &[Open, Name, Close]).then(|| &*at(next + 1).text);
    next += if argument.is_some() { 3 } else { 0 };
    let foot = differential(next + 1).filter(|_| at(next).token == Over)?;
    let (by, length) = match exponent(&words[next + 2..]) {
        Some((below, length)) => (Some(foot).filter(|_| below == count)?, next + 2 + length),
        None if count == 1 => (foot, next + 2),
        None => (foot.strip_suffix(&count.to_string())?, next + 2),
    };
    let is_name = |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let [has_head, has_foot] = [0, next + 1].map(|index| names.is_own(&at(index).text));
    let is_likely = !(has_head && has_foot) && (names.is_own(name) || !has_head && by.chars().count() == 1);
    let is_left_side = starts_part && at(length).token == Equals;
    (is_name(name) && is_name(by) && argument.is_none_or(|it| it == by) && (is_left_side || is_likely))
        .then(|| Derivative { name: name.to_owned(), order: count, by: Some(by.to_owned()), length })
}

/// `d/dt x`, `d/dt(x)` or `d/dt(x(t))` at the start.
fn operator(words: &[Word], names: &Names) -> Option<Derivative> {
    let [head, over, foot, rest @ ..] = words else { return None };
    let by = foot.text.strip_prefix('d').filter(|by| !by.is_empty() && head.text == "d" && over.token == Over)?;
    let (name, length) = match rest {
        [name, ..] if name.token == Name => (name, 4),
        _ if starts(rest, &[Open, Name, Close]) => (&rest[1], 6),
        _ if starts(rest, &[Open, Name, Open, Name, Close, Close]) && rest[3].text == by => (&rest[1], 9),
        _ => return None,
    };
    (names.given.contains(&name.text) && !names.is_own(&foot.text)).then(|| Derivative {
        name: name.text.clone(),
        order: 1,
        by: Some(by.to_owned()),
        length,
    })
}

/// All the words as `diff(x(t), t, 2)`, `diff(x, t$2)`, `diff(x, t, t)`, `D[x[t], {t, 2}]` or `D(x)`.
fn call(words: &[Word], names: &Names) -> Option<Derivative> {
    let [head, open, name, rest @ .., close] = words else { return None };
    let is_call = matches!(&*head.text, "diff" | "Diff" | "D" | "Derivative" | "sp.diff" | "sympy.diff");
    if !is_call || names.is_own(&head.text) || open.token != Open || name.token != Name || open.closer() != close.text {
        return None;
    }
    let (before, rest) = if starts(rest, &[Primes]) { (rest[0].text.len(), &rest[1..]) } else { (0, rest) };
    let (mut by, rest) =
        if starts(rest, &[Open, Name, Close]) { (Some(&rest[1].text), &rest[3..]) } else { (None, rest) };
    let mut groups = rest.split(|word| word.token == Comma || word.text == "$");
    groups.next().filter(|first| first.is_empty())?;
    let mut counts = Vec::new();
    for group in groups {
        match group {
            [time] | [_, time] if time.token == Name && (group.len() == 1 || group[0].token == Open) => {
                (**by.get_or_insert(&time.text) == time.text).then(|| counts.push(1))?;
            }
            [count] | [count, Word { token: Close, .. }] => {
                counts.pop();
                counts.push(order(&count.text)?);
            }
            _ => return None,
        }
    }
    let order = before + counts.iter().sum::<usize>().max(1);
    (order < 100).then(|| Derivative { name: name.text.clone(), order, by: by.cloned(), length: words.len() })
}

/// The name under the dots of `ẋ` or `ẍ`, and their number. They are on the first letter, or on a name that occurs.
fn dotted(text: &str, names: &Names) -> Option<(String, usize)> {
    let mut letters: Vec<char> = Some(text).filter(|text| !text.is_ascii())?.nfd().collect();
    let place = letters.iter().position(|c| matches!(c, '\u{307}' | '\u{308}'))?;
    let order = if letters.remove(place) == '\u{307}' { 1 } else { 2 };
    let name: String = letters.into_iter().nfc().collect();
    (place == 1 || names.has(&name)).then_some((name, order))
}

/// Whether the problem treats a word such as `ä` as a name of its own: it has primes, or it is defined while `a` is not
/// there or has no need of an equation.
fn is_accented(text: &str, names: &Names) -> bool {
    let Some((plain, _)) = dotted(text, names) else { return false };
    let is_settled = names.explicit.contains(&plain) || names.defined.contains(&plain) || plain == USUAL_TIME;
    let is_defined = names.defined.contains(text) || names.given.contains(text) && !names.given.contains(&plain);
    names.variables.contains(text) || is_defined && (is_settled || !names.has(&plain))
}

fn without_dots(words: Vec<Word>, names: &Names) -> Vec<Word> {
    let rewritten = |word: Word| match dotted(&word.text, names) {
        Some((name, order)) if word.token == Name && !names.accented.contains(&word.text) => {
            primed(name, order, word.span).to_vec()
        }
        _ => vec![word],
    };
    words.into_iter().flat_map(rewritten).collect()
}

/// Rewrites `+-` and `+/-`, and `in` or `∈` before an interval.
fn with_set_signs(words: &[Word], names: &Names) -> Vec<Word> {
    let (mut done, mut index) = (Vec::new(), 0);
    while let Some(word) = words.get(index) {
        let spells = |tokens: &[Token]| {
            let rest = &words[index..];
            starts(rest, tokens) && rest[..tokens.len()].windows(2).all(|pair| pair[0].touches(&pair[1]))
        };
        let follows_operand = index > 0 && words[index - 1].token.ends_operand();
        let (token, length) = if spells(&[Plus, Over, Minus]) {
            (PlusMinus, 3)
        } else if spells(&[Plus, Minus]) && !is_signed_term(words, index, names) {
            (PlusMinus, 2)
        } else if matches!(&*word.text, "in" | "∈") && follows_operand && words[index + 1].text == "[" {
            (Equals, 1)
        } else {
            (word.token, 1)
        };
        done.push(Word { token, text: word.text.clone(), span: word.span.start..words[index + length - 1].span.end });
        index += length;
    }
    done
}

/// Whether two signs start a term, as programs write `y+-2*x` for a negative factor.
pub fn is_signed_term(words: &[Word], index: usize, names: &Names) -> bool {
    let mut term = words[index + 2..]
        .iter()
        .take_while(|word| !matches!(word.token, Plus | Minus | Close) && !word.token.ends_part());
    index > 0
        && words[index - 1].token.ends_operand()
        && words[index + 1].touches(&words[index + 2])
        && term.any(|word| names.varies(&word.text))
}
