//! Finding elements leniently, so that P4 and files with a wrong namespace or letter case can be read too.

use super::NAMESPACE;
use crate::xml::{Document, Name, Node, chars};

/// Whether an element is TEI's, or in whatever namespace the root has instead.
pub fn is_native(element: Node<'_>) -> bool {
    let namespace = element.name().namespace();
    namespace == NAMESPACE || namespace == element.document().root_element().name().namespace()
}

/// Whether a node is the [native](is_native) element of this name, in any letter case.
#[inline]
pub fn is(node: Node<'_>, local: &str) -> bool {
    is_same_name(node.name().local(), local) && node.is_element() && is_native(node)
}

/// Whether a node [is] one of these elements.
#[inline]
pub fn is_any(node: Node<'_>, locals: &[&str]) -> bool {
    locals.iter().any(|local| is(node, local))
}

/// Nearly all names differ in length or in their first letter, which is told without a call.
#[inline]
fn is_same_name(written: &str, wanted: &str) -> bool {
    let initial = |name: &str| name.as_bytes().first().map(|letter| letter | 0x20);
    written.len() == wanted.len() && initial(written) == initial(wanted) && written.eq_ignore_ascii_case(wanted)
}

/// The elements that a path of child steps such as `fileDesc/titleStmt` leads to.
pub fn at<'d>(from: Node<'d>, path: &str) -> Vec<Node<'d>> {
    let mut found = Vec::new();
    follow(from, path, &mut found);
    found
}

fn follow<'d>(from: Node<'d>, path: &str, found: &mut Vec<Node<'d>>) {
    let (step, rest) = path.split_at(path.bytes().position(|byte| byte == b'/').unwrap_or(path.len()));
    for child in from.children().filter(|child| is(*child, step)) {
        match rest.strip_prefix('/') {
            Some(rest) => follow(child, rest, found),
            None => found.push(child),
        }
    }
}

/// The trimmed value of an attribute in no namespace.
pub fn value<'d>(element: Node<'d>, name: &str) -> Option<&'d str> {
    let is_wanted = |written: Name| is_same_name(written.local(), name) && written.namespace().is_empty();
    element.attributes().find(|attribute| is_wanted(attribute.name())).map(|attribute| chars::trim(attribute.value()))
}

/// The element that `#id` stands for, in a document or in the corpus around it. Lenient about a forgotten `#`.
pub fn resolve<'d>(pointer: &str, document: &'d Document, corpus: Option<&'d Document>) -> Option<Node<'d>> {
    let id = pointer.strip_prefix('#').unwrap_or(pointer);
    document.element_by_id(id).or_else(|| corpus?.element_by_id(id))
}

/// The document's own header, which may be its root.
pub fn header(document: &Document) -> Option<Node<'_>> {
    let root = document.root_element();
    if is(root, "teiHeader") { Some(root) } else { header_of(root) }
}

/// The header of a `TEI` or `teiCorpus` element.
pub fn header_of(owner: Node<'_>) -> Option<Node<'_>> {
    owner.children().find(|node| is(*node, "teiHeader"))
}

/// The nodes of a subtree that are wanted and lie in no other that is.
pub fn outermost<'d>(top: Node<'d>, wanted: impl Fn(Node<'d>) -> bool) -> impl Iterator<Item = Node<'d>> {
    let mut next = top.id();
    top.descendants_and_self().filter(move |node| {
        let is_outermost = node.id() >= next && wanted(*node);
        if is_outermost {
            next = node.end();
        }
        is_outermost
    })
}

/// The document's own header, and then those of the members that are written in it.
pub fn headers(document: &Document) -> Vec<Node<'_>> {
    let (mut headers, mut waiting) = (Vec::new(), vec![document.root_element()]);
    while let Some(element) = waiting.pop() {
        if is(element, "teiHeader") {
            headers.push(element);
        } else if is_any(element, &["TEI", "teiCorpus", "TEI.2", "teiCorpus.2"]) && !element.is_stand_in() {
            waiting.extend(element.child_elements().collect::<Vec<_>>().into_iter().rev());
        }
    }
    headers
}
