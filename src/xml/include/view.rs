//! A file with its own includes carried out, which is what a pointer selects from.
//!
//! A view serves only to choose nodes. They are then copied from the files in which they are written, so that faults
//! and included elements are noted for what is chosen, and for nothing else.

use std::mem::{replace, swap};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::files::{Failure, Part};
use super::{Expander, Members, OpenInclude, Result, has_xinclude};
use crate::xml::builder::Builder;
use crate::xml::{Document, Node, NodeId, NodeKind, Span};

/// A node that a pointer has selected.
pub(super) enum SelectedNode {
    /// A node, with the file in which it is written.
    Node(Rc<Part>, NodeId),
    /// A text node of a view, which may be joined from several files.
    Text(String, Span),
}

impl SelectedNode {
    pub fn kind(&self) -> NodeKind {
        match self {
            Self::Node(part, node) => part.document.node(*node).kind(),
            Self::Text(..) => NodeKind::Text,
        }
    }
}

/// A file as a pointer sees it. XInclude calls this the acquired infoset.
pub(super) struct View {
    part: Rc<Part>,
    /// The tree with the includes carried out, or `None` if the file is taken as it is written.
    expanded: Option<Document>,
    notes: ViewNotes,
}

/// What is noted while a view is built.
#[derive(Default)]
pub(super) struct ViewNotes {
    /// The file and node that each node of the view was copied from. Text nodes have no entry.
    origins: FxHashMap<NodeId, (Rc<Part>, NodeId)>,
    /// The first include that failed, after which it is not known what the view lacks.
    pub first_failure: Option<Failure>,
}

impl View {
    pub fn as_written(part: &Rc<Part>) -> Rc<Self> {
        Rc::new(Self { part: part.clone(), expanded: None, notes: ViewNotes::default() })
    }

    pub fn tree(&self) -> &Document {
        self.expanded.as_ref().unwrap_or(&self.part.document)
    }

    pub fn first_failure(&self) -> Option<Failure> {
        self.notes.first_failure.clone()
    }

    /// Finds a node of the view in the file in which it is written.
    pub fn trace_back(&self, node: Node<'_>) -> SelectedNode {
        match self.notes.origins.get(&node.id()) {
            Some((part, id)) => SelectedNode::Node(part.clone(), *id),
            None if self.expanded.is_some() && node.is_text() => SelectedNode::Text(node.text().into(), node.span()),
            None => SelectedNode::Node(self.part.clone(), node.id()),
        }
    }
}

impl Expander<'_, '_> {
    /// The view of a file, which is built when it is first needed.
    pub(super) fn view(&mut self, part: &Rc<Part>, nesting: usize) -> Result<Rc<View>> {
        if let Some(known) = self.views.get(&part.source) {
            return Ok(known.clone());
        }
        // A pointer that leads back here while the view is built sees the file as it is written.
        let written = View::as_written(part);
        self.views.insert(part.source, written.clone());
        if !has_xinclude(&part.document) {
            return Ok(written);
        }
        let mut outer = replace(&mut self.builder, Builder::new(part.document.source(0).clone()));
        swap(&mut outer.document.sources, &mut self.builder.document.sources);
        let (notes, members) =
            (self.notes.replace(ViewNotes::default()), replace(&mut self.members, Members::Expanded));
        let open =
            replace(&mut self.open, vec![OpenInclude { file: part.file.clone(), pointer: None, site: self.site }]);
        let copied = part.document.root().children().try_for_each(|node| self.copy(part, node, nesting + 1));
        (self.members, self.open) = (members, open);
        outer.document.sources.clone_from(&self.builder.document.sources);
        let expanded = Some(replace(&mut self.builder, outer).finish());
        let notes = replace(&mut self.notes, notes).unwrap_or_default();
        copied?;
        let view = Rc::new(View { part: part.clone(), expanded, notes });
        self.views.insert(part.source, view.clone());
        Ok(view)
    }

    /// If a view is being built, notes where the node that is about to be added is written.
    pub(super) fn note_origin(&mut self, part: &Rc<Part>, node: Node<'_>) {
        if let Some(notes) = self.notes.as_mut().filter(|_| !node.is_text()) {
            notes.origins.insert(NodeId(self.builder.document.nodes.len() as u32), (part.clone(), node.id()));
        }
    }
}
