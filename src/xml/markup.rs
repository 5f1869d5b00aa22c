//! A rough split of XML into tags and text, for work that comes before parsing or after it has failed.

use std::ops::Range;

use super::chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Text,
    StartTag,
    EmptyTag,
    EndTag,
    Comment,
    CData,
    Instruction,
    /// Markup that is never finished, or a declaration.
    Other,
}

/// The tokens from the byte offset `from` on.
pub fn tokens(text: &str, mut from: usize) -> impl Iterator<Item = (Token, Range<usize>)> {
    std::iter::from_fn(move || {
        let rest = text.as_bytes().get(from..).filter(|rest| !rest.is_empty())?;
        let (token, length) = first_token(rest);
        from += length;
        Some((token, from - length..from))
    })
}

fn first_token(rest: &[u8]) -> (Token, usize) {
    let enclosed = |token, open: usize, close: &str| {
        let found = memchr::memmem::find(&rest[open..], close.as_bytes());
        found.map_or((Token::Other, rest.len()), |at| (token, open + at + close.len()))
    };
    let next_markup = || memchr::memchr(b'<', &rest[1..]).map_or(rest.len(), |at| at + 1);
    match rest {
        [b'<', b'!', b'-', b'-', ..] => enclosed(Token::Comment, 4, "-->"),
        [b'<', b'!', ..] if rest.starts_with(b"<![CDATA[") => enclosed(Token::CData, 9, "]]>"),
        [b'<', b'!', ..] => (Token::Other, next_markup()),
        [b'<', b'?', ..] => enclosed(Token::Instruction, 2, "?>"),
        [b'<', ..] => {
            let limit = next_markup();
            match closing_bracket(&rest[..limit]).map(|at| &rest[..=at]) {
                Some(tag @ [_, b'/', ..]) => (Token::EndTag, tag.len()),
                Some(tag @ [.., b'/', _]) => (Token::EmptyTag, tag.len()),
                Some(tag) => (Token::StartTag, tag.len()),
                None => (Token::Other, limit),
            }
        }
        _ => (Token::Text, next_markup()),
    }
}

/// The offset of the first `>` outside quotes.
pub fn closing_bracket(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr3(b'>', b'"', b'\'', &bytes[at..])?;
        if bytes[at] == b'>' {
            return Some(at);
        }
        at += memchr::memchr(bytes[at], &bytes[at + 1..])? + 2;
    }
}

/// The name characters that a text starts with, and the rest.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character| !chars::is_name_char(character)).unwrap_or(text.len()))
}

/// The name in a start tag or an end tag, with its prefix.
pub fn tag_name(tag: &str) -> &str {
    split_name(tag.trim_start_matches(['<', '/'])).0
}

/// The content of the quoted string that a text starts with, and the rest.
pub fn split_literal(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    text[1..].split_once(quote)
}

/// The names of a tag's attributes and the ranges of their values, as far as they are well-formed.
pub fn attributes(tag: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let mut rest = split_name(tag.trim_start_matches(['<', '?'])).1;
    std::iter::from_fn(move || {
        let (name, after) = split_name(rest.strip_prefix(chars::is_space)?.trim_ascii_start());
        let (value, after) = split_literal(after.trim_ascii_start().strip_prefix('=')?.trim_ascii_start())?;
        rest = after;
        let end = tag.len() - after.len() - 1;
        Some((name, end - value.len()..end))
    })
}

/// The name in the `&name;` or `%name;` that a text starts with.
pub fn reference_name(text: &str) -> Option<&str> {
    let (name, rest) = split_name(text.get(1..)?);
    (rest.starts_with(';') && name.starts_with(chars::is_name_start)).then_some(name)
}

/// The character of one of the five entities that XML itself declares.
pub fn predefined(name: &str) -> Option<char> {
    let all = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')];
    all.into_iter().find(|(known, _)| *known == name).map(|(_, character)| character)
}

/// The character of the `&#…;` that a text starts with, and the length of that reference.
pub fn character_reference(text: &str) -> Option<(char, usize)> {
    let number = text.strip_prefix("&#")?;
    let (number, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
    let (digits, rest) = number.split_at(number.find(|digit: char| !digit.is_digit(radix))?);
    let character = char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|it| chars::is_char(*it))?;
    Some((character, text.len() - rest.strip_prefix(';')?.len()))
}

/// Whether what stands between `<?` and `?>` is a target, alone or followed by white space.
pub fn is_instruction(content: &str) -> bool {
    let (target, rest) = split_name(content);
    chars::is_ncname(target) && !target.eq_ignore_ascii_case("xml") && rest.chars().next().is_none_or(chars::is_space)
}

/// The first token that is not a comment, an instruction or white space.
pub fn first_significant(text: &str, from: usize) -> Option<(Token, Range<usize>)> {
    tokens(text, from).find(|(token, range)| match token {
        Token::Comment | Token::Instruction => false,
        Token::Text => !chars::is_blank(&text[range.clone()]),
        _ => true,
    })
}
