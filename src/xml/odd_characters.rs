//! Finds characters that XML allows, but that an editor cannot see or did not mean.

use std::ops::Range;

use super::{Fault, Mend, Source, Span, Splice, markup};
use crate::base::phrase::{listed, quoted, thousands};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const INVISIBLE: Rule = Rule {
    id: "xml/invisible-character",
    layer: Layer::Xml,
    defect: Defect::OddCharacter,
    severity: Severity::Info,
    mends: Mends::Guess,
    summary: "The file has characters that do not show, such as soft hyphens.",
    explanation: "Soft hyphens, zero-width spaces and direction overrides come in with text that is pasted or read by \
        OCR, and keep words from being found. Delete them, or encode what they mean, as with <lb break=\"no\"/>. Each \
        kind is reported once in a file. Joiners and direction marks, which scripts need, are not reported.",
};

pub const PRIVATE_USE: Rule = Rule {
    id: "xml/private-use-character",
    layer: Layer::Xml,
    defect: Defect::OddCharacter,
    severity: Severity::Info,
    mends: Mends::None,
    summary: "The file has characters from Unicode's private-use areas.",
    explanation: "Such a character means something only with one particular font. Use a standard character if there \
        is one, or else <g> with a declaration in <charDecl>. They are reported once in a file.",
};

pub const GARBLED: Rule = Rule {
    id: "xml/garbled-character",
    layer: Layer::Xml,
    defect: Defect::OddCharacter,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "The text shows signs of having been decoded wrongly at some time.",
    explanation: "\"Ã©\" for \"é\" is UTF-8 that was read as Windows-1252. A control character from U+0080 to U+009F is \
        Windows-1252 that was read as ISO-8859-1. U+FFFD marks a character that was lost. Convert the original \
        again, or mend the places by hand. Each kind is reported once in a file.",
};

