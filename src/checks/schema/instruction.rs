//! The pseudo-attributes of a processing instruction.

use crate::xml::chars;

/// The `name="value"` pairs of an instruction, up to the first that is not written properly.
pub struct PseudoAttributes<'a> {
    pub pairs: Vec<(&'a str, String)>,
    /// What follows them. It is empty if all is well.
    pub rest: &'a str,
}

impl<'a> PseudoAttributes<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut read = Self { pairs: Vec::new(), rest: chars::trim(text) };
        while let Some((name, rest)) = read.rest.split_once('=').filter(|(name, _)| chars::is_name(chars::trim(name))) {
            let mut rest = chars::trim(rest).chars();
            let Some(quote @ ('"' | '\'')) = rest.next() else { break };
            let Some((value, rest)) = rest.as_str().split_once(quote) else { break };
            read.pairs.push((chars::trim(name), unescape(value)));
            read.rest = chars::trim(rest);
        }
        read
    }

    /// The first value of this name, unless it is blank.
    pub fn value(&self, wanted: &str) -> Option<&str> {
        let value = self.pairs.iter().find(|(name, _)| *name == wanted).map(|(_, value)| chars::trim(value));
        value.filter(|value| !value.is_empty())
    }
}

/// An ampersand that starts no reference stays as it is, since people paste URLs with queries.
fn unescape(value: &str) -> String {
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = value.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let reference = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = reference.unwrap_or(('&', piece));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}
