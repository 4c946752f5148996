//! What the names of a problem are for, as far as that decides how its words are read.

use std::collections::HashSet;

use super::words::{Token::*, Word};
use crate::solve::functions;

#[derive(Clone, Default)]
pub struct Names {
    /// The independent variable.
    pub time: String,
    /// Those with `name = …`.
    pub(super) defined: HashSet<String>,
    /// Those with `name' = …`, in any notation but dots.
    pub(super) explicit: HashSet<String>,
    /// Those with `name(…) = …`.
    pub(super) given: HashSet<String>,
    /// Those with a derivative.
    pub(super) variables: HashSet<String>,
    /// Those with a dot or two on a letter that mean no derivative, such as `ä`.
    pub(super) accented: HashSet<String>,
    pub(super) mentioned: HashSet<String>,
    /// Whether there is an `x'[t]`, as in Mathematica.
    pub has_square_calls: bool,
}

fn is_call(name: &str) -> bool {
    functions::exists(name) || name == "diff"
}

/// Whether the words are one pair of brackets with no list in it.
fn is_one_argument(words: &[Word]) -> bool {
    let mut depth = 0;
    let first_end = words.iter().position(|word| {
        depth += i32::from(word.token == Open) - i32::from(word.token == Close);
        depth == 0 || depth == 1 && word.token == Comma
    });
    words.len() > 1 && first_end == Some(words.len() - 1)
}

impl Names {
    /// Adds what these words show.
    pub(super) fn learn(&mut self, words: &[Word]) {
        for part in words.split(|word| word.token.ends_part()) {
            let Some(equals) = part.iter().position(|word| word.token == Equals) else { continue };
            let (set, name) = match &part[..equals] {
                [name] => (&mut self.defined, name),
                [name, primes] if primes.token == Primes => (&mut self.explicit, name),
                [name, primes, _, time, _] if primes.token == Primes && time.text == "t" => (&mut self.explicit, name),
                [name, argument @ ..] if is_one_argument(argument) && !is_call(&name.text) => (&mut self.given, name),
                _ => continue,
            };
            set.insert(name.text.clone());
        }
        for pair in words.windows(2) {
            let [name, next] = [&pair[0], &pair[1]];
            // The `e` of `e^x` does not make `2e-3` look like a product.
            if name.token == Name && !(name.text == "e" && next.token == Power) {
                self.mentioned.insert(name.text.clone());
            }
            if name.token == Name && next.token == Primes {
                self.variables.insert(name.text.clone());
            }
            self.has_square_calls |= name.token == Primes && next.text == "[";
        }
    }

    /// Whether the problem gives the name a meaning.
    pub(super) fn is_own(&self, name: &str) -> bool {
        [&self.defined, &self.given, &self.variables].iter().any(|set| set.contains(name)) || name == self.time
    }

    /// Whether the name occurs.
    pub(super) fn has(&self, name: &str) -> bool {
        self.mentioned.contains(name) || self.is_own(name)
    }

    /// Whether the name stands for something that changes.
    pub(super) fn varies(&self, name: &str) -> bool {
        self.variables.contains(name) || name == self.time
    }

    pub(super) fn is_function(&self, name: &str) -> bool {
        functions::exists(name) && !self.is_own(name)
    }
}
