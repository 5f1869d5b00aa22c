//! Splits text into words and folds them, which drops case and accents. The index, queries and hits all use this.

mod phrase;

use std::ops::Range;
use std::sync::LazyLock;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

pub use phrase::{Pattern, Phrase};

/// A longer word is cut to this many bytes.
const WORD_LIMIT: usize = 255;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Letter,
    /// A character of a script without spaces. Each is a word, so that any run of them is found as a phrase.
    Unspaced,
    /// Belongs to the letter before it.
    Mark,
    Space,
    /// Punctuation, or anything else that ends a word and is not a space.
    Break,
}

#[inline]
fn class(character: char) -> Class {
    match character {
        '\u{80}'.. => class_beyond_ascii(character),
        _ if is_ascii_letter(character as u8) => Class::Letter,
        ' ' | '\t' => Class::Space,
        _ => Class::Break,
    }
}

/// As `u8::is_ascii_alphanumeric`, in one step where that takes three.
#[inline]
fn is_ascii_letter(byte: u8) -> bool {
    const LETTERS: [bool; 256] = {
        let (mut letters, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            letters[byte as usize] = byte.is_ascii_alphanumeric();
            byte += 1;
        }
        letters
    };
    LETTERS[usize::from(byte)]
}

fn class_beyond_ascii(character: char) -> Class {
    match character {
        '\u{200b}' => Class::Space,
        // Dashes and quotation marks.
        '\u{2010}'..='\u{2027}' => Class::Break,
        // Modifier letters that serve as apostrophes, as in elided Greek.
        '\u{2b9}'..='\u{2bd}' => Class::Break,
        'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ʯ' | 'Α'..='ω' | 'Ѐ'..='ҁ' => Class::Letter,
        '\u{ff9e}' | '\u{ff9f}' => Class::Mark,
        _ if is_accent(character) || is_combining_mark(character) => Class::Mark,
        _ if !character.is_alphanumeric() => Class::Break,
        // Thai and Lao, Myanmar, Khmer; ideographs, kana and their kin.
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' => Class::Unspaced,
        '\u{3000}'..='\u{312f}' | '\u{3190}'..='\u{a4cf}' | '\u{f900}'..='\u{faff}' => Class::Unspaced,
        '\u{ff66}'..='\u{ff9d}' | '\u{1b000}'..='\u{1b2ff}' | '\u{20000}'..='\u{3ffff}' => Class::Unspaced,
        _ => Class::Letter,
    }
}

/// Whether a character is of a script that is written without spaces, or is the punctuation of one.
pub fn is_unspaced(character: char) -> bool {
    class(character) == Class::Unspaced || matches!(character, '\u{3001}'..='\u{301f}' | '\u{ff01}'..='\u{ff20}')
}

/// Marks that readers leave out when they type, and characters that do not show. The vowel signs of Indic scripts
/// and the voicing marks of kana make another word, and are kept.
fn is_accent(character: char) -> bool {
    matches!(character,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{20d0}'..='\u{20ff}'
        | '\u{fe20}'..='\u{fe2f}' | '\u{483}'..='\u{489}' | '\u{2de0}'..='\u{2dff}' | '\u{a66f}'..='\u{a672}'
        | '\u{a674}'..='\u{a67d}' | '\u{2cef}'..='\u{2cf1}'
        // Hebrew, Arabic and Syriac points.
        | '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}' | '\u{5c4}' | '\u{5c5}' | '\u{5c7}'
        | '\u{610}'..='\u{61a}' | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}' | '\u{6d6}'..='\u{6dc}'
        | '\u{730}'..='\u{74a}'
        // The half rings with which ʾalif and ʿayn are transliterated.
        | '\u{2be}' | '\u{2bf}'
        // The soft hyphen, joiners and variation selectors.
        | '\u{ad}' | '\u{200c}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{fe00}'..='\u{fe0f}'
        | '\u{e0100}'..='\u{e01ef}')
}

fn push_folded(character: char, folded: &mut String) {
    /// Latin, Greek and Cyrillic, worked out once.
    static COMMON: LazyLock<Vec<String>> = LazyLock::new(|| {
        let fold = |character| {
            let mut folded = String::new();
            decompose_and_fold(character, &mut folded);
            folded
        };
        ('\0'..='\u{4ff}').map(fold).collect()
    });
    match COMMON.get(character as usize) {
        Some(known) => folded.push_str(known),
        None => decompose_and_fold(character, folded),
    }
}

