//! Characters beyond ASCII: which spell the same name, and which could make a text read differently from what is checked.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// What word processors make of `'`.
pub const APOSTROPHES: [char; 3] = ['’', '‘', '′'];

/// The one spelling of a name: accents composed, and apostrophes straight.
pub fn canonical(name: &str) -> String {
    name.replace(APOSTROPHES, "'").nfc().collect()
}

fn changes_direction(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Unicode's default-ignorable characters, some of which count as letters or accents.
fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}'
    ) || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
        || matches!(c, '\u{ffa0}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}' | '\u{e0000}'..='\u{e0fff}')
}

/// Between two such letters, an editor shows `a - b` as `b - a`.
fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefe}')
        || matches!(c, '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// The offset of the first character of a word that may not be in a name.
pub fn misfit_in_name(word: &str) -> Option<usize> {
    let fits = |offset: usize, c: char| {
        let is_letter = c.is_alphanumeric() || offset > 0 && is_combining_mark(c);
        c.is_ascii() || APOSTROPHES.contains(&c) || is_letter && !is_invisible(c) && !is_right_to_left(c)
    };
    word.char_indices().find(|&(offset, c)| !fits(offset, c)).map(|(offset, _)| offset)
}

/// Whether an editor or terminal might show the rest of a comment as code, or hide the code before it.
pub fn escapes_comment(c: char) -> bool {
    changes_direction(c) || matches!(c, '\u{2028}' | '\u{2029}') || c.is_control() && c != '\t' && c != '\r'
}

/// Why a character is refused, and what to do about it.
pub fn complaint(c: char) -> String {
    let code = format!("U+{:04X}", u32::from(c));
    match c {
        '\u{fffd}' => "this is not valid UTF-8; save the file as UTF-8".to_owned(),
        _ if changes_direction(c) => format!("the invisible character {code} changes the direction of text; remove it"),
        _ if escapes_comment(c) => {
            format!("the control character {code} can make text look different from what it is; remove it")
        }
        _ if is_invisible(c) => format!("there is an invisible character {code} here; remove it"),
        _ if is_right_to_left(c) => {
            format!("the right-to-left character {code} would reorder a formula on screen; use another")
        }
        '‐'..='―' => format!("`{c}` ({code}) is a dash; for minus, write `-`"),
        '×' | '·' | '⋅' | '∗' => format!("`{c}` has no meaning here; for a product, write `*`"),
        '^' => "`^` has no meaning here; for a power, write `**`".to_owned(),
        _ => format!("the character `{}` has no meaning here; remove it", c.escape_debug()),
    }
}
