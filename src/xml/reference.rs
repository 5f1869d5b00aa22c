//! URI references as documents write them, which is often with raw spaces and accents.

use std::borrow::Cow;
use std::path::PathBuf;

use super::{Node, chars};

/// A reference is not rebased past this length. No file has a longer name, and nested bases must not make one without
/// bound.
const LONGEST: usize = 4096;

/// The part before the first colon, if it has the form of a scheme or of a private prefix.
pub fn scheme(reference: &str) -> Option<&str> {
    let (scheme, rest) = reference.split_at(reference.find([':', '/', '#', '?', '\\'])?);
    let is_drive = scheme.len() == 1 && (rest.starts_with(":\\") || rest.starts_with(":/"));
    let is_name = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte));
    (rest.starts_with(':') && is_name && !is_drive).then_some(scheme)
}

/// The text with its `%` escapes decoded, or as it is if those are not UTF-8.
pub fn percent_decoded(text: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8().unwrap_or(text.into())
}

/// The paths that a reference may mean, the likelier first; `None` if it leads to another machine.
pub(super) fn local_paths(reference: &str) -> Option<Vec<PathBuf>> {
    let path = match scheme(reference) {
        None => reference,
        Some(scheme) if scheme.eq_ignore_ascii_case("file") => &reference["file:".len()..],
        Some(_) => return None,
    };
    if path.len() < reference.len() && path.starts_with('/') {
        let url = url::Url::parse(reference).ok().filter(|url| url.host().is_none())?;
        return Some(vec![url.to_file_path().ok()?]);
    }
    let decoded = percent_decoded(path);
    // On Windows, even looking at such a path opens a connection.
    if matches!(decoded.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]) {
        return None;
    }
    Some(std::iter::once(&*decoded).chain((decoded != path).then_some(path)).map(PathBuf::from).collect())
}

impl Node<'_> {
    /// A reference made at this element, rewritten by the `xml:base` in force so that it holds from the node's file.
    pub fn rebase<'r>(self, reference: &'r str) -> Cow<'r, str> {
        let source = self.span().source;
        let holders = std::iter::once(self).chain(self.ancestors()).take_while(|node| node.span().source == source);
        let mut reference = Cow::Borrowed(reference);
        for base in holders.filter_map(|node| node.value("xml:base")) {
            if scheme(&reference).is_some() || reference.len() > LONGEST {
                break;
            }
            reference = join(chars::trim(base), &reference).into();
        }
        reference
    }
}

/// Resolves a reference against a base that may itself be relative.
fn join(base: &str, reference: &str) -> String {
    let base = base.split('#').next().unwrap_or(base);
    if reference.is_empty() || reference.starts_with('#') {
        format!("{base}{reference}")
    } else if let Some(url) = scheme(base).and_then(|_| url::Url::parse(base).ok()) {
        url.join(reference).map_or_else(|_| format!("{base}{reference}"), String::from)
    } else if reference.starts_with('/') {
        reference.into()
    } else if matches!(base.rsplit('/').next(), Some("." | "..")) {
        format!("{base}/{reference}")
    } else {
        format!("{}{reference}", base.trim_end_matches(|character| character != '/'))
    }
}
