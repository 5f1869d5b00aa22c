//! XML's classes of characters: white space and names.

use std::borrow::Cow;

/// Whether XML allows the character at all.
pub fn is_char(character: char) -> bool {
    is_space(character) || matches!(character, ' '..='\u{fffd}' | '\u{10000}'..)
}

/// The offset of the first character that XML does not allow.
pub fn first_forbidden(text: &str) -> Option<usize> {
    text.find(|character| !is_char(character))
}

/// The text with a line feed for each of its line ends.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// The items of a list that white space separates.
pub fn tokens(text: &str) -> impl Iterator<Item = &str> + Clone {
    // Form feed, the only other ASCII white space, cannot occur in XML.
    text.split_ascii_whitespace()
}

/// Trims, and turns each run of white space into one space.
pub fn collapse(text: &str) -> Cow<'_, str> {
    let text = text.trim_ascii();
    let bytes = text.as_bytes();
    if bytes.iter().zip(bytes.iter().skip(1)).any(|(&byte, &next)| byte < b' ' || (byte == b' ' && next == b' ')) {
        Cow::Owned(tokens(text).collect::<Vec<_>>().join(" "))
    } else {
        Cow::Borrowed(text)
    }
}

pub fn is_name_start(character: char) -> bool {
    matches!(character,
        'a'..='z' | 'A'..='Z' | '_' | ':' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
        | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}'
        | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

pub fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}

pub fn is_name(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next().is_some_and(is_name_start) && characters.all(is_name_char)
}

/// A name without a colon.
pub fn is_ncname(text: &str) -> bool {
    is_name(text) && !text.bytes().any(|byte| byte == b':')
}
