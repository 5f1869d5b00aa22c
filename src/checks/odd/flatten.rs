//! RELAX NG as one tree, with every file that it includes written out in place.

use rustc_hash::FxHashSet;

use super::slip::{Slip, refuse};
use super::tag::{Content, Tag, rng};
use crate::engines::relaxng::{NAMESPACE, Parts};
use crate::xml::{Node, chars};

const MOST_ELEMENTS: usize = 2_000_000;
const DEEPEST: usize = 1000;

pub fn flatten(parts: &Parts) -> Result<Tag, Slip> {
    copy(parts.root(), Some(parts))
}

/// Copies a piece of RELAX NG. `parts` has the files that it may refer to.
pub fn copy(node: Node<'_>, parts: Option<&Parts>) -> Result<Tag, Slip> {
    Flattener { parts, count: 0 }.copy(node, 0)
}

/// An element of RELAX NG with its text, and with the prefix of a name resolved, but with no child.
pub fn without_children(node: Node<'_>) -> Tag {
    let tag = Tag::without_children(node);
    let resolved = |name: &'_ str| {
        let (prefix, local) = chars::trim(name).split_once(':').filter(|(prefix, _)| *prefix != "xml")?;
        Some((node.namespace_of(prefix)?, local.to_owned()))
    };
    match tag.name {
        "name" => match resolved(node.text()) {
            Some((namespace, local)) => tag.with("ns", namespace).with_text(&local),
            None => tag.with_text(node.text()),
        },
        // An `ns` on the element itself would be inherited by all within it.
        "element" | "attribute" => match node.value("name").and_then(resolved) {
            Some((namespace, local)) => {
                let attributes = tag.attributes.iter().filter(|(name, _)| name != "name").cloned().collect();
                Tag { attributes, ..tag }.with_children([rng("name").with("ns", namespace).with_text(&local)])
            }
            None => tag,
        },
        "value" | "param" => tag.with_text(node.text()),
        _ => tag,
    }
}

/// Calls `each` for the definitions and starts of a grammar, and keeps those for which it says so.
pub fn retain_components(grammar: &mut Tag, each: &mut dyn FnMut(&Tag) -> bool) {
    grammar.content.retain_mut(|content| match content {
        Content::Tag(tag) if tag.namespace == NAMESPACE && tag.name == "div" => {
            retain_components(tag, each);
            true
        }
        Content::Tag(tag) if tag.namespace == NAMESPACE => each(tag),
        _ => true,
    });
}

/// The names that a grammar defines; the start has the empty name.
pub fn defined(grammar: &mut Tag) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    retain_components(grammar, &mut |component| {
        names.insert(component.get("name").unwrap_or_default().into());
        true
    });
    names
}

struct Flattener<'p> {
    parts: Option<&'p Parts>,
    count: usize,
}

impl Flattener<'_> {
    fn copy(&mut self, node: Node<'_>, depth: usize) -> Result<Tag, Slip> {
        self.count += 1;
        if self.count > MOST_ELEMENTS || depth > DEEPEST {
            return refuse(node, "the RELAX NG includes itself, or is too large");
        }
        if node.name().namespace() != NAMESPACE {
            return Ok(Tag::copy(node));
        }
        let children: Result<Vec<Tag>, Slip> = node.child_elements().map(|it| self.copy(it, depth + 1)).collect();
        let mut own = without_children(node).with_children(children?);
        if !matches!(own.name, "include" | "externalRef") {
            return Ok(own);
        }
        let Some(target) = self.parts.and_then(|parts| parts.target(node)) else {
            return refuse(node, format!("<{}> cannot be followed here; name the file in a <moduleRef>", own.name));
        };
        let mut target = self.copy(target, depth + 1)?;
        own.attributes.retain(|(name, _)| name != "href");
        if own.name == "externalRef" {
            return Ok(Tag { name: "group", ..own }.with_children([target]));
        }
        let replaced = defined(&mut own);
        retain_components(&mut target, &mut |component| !replaced.contains(component.get("name").unwrap_or_default()));
        Ok(Tag { name: "div", ..own }.with_children([Tag { name: "div", ..target }]))
    }
}