const BLOCK: usize = 64;
/// How many places of a kind are named.
const SHOWN: usize = 5;
/// How many places of a kind one mend takes on. `fix` comes back for the rest.
const MENDED: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum OddCharacter {
    Invisible(char, &'static str),
    PrivateUse,
    Lost,
    Control,
    DecodedTwice,
}

/// All the odd characters of one kind in a file, which make one fault.
struct Group {
    kind: OddCharacter,
    message: String,
    first: Range<usize>,
    lines: Vec<u32>,
    count: usize,
    splices: Vec<Splice>,
}

pub fn check(source: &Source, faults: &mut Vec<Fault>) {
    let text = source.text();
    let mut groups: Vec<Group> = Vec::new();
    for at in suspects(text.as_bytes()) {
        let Some((kind, character, length)) = odd_character_at(text, at) else { continue };
        let index = groups.iter().position(|group| group.kind == kind).unwrap_or_else(|| {
            let message = describe(kind, character, &text[at..at + length]);
            groups.push(Group {
                kind,
                message,
                first: at..at + length,
                lines: Vec::new(),
                count: 0,
                splices: Vec::new(),
            });
            groups.len() - 1
        });
        let group = &mut groups[index];
        group.count += 1;
        if group.splices.len() < MENDED {
            group.splices.extend(meant(kind, character).map(|text| Splice { span: Span::own(at..at + length), text }));
        }
        if group.count <= SHOWN {
            group.lines.push(source.position(at as u32).line);
        }
    }
    faults.extend(groups.into_iter().map(Group::into_fault));
}

/// The offsets at which an odd character may start. A whole block is tested at once, which compiles to vector code.
fn suspects(bytes: &[u8]) -> Vec<usize> {
    let mut found = Vec::new();
    let mut padded = [0; BLOCK + 2];
    for start in (0..bytes.len()).step_by(BLOCK) {
        let rest = &bytes[start..];
        let block = rest.first_chunk::<{ BLOCK + 2 }>().unwrap_or_else(|| {
            padded.fill(0);
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let at = |offset: usize| is_suspect(block[offset], block[offset + 1], block[offset + 2]);
        let roughly_at = |offset: usize| may_be_suspect(block[offset], block[offset + 2]);
        if (0..BLOCK).fold(0, |any, offset| any | u8::from(roughly_at(offset))) != 0
            && (0..BLOCK).fold(0, |any, offset| any | u8::from(at(offset))) != 0
        {
            found.extend((0..BLOCK).filter(|offset| at(*offset)).map(|offset| start + offset));
        }
    }
    found
}

/// A cheaper test than [`is_suspect`], which lets ASCII and lone accented Latin letters pass.
#[inline(always)]
fn may_be_suspect(first: u8, third: u8) -> bool {
    (first >= 0xe2) | (first == 0xc2) | (first == b'&') | ((first == 0xc3) & (third > 0x7f))
}

/// Whether three bytes may start the UTF-8 of an odd character, or a character reference.
#[inline(always)]
fn is_suspect(first: u8, second: u8, third: u8) -> bool {
    // What follows the first character of a garble is never ASCII.
    let may_be_garbled = (first == 0xc3) & ((second & 0xde == 0x82) | (second.wrapping_sub(0x8e) < 4)) & (third > 0x7f);
    let may_be_invisible = (first == 0xe2) & ((second == 0x81) | (third == 0x8b) | (third.wrapping_sub(0xad) < 2));
    (first >= 0xee)
        | ((first == 0xc2) & ((second < 0xa0) | (second == 0xad)))
        | may_be_garbled
        | may_be_invisible
        | ((first == b'&') & (second == b'#'))
}

/// The odd character at an offset: its kind, the character, and its length as written.
fn odd_character_at(text: &str, at: usize) -> Option<(OddCharacter, char, usize)> {
    let rest = &text[at..];
    let (character, length) =
        markup::character_reference(rest).or(rest.chars().next().map(|it| (it, it.len_utf8())))?;
    let kind = match character {
        '\u{ad}' => OddCharacter::Invisible(character, "soft hyphen"),
        '\u{200b}' => OddCharacter::Invisible(character, "zero-width space"),
        '\u{2060}' => OddCharacter::Invisible(character, "word joiner"),
        '\u{feff}' => OddCharacter::Invisible(character, "byte-order mark"),
        '\u{202d}' | '\u{202e}' => OddCharacter::Invisible(character, "direction override"),
        '\u{e000}'..='\u{f8ff}' | '\u{f0000}'.. => OddCharacter::PrivateUse,
        '\u{fffd}' => OddCharacter::Lost,
        '\u{80}'..='\u{9f}' => OddCharacter::Control,
        _ => {
            return decoded_twice(&text[..at], rest).map(|(meant, length)| (OddCharacter::DecodedTwice, meant, length));
        }
    };
    // The tail of a garbled sequence is no fault of its own.
    let mut starts = text[..at].char_indices().rev().take(2).map(|(start, _)| start);
    let covers = |start: usize| decoded_twice(&text[..start], &text[start..]).is_some_and(|(_, it)| start + it > at);
    (!starts.any(covers)).then_some((kind, character, length))
}

/// The character whose UTF-8 bytes, read as Windows-1252, `rest` starts with; and the length of that garble.
fn decoded_twice(before: &str, rest: &str) -> Option<(char, usize)> {
    let (meant, length) = undo(rest)?;
    let is_likely = match rest.chars().next()? {
        // Portuguese in capitals has words that end so, before a closing mark.
        'Ã' | 'Â' => {
            !(before.ends_with(char::is_uppercase)
                && rest[..length].ends_with(['»', '”', '’', '…', '—', '–', '\u{a0}']))
        }
        'â' => rest.starts_with("â€") || rest.starts_with("â\u{80}"),
        // Greek and Cyrillic, where whole words are affected.
        _ => undo(&rest[length..]).is_some(),
    };
    is_likely.then_some((meant, length))
}

/// Encodes the first characters of a text in Windows-1252, and reads those bytes as one character of UTF-8. It gives
/// that character, and the length of what was read.
fn undo(text: &str) -> Option<(char, usize)> {
    let count = match text.chars().next()? {
        'Â' | 'Ã' | 'Î' | 'Ï' | 'Ð' | 'Ñ' => 2,
        'â' => 3,
        _ => return None,
    };
    let (mut bytes, mut length) = ([0; 3], 0);
    for (byte, character) in bytes.iter_mut().zip(text.chars().take(count)) {
        let in_1252 = || encoding_rs::WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])).0.first().copied();
        *byte = u8::try_from(character).ok().or_else(in_1252)?;
        length += character.len_utf8();
    }
    Some((std::str::from_utf8(&bytes[..count]).ok()?.chars().next()?, length))
}

