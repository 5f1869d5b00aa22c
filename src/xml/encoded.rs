//! From edits of a file's text to changes of its bytes, in whatever encoding it is. No other byte is encoded anew.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::{self, Decoded, EncodingForm};
use super::markup::{self, Token};
use super::splice::common_ends;
use super::{Edit, Source, chars};
use crate::base::patch::{Hunk, Patch};
use crate::base::rule::Severity;

/// The bytes of a file together with their decoded text.
pub struct Encoded<'b> {
    bytes: &'b [u8],
    pub source: Source,
    form: EncodingForm,
    /// The length of the byte-order mark.
    mark: usize,
    /// The encoding that the file declares, in lower case. It is `None` if the bytes look like another.
    label: Option<String>,
    /// The comments, instructions and CDATA sections, where a character reference would be mere text.
    verbatim: OnceCell<Vec<Range<usize>>>,
}

impl<'b> Encoded<'b> {
    pub fn new(path: &Path, bytes: &'b [u8]) -> Self {
        let Decoded { text, form, fault } = encoding::decode(bytes);
        let label = fault.is_none().then(|| encoding::declared_label(&text).unwrap_or_default().to_ascii_lowercase());
        let has_mark = !matches!(form, EncodingForm::AsciiCompatible(encoding) if encoding != UTF_8);
        let mark = Some(form.encode("\u{feff}")).filter(|mark| has_mark && bytes.starts_with(mark));
        let mark = mark.map_or(0, |mark| mark.len());
        Self { bytes, source: Source::new(path, text), form, mark, label, verbatim: OnceCell::new() }
    }

    /// The same edit with a character reference for each character that the encoding lacks. The error is such a
    /// character in a place where references do not work.
    pub fn writable(&self, edit: &Edit) -> Result<Edit, char> {
        let (range, new) = self.narrowed(edit);
        let Some(lacking) = new.chars().find(|sign| !self.has(*sign)) else { return Ok(edit.clone()) };
        let verbatim = self.verbatim.get_or_init(|| {
            let tokens = markup::tokens(self.source.text(), 0);
            let is_verbatim = |token| matches!(token, Token::Comment | Token::CData | Token::Instruction);
            tokens.filter(|(token, _)| is_verbatim(*token)).map(|(_, range)| range).collect()
        });
        let around = verbatim.get(verbatim.partition_point(|it| it.end <= range.start));
        if around.is_some_and(|it| it.start < range.start) || new.contains("<!") || new.contains("<?") {
            return Err(lacking);
        }
        let written = |sign: char| if self.has(sign) { sign.into() } else { format!("&#x{:X};", u32::from(sign)) };
        let (start, end) = (self.source.position(range.start as u32), self.source.position(range.end as u32));
        Ok(Edit { start, end, text: new.chars().map(written).collect() })
    }

    /// One hunk for each of these [writable](Self::writable) edits, which are in order and do not overlap.
    /// `None` unless the changed bytes decode to exactly the changed text.
    pub fn hunks(&self, edits: &[&Edit]) -> Option<Vec<Hunk>> {
        let text = self.source.text();
        let (mut hunks, mut expected, mut copied) = (Vec::new(), String::with_capacity(text.len()), 0);
        let mut cursor = Cursor::new(self);
        for (range, new) in edits.iter().map(|edit| self.narrowed(edit)) {
            expected.extend([text.get(copied..range.start)?, new]);
            copied = range.end;
            let (at, end) = (cursor.advance(range.start)?, cursor.advance(range.end)?);
            hunks.push(Hunk { at, old: self.bytes.get(at..end)?.into(), new: self.form.encode(new) });
        }
        expected.push_str(&text[copied..]);
        let patch = Patch(hunks);
        let Decoded { text, fault, .. } = encoding::decode(&patch.apply(self.bytes)?);
        (text == expected && fault.is_none_or(|fault| fault.severity < Severity::Error)).then_some(patch.0)
    }

    /// The file and a patch of it as they are shown to people: in UTF-8, and with line feeds.
    pub fn readable(&self, patch: &Patch) -> (Vec<u8>, Patch) {
        let shown = |bytes: &[u8]| Vec::from(chars::with_line_feeds(&self.form.decode(bytes)).as_bytes());
        let (mut text, mut hunks, mut copied) = (Vec::new(), Vec::new(), self.mark);
        for hunk in &patch.0 {
            text.extend(shown(self.bytes.get(copied..hunk.at).unwrap_or_default()));
            hunks.push(Hunk { at: text.len(), old: shown(&hunk.old), new: shown(&hunk.new) });
            text.extend(shown(&hunk.old));
            copied = hunk.end();
        }
        text.extend(shown(self.bytes.get(copied..).unwrap_or_default()));
        (text, Patch(hunks))
    }

