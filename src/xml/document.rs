//! The tree that every check works on: flat, in document order, with interned names.
//!
//! roxmltree's tree borrows one text and compares names as strings. This one may span several files, and keeps all
//! character data in one buffer, so that the string value of any element is a slice.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::doctype::Doctype;
use super::{Name, Node, NodeId, NodeKind, Position, Source, Span, StandIn, XML_NAMESPACE, chars};

/// What the tree stores of one node. [`Node`] is the handle on it.
pub(super) struct NodeData {
    pub name: Name,
    pub kind: NodeKind,
    pub stand_in: Option<StandIn>,
    pub prefix: u16,
    pub parent: u32,
    /// The index after the last descendant.
    pub end: u32,
    /// Where this node starts in `text` and `attributes`; the node that follows tells where it ends.
    pub text_start: u32,
    pub attributes_start: u32,
    pub span: Span,
}

/// An attribute, or the content of a comment or processing instruction.
pub(super) struct AttributeData {
    pub name: Name,
    pub prefix: u16,
    /// A DTD gives it the type ID.
    pub is_declared_id: bool,
    /// A DTD gives it the type IDREF or IDREFS.
    pub is_declared_idref: bool,
    pub value_start: u32,
    pub value_end: u32,
    /// In the source of its element.
    pub start: u32,
    pub end: u32,
}

/// All the prefixes in scope, recorded for those elements that declare any.
pub(super) type Bindings = Arc<[(Box<str>, Box<str>)]>;

/// The prefixes in scope as the tree stores them, without a default namespace that is empty.
pub(super) fn bindings(scope: &[(&str, &str)]) -> Bindings {
    scope.iter().filter(|(_, uri)| !uri.is_empty()).map(|&(prefix, uri)| (prefix.into(), uri.into())).collect()
}

/// A parsed document, which may span several files.
#[derive(Default)]
pub struct Document {
    /// The files that its nodes are written in, its own first.
    pub(super) sources: Vec<Arc<Source>>,
    /// Ends with a sentinel that closes the ranges of the last node.
    pub(super) nodes: Vec<NodeData>,
    pub(super) attributes: Vec<AttributeData>,
    /// The content of all text nodes, in document order.
    pub(super) text: String,
    /// The values of all attributes, comments and processing instructions.
    pub(super) values: String,
    pub(super) prefixes: Vec<Box<str>>,
    /// The prefixes in scope for each element that declares any, in the order of the elements.
    pub(super) bindings: Vec<(u32, Bindings)>,
    /// The tree before its includes were expanded, if it has any.
    pub(super) written: Option<Box<Document>>,
    /// For each member of a corpus that is in a file of its own, the parent of its stand-in.
    pub(super) holders: FxHashMap<PathBuf, NodeId>,
    pub(super) root_element: u32,
    pub(super) doctype: Option<Doctype>,
    pub(super) ordinals: OnceLock<Vec<u32>>,
    pub(super) ids: OnceLock<FxHashMap<Box<str>, NodeId>>,
}

impl Document {
    /// The document node.
    pub fn root(&self) -> Node<'_> {
        self.node(NodeId(0))
    }

    pub fn root_element(&self) -> Node<'_> {
        self.node(NodeId(self.root_element))
    }

    /// The tree of the document's own file, with each `xi:include` as it is written. Its node ids differ from those of
    /// this tree.
    pub fn as_written(&self) -> &Self {
        self.written.as_deref().unwrap_or(self)
    }

    /// The DOCTYPE of the document's own file.
    pub fn doctype(&self) -> Option<&Doctype> {
        self.doctype.as_ref()
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { document: self, index: id.0 }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn path(&self) -> &Path {
        self.source(0).path()
    }

    /// The file that a [`Span`] names by this number.
    pub fn source(&self, index: u32) -> &Arc<Source> {
        &self.sources[index as usize]
    }

    /// Whether any element declares this namespace.
    pub fn binds(&self, namespace: &str) -> bool {
        self.bindings.iter().any(|(_, bindings)| bindings.iter().any(|(_, uri)| **uri == *namespace))
    }

    /// Where a span starts, and the position after its last character.
    pub fn locate(&self, span: Span) -> (Position, Position) {
        let source = self.source(span.source);
        (source.position(span.start), source.position(span.end))
    }

    /// The first element with this `xml:id`, or with this value in an attribute that a DTD declares as an id.
    pub fn element_by_id(&self, id: &str) -> Option<Node<'_>> {
        self.id_table().get(id).map(|&node| self.node(node))
    }

    /// Every distinct id, in no order.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.id_table().keys().map(AsRef::as_ref)
    }

    fn id_table(&self) -> &FxHashMap<Box<str>, NodeId> {
        self.ids.get_or_init(|| {
            let name = Name::new(XML_NAMESPACE, "id");
            let mut ids = FxHashMap::default();
            for element in self.root().descendant_elements() {
                for id in element.attributes().filter(|it| it.name() == name || it.is_declared_id()) {
                    ids.entry(chars::trim(id.value()).into()).or_insert(element.id());
                }
            }
            ids
        })
    }

    /// For each element, its number among the siblings of its name, or 0 if it is the only one.
    pub(super) fn ordinals(&self) -> &[u32] {
        self.ordinals.get_or_init(|| {
            let mut ordinals = vec![0; self.nodes.len()];
            // The parent whose children were last counted under each name, its first such child, and their number.
            let mut seen: FxHashMap<Name, (u32, u32, u32)> = FxHashMap::default();
            for parent in self.root().descendants_and_self() {
                for child in parent.child_elements() {
                    let (counted_for, first, count) = seen.entry(child.name()).or_insert((u32::MAX, 0, 0));
                    if *counted_for == parent.index {
                        *count += 1;
                        ordinals[*first as usize] = 1;
                        ordinals[child.index as usize] = *count;
                    } else {
                        (*counted_for, *first, *count) = (parent.index, child.index, 1);
                    }
                }
            }
            ordinals
        })
    }
}
