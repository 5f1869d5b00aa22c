//! The fuzz targets that read one file. Each tells whether it accepted the input, and panics if it finds a fault of ours.

use std::path::Path;
use std::sync::Arc;

use super::rewritten::Rewritten;
use super::{
    Attribute, Caret, Document, Edit, Encoded, MappedText, Node, Reader, SaveEncoding, Source, Splice, parse, root_of,
};
use crate::base::patch::Patch;
use crate::base::rule::Selection;

/// Whatever the scanner accepts, roxmltree must accept too, and with the same tree.
pub fn scanner(text: &str) -> bool {
    let source = Arc::new(Source::new("a.xml", text.into()));
    let input = Rewritten::tail(text, 0);
    let Some(scanned) = super::scan::scan(&source, &input) else { return false };
    let parsed = parse::with_roxmltree(&source, &input).unwrap_or_else(|fault| panic!("{text:?}: {}", fault.message));
    assert_eq!(outline(&scanned), outline(&parsed), "{text:?}");
    true
}

/// All that a tree holds, in a form that can be compared.
fn outline(document: &Document) -> Vec<impl PartialEq + std::fmt::Debug> {
    let nodes = document.root().descendants_and_self().map(|node| {
        let attributes = node.attributes().map(|it| (it.name(), it.prefix(), it.value(), it.span()));
        let (attributes, scope): (Vec<_>, Vec<_>) = (attributes.collect(), node.namespaces().collect());
        let own_text = if node.first_child().is_some() { "" } else { node.text() };
        (node.kind(), node.name(), node.prefix(), node.end(), node.span(), attributes, scope, own_text)
    });
    nodes.collect()
}

/// Bytes in any encoding. An edit of the last attribute or text must give a file that holds just what was meant.
pub fn document(bytes: &[u8]) -> bool {
    const NEW: &str = ">é'\"<&字";

    let encoded = Encoded::new(Path::new("a.xml"), bytes);
    drop(SaveEncoding::of(bytes).bytes(encoded.source.text()));
    let Ok(document) = Document::from_bytes("a.xml", bytes.into()).map_err(|it| it.to_string()) else { return false };
    super::check(&document, &Selection::default(), &mut Vec::new());
    let edited = |splice: Option<Splice>| {
        let edit = encoded.writable(&Edit::of(&splice?, &encoded.source)).ok()?;
        let bytes = Patch(encoded.hunks(&[&edit])?).apply(bytes)?;
        Some(Document::from_bytes("a.xml", bytes).unwrap_or_else(|malformed| panic!("after an edit, {malformed}")))
    };
    if let Some(old) = last_attribute(&document)
        && let Some(edited) = edited(MappedText::value(old).replace(0..old.value().len(), NEW))
    {
        assert_eq!(last_attribute(&edited).map(Attribute::value), Some(NEW));
    }
    if let Some(old) = last_text(&document) {
        let half = old.text().floor_char_boundary(old.text().len() / 2);
        drop(old.alignment());
        if let Some(edited) = edited(MappedText::text(old).replace(0..half, NEW)) {
            assert_eq!(last_text(&edited).map(Node::text), Some(&*[NEW, &old.text()[half..]].concat()));
        }
    }
    true
}

fn last_attribute(document: &Document) -> Option<Attribute<'_>> {
    document.root().descendants().flat_map(Node::attributes).next_back()
}

fn last_text(document: &Document) -> Option<Node<'_>> {
    document.root().descendants().rfind(|node| node.is_text())
}

/// A text that is being typed. Every range that is given to an editor must be a slice of it.
pub fn draft(text: &str) -> bool {
    let offsets = || (0..=8).map(|eighth| text.floor_char_boundary(text.len() * eighth / 8));
    _ = root_of(text);
    for offset in offsets() {
        match Caret::at(text, offset) {
            Caret::Element { name, .. } | Caret::EndTag { name, .. } | Caret::Attribute { name, .. } => _ = &text[name],
            Caret::Value { name, value, .. } => _ = (&text[name], &text[value]),
            Caret::Text | Caret::Doctype | Caret::Elsewhere => {}
        }
    }
    let access = super::Access::new(Arc::new(crate::files::Memory::new()), []);
    let Some(draft) = Reader { access, xinclude: true }.read_draft(Path::new("a.xml"), text) else { return false };
    offsets().for_each(|offset| _ = (draft.element_at(offset), draft.parent_at(offset)));
    for element in draft.document.root().descendant_elements() {
        let spans = [element.span(), element.start_tag()].into_iter().chain(element.attributes().map(Attribute::span));
        spans.for_each(|span| _ = &text[draft.typed(span)]);
    }
    true
}
