//! What written text and attribute values stand for. `None` declines the document.

use memchr::memmem;

use crate::xml::{chars, markup};

/// What one quick look at the whole text tells, so that its pieces need not be searched for it.
#[derive(Clone, Copy)]
pub struct Prescan {
    /// The number of `<` signs.
    pub tags: usize,
    /// There is no carriage return to turn into a line feed, and no `]]>` to refuse.
    pub is_text_literal: bool,
}

impl Prescan {
    /// `None` if the text has a character that XML does not allow.
    pub fn of(text: &str) -> Option<Self> {
        let bytes = text.as_bytes();
        let (mut tags, mut controls, mut returns, mut rare) = (0, 0, 0, 0);
        // Without branches, and with counts that fit in a byte, the compiler takes many bytes at a time.
        for block in bytes.chunks(224) {
            let mut count = 0_u8;
            for &byte in block {
                count += u8::from(byte == b'<');
                controls |= u8::from((byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r'));
                returns |= u8::from(byte == b'\r');
                rare |= u8::from(byte == 0xef);
            }
            tags += usize::from(count);
        }
        let has = |sought: &str| memmem::find(bytes, sought.as_bytes()).is_some();
        let is_allowed = controls == 0 && (rare == 0 || !(has("\u{fffe}") || has("\u{ffff}")));
        is_allowed.then(|| Self { tags, is_text_literal: returns == 0 && !has("]]>") })
    }
}

/// Adds the text, references and CDATA sections that `text` starts with, and gives their written length.
pub fn push_run(text: &str, out: &mut String) -> Option<usize> {
    let mut rest = text;
    loop {
        let (plain, after) = rest.split_at(memchr::memchr2(b'<', b'&', rest.as_bytes())?);
        if plain.contains(']') && plain.contains("]]>") {
            return None;
        }
        push_lines(plain, out);
        if after.starts_with('&') {
            rest = push_reference(after, out)?;
        } else if let Some(section) = after.strip_prefix("<![CDATA[") {
            let (content, after) = section.split_once("]]>")?;
            push_lines(content, out);
            rest = after;
        } else {
            return Some(text.len() - after.len());
        }
    }
}

/// Adds an attribute's value, in which each tab and each line end is a space.
pub fn push_value(mut value: &str, out: &mut String) -> Option<()> {
    while let Some(at) = value.find(|character| matches!(character, '&' | '<') || chars::is_space(character)) {
        out.push_str(&value[..at]);
        value = match &value.as_bytes()[at..] {
            [b'<', ..] => return None,
            [b'&', ..] => push_reference(&value[at..], out)?,
            [b'\r', b'\n', ..] => &value[at + 1..],
            _ => {
                out.push(' ');
                &value[at + 1..]
            }
        };
    }
    out.push_str(value);
    Some(())
}

fn push_lines(mut text: &str, out: &mut String) {
    while let Some((line, rest)) = text.split_once('\r') {
        out.push_str(line);
        out.push('\n');
        text = rest.strip_prefix('\n').unwrap_or(rest);
    }
    out.push_str(text);
}

/// Adds the character of the reference that `text` starts with, and gives what follows it.
fn push_reference<'t>(text: &'t str, out: &mut String) -> Option<&'t str> {
    let (character, length) = markup::character_reference(text).or_else(|| {
        let name = markup::reference_name(text)?;
        Some((markup::predefined(name)?, name.len() + 2))
    })?;
    out.push(character);
    text.get(length..)
}
