//! From bytes to text, by the byte-order mark and the XML declaration.

use std::ops::Range;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::malformed::NOT_WELL_FORMED;
use super::{Fault, Mend, Span, Splice, markup, sniff};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const UNDECODABLE: Rule = Rule {
    id: "xml/encoding",
    layer: Layer::Xml,
    defect: Defect::Malformed,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The bytes are not in the encoding that the file declares.",
    explanation: "A file is read as its byte-order mark or XML declaration says, and as UTF-8 if it has neither. An \
        editor or a script that saves in another encoding seldom updates the declaration. Save the file as UTF-8 and \
        declare that, or declare the encoding that it really has.\n\n    <?xml version=\"1.0\" encoding=\"UTF-8\"?>",
};

pub const MISDECLARED: Rule = Rule {
    id: "xml/doubtful-encoding",
    layer: Layer::Xml,
    defect: Defect::OddCharacter,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "The file can be decoded as it declares, but looks like another encoding.",
    explanation: "Every byte means something in an encoding such as ISO-8859-1, so other tools will accept the file \
        and garble its accents and quotation marks. teiscope reads it as what it looks like. Correct the encoding in \
        the XML declaration.",
};

/// The best text that the bytes give, whatever is wrong with them.
pub struct Decoded {
    pub text: String,
    pub form: EncodingForm,
    /// What is wrong with the encoding. If it is an error, the file is malformed.
    pub fault: Option<Fault>,
}

/// How the bytes were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EncodingForm {
    /// An encoding in which ASCII characters are single ASCII bytes.
    AsciiCompatible(&'static Encoding),
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
}

/// Decodes an XML file, and detects its encoding as appendix F of XML does.
pub fn decode(bytes: &[u8]) -> Decoded {
    match *bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, true),
        [0xff, 0xfe, ..] => utf16(&bytes[2..], UTF_16LE),
        [0xfe, 0xff, ..] => utf16(&bytes[2..], UTF_16BE),
        [1..=0x7f, 0, _, 0, ..] => utf16(bytes, UTF_16LE),
        [0, 1..=0x7f, 0, ..] => utf16(bytes, UTF_16BE),
        [0xef, 0xbb, 0xbf, ..] => narrow(&bytes[3..], true),
        _ => narrow(bytes, false),
    }
}

/// Decodes what is included with `parse="text"`. Without a label, a file that starts as XML does is decoded as XML is.
pub fn decode_plain(bytes: &[u8], label: Option<&str>) -> Option<String> {
    if label.is_none()
        && let Decoded { text, fault: None, .. } = decode(bytes)
        && text.starts_with('<')
    {
        return Some(text);
    }
    let encoding = label.map_or(Some(UTF_8), named)?;
    // Where the label gives the order of the bytes, U+FEFF is a character like any other.
    if label.is_some_and(|label| ["utf-16le", "utf-16be"].contains(&&*label.to_ascii_lowercase())) {
        return encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into);
    }
    let (text, _, has_errors) = encoding.decode(bytes);
    (!has_errors).then(|| text.into_owned())
}

/// The encoding that the XML declaration names, and where.
struct Declared {
    label: String,
    range: Range<usize>,
}

impl Declared {
    fn of(bytes: &[u8]) -> Option<Self> {
        // A declaration after a blank line is a fault of its own, and still tells the encoding.
        let start = bytes.len() - bytes.trim_ascii_start().len();
        let rest = Some(&bytes[start..]).filter(|rest| rest.starts_with(b"<?xml"))?;
        let declaration = std::str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
        let (_, range) = markup::attributes(declaration).find(|(name, _)| *name == "encoding")?;
        Some(Self { label: declaration[range.clone()].into(), range: start + range.start..start + range.end })
    }

    /// Whether the label starts with any of these, whatever its case, hyphens and underscores.
    fn is_any(&self, starts: &[&str]) -> bool {
        let label = self.label.to_ascii_lowercase().replace(['-', '_'], "");
        starts.iter().any(|start| label.starts_with(start))
    }

