//! What is being written at a place in a text, which need not be well-formed.

use std::ops::Range;

use super::chars;
use super::markup::{self, Token};

/// The kind of markup that an editor's cursor is in. Ranges are of bytes, and `tag` is the offset of a `<`. A name or
/// value is given whole, and so may go on past the cursor.
#[derive(Debug, PartialEq, Eq)]
pub enum Caret {
    Text,
    /// In the name of a start tag.
    Element {
        tag: usize,
        name: Range<usize>,
    },
    EndTag {
        tag: usize,
        name: Range<usize>,
    },
    /// In the name of an attribute, or where one could start.
    Attribute {
        tag: usize,
        name: Range<usize>,
    },
    /// In the value of an attribute, or of an instruction's pseudo-attribute. An unclosed one ends at the caret.
    Value {
        tag: usize,
        name: Range<usize>,
        value: Range<usize>,
    },
    Doctype,
    /// In a comment, say, or between an attribute's name and its value.
    Elsewhere,
}

impl Caret {
    /// What stands at a byte offset, which must lie between two characters.
    pub fn at(text: &str, offset: usize) -> Self {
        let Some((Token::Other, Range { start: tag, .. })) = markup::tokens(&text[..offset], 0).last() else {
            return Self::Text;
        };
        let name_at = |start: usize| start..start + markup::split_name(&text[start..]).0.len();
        match text.as_bytes()[tag..offset] {
            [_, b'!', ..] if text[tag..].starts_with("<!DOCTYPE") => Self::Doctype,
            [_, b'!', ..] => Self::Elsewhere,
            [_, b'/', ..] if offset <= name_at(tag + 2).end => Self::EndTag { tag, name: name_at(tag + 2) },
            [_, b'/', ..] => Self::Elsewhere,
            [_, b'?', ..] => Some(Self::among_attributes(text, tag, offset))
                .filter(|caret| matches!(caret, Self::Value { .. }))
                .unwrap_or(Self::Elsewhere),
            _ if offset <= name_at(tag + 1).end => Self::Element { tag, name: name_at(tag + 1) },
            _ => Self::among_attributes(text, tag, offset),
        }
    }

    fn among_attributes(text: &str, tag: usize, offset: usize) -> Self {
        let mut from = tag;
        while let Some(open) = text[from..offset].find(['"', '\'']).map(|at| from + at) {
            let rest = &text[open + 1..];
            let close = rest.find([char::from(text.as_bytes()[open]), '<']).filter(|at| !rest[*at..].starts_with('<'));
            match close.map(|at| open + 1 + at) {
                Some(close) if close < offset => from = close + 1,
                close => {
                    // A quotation mark after an equals sign opens the next value, and does not close this one.
                    let close = close.filter(|close| !text[offset..*close].ends_with('='));
                    let name = name_before(text[..open].trim_ascii_end().trim_end_matches('=').trim_ascii_end());
                    return Self::Value { tag, name, value: open + 1..close.unwrap_or(offset) };
                }
            }
        }
        let start = name_before(&text[..offset]).start;
        if text[..start].ends_with(chars::is_space) && !text[..start].trim_ascii_end().ends_with('=') {
            Self::Attribute { tag, name: start..offset + markup::split_name(&text[offset..]).0.len() }
        } else {
            Self::Elsewhere
        }
    }
}

/// The name characters that a text ends with.
pub(super) fn name_before(text: &str) -> Range<usize> {
    text.trim_end_matches(chars::is_name_char).len()..text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_in_a_tag_is_told_from_the_others() {
        for (marked, expected) in [
            ("<a>x|</a>", Caret::Text),
            ("<a><|</a>", Caret::Element { tag: 3, name: 4..4 }),
            ("<a><h|i>", Caret::Element { tag: 3, name: 4..6 }),
            ("<a></|", Caret::EndTag { tag: 3, name: 5..5 }),
            ("<a b='>' |>", Caret::Attribute { tag: 0, name: 9..9 }),
            ("<a r|e='1'>", Caret::Attribute { tag: 0, name: 3..5 }),
            ("<a b = 'x|\"y'>", Caret::Value { tag: 0, name: 3..4, value: 8..11 }),
            ("<a b='x| c='1'>", Caret::Value { tag: 0, name: 3..4, value: 6..7 }),
            ("<a b='x|>y</a>", Caret::Value { tag: 0, name: 3..4, value: 6..7 }),
            ("<?m h='x|y'?>", Caret::Value { tag: 0, name: 4..5, value: 7..9 }),
            ("<a b=|", Caret::Elsewhere),
            ("<a><!-- <b | -->", Caret::Elsewhere),
            ("<!DOCTYPE a SYSTEM 'a|.dtd'>", Caret::Doctype),
        ] {
            assert_eq!(Caret::at(&marked.replace('|', ""), marked.find('|').unwrap()), expected, "{marked}");
        }
    }
}
