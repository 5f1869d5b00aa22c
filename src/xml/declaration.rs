//! The XML declaration, whose values roxmltree does not check.

use super::diagnosis::ill_formed;
use super::{Fault, Span, chars, markup};

pub fn starts(text: &str) -> bool {
    text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(|next| chars::is_space(next) || next == '?'))
}

/// A DTD or an entity file less its declaration.
pub fn skip(text: &str) -> &str {
    text.split_once("?>").filter(|_| starts(text)).map_or(text, |(_, rest)| rest)
}

/// The length of a document's declaration; 0 if it has none, or if the file ends within it.
pub fn length(text: &str) -> Result<usize, Box<Fault>> {
    let Some(close) = text.find('>').filter(|_| starts(text)) else { return Ok(0) };
    let declaration = &text[..=close];
    let malformed = |range, problem: &str| {
        let help = "It should read <?xml version=\"1.0\" encoding=\"UTF-8\"?>.";
        Err(ill_formed(Span::own(range), format!("the XML declaration {problem}"), help))
    };
    let mut expected = ["version", "encoding", "standalone"].into_iter();
    let mut end = 0;
    for (name, range) in markup::attributes(declaration) {
        let value = &declaration[range.clone()];
        let is_version = |number: &str| !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
        match name {
            _ if end == 0 && name != "version" => break,
            _ if !expected.any(|known| known == name) => {
                return malformed(range, "has a part that is unknown or out of order");
            }
            "version" if !value.strip_prefix("1.").is_some_and(is_version) => {
                return malformed(range, "has an unknown version");
            }
            "standalone" if !matches!(value, "yes" | "no") => {
                return malformed(range, "needs standalone to be yes or no");
            }
            _ => end = range.end + 1,
        }
    }
    match (end, declaration[end..].trim_ascii_start()) {
        (0, _) => malformed(0..close + 1, "does not start with its version"),
        (_, "?>") => Ok(close + 1),
        _ => malformed(end..close + 1, "is malformed"),
    }
}