    /// The range that an edit really changes, and its new text. What stays the same keeps its bytes, since some
    /// encodings have two ways to write one character.
    fn narrowed<'e>(&self, edit: &'e Edit) -> (Range<usize>, &'e str) {
        let (start, end) = (self.source.offset(edit.start), self.source.offset(edit.end.max(edit.start)));
        let old = &self.source.text()[start..end];
        let is_unicode =
            !matches!(self.form, EncodingForm::AsciiCompatible(encoding) if encoding != UTF_8) && self.label.is_some();
        let (before, after) = match old.is_ascii() || is_unicode || old.contains('\r') {
            true => (0, 0),
            false => common_ends(old, &edit.text),
        };
        (start + before..end - after, &edit.text[before..edit.text.len() - after])
    }

    /// Whether every XML parser will read the character back from this file.
    fn has(&self, sign: char) -> bool {
        match (self.form, &self.label) {
            _ if sign.is_ascii() => true,
            (_, None) => false,
            (EncodingForm::AsciiCompatible(encoding), Some(label)) if encoding != UTF_8 => {
                is_native(sign, encoding, label)
            }
            _ => true,
        }
    }
}

/// Whether a character is in the encoding that a label names in the strict sense. encoding_rs takes a label for the
/// widest encoding that the web means by it. Other parsers do not, so the additions of Windows do not count.
fn is_native(sign: char, encoding: &'static Encoding, label: &str) -> bool {
    /// The tables of JIS X 0208 and of Windows disagree on these.
    const DISPUTED: &str = "―～∥－￠￡￢＼";
    let text = sign.to_string();
    let (bytes, _, is_lacking) = encoding.encode(&text);
    if is_lacking || encoding.decode_without_bom_handling(&bytes).0 != text {
        return false;
    }
    let is_extended = encoding.name().starts_with("windows") && !label.contains("125") && !label.contains("874");
    match *bytes {
        _ if label.contains("ascii") || label.starts_with("ansi") || encoding == ISO_2022_JP => false,
        [byte] => !sign.is_control() && (byte >= 0xa0 || !is_extended && encoding.is_single_byte()),
        [lead, _] if encoding == SHIFT_JIS => lead != 0x87 && lead < 0xed && !DISPUTED.contains(sign),
        [lead, _] if encoding == EUC_JP => lead != 0xad && lead < 0xf9 && !DISPUTED.contains(sign),
        [lead, state] if encoding == EUC_KR || encoding == GBK => {
            lead >= 0xa1 && state >= 0xa1 && sign.is_alphabetic() && !sign.is_numeric()
        }
        [lead, _] if encoding == BIG5 => matches!(lead, 0xa4..=0xc5 | 0xc9..=0xf8),
        _ => true,
    }
}

impl EncodingForm {
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::AsciiCompatible(encoding) => encoding.encode(text).0.into(),
            Self::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf32 { big_endian: true } => text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect(),
            Self::Utf32 { big_endian: false } => text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        }
    }

    fn decode(self, bytes: &[u8]) -> String {
        let encoding = match self {
            Self::AsciiCompatible(encoding) => encoding,
            Self::Utf16 { big_endian } => [UTF_16LE, UTF_16BE][usize::from(big_endian)],
            Self::Utf32 { big_endian } => {
                let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                return bytes.as_chunks().0.iter().filter_map(|unit| char::from_u32(number(*unit))).collect();
            }
        };
        encoding.decode_without_bom_handling(bytes).0.into()
    }
}

/// Walks through the text and the bytes in step.
struct Cursor<'e> {
    file: &'e Encoded<'e>,
    in_text: usize,
    in_bytes: usize,
    /// For an encoding in which the text does not tell how many bytes a character took.
    decoder: Option<encoding_rs::Decoder>,
}

impl<'e> Cursor<'e> {
    fn new(file: &'e Encoded<'e>) -> Self {
        let decoder = match file.form {
            EncodingForm::AsciiCompatible(it) if it != UTF_8 && !it.is_single_byte() => {
                Some(it.new_decoder_without_bom_handling())
            }
            _ => None,
        };
        Self { file, in_text: 0, in_bytes: file.mark, decoder }
    }

    /// Goes on to an offset in the text, and gives that in the bytes.
    fn advance(&mut self, to: usize) -> Option<usize> {
        let passed = self.file.source.text().get(self.in_text..to)?;
        self.in_bytes += match (self.file.form, &mut self.decoder) {
            (_, Some(decoder)) => {
                let (mut taken, mut given) = (0, 0);
                while given < passed.len() {
                    let byte = *self.file.bytes.get(self.in_bytes + taken)?;
                    (taken, given) = (taken + 1, given + decoder.decode_to_utf8(&[byte], &mut [0; 32], false).2);
                }
                taken
            }
            (EncodingForm::AsciiCompatible(encoding), _) if encoding == UTF_8 => passed.len(),
            (EncodingForm::AsciiCompatible(_), _) => passed.chars().count(),
            (EncodingForm::Utf16 { .. }, _) => 2 * passed.encode_utf16().count(),
            (EncodingForm::Utf32 { .. }, _) => 4 * passed.chars().count(),
        };
        self.in_text = to;
        Some(self.in_bytes)
    }
}
