//! Small pieces of wording that every message and screen shares.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The candidate of which `word` is most likely a misspelling, if any is close enough.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let length = lower.chars().count();
    // Edit distance is quadratic, and nobody mistypes a name this long.
    if length > 200 {
        return None;
    }
    let tolerated = (length / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.chars().count().abs_diff(length) <= tolerated)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerated)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Whether just one of the candidates is `word` in another letter case, so that no other can have been meant.
pub fn differs_in_case_only<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> bool {
    let lower = word.to_lowercase();
    candidates.into_iter().filter(|candidate| candidate.to_lowercase() == lower).count() == 1
}

/// A number with its digits grouped, as in `12,345`.
pub fn thousands(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(0).to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// A number with its noun in the singular or the plural, as in `1 document` and `2 documents`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or(0) {
        1 => format!("1 {noun}"),
        number => format!("{} {noun}s", thousands(number)),
    }
}

/// Items joined as in `a, b or c`, with `conjunction` before the last.
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let items: Vec<S> = items.into_iter().collect();
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, before)) if !before.is_empty() => format!("{} {conjunction} {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// Makes text safe for a terminal: control and direction-override characters become visible signs.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| visible(character) == character) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(visible).collect())
    }
}

/// The character itself, or a visible sign if a terminal would obey it. It is always one character, so columns do not
/// shift.
pub fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// Cuts text to a display width, ending in `…` where something was cut.
pub fn clipped(text: &str, width: usize) -> Cow<'_, str> {
    // No character is wider than it has bytes.
    if text.len() <= width {
        return Cow::Borrowed(text);
    }
    let mut used = 0;
    let mut keep = 0;
    for (offset, character) in text.char_indices() {
        if used < width {
            keep = offset;
        }
        used += character.width().unwrap_or(1);
        if used > width {
            return if width == 0 { Cow::Borrowed("") } else { Cow::Owned(format!("{}…", &text[..keep])) };
        }
    }
    Cow::Borrowed(text)
}

/// Pads text with spaces to a display width.
pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// A value as messages cite it: in double quotes, on one line, and short.
pub fn quoted(value: &str) -> String {
    format!("\"{}\"", clipped(value, 60).replace(['\n', '\r', '\t'], " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_close() {
        let names = ["persName", "placeName", "p"];
        assert_eq!(nearest("persname", names), Some("persName"));
        assert_eq!(nearest("palceName", names), Some("placeName"));
        assert_eq!(nearest("q", names), None);
    }

    #[test]
    fn counts_and_lists_read_naturally() {
        assert_eq!(counted(1, "file"), "1 file");
        assert_eq!(counted(1_234_567, "file"), "1,234,567 files");
        assert_eq!(listed(["a", "b", "c"], "or"), "a, b or c");
        assert_eq!(listed(["a"], "or"), "a");
    }

    #[test]
    fn escapes_never_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\u{9b}"), "a␛[2J\u{fffd}");
    }

    #[test]
    fn clips_by_display_width() {
        assert_eq!(clipped("走れメロス", 6), "走れ…");
        assert_eq!(clipped("abc", 3), "abc");
        assert_eq!(clipped("abcd", 3), "ab…");
        assert_eq!(clipped("abc", 0), "");
    }
}
