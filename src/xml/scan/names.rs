//! From names as they are written to expanded names. `None` declines the document.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::xml::document::{Bindings, bindings};
use crate::xml::{Name, XML_NAMESPACE, chars};

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
/// A document with more is declined, which leaves it to the limits of the other parser.
const MOST_PREFIXES: usize = 64;
const RECENT_NAMES: usize = 4096;

/// What a name is the name of. The default namespace holds for elements, and not for attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Element,
    Attribute,
}

/// Prefixes with their namespaces, the nearest declaration first.
type Prefixes<'t> = Vec<(&'t str, &'t str)>;

thread_local! {
    /// The names that this thread has met lately, each in the [`slot`] of how it was written. The documents of a corpus
    /// use much the same names, so they outlast the document.
    static RECENT: Cell<Vec<Option<Name>>> = Cell::default();
}

/// The namespace declarations in scope, and a cache of the names that were resolved.
pub struct Names<'t> {
    /// Each distinct scope that the document has had. The first is empty.
    scopes: Vec<Scope<'t>>,
    scope_numbers: FxHashMap<Prefixes<'t>, u32>,
    scope: u32,
    outer_scopes: Vec<u32>,
    declared_prefixes: Vec<&'t str>,
    /// [`RECENT`], until this is dropped.
    recent: Vec<Option<Name>>,
}

struct Scope<'t> {
    prefixes: Prefixes<'t>,
    bindings: Bindings,
    /// For each [`Role`], a name in the namespace of the names that have no prefix.
    unprefixed: [Name; 2],
}

impl<'t> Scope<'t> {
    fn new(prefixes: Prefixes<'t>) -> Self {
        let unprefixed = [namespace(&prefixes, "").unwrap_or_default(), ""].map(|uri| Name::new(uri, ""));
        Self { bindings: bindings(&prefixes), prefixes, unprefixed }
    }
}

impl Default for Names<'_> {
    fn default() -> Self {
        let mut recent = RECENT.take();
        recent.resize(RECENT_NAMES, None);
        let (scope_numbers, outer_scopes, declared_prefixes) = Default::default();
        Self { scopes: vec![Scope::new(Vec::new())], scope_numbers, scope: 0, outer_scopes, declared_prefixes, recent }
    }
}

impl Drop for Names<'_> {
    fn drop(&mut self) {
        RECENT.set(std::mem::take(&mut self.recent));
    }
}

impl<'t> Names<'t> {
    /// Starts the scope of an element's declarations, each given as what follows `xmlns` and its value.
    pub fn enter(&mut self, declarations: &[(&'t str, &'t str)]) -> Option<Bindings> {
        let mut prefixes = Prefixes::new();
        for &(suffix, uri) in declarations {
            let prefix = if suffix.is_empty() { suffix } else { self.declare(suffix.strip_prefix(':')?, uri)? };
            if [XML_NAMESPACE, XMLNS_NAMESPACE].contains(&uri) || namespace(&prefixes, prefix).is_some() {
                return None;
            }
            prefixes.push((prefix, uri));
        }
        for &(prefix, uri) in &self.scopes[self.scope as usize].prefixes {
            if namespace(&prefixes, prefix).is_none() {
                prefixes.push((prefix, uri));
            }
        }
        self.outer_scopes.push(self.scope);
        self.scope = *self.scope_numbers.entry(prefixes).or_insert_with_key(|prefixes| {
            self.scopes.push(Scope::new(prefixes.clone()));
            self.scopes.len() as u32 - 1
        });
        Some(self.scopes[self.scope as usize].bindings.clone())
    }

    fn declare(&mut self, prefix: &'t str, uri: &str) -> Option<&'t str> {
        if !self.declared_prefixes.contains(&prefix) {
            self.declared_prefixes.push(prefix);
        }
        let is_ordinary = chars::is_ncname(prefix) && !matches!(prefix, "xml" | "xmlns") && !uri.is_empty();
        (is_ordinary && self.declared_prefixes.len() <= MOST_PREFIXES).then_some(prefix)
    }

    /// Ends the scope of the innermost element that has declarations.
    pub fn leave(&mut self) {
        self.scope = self.outer_scopes.pop().unwrap_or_default();
    }

    /// The name with its prefix.
    #[inline]
    pub fn expand(&mut self, written: &'t str, role: Role) -> Option<(Name, &'t str)> {
        let slot = slot(written, role)?;
        let unprefixed = self.scopes[self.scope as usize].unprefixed[role as usize];
        match self.recent[slot] {
            Some(name) if name.shares_namespace(unprefixed) && is_same(name.local(), written) => Some((name, "")),
            _ => self.resolve(written, role, slot),
        }
    }

    /// The same for a name that has a prefix, or has not been met lately.
    #[inline(never)]
    fn resolve(&mut self, written: &'t str, role: Role, slot: usize) -> Option<(Name, &'t str)> {
        let prefixes = &self.scopes[self.scope as usize].prefixes;
        let (prefix, local) = match written.bytes().position(|byte| byte == b':') {
            Some(colon) => (&written[..colon], &written[colon + 1..]),
            None => ("", written),
        };
        let uri = match prefix {
            "" if local.len() < written.len() => return None,
            "" if role == Role::Attribute => "",
            "" => namespace(prefixes, "").unwrap_or_default(),
            "xml" if role == Role::Attribute => XML_NAMESPACE,
            _ => namespace(prefixes, prefix)?,
        };
        let known = self.recent[slot].filter(|name| name.is(uri, local));
        let name = known.or_else(|| (chars::is_ncname(local) && local != "xmlns").then(|| Name::new(uri, local)))?;
        self.recent[slot] = Some(name);
        Some((name, prefix))
    }
}

/// Where among the recent names this one may be. `None` if it is empty.
#[inline]
fn slot(written: &str, role: Role) -> Option<usize> {
    let bytes = written.as_bytes();
    let letters = [*bytes.first()?, bytes[bytes.len() / 2], *bytes.last()?, (bytes.len() as u8) << 1 | role as u8];
    Some((u32::from_le_bytes(letters).wrapping_mul(0x9e37_79b1) >> (32 - RECENT_NAMES.ilog2())) as usize)
}

fn namespace<'t>(prefixes: &Prefixes<'t>, prefix: &str) -> Option<&'t str> {
    prefixes.iter().find(|(bound, _)| *bound == prefix).map(|(_, uri)| *uri)
}

/// Names are so short that to compare their two ends is quicker than the call behind `==`.
#[inline]
fn is_same(one: &str, other: &str) -> bool {
    fn has_same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        (one.first_chunk::<N>() == other.first_chunk()) & (one.last_chunk::<N>() == other.last_chunk())
    }
    let (one, other) = (one.as_bytes(), other.as_bytes());
    one.len() == other.len()
        && match one.len() {
            ..=2 => has_same_ends::<1>(one, other),
            3 => has_same_ends::<2>(one, other),
            4..=8 => has_same_ends::<4>(one, other),
            9..=16 => has_same_ends::<8>(one, other),
            _ => one == other,
        }
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_that_differ_in_any_one_letter_are_not_the_same() {
        for (length, place) in (1..20).flat_map(|length| (0..length).map(move |place| (length, place))) {
            let (name, other) = ("a".repeat(length), "a".repeat(place) + "b" + &"a".repeat(length - place - 1));
            assert!(super::is_same(&name, &name) && !super::is_same(&name, &other), "{other}");
        }
    }
}
