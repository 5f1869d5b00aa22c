//! The syntax of `@xpointer`: an id, or parts such as `element(/1/2)`.

use crate::xml::{chars, markup};

/// One `scheme(data)`, with the escapes of its data undone.
pub(super) struct PointerPart<'p> {
    pub scheme: &'p str,
    pub data: String,
}

/// Splits a pointer into its parts, and treats a bare id as `element(id)`. It gives `None` if the pointer is malformed.
pub(super) fn parts(pointer: &str) -> Option<Vec<PointerPart<'_>>> {
    if chars::is_ncname(pointer) {
        return Some(vec![PointerPart { scheme: "element", data: pointer.into() }]);
    }
    let (mut parts, mut rest) = (Vec::new(), pointer);
    while !rest.is_empty() || parts.is_empty() {
        let (scheme, after) = markup::split_name(rest);
        let mut characters = after.strip_prefix('(').filter(|_| chars::is_name(scheme))?.chars();
        let (mut data, mut depth) = (String::new(), 0_usize);
        loop {
            match characters.next()? {
                '^' => data.push(characters.next().filter(|escaped| "()^".contains(*escaped))?),
                ')' if depth == 0 => break,
                character => {
                    depth = depth + usize::from(character == '(') - usize::from(character == ')');
                    data.push(character);
                }
            }
        }
        parts.push(PointerPart { scheme, data });
        rest = characters.as_str().trim_ascii_start();
    }
    Some(parts)
}

/// The id in `id('x')`, the commonest use of the `xpointer()` scheme.
pub(super) fn id_call(expression: &str) -> Option<&str> {
    let (id, rest) = markup::split_literal(expression.strip_prefix("id(")?)?;
    (rest == ")" && chars::is_ncname(id)).then_some(id)
}

/// The prefix and the namespace in the data of an `xmlns()`.
pub(super) fn binding(data: &str) -> Option<(String, String)> {
    let (prefix, namespace) = data.split_once('=')?;
    let prefix = Some(chars::trim(prefix)).filter(|prefix| chars::is_ncname(prefix) && *prefix != "xml")?;
    Some((prefix.into(), chars::trim(namespace).into()))
}

/// Whether a scheme that teiscope lacks is registered with the W3C or defined by the TEI, so that other tools may have
/// it.
pub(super) fn is_known_elsewhere(scheme: &str) -> bool {
    ["xpath", "xpath1", "xpath2", "left", "right", "range", "string-range", "string-index", "match"].contains(&scheme)
}
