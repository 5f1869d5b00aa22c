//! Assembles a [`Document`] in document order.

use std::sync::Arc;

use super::document::{AttributeData, Bindings, NodeData};
use super::{Document, Name, Node, NodeId, NodeKind, Source, Span};

/// A tree under construction. Nodes are added to the element that was opened last and is not yet closed.
pub(super) struct Builder {
    pub document: Document,
    /// The element being filled, or the document node.
    current: u32,
    depth: usize,
    nameless: Name,
}

impl Builder {
    pub fn new(source: Arc<Source>) -> Self {
        let span = Span::own(0..source.text().len());
        let mut document = Document::default();
        document.text.reserve(source.text().len());
        document.sources.push(source);
        document.prefixes.push("".into());
        let mut builder = Self { document, current: 0, depth: 0, nameless: Name::new("", "") };
        builder.push(NodeKind::Document, builder.nameless, 0, span);
        builder
    }

    /// Continues an unfinished tree, in which this element and its ancestors are open.
    pub fn resume(document: Document, element: NodeId) -> Self {
        let parent = |index: &u32| Some(document.nodes[*index as usize].parent);
        let depth = std::iter::successors(Some(element.0), parent).take_while(|index| *index != 0).count();
        Self { document, current: element.0, depth, nameless: Name::new("", "") }
    }

    /// The element being filled, or the document node.
    pub fn current(&self) -> NodeId {
        NodeId(self.current)
    }

    /// The number of open elements.
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    fn push(&mut self, kind: NodeKind, name: Name, prefix: u16, span: Span) {
        let document = &mut self.document;
        document.nodes.push(NodeData {
            name,
            kind,
            stand_in: None,
            prefix,
            parent: self.current,
            end: document.nodes.len() as u32 + 1,
            text_start: document.text.len() as u32,
            attributes_start: document.attributes.len() as u32,
            span,
        });
    }

    /// The index of a prefix in the document's table, to which it is added if it is new.
    #[inline]
    fn prefix(&mut self, prefix: &str) -> u16 {
        if prefix.is_empty() {
            return 0;
        }
        let prefixes = &mut self.document.prefixes;
        let index = prefixes.iter().position(|known| **known == *prefix).unwrap_or_else(|| {
            prefixes.push(prefix.into());
            prefixes.len() - 1
        });
        u16::try_from(index).unwrap_or(0)
    }

    /// Starts an element. Its attributes must be added before its content.
    #[inline]
    pub fn open(&mut self, name: Name, prefix: &str, span: Span) {
        let prefix = self.prefix(prefix);
        self.push(NodeKind::Element, name, prefix, span);
        self.current = self.document.nodes.len() as u32 - 1;
        self.depth += 1;
    }

    /// Records the prefixes in scope for the element just opened.
    pub fn bind(&mut self, bindings: Bindings) {
        self.document.bindings.push((self.current, bindings));
    }

    #[inline]
    pub fn attribute(&mut self, name: Name, prefix: &str, value: &str, span: Span) {
        let prefix = self.prefix(prefix);
        let document = &mut self.document;
        let value_start = document.values.len() as u32;
        document.values.push_str(value);
        let value_end = document.values.len() as u32;
        document.attributes.push(AttributeData {
            name,
            prefix,
            is_declared_id: false,
            is_declared_idref: false,
            value_start,
            value_end,
            start: span.start,
            end: span.end,
        });
    }

    #[inline]
    pub fn close(&mut self) {
        let end = self.document.nodes.len() as u32;
        let closed = &mut self.document.nodes[self.current as usize];
        closed.end = end;
        self.current = closed.parent;
        self.depth = self.depth.saturating_sub(1);
    }

    /// Closes an element whose extent was not known when it was opened.
    #[inline]
    pub fn close_with_span(&mut self, span: Span) {
        self.document.nodes[self.current as usize].span = span;
        self.close();
    }

    /// Adds an empty element that stands in for content which is not here.
    pub fn stand_in(&mut self, kind: super::StandIn, name: Name, prefix: &str, span: Span) {
        self.open(name, prefix, span);
        self.document.nodes[self.current as usize].stand_in = Some(kind);
        self.close();
    }

    /// Adds text, and joins it to the text node before it if there is one.
    #[inline]
    pub fn text(&mut self, text: &str, span: Span) {
        let follows_text =
            self.document.nodes.last().is_some_and(|last| last.kind == NodeKind::Text && last.parent == self.current);
        if !follows_text && !text.is_empty() {
            self.push(NodeKind::Text, self.nameless, 0, span);
        }
        self.document.text.push_str(text);
    }

    /// Adds a comment, or a processing instruction with its target.
    pub fn comment_or_instruction(&mut self, kind: NodeKind, target: Option<Name>, content: &str, span: Span) {
        self.push(kind, target.unwrap_or(self.nameless), 0, span);
        self.attribute(self.nameless, "", content, span);
    }

    /// Copies a node of another tree, as written in our source number `source`. An element is left open and without
    /// content. `is_top` tells that its parent was not copied, so that it needs all its prefixes bound.
    pub fn copy(&mut self, node: Node<'_>, source: u32, is_top: bool) {
        let span = Span { source, ..node.span() };
        match node.kind() {
            NodeKind::Element => {
                self.open(node.name(), node.prefix(), span);
                self.document.nodes[self.current as usize].stand_in = node.stand_in();
                if is_top {
                    self.bind(node.bindings().cloned().unwrap_or_default());
                } else if let Some(bindings) = node.own_bindings() {
                    self.bind(bindings.clone());
                }
                for attribute in node.attributes() {
                    self.attribute(attribute.name(), attribute.prefix(), attribute.value(), attribute.span());
                    if let Some(copy) = self.document.attributes.last_mut() {
                        copy.is_declared_id = attribute.is_declared_id();
                        copy.is_declared_idref = attribute.is_declared_idref();
                    }
                }
            }
            NodeKind::Text => self.text(node.text(), span),
            NodeKind::Comment | NodeKind::Instruction => {
                self.comment_or_instruction(node.kind(), Some(node.name()), node.text(), span)
            }
            NodeKind::Document => {}
        }
    }

    /// Copies a node with all its content. The numbers of its sources go up by `shift`.
    pub fn copy_tree(&mut self, top: Node<'_>, shift: u32) {
        let mut open_until = Vec::new();
        for node in top.descendants_and_self() {
            while open_until.pop_if(|end| *end <= node.id()).is_some() {
                self.close();
            }
            self.copy(node, node.span().source + shift, node == top);
            open_until.extend(node.is_element().then(|| node.end()));
        }
        open_until.iter().for_each(|_| self.close());
    }

    pub fn finish(mut self) -> Document {
        self.current = 0;
        self.close();
        self.push(NodeKind::Document, self.nameless, 0, Span::default());
        let root = self.document.root().child_elements().next().map_or(0, |root| root.id().0);
        self.document.root_element = root;
        self.document
    }
}
