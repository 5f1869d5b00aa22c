//! Assembles a [`Document`] in document order.

use std::ops::Range;
use std::sync::Arc;

use super::document::{AttributeData, Bindings, NodeData};
use super::{Document, Name, NodeKind, Source, Span};

pub(super) struct Builder {
    document: Document,
    /// The element being filled, or the document node.
    current: u32,
    nameless: Name,
}

impl Builder {
    pub fn new(source: Arc<Source>) -> Self {
        let span = Span { source: 0, start: 0, end: source.text().len() as u32 };
        let mut document = Document::default();
        document.text.reserve(source.text().len());
        document.sources.push(source);
        document.prefixes.push("".into());
        let mut builder = Self { document, current: 0, nameless: Name::new("", "") };
        builder.push(NodeKind::Document, builder.nameless, 0, span);
        builder
    }

    fn push(&mut self, kind: NodeKind, name: Name, prefix: u16, span: Span) {
        let document = &mut self.document;
        document.nodes.push(NodeData {
            name,
            kind,
            elided: false,
            prefix,
            parent: self.current,
            end: document.nodes.len() as u32 + 1,
            text_start: document.text.len() as u32,
            attributes_start: document.attributes.len() as u32,
            span,
        });
    }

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

    pub fn open(&mut self, name: Name, prefix: &str, span: Span) {
        let prefix = self.prefix(prefix);
        self.push(NodeKind::Element, name, prefix, span);
        self.current = self.document.nodes.len() as u32 - 1;
    }

    /// Records the prefixes in scope for the element just opened.
    pub fn bind(&mut self, bindings: Bindings) {
        self.document.bindings.push((self.current, bindings));
    }

    pub fn attribute(&mut self, name: Name, prefix: &str, value: &str, span: Span) {
        let prefix = self.prefix(prefix);
        let document = &mut self.document;
        let value_start = document.values.len() as u32;
        document.values.push_str(value);
        let value_end = document.values.len() as u32;
        document.attributes.push(AttributeData {
            name,
            prefix,
            value_start,
            value_end,
            start: span.start,
            end: span.end,
        });
    }

    pub fn close(&mut self) {
        let end = self.document.nodes.len() as u32;
        let closed = &mut self.document.nodes[self.current as usize];
        closed.end = end;
        self.current = closed.parent;
    }

    pub fn text(&mut self, text: &str, span: Span) {
        let follows_text =
            self.document.nodes.last().is_some_and(|last| last.kind == NodeKind::Text && last.parent == self.current);
        if !follows_text && !text.is_empty() {
            self.push(NodeKind::Text, self.nameless, 0, span);
        }
        self.document.text.push_str(text);
    }

    /// A comment or a processing instruction.
    pub fn aside(&mut self, kind: NodeKind, target: &str, content: &str, span: Span) {
        self.push(kind, Name::new("", target), 0, span);
        self.attribute(self.nameless, "", content, span);
    }

    /// Appends the nodes of a parsed text; `place` tells where a range of that text is written.
    pub fn append(&mut self, parsed: &roxmltree::Document<'_>, place: impl Fn(Range<usize>) -> Span) {
        let input = parsed.input_text();
        self.document.nodes.reserve(parsed.descendants().len() + 1);
        // Asking each element for its namespaces is slow, and few declare any.
        let mut declarations = memchr::memmem::find_iter(input.as_bytes(), "xmlns").peekable();
        let mut open_until: Vec<usize> = Vec::new();
        for node in parsed.descendants().skip(1) {
            let range = node.range();
            while open_until.pop_if(|end| *end <= range.start).is_some() {
                self.close();
            }
            match node.node_type() {
                roxmltree::NodeType::Element => {
                    self.append_start_tag(node, input, &place);
                    while declarations.next_if(|&offset| offset < range.start).is_some() {}
                    let content = || node.first_child().map_or(range.end, |child| child.range().start);
                    if declarations.peek().is_some_and(|&offset| offset < content()) {
                        let bound = node.namespaces().filter(|namespace| !namespace.uri().is_empty());
                        self.bind(bound.map(|it| (it.name().unwrap_or("").into(), it.uri().into())).collect());
                    }
                    open_until.push(range.end);
                }
                roxmltree::NodeType::Text => self.text(node.text().unwrap_or(""), place(range)),
                roxmltree::NodeType::Comment => {
                    self.aside(NodeKind::Comment, "", node.text().unwrap_or(""), place(range))
                }
                roxmltree::NodeType::PI | roxmltree::NodeType::Root => {
                    if let Some(pi) = node.pi() {
                        self.aside(NodeKind::Instruction, pi.target, pi.value.unwrap_or(""), place(range));
                    }
                }
            }
        }
        open_until.iter().for_each(|_| self.close());
    }

    fn append_start_tag(
        &mut self,
        element: roxmltree::Node<'_, '_>,
        input: &str,
        place: impl Fn(Range<usize>) -> Span,
    ) {
        let (name, range) = (element.tag_name(), element.range());
        let prefix = written_prefix(input, range.start + 1, name.name());
        self.open(Name::new(name.namespace().unwrap_or(""), name.name()), prefix, place(range));
        for attribute in element.attributes() {
            let name = Name::new(attribute.namespace().unwrap_or(""), attribute.name());
            let prefix = written_prefix(input, attribute.range().start, attribute.name());
            self.attribute(name, prefix, attribute.value(), place(attribute.range()));
        }
    }

    pub fn finish(mut self) -> Document {
        self.current = 0;
        self.close();
        self.push(NodeKind::Document, self.nameless, 0, Span::default());
        self.document
    }
}

/// roxmltree drops prefixes, but `local` is a slice of `input`, so the prefix is what lies between `start` and it.
fn written_prefix<'a>(input: &'a str, start: usize, local: &str) -> &'a str {
    let local_start = local.as_ptr().addr().wrapping_sub(input.as_ptr().addr());
    input.get(start..local_start.wrapping_sub(1)).unwrap_or("")
}
