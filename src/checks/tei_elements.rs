//! Finds TEI elements by their exact names. Checks must not forgive a wrong namespace or letter case, as `tei` does.

use crate::tei::NAMESPACE;
use crate::xml::Node;

/// The children that are the TEI element of this name.
pub fn children<'d>(parent: Node<'d>, name: &'static str) -> impl Iterator<Item = Node<'d>> + Clone {
    parent.child_elements().filter(move |child| child.name().is(NAMESPACE, name))
}

/// Whether a node is one of these TEI elements.
pub fn is_any(node: Node<'_>, names: &[&str]) -> bool {
    names.contains(&node.name().local()) && node.name().namespace() == NAMESPACE
}