    /// The fault that the bytes look like `actual`, and not like the declared encoding.
    fn contradicted(&self, rule: &'static Rule, actual: &str) -> Fault {
        let message = format!("the file declares {}, but its bytes look like {actual}", quoted(&self.label));
        let span = Span::own(self.range.clone());
        let declare = || Mend::new(false, format!("Declare {actual}"), [Some(Splice { span, text: actual.into() })]);
        let is_readable = rule.severity < Severity::Error && named(actual).is_some();
        Fault::new(rule, span, message).help(mend(actual)).mend(is_readable.then(declare))
    }
}

/// The encoding that the XML declaration names, if we know it.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    named(&Declared::of(bytes)?.label)
}

/// The name of the encoding in the XML declaration of a text.
pub fn declared_label(text: &str) -> Option<String> {
    Some(Declared::of(text.as_bytes())?.label)
}

const WIDE_16: &[&str] = &["utf16", "ucs2", "iso10646ucs2", "unicode"];
const WIDE_32: &[&str] = &["utf32", "ucs4", "iso10646ucs4"];

/// The help for a file whose bytes look like `actual`.
fn mend(actual: &str) -> String {
    if actual == "UTF-8" {
        "Write encoding=\"UTF-8\" in the XML declaration.".into()
    } else {
        "Save the file as UTF-8 and declare that, or name its real encoding in the XML declaration.".into()
    }
}