fn decompose_and_fold(character: char, folded: &mut String) {
    decompose_compatible(character, |part| {
        for lower in part.to_lowercase().filter(|lower| !is_accent(*lower)) {
            match lower {
                'ß' => folded.push_str("ss"),
                'æ' => folded.push_str("ae"),
                'œ' => folded.push_str("oe"),
                'ς' => folded.push('σ'),
                'ø' => folded.push('o'),
                'ł' => folded.push('l'),
                'đ' => folded.push('d'),
                'ħ' => folded.push('h'),
                'ı' => folded.push('i'),
                'ǝ' | 'ə' => folded.push('e'),
                'þ' => folded.push_str("th"),
                // Eth, wynn, the round r and the insular letters.
                'ð' | 'ꝺ' => folded.push('d'),
                'ƿ' => folded.push('w'),
                'ꝼ' => folded.push('f'),
                'ᵹ' => folded.push('g'),
                'ꝛ' | 'ꞃ' => folded.push('r'),
                'ꞅ' => folded.push('s'),
                'ꞇ' => folded.push('t'),
                // The Arabic, Persian and Urdu forms of alef, kaf, heh and yeh, and of the digits.
                '\u{671}' => folded.push('\u{627}'),
                '\u{6a9}' | '\u{6aa}' => folded.push('\u{643}'),
                '\u{629}' | '\u{6c1}' | '\u{6c3}' | '\u{6d5}' => folded.push('\u{647}'),
                '\u{649}' | '\u{6cc}' | '\u{6d2}' => folded.push('\u{64a}'),
                '\u{660}'..='\u{669}' | '\u{6f0}'..='\u{6f9}' => folded.extend(char::from_digit(lower as u32 % 16, 10)),
                other => folded.push(other),
            }
        }
    });
}

/// The keyboard's sign for a typographic apostrophe, quotation mark or dash.
fn plain_sign(character: char) -> Option<char> {
    match character {
        '`' | '´' | '\u{2b9}' | '\u{2bb}'..='\u{2bd}' | '\u{1fbd}' | '\u{1fbf}' | '‘'..='‛' | '′' => Some('\''),
        '“'..='‟' | '«' | '»' => Some('"'),
        '\u{2010}'..='\u{2015}' | '−' => Some('-'),
        _ => None,
    }
}

/// Replaces the contents of `folded` with the text without case, accents or typographic signs.
pub fn fold_into(text: &str, folded: &mut String) {
    folded.clear();
    if text.is_ascii() && !text.contains('`') {
        folded.push_str(text);
        folded.make_ascii_lowercase();
    } else {
        for character in text.chars() {
            if let Some(sign) = plain_sign(character) {
                folded.push(sign)
            } else if character.is_ascii() {
                folded.push(character.to_ascii_lowercase())
            } else {
                push_folded(character, folded)
            }
        }
    }
}

/// The text without case, accents or typographic signs.
pub fn folded(text: &str) -> String {
    let mut folded = String::new();
    fold_into(text, &mut folded);
    folded
}

/// How many words [`Words`] finds in a text, without the cost of folding them.
pub fn count(text: &str) -> u32 {
    let (mut count, mut in_word) = (0_u32, false);
    for character in text.chars() {
        let (is_letter, is_word) = if character.is_ascii() {
            (is_ascii_letter(character as u8), false)
        } else {
            let class = class_beyond_ascii(character);
            (class == Class::Letter || class == Class::Mark && in_word, class == Class::Unspaced)
        };
        count = count.wrapping_add(u32::from(is_word | (is_letter & !in_word)));
        in_word = is_letter;
    }
    count
}

/// Where a word stands in its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    /// In bytes of the text.
    pub range: Range<usize>,
    /// Its number among the words, from 1. Punctuation in a script without spaces skips a number.
    pub position: usize,
}

