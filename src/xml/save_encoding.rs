//! Predicts the bytes that an editor will save for a text. Editors do not say, so it goes by the file as it was last
//! saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::declared_encoding;
use super::sniff;

/// The encoding and the byte-order mark with which a file is saved.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct SaveEncoding {
    /// It is `None` where the saved bytes do not tell, and the declaration is then believed.
    encoding: Option<&'static Encoding>,
    has_mark: bool,
}

impl SaveEncoding {
    pub fn of(saved: &[u8]) -> Self {
        let marked = Encoding::for_bom(saved).map(|(encoding, _)| encoding);
        let encoding = marked.or_else(|| match declared_encoding(saved) {
            _ if saved.is_ascii() => None,
            Some(declared) if declared.output_encoding() != UTF_8 && !sniff::is_utf8(saved, declared) => Some(declared),
            _ => Some(sniff::guess(saved).0),
        });
        Self { encoding, has_mark: marked.is_some() }
    }

    /// Encodes a text in that way. Where the encoding lacks a character, an editor has to fall back on UTF-8.
    pub fn bytes(self, text: &str) -> Vec<u8> {
        let encoding = self.encoding.or_else(|| declared_encoding(text.as_bytes())).unwrap_or(UTF_8);
        if [UTF_16LE, UTF_16BE].contains(&encoding) && (self.has_mark || !text.is_ascii()) {
            let unit = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(unit).collect();
        }
        match encoding.encode(text) {
            _ if self.has_mark => ["\u{feff}", text].concat().into(),
            (bytes, _, false) => bytes.into(),
            _ => text.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_saved_as_its_file_was_whatever_that_declares() {
        let declaring = |label: &str| format!("<?xml version='1.0' encoding='{label}'?><a>é</a>");
        let latin1 = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
        let wide = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        for text in ["UTF-8", "ISO-8859-1", "UTF-16"].map(declaring) {
            for saved in [text.clone().into(), latin1(&text), wide(&text), format!("\u{feff}{text}").into()] {
                assert_eq!(SaveEncoding::of(&saved).bytes(&text), saved, "{text}");
            }
        }
        let text = declaring("ISO-8859-1");
        assert_eq!(SaveEncoding::of(b"<a/>").bytes(&text), latin1(&text));
    }
}
