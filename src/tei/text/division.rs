//! What a hyphen at the end of a line means: that the word goes on, or that it is a compound and keeps it.

use crate::tei::lookup::{is_any, value};
use crate::xml::Node;

/// These have no other use than to divide a word.
const SOFT_DIVIDERS: [char; 2] = ['¬', '\u{ad}'];

/// What marks a word as divided. The last is how Fraktur's hyphen gets typed.
pub const DIVIDERS: [char; 6] = [SOFT_DIVIDERS[0], SOFT_DIVIDERS[1], '-', '‐', '⸗', '='];

/// Whether a break that follows this text may divide a word: it starts a new line after a hyphen, and does not say that
/// a word ends there. A dash after a space divides none.
pub fn may_divide(before: &str, element: Node<'_>) -> bool {
    ends_in_divider(before) && is_any(element, &["lb", "pb", "cb"]) && value(element, "break") != Some("yes")
}

pub fn ends_in_divider(text: &str) -> bool {
    let is_letter = |last: char| last.is_alphabetic() || unicode_normalization::char::is_combining_mark(last);
    text.strip_suffix(DIVIDERS).is_some_and(|before| before.ends_with(is_letter))
}

/// Whether the divider between these texts belongs to the word, as in `Grande-Bretagne` and not in `BRE-TAGNE`.
pub fn is_compound(before: &str, divider: char, next: &str) -> bool {
    next.starts_with(char::is_uppercase)
        && !SOFT_DIVIDERS.contains(&divider)
        && before.ends_with(|last: char| !last.is_whitespace())
        && !before.chars().rev().take(2).all(char::is_uppercase)
}

/// The likeliest reading of a line that ends in a divider, where no markup tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Division {
    /// `Gar-` and `ten`.
    OneWord,
    /// `Nord-` and `Amerika`.
    Compound,
    /// `Ein-` and `und Ausgang`, or anything but a word after the hyphen.
    TwoWords,
}

impl Division {
    pub fn between(line: &str, next: &str) -> Self {
        let mut before = line.chars();
        let divider = before.next_back().unwrap_or_default();
        let is_conjunction = ["und", "oder", "and", "or"].contains(&next.split(' ').next().unwrap_or_default());
        if !next.starts_with(char::is_alphabetic) || is_conjunction && !SOFT_DIVIDERS.contains(&divider) {
            Self::TwoWords
        } else if is_compound(before.as_str(), divider, next) {
            Self::Compound
        } else {
            Self::OneWord
        }
    }
}
