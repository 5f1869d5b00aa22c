//! Reading the elements and attributes of an ODD.

pub use crate::checks::tei_elements::children;
use crate::tei::NAMESPACE;
use crate::xml::{Node, chars};

/// How a declaration combines with an earlier one of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Add,
    Change,
    Replace,
    Delete,
}

pub fn mode(node: Node<'_>) -> Mode {
    match token(node, "mode") {
        Some("change") => Mode::Change,
        Some("replace") => Mode::Replace,
        Some("delete") => Mode::Delete,
        _ => Mode::Add,
    }
}

/// The local name of a TEI element, and nothing for any other node.
pub fn tei_name(node: Node<'_>) -> &'static str {
    if node.name().namespace() == NAMESPACE { node.name().local() } else { "" }
}

pub fn child<'d>(node: Node<'d>, name: &'static str) -> Option<Node<'d>> {
    children(node, name).next()
}

pub fn descendants<'d>(node: Node<'d>, name: &'static str) -> impl Iterator<Item = Node<'d>> {
    node.descendant_elements().filter(move |it| it.name().is(NAMESPACE, name))
}

/// An attribute that holds one name or keyword, unless it is empty.
pub fn token<'d>(node: Node<'d>, name: &str) -> Option<&'d str> {
    node.value(name).map(chars::trim).filter(|token| !token.is_empty())
}

pub fn tokens<'d>(node: Node<'d>, name: &str) -> impl Iterator<Item = &'d str> + Clone + use<'d> {
    chars::tokens(node.value(name).unwrap_or_default())
}

pub fn ident(node: Node<'_>) -> &str {
    token(node, "ident").unwrap_or_default()
}

/// Whether the `include` or `except` of a reference lets this name through.
pub fn admits(reference: Node<'_>, name: &str) -> bool {
    let lists = |attribute| tokens(reference, attribute).any(|listed| listed == name);
    (reference.value("include").is_none() || lists("include")) && !lists("except")
}

/// Whether a node only explains, so that nothing in it bears on the schema.
pub fn is_prose(node: Node<'_>) -> bool {
    matches!(tei_name(node), "desc" | "gloss" | "valDesc" | "remarks" | "exemplum" | "listRef" | "equiv")
        || node.name().local() == "egXML"
}