/// The encoding of a label, in any of the spellings that are met in documents.
fn named(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    let label = match label.as_str() {
        "cp932" | "ms932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" | "mac-roman" => "macintosh",
        "latin-9" | "latin9" => "l9",
        other => other,
    };
    let spellings = [label.into(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    spellings.iter().find_map(|label: &String| Encoding::for_label_no_replacement(label.as_bytes()))
}

fn utf32(bytes: &[u8], big_endian: bool) -> Decoded {
    let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let (units, rest) = bytes.as_chunks::<4>();
    let characters = units.iter().map(|unit| char::from_u32(number(*unit))).skip_while(|it| *it == Some('\u{feff}'));
    let valid: String = characters.clone().map_while(|character| character).collect();
    let text: String = characters.map(|character| character.unwrap_or('\u{fffd}')).collect();
    let flaw = (valid.len() < text.len() || !rest.is_empty()).then_some(valid.len());
    wide(text, EncodingForm::Utf32 { big_endian }, flaw, "UTF-32", WIDE_32)
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Decoded {
    let (text, flaw) = transcode(bytes, encoding);
    wide(text, EncodingForm::Utf16 { big_endian: encoding == UTF_16BE }, flaw, "UTF-16", WIDE_16)
}

/// Completes the decoding of UTF-16 or UTF-32. `flaw` is the offset of the first bad character.
fn wide(text: String, form: EncodingForm, flaw: Option<usize>, name: &str, labels: &[&str]) -> Decoded {
    let contradicted = Declared::of(text.as_bytes()).filter(|declared| !declared.is_any(labels));
    let fault = contradicted.map(|declared| declared.contradicted(&UNDECODABLE, name)).or_else(|| {
        let span = character_at(&text, flaw?);
        let damaged = || Fault::new(&UNDECODABLE, span, format!("these bytes are not valid {name}"));
        Some(cut_short(&text, span).unwrap_or_else(damaged))
    });
    Decoded { text, form, fault }
}

/// Decodes bytes in an encoding that is compatible with ASCII.
fn narrow(bytes: &[u8], has_utf8_mark: bool) -> Decoded {
    let Some(declared) = Declared::of(bytes) else { return strict(bytes, UTF_8, None) };
    let encoding = match named(&declared.label) {
        Some(encoding) if encoding == UTF_8 => return strict(bytes, UTF_8, Some(&declared)),
        _ if declared.is_any(WIDE_16) || declared.is_any(WIDE_32) => return guessed(bytes, &declared, &UNDECODABLE),
        Some(encoding) => encoding,
        None => {
            let message = format!("the encoding {} is not one that teiscope knows", quoted(&declared.label));
            let fault = Fault::new(&UNDECODABLE, Span::own(declared.range), message).help(mend(""));
            return Decoded {
                text: String::from_utf8_lossy(bytes).into_owned(),
                form: EncodingForm::AsciiCompatible(UTF_8),
                fault: Some(fault),
            };
        }
    };
    // encoding_rs reads both ASCII and ISO-8859-1 as Windows-1252.
    let is_ascii_label = declared.is_any(&["ascii", "usascii", "ansix3"]);
    let is_latin1 = encoding == WINDOWS_1252 && !declared.label.contains("1252");
    if bytes.is_ascii() && !has_utf8_mark {
        strict(bytes, encoding, Some(&declared))
    } else if is_ascii_label && !bytes.is_ascii() {
        guessed(bytes, &declared, &UNDECODABLE)
    } else if sniff::is_utf8(bytes, encoding) || has_utf8_mark {
        let is_decodable = !has_utf8_mark && transcode(bytes, encoding).1.is_none();
        guessed(bytes, &declared, if is_decodable { &MISDECLARED } else { &UNDECODABLE })
    } else if is_latin1 && bytes.iter().any(|byte| (0x80..0xa0).contains(byte)) {
        let fault = declared.contradicted(&MISDECLARED, "Windows-1252");
        Decoded {
            text: transcode(bytes, encoding).0,
            form: EncodingForm::AsciiCompatible(encoding),
            fault: Some(fault),
        }
    } else {
        strict(bytes, encoding, Some(&declared))
    }
}

/// Decodes bytes as what they look like, with the fault that they declare something else.
fn guessed(bytes: &[u8], declared: &Declared, rule: &'static Rule) -> Decoded {
    let (encoding, description) = sniff::guess(bytes);
    Decoded {
        text: transcode(bytes, encoding).0,
        form: EncodingForm::AsciiCompatible(encoding),
        fault: Some(declared.contradicted(rule, description)),
    }
}

/// Decodes bytes in one encoding, with a fault at the first that is not valid in it.
fn strict(bytes: &[u8], encoding: &'static Encoding, declared: Option<&Declared>) -> Decoded {
    let (text, flaw) = transcode(bytes, encoding);
    let fault = flaw.map(|at| {
        let span = character_at(&text, at);
        cut_short(&text, span).unwrap_or_else(|| {
            if let Some(format) = sniff::other_format(bytes) {
                return Fault::new(&NOT_WELL_FORMED, Span::default(), format!("the file is not XML but {format}"));
            }
            let (likely, description) = sniff::guess(bytes);
            let claim = declared.map_or("declares no encoding and so must be UTF-8".into(), |declared| {
                format!("declares {}", quoted(&declared.label))
            });
            let message = if likely == encoding && encoding != UTF_8 {
                format!("the file {claim}, but has bytes that are not valid in it")
            } else {
                format!("the file {claim}, but its bytes look like {description}")
            };
            Fault::new(&UNDECODABLE, span, message).help(mend(description))
        })
    });
    Decoded { text, form: EncodingForm::AsciiCompatible(encoding), fault }
}

/// The fault of a file whose only bad character is its last, and which does not end as XML does.
fn cut_short(text: &str, flaw: Span) -> Option<Fault> {
    let is_last = flaw.end as usize == text.len() && !text[..flaw.start as usize].trim_ascii_end().is_empty();
    is_last.then(|| Fault::new(&NOT_WELL_FORMED, flaw, "the file is truncated: it ends in the middle of a character"))
}

fn character_at(text: &str, offset: usize) -> Span {
    Span::own(offset..text.ceil_char_boundary(offset + 1))
}

/// The text with U+FFFD for bad bytes, and the offset of the first of those.
fn transcode(bytes: &[u8], encoding: &'static Encoding) -> (String, Option<usize>) {
    let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
    let flaw = has_errors.then(|| {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (mut buffer, mut read, mut written) = ([0; 4096], 0, 0);
        loop {
            let (result, taken, given) = decoder.decode_to_utf8_without_replacement(&bytes[read..], &mut buffer, true);
            (read, written) = (read + taken, written + given);
            if result != DecoderResult::OutputFull {
                return written;
            }
        }
    });
    (text.into_owned(), flaw)
}
