//! Names that a target language accepts: ASCII, distinct, and none of its own words.

use rustc_hash::FxHashSet;

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau \
                     upsilon phi chi psi omega";

#[derive(Clone, Copy)]
pub enum Style {
    /// `euler_map`
    Snake,
    /// `eulerMap`
    Lower,
    /// `EulerMap`
    Upper,
}

/// The names that are taken in some scope.
#[derive(Clone)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn reserving(words: &str) -> Self {
        Self(words.split_whitespace().map(String::from).collect())
    }

    pub fn fresh(&mut self, name: &str, style: Style) -> String {
        let stem = spell(name, style);
        let numbered = (2..)
            .map(|number: usize| format!("{stem}{}{number}", if stem.ends_with(char::is_numeric) { "v" } else { "" }));
        [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| self.0.insert(name.clone()))
            .expect("there are enough numbers")
    }
}

pub fn spell(name: &str, style: Style) -> String {
    let ascii = |c: char| match c {
        'α'..='ω' => GREEK.split_whitespace().nth(c as usize - 'α' as usize).unwrap_or_default().to_owned(),
        '\'' => String::new(),
        _ if c.is_ascii_alphanumeric() || c == '_' => c.to_string(),
        _ => format!("u{:x}", u32::from(c)),
    };
    let mut words: Vec<String> = Vec::new();
    for part in name.chars().map(ascii).collect::<String>().split('_').filter(|part| !part.is_empty()) {
        for (index, c) in part.char_indices() {
            let starts_word = index == 0 || c.is_uppercase() && !part[..index].ends_with(char::is_uppercase);
            match words.last_mut() {
                Some(word) if !starts_word => word.push(c.to_ascii_lowercase()),
                _ => words.push(c.to_ascii_lowercase().into()),
            }
        }
    }
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "x".to_owned());
    }
    let capital = |word: &String| word[..1].to_uppercase() + &word[1..];
    match style {
        Style::Snake => words.join("_"),
        Style::Lower => words[0].clone() + &words[1..].iter().map(capital).collect::<String>(),
        Style::Upper => words.iter().map(capital).collect(),
    }
}