/// Reads the words of a text one after another.
pub struct Words<'a> {
    text: &'a str,
    offset: usize,
    position: usize,
    after_unspaced: bool,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, position: 0, after_unspaced: false }
    }

    fn peek(&self) -> Option<char> {
        self.text.get(self.offset..)?.chars().next()
    }

    /// Folds a run of ASCII letters and digits. Most text is such runs, so indexing spends its time here.
    fn take_ascii(&mut self, folded: &mut String) {
        let (rest, before) = (self.text.as_bytes().get(self.offset..).unwrap_or_default(), folded.len());
        for byte in rest.iter().take_while(|byte| is_ascii_letter(**byte)) {
            // That bit makes a capital small, and digits have it already.
            folded.push(char::from((byte | 0x20) & 0x7f));
        }
        self.offset += folded.len() - before;
    }

    /// Puts the folded form of the next word into `folded`.
    pub fn next_into(&mut self, folded: &mut String) -> Option<Word> {
        let mut parted = false;
        let (first, kind) = loop {
            let character = self.peek()?;
            match class(character) {
                kind @ (Class::Letter | Class::Unspaced) => break (character, kind),
                kind => parted |= kind == Class::Break,
            }
            self.offset += character.len_utf8();
        };
        let start = self.offset;
        folded.clear();
        let mut next = Some(first);
        while let Some(character) = next {
            if character.is_ascii() {
                self.take_ascii(folded);
            } else {
                push_folded(character, folded);
                self.offset += character.len_utf8();
            }
            next = self.peek().filter(|next| match class(*next) {
                Class::Letter => kind == Class::Letter,
                other => other == Class::Mark,
            });
        }
        if folded.len() > WORD_LIMIT {
            folded.truncate(folded.floor_char_boundary(WORD_LIMIT));
        }
        // A gap keeps the characters on both sides of a full stop or a block's end from being taken for one word.
        let unspaced = kind == Class::Unspaced;
        self.position += 1 + usize::from(parted && unspaced && self.after_unspaced);
        self.after_unspaced = unspaced;
        Some(Word { range: start..self.offset, position: self.position })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found<'a>(phrase: &str, text: &'a str) -> Vec<&'a str> {
        let phrase = Phrase::parse(phrase).unwrap();
        phrase.find_in(text).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn case_and_accents_do_not_count_in_any_script() {
        for (typed, written) in [
            ("ete", "ÉTÉ"),
            ("été", "e\u{301}te\u{301}"),
            ("λογος", "ΛΌΓΟΣ"),
            ("ανθρωπω", "ἀνθρώπῳ"),
            ("strasse", "Straße"),
            ("wasser", "Waſ\u{ad}ſer"),
            ("елка", "Ёлка"),
            ("שלום", "שָׁלוֹם"),
            ("كتب", "كَتَبَ"),
            ("ismail", "Ismāʿīl"),
            ("\u{643}\u{62a}\u{627}\u{628}\u{64a}", "\u{6a9}\u{62a}\u{627}\u{628}\u{6cc}"),
            ("1250", "۱۲٥٠"),
            ("godwine", "Ᵹoꝺƿine"),
            ("dersan", "Dǝrsān"),
            ("istanbul", "İstanbul"),
            ("ガス", "ｶﾞｽ"),
        ] {
            assert_eq!(found(typed, &format!("({written})")), [written], "{typed}");
        }
    }

    #[test]
    fn a_value_is_folded_to_what_a_keyboard_types() {
        assert_eq!(folded("L’Œuvre d´Ève, “1790–1810”\u{a0}δʼ"), "l'oeuvre d'eve, \"1790-1810\" δ'");
    }

    #[test]
    fn marks_that_make_another_word_count() {
        assert!(found("かき", "かぎ").is_empty());
        assert!(found("कल", "काल").is_empty());
    }

    #[test]
    fn words_are_found_inside_unspaced_text_but_not_across_a_stop() {
        assert_eq!(found("激怒", "メロスは激怒した。"), ["激怒"]);
        assert_eq!(found("激怒", "激 怒"), ["激 怒"]);
        assert!(found("激怒", "激。怒").is_empty() && found("激怒", "激\n怒").is_empty());
        assert_eq!(found("激。怒", "激。怒"), ["激。怒"]);
    }

    #[test]
    fn counting_agrees_with_reading() {
        let text = "l’été e\u{301}te, \u{301} 激怒abc 12";
        let (mut words, mut folded) = (Words::new(text), String::new());
        assert_eq!((count(text), std::iter::from_fn(|| words.next_into(&mut folded)).count()), (7, 7));
    }

    #[test]
    fn phrases_and_prefixes() {
        assert_eq!(found("ewige lieb*", "Ewige, ewige Liebe"), ["ewige Liebe"]);
        assert!(found("lieb", "Liebe").is_empty());
        assert_eq!(found("*heit", "Heiter Freiheit"), ["Freiheit"]);
        assert_eq!(found("*ige lie*", "ewige Liebe"), ["ewige Liebe"]);
        assert_eq!(found("*eb*", "ewige Liebe"), ["Liebe"]);
        assert_eq!(found("liebe~", "Leibe Lieb Liebes Hiebe Leiber Lied"), ["Leibe", "Lieb", "Liebes", "Hiebe"]);
        assert_eq!(Phrase::parse("…"), None);
    }
}
