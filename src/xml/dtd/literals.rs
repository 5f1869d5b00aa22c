//! The names, quoted strings and external identifiers of declarations. Each function returns the rest of the text too.

use crate::xml::{chars, markup};

/// The text after the white space that it must start with.
pub(super) fn after_space(text: &str) -> Option<&str> {
    text.strip_prefix(chars::is_space).map(str::trim_ascii_start)
}

/// The name that follows the white space at the start of a text.
pub(super) fn name_after_space(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = markup::split_name(after_space(text)?);
    name.starts_with(chars::is_name_start).then_some((name, rest))
}

/// The content of the quoted string that follows the white space at the start of a text.
pub(super) fn literal_after_space(text: &str) -> Option<(&str, &str)> {
    markup::split_literal(after_space(text)?)
}

/// `SYSTEM "…"` or `PUBLIC "…" "…"`. Only a notation may have a public identifier alone.
#[derive(Clone, Copy, Default)]
pub(super) struct ExternalId<'s> {
    pub public: Option<&'s str>,
    pub system: Option<&'s str>,
}

/// The external identifier that follows the white space at the start of a text.
pub(super) fn external_id(text: &str) -> Option<(ExternalId<'_>, &str)> {
    let is_public_char = |byte: u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&byte);
    let (keyword, rest) = name_after_space(text)?;
    let (first, rest) = literal_after_space(rest)?;
    match keyword {
        "SYSTEM" => Some((ExternalId { public: None, system: Some(first) }, rest)),
        "PUBLIC" if first.bytes().all(is_public_char) => {
            let (system, rest) = literal_after_space(rest).map_or((None, rest), |(system, rest)| (Some(system), rest));
            Some((ExternalId { public: Some(first), system }, rest))
        }
        _ => None,
    }
}
