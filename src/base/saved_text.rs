//! The text of a file that a user hands us, however an editor or a shell saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The error for a file in a legacy encoding, which could only be guessed. It has the number of the first bad line.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {0} is not in UTF-8; save the file as UTF-8")]
pub struct NotUtf8(usize);

/// Decodes UTF-8 or UTF-16, and turns all line ends into line feeds. Invalid bytes are tolerated only in a `#` comment.
pub fn decode(bytes: &[u8]) -> Result<String, NotUtf8> {
    let bytes = without_wide_encoding(bytes);
    let is_sound =
        |line: &[u8]| line.utf8_chunks().next().is_none_or(|it| it.invalid().is_empty() || ends_in_comment(it.valid()));
    if let Some(index) = bytes.split(|byte| *byte == b'\n').position(|line| !is_sound(line)) {
        return Err(NotUtf8(index + 1));
    }
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

fn ends_in_comment(line: &str) -> bool {
    let mut quote = None;
    line.chars().any(|character| {
        if quote == Some(character) {
            quote = None;
        } else if quote.is_none() && "\"'".contains(character) {
            quote = Some(character);
        }
        quote.is_none() && character == '#'
    })
}

/// Converts UTF-16 to UTF-8. It drops any byte order mark, and the end-of-file mark that `copy` adds on Windows.
pub fn without_wide_encoding(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let rest = bytes.get(mark..).unwrap_or_default();
    if encoding == UTF_8 {
        return rest.strip_suffix(b"\x1a").unwrap_or(rest).into();
    }
    encoding.decode_without_bom_handling(rest).0.into_owned().into_bytes().into()
}

/// The encoding of a file without a byte order mark. A list of names separated by NUL has zero bytes too, so a file
/// counts as UTF-16 only if it starts like it and also has a UTF-16 line feed, `=` or `{`.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let has_sign = |unit: fn(u8) -> [u8; 2]| bytes.chunks(2).any(|pair| b"\n={".iter().any(|sign| pair == unit(*sign)));
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] if has_sign(|sign| [sign, 0]) => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] if has_sign(|sign| [0, sign]) => UTF_16BE,
        _ => UTF_8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for text in ["a = 'é'\r\n", "\u{feff}a = 'é'\r"] {
            let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
            for bytes in [text.as_bytes().to_vec(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                assert_eq!(decode(&bytes).unwrap(), "a = 'é'\n");
            }
        }
        assert_eq!(*without_wide_encoding(b"a\0b\0"), *b"a\0b\0");
    }

    #[test]
    fn a_legacy_encoding_is_refused_where_it_matters() {
        assert_eq!(decode(b"# M\xfcller\na = '#M\xfcller'"), Err(NotUtf8(2)));
        assert!(decode(b"a = 'b' # M\xfcller").is_ok());
    }
}
