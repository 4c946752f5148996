//! Words and signs whose meaning depends on their place. None of them is reserved.

use super::{
    build::Source,
    token::{Lexeme, Token},
};

/// Where a token stands, as far as the tokens before it tell.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Tactic,
    /// After a name or a closing bracket, where no lambda can begin.
    Argument,
    Other,
}

/// Tells `try`, `repeat` and `first` from names, a list from a lambda, and the dot of a field from other dots.
pub fn retagged(source: Source, tokens: &[Lexeme]) -> Vec<Lexeme> {
    use Token::*;
    let (mut tokens, mut place) = (tokens.to_vec(), Place::Other);
    let (mut open_ifs, mut open_cases, mut brackets) = (0_usize, 0_usize, Vec::new());
    let (mut is_in_script, mut awaits_dot) = (false, false);
    for index in 0..tokens.len() {
        let (start, token, end) = tokens[index];
        let touches = || {
            tokens[index - 1].2 == start && tokens.get(index + 1).is_some_and(|next| next.0 == end && next.1 == Name)
        };
        let token = match token {
            Name if place == Place::Tactic => match source.text.get(start as usize..end as usize) {
                Some("try") => Try,
                Some("repeat") => Repeat,
                Some("first") => First,
                _ => Name,
            },
            OpenBracket if place == Place::Argument || !is_lambda(&tokens[index + 1..]) => OpenList,
            Dot if place == Place::Argument && !awaits_dot && touches() => FieldDot,
            other => other,
        };
        tokens[index].1 = token;
        place = match token {
            Proof | By | Semicolon | OpenBrace | CloseBrace | Try | Repeat | First => Place::Tactic,
            Then if open_ifs == 0 => Place::Tactic,
            Bar if is_in_script && open_cases == 0 => Place::Tactic,
            OpenParen if place == Place::Tactic => Place::Tactic,
            Name if place == Place::Tactic => Place::Other,
            Name | Numeral | Underscore | CloseParen | End => Place::Argument,
            CloseBracket if brackets.pop() == Some(OpenList) => Place::Argument,
            _ => Place::Other,
        };
        match token {
            If => open_ifs += 1,
            Then => open_ifs = open_ifs.saturating_sub(1),
            Case => open_cases += 1,
            End => open_cases = open_cases.saturating_sub(1),
            OpenBracket | OpenList => brackets.push(token),
            Proof | By | And => is_in_script = token != And,
            All | AllNc | Ex | ExNc | Import => awaits_dot = true,
            Dot => awaits_dot = tokens[0].1 == Import,
            _ => {}
        }
    }
    tokens
}

/// Whether what follows an opening bracket reads as binders and then a body.
fn is_lambda(rest: &[Lexeme]) -> bool {
    use Token::*;
    let mut rest = rest.iter().map(|lexeme| lexeme.1);
    let (mut count, mut depth, mut has_type) = (0, 0, false);
    loop {
        match rest.next() {
            Some(CloseBracket) => break,
            // Only binders have a type outside parentheses.
            Some(Colon) if depth == 0 => return true,
            Some(Colon) => has_type = true,
            Some(OpenParen) => depth += 1,
            Some(CloseParen) => depth -= 1,
            Some(Name | Underscore | Comma) => {}
            Some(TypeVariable | FatArrow | Plus | Star | AtSign) if has_type => {}
            _ => return false,
        }
        count += 1;
    }
    let begins_body = |token| {
        matches!(token, Name | Numeral | Underscore | OpenParen | OpenBracket | Case | Minus | Not)
            || matches!(token, All | AllNc | Ex | ExNc | Let | If)
    };
    count > 0 && rest.next().is_some_and(begins_body)
}