/// What was probably meant in place of an odd character.
fn meant(kind: OddCharacter, character: char) -> Option<String> {
    match kind {
        OddCharacter::Invisible(..) => Some(String::new()),
        OddCharacter::DecodedTwice => Some(character.into()),
        OddCharacter::Control => {
            let meant = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[character as u8]).0.into_owned();
            (!meant.starts_with(character)).then_some(meant)
        }
        OddCharacter::PrivateUse | OddCharacter::Lost => None,
    }
}

fn describe(kind: OddCharacter, character: char, written: &str) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    match kind {
        OddCharacter::Invisible(_, name) => format!("invisible character {code} ({name})"),
        OddCharacter::PrivateUse => format!("private-use character {code}"),
        OddCharacter::Lost => format!("replacement character {code}: a character was lost in a conversion"),
        OddCharacter::Control => format!("control character {code}, probably from a wrong conversion"),
        OddCharacter::DecodedTwice => {
            format!("{} looks like {} decoded wrongly", quoted(written), quoted(&character.to_string()))
        }
    }
}

impl Group {
    fn into_fault(mut self) -> Fault {
        let rule = match self.kind {
            OddCharacter::Invisible(..) => &INVISIBLE,
            OddCharacter::PrivateUse => &PRIVATE_USE,
            OddCharacter::Lost | OddCharacter::Control | OddCharacter::DecodedTwice => &GARBLED,
        };
        self.lines.dedup();
        let help = format!(
            "The file has {} of this kind, {}on line{} {}.",
            thousands(self.count),
            if self.count > SHOWN { "the first " } else { "" },
            if self.lines.len() > 1 { "s" } else { "" },
            listed(self.lines.iter().map(u32::to_string), "and")
        );
        let title = match self.kind {
            OddCharacter::Invisible(_, name) => format!("Remove each {name}"),
            _ => "Write the characters that were meant".into(),
        };
        let mend = (!self.splices.is_empty()).then(|| Mend::new(false, title, self.splices.into_iter().map(Some)));
        Fault::new(rule, Span::own(self.first), self.message).help((self.count > 1).then_some(help)).mend(mend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults(text: &str) -> Vec<Fault> {
        let mut faults = Vec::new();
        check(&Source::new("a", text.into()), &mut faults);
        faults
    }

    #[test]
    fn each_oddity_is_one_finding_wherever_it_lies_in_a_block() {
        for (text, message) in [
            ("a\u{ad}b", "invisible character U+00AD (soft hyphen)"),
            ("a&#x200B;b", "invisible character U+200B (zero-width space)"),
            ("\u{e000}\u{f0001}", "private-use character U+E000"),
            ("\u{fffd}", "replacement character U+FFFD: a character was lost in a conversion"),
            ("\u{92}", "control character U+0092, probably from a wrong conversion"),
            ("cafÃ© dÃ\u{ad}a", "\"Ã©\" looks like \"é\" decoded wrongly"),
            ("itâ€™s", "\"â€™\" looks like \"’\" decoded wrongly"),
            ("Ð´Ð°", "\"Ð´\" looks like \"д\" decoded wrongly"),
        ] {
            for padding in 0..=BLOCK {
                let found = faults(&(" ".repeat(padding) + text));
                assert_eq!(found.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>(), [message]);
            }
        }
    }

    #[test]
    fn ordinary_text_has_none() {
        assert_eq!(faults("«IRMÃ» São Âme â Ñ¡ “ß” – می\u{200c}خواهم 走れ！ 😀 &#233;"), []);
    }

    #[test]
    fn many_are_counted() {
        let help = faults(&"\u{ad}\n".repeat(9)).remove(0).help.unwrap();
        assert_eq!(help, "The file has 9 of this kind, the first on lines 1, 2, 3, 4 and 5.");
    }
}
