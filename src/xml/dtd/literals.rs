//! The names, quoted strings and external identifiers of declarations. Each function returns the rest of the text too.

use crate::xml::{chars, markup};

/// The text after the white space that it must start with.
pub(super) fn spaced(text: &str) -> Option<&str> {
    text.strip_prefix(chars::is_space).map(str::trim_ascii_start)
}

pub(super) fn spaced_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = markup::split_name(spaced(text)?);
    name.starts_with(chars::is_name_start).then_some((name, rest))
}

pub(super) fn spaced_literal(text: &str) -> Option<(&str, &str)> {
    markup::split_literal(spaced(text)?)
}

/// `SYSTEM "…"` or `PUBLIC "…" "…"`. Only a notation may have a public identifier alone.
#[derive(Clone, Copy, Default)]
pub(super) struct ExternalId<'s> {
    pub public: Option<&'s str>,
    pub system: Option<&'s str>,
}

pub(super) fn external_id(text: &str) -> Option<(ExternalId<'_>, &str)> {
    let is_public_char = |byte: u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&byte);
    let (keyword, rest) = spaced_name(text)?;
    let (first, rest) = spaced_literal(rest)?;
    match keyword {
        "SYSTEM" => Some((ExternalId { public: None, system: Some(first) }, rest)),
        "PUBLIC" if first.bytes().all(is_public_char) => {
            let (system, rest) = spaced_literal(rest).map_or((None, rest), |(system, rest)| (Some(system), rest));
            Some((ExternalId { public: Some(first), system }, rest))
        }
        _ => None,
    }
}
