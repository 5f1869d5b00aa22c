//! URI references by RFC 2396 and 2732, where any character that could be escaped counts as escaped.

use std::net::Ipv6Addr;

/// Whether the text is an absolute or a relative URI, with or without a fragment.
pub fn is_reference(text: &str) -> bool {
    let (address, fragment) = match text.strip_prefix('#') {
        Some(fragment) => ("", fragment),
        None => text.split_once('#').unwrap_or((text, "")),
    };
    let is_plain = fragment.bytes().all(|byte| byte != b'#' && byte != b'%');
    if is_plain && address.is_empty() {
        return true;
    }
    let has_fragment = address.len() < text.len();
    has_whole_escapes(text)
        && !fragment.contains('#')
        && match split_scheme(address) {
            None => is_hierarchical(address, has_fragment),
            Some((scheme, rest)) if rest.starts_with('/') => is_scheme(scheme) && is_hierarchical(rest, has_fragment),
            Some((scheme, rest)) => is_scheme(scheme) && !rest.is_empty(),
        }
}

/// Whether the text is a URI with a scheme and without a fragment.
pub fn is_absolute(text: &str) -> bool {
    is_reference(text) && split_scheme(text).is_some() && !text.contains('#')
}

fn split_scheme(address: &str) -> Option<(&str, &str)> {
    address.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?']))
}

fn has_whole_escapes(text: &str) -> bool {
    let is_hex_pair = |pair: &[u8]| pair.iter().all(u8::is_ascii_hexdigit);
    text.split('%').skip(1).all(|escape| escape.as_bytes().get(..2).is_some_and(is_hex_pair))
}

fn is_scheme(scheme: &str) -> bool {
    scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}

fn is_hierarchical(address: &str, has_fragment: bool) -> bool {
    if address == "//" {
        return has_fragment;
    }
    let path = address.split('?').next().unwrap_or_default();
    let (authority, path) =
        path.strip_prefix("//").map_or(("", path), |rest| rest.split_once('/').unwrap_or((rest, "")));
    !has_brackets(path) && (!has_brackets(authority) || is_ipv6_authority(authority))
}

fn has_brackets(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'[' | b']'))
}

fn is_ipv6_authority(authority: &str) -> bool {
    let (user, host) = authority.split_once('@').unwrap_or(("", authority));
    let Some((address, port)) = host.strip_prefix('[').and_then(|host| host.split_once(']')) else { return false };
    let is_port = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    !has_brackets(user)
        && address.split('%').next().is_some_and(|address| address.parse::<Ipv6Addr>().is_ok())
        && (port.is_empty() || port.strip_prefix(':').is_some_and(is_port))
}
