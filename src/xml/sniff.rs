//! What bytes look like, when they are not what they claim to be.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};

/// How many bytes a guess looks at.
const SAMPLE: usize = 1 << 16;

/// Whether bytes that are declared to be in a legacy encoding are far more likely to be UTF-8.
pub fn is_utf8(bytes: &[u8], declared: &'static Encoding) -> bool {
    // A few double-byte characters can be UTF-8 by chance, but then they come out as two-byte sequences.
    std::str::from_utf8(bytes).is_ok_and(|text| {
        declared.is_single_byte()
            || text.chars().filter(|character| *character >= '\u{800}').nth(1).is_some()
            || declared.decode_without_bom_handling_and_without_replacement(bytes).is_none()
    })
}

/// The likeliest encoding, and how to describe it.
pub fn guess(bytes: &[u8]) -> (&'static Encoding, &'static str) {
    if std::str::from_utf8(bytes).is_ok() {
        return (UTF_8, "UTF-8");
    }
    let (sequences, strays) = bytes.utf8_chunks().fold((0, 0), |(sequences, strays), chunk| {
        (sequences + chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count(), strays + chunk.invalid().len())
    });
    let sample = &bytes[Encoding::ascii_valid_up_to(bytes)..];
    let sample = &sample[..sample.len().min(SAMPLE)];
    let is_japanese = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample).0;
        let foreign = text.chars().filter(|character| !character.is_ascii()).count();
        let kana = text.chars().filter(|character| ('\u{3041}'..='\u{30fc}').contains(character)).count();
        kana * 5 >= foreign && !text.trim_end_matches('\u{fffd}').contains('\u{fffd}')
    };
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs = sample.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    if is_japanese(SHIFT_JIS) {
        (SHIFT_JIS, "Shift_JIS")
    } else if is_japanese(EUC_JP) {
        (EUC_JP, "EUC-JP")
    } else if sequences >= strays {
        (UTF_8, "UTF-8 mixed with Windows-1252 or ISO-8859-1")
    } else if in_runs * 3 > high {
        (WINDOWS_1251, "a legacy encoding of a non-Latin script, such as Windows-1251")
    } else {
        (WINDOWS_1252, "Windows-1252 or ISO-8859-1")
    }
}

/// The kind of file, if it is a well-known one that is not XML.
pub fn other_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"PK\x03\x04", "a ZIP archive, such as a Word document"),
        (b"\x1f\x8b", "compressed with gzip"),
        (b"%PDF-", "a PDF document"),
        (b"\x89PNG", "a PNG image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"\xd0\xcf\x11\xe0", "an old Office document"),
        (b"{\\rtf", "an RTF document"),
        (b"version https://git-lfs", "a Git LFS pointer"),
    ];
    let known = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, format)| *format);
    let is_binary = || !bytes.starts_with(b"<") && bytes.iter().take(1024).any(|byte| *byte == 0);
    known.or_else(|| is_binary().then_some("binary data"))
}
