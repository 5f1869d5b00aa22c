//! The XML declaration, whose values roxmltree does not check.

use std::ops::Range;

use super::malformed::ill_formed;
use super::{Fault, Span, chars, markup};

/// Whether a text starts with an XML declaration.
pub fn starts(text: &str) -> bool {
    text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(|next| chars::is_space(next) || next == '?'))
}

/// The value of `version`, `encoding` or `standalone` in the declaration that a text starts with.
pub fn value<'t>(text: &'t str, name: &str) -> Option<&'t str> {
    markup::attributes(Some(text).filter(|text| starts(text))?).find(|it| it.0 == name).map(|(_, range)| &text[range])
}

/// The text of a DTD or an external entity after its text declaration, or else what is wrong with that declaration.
/// `document` is the text of the document that uses it.
pub fn skip_in_part<'t>(text: &'t str, document: &str) -> Result<&'t str, String> {
    if !starts(text) {
        return Ok(text);
    }
    let close = text.find('>').map_or(text.len(), |close| close + 1);
    let is_later = value(text, "version") == Some("1.1") && value(document, "version") != Some("1.1");
    let problem = match check(&text[..close], &["version", "encoding"]) {
        Err(_) if value(text, "standalone").is_some() => "has standalone, which only that of a document may have",
        Err((_, problem)) => problem,
        Ok(()) if value(text, "encoding").is_none() => "lacks the encoding, which only that of a document may omit",
        Ok(()) if is_later => "has version 1.1, but the document is XML 1.0",
        Ok(()) => return Ok(&text[close..]),
    };
    Err(format!("the XML declaration {problem}"))
}

/// Checks a document's declaration, and gives its length. That is 0 if there is none, or if the file ends within it.
pub fn length(text: &str) -> Result<usize, Box<Fault>> {
    let Some(close) = text.find('>').filter(|_| starts(text)) else { return Ok(0) };
    let declaration = &text[..=close];
    let checked = match markup::attributes(declaration).next() {
        Some(("version", _)) => check(declaration, &["version", "encoding", "standalone"]),
        _ => Err((0..close + 1, "does not start with its version")),
    };
    checked.map(|()| close + 1).map_err(|(range, problem)| {
        let help = "It should read <?xml version=\"1.0\" encoding=\"UTF-8\"?>.";
        ill_formed(Span::own(range), format!("the XML declaration {problem}"), help)
    })
}

/// Checks that a declaration has no parts but these, in this order, and that their values are sound.
fn check(declaration: &str, parts: &[&str]) -> Result<(), (Range<usize>, &'static str)> {
    let is_number = |number: &str| !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |label: &str| {
        label.starts_with(|first: char| first.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    let (mut expected, mut end) = (parts.iter(), "<?xml".len());
    for (name, range) in markup::attributes(declaration) {
        let value = &declaration[range.clone()];
        let problem = match name {
            _ if !expected.any(|known| *known == name) => "has a part that is unknown or out of order",
            "version" if !value.strip_prefix("1.").is_some_and(is_number) => "has an unknown version",
            "encoding" if !is_label(value) => "has a character that no name of an encoding has",
            "standalone" if !matches!(value, "yes" | "no") => "needs standalone to be yes or no",
            _ => {
                end = range.end + 1;
                continue;
            }
        };
        return Err((range, problem));
    }
    if declaration[end..].trim_ascii_start() == "?>" { Ok(()) } else { Err((end..declaration.len(), "is malformed")) }
}
