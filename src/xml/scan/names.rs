//! From names as they are written to expanded names. `None` declines the document.

use rustc_hash::FxHashMap;

use crate::xml::document::{Bindings, bindings};
use crate::xml::{Name, XML_NAMESPACE, chars};

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
/// A document with more is declined, which leaves it to the limits of the other parser.
const MOST_PREFIXES: usize = 64;
const RECENT_NAMES: usize = 512;

/// What a name is the name of. The default namespace holds for elements, and not for attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Element,
    Attribute,
}

/// Prefixes with their namespaces, the nearest declaration first.
type Prefixes<'t> = Vec<(&'t str, &'t str)>;

/// The namespace declarations in scope, and a cache of the names that were resolved under them.
pub struct Names<'t> {
    /// Each distinct scope that the document has had. The first is empty.
    scopes: Vec<(Prefixes<'t>, Bindings)>,
    scope_numbers: FxHashMap<Prefixes<'t>, u32>,
    scope: u32,
    outer_scopes: Vec<u32>,
    declared_prefixes: Vec<&'t str>,
    recent: Vec<Option<Recent<'t>>>,
}

#[derive(Clone, Copy)]
struct Recent<'t> {
    written: &'t str,
    role: Role,
    scope: u32,
    name: Name,
    prefix: &'t str,
}

impl Default for Names<'_> {
    fn default() -> Self {
        Self {
            scopes: vec![Default::default()],
            scope_numbers: FxHashMap::default(),
            scope: 0,
            outer_scopes: Vec::new(),
            declared_prefixes: Vec::new(),
            recent: vec![None; RECENT_NAMES],
        }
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
        for &(prefix, uri) in &self.scopes[self.scope as usize].0 {
            if namespace(&prefixes, prefix).is_none() {
                prefixes.push((prefix, uri));
            }
        }
        self.outer_scopes.push(self.scope);
        self.scope = *self.scope_numbers.entry(prefixes).or_insert_with_key(|prefixes| {
            self.scopes.push((prefixes.clone(), bindings(prefixes)));
            self.scopes.len() as u32 - 1
        });
        Some(self.scopes[self.scope as usize].1.clone())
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
        let bytes = written.as_bytes();
        let letters = [*bytes.first()?, bytes[bytes.len() / 2], *bytes.last()?, bytes.len() as u8 ^ role as u8];
        let slot = (u32::from_le_bytes(letters).wrapping_mul(0x9e37_79b1) >> (32 - RECENT_NAMES.ilog2())) as usize;
        let recent = match self.recent[slot] {
            Some(it) if it.scope == self.scope && it.role == role && is_same(it.written, written) => it,
            _ => {
                let resolved = self.resolve(written, role)?;
                *self.recent[slot].insert(resolved)
            }
        };
        Some((recent.name, recent.prefix))
    }

    #[cold]
    fn resolve(&self, written: &'t str, role: Role) -> Option<Recent<'t>> {
        let prefixes = &self.scopes[self.scope as usize].0;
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
        let is_ordinary = chars::is_ncname(local) && local != "xmlns";
        is_ordinary.then(|| Recent { written, role, scope: self.scope, name: Name::new(uri, local), prefix })
    }
}

fn namespace<'t>(prefixes: &Prefixes<'t>, prefix: &str) -> Option<&'t str> {
    prefixes.iter().find(|(bound, _)| *bound == prefix).map(|(_, uri)| *uri)
}

/// Names are so short that a loop is quicker than the call behind `==`.
#[inline]
fn is_same(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.bytes().zip(other.bytes()).all(|(one, other)| one == other)
}
