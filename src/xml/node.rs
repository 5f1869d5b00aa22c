//! Cheap handles on the nodes of a [`Document`].

use std::borrow::Cow;
use std::fmt;

use super::document::{Bindings, NodeData};
use super::{Attribute, Document, Name, Span, XML_NAMESPACE};

/// A node's index in document order. Its descendants are the ids up to [`Node::end`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Document,
    Element,
    /// A text node is never empty, and never stands beside another.
    Text,
    Comment,
    Instruction,
}

/// What an empty element stands in for, where the tree lacks some content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandIn {
    /// A member of a corpus that is in a file of its own, and is checked as a document. The stand-in has its name.
    Member,
    /// An `xi:include` that could not be carried out.
    FailedInclude,
    /// An entity whose text is not known.
    UnreadEntity,
}

/// A name with its prefix, cheap to compare and hash within one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct QualifiedName(u64);

impl QualifiedName {
    pub(super) fn new(name: Name, prefix: u16) -> Self {
        Self((name.index() as u64) << 16 | u64::from(prefix))
    }
}

/// A node of a document. It is as cheap to copy as a reference.
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(super) document: &'d Document,
    pub(super) index: u32,
}

impl<'d> Node<'d> {
    pub(super) fn data(self) -> &'d NodeData {
        &self.document.nodes[self.index as usize]
    }

    fn at(self, index: u32) -> Self {
        Self { document: self.document, index }
    }

    pub fn document(self) -> &'d Document {
        self.document
    }

    pub fn id(self) -> NodeId {
        NodeId(self.index)
    }

    /// The id after this node's last descendant.
    pub fn end(self) -> NodeId {
        NodeId(self.data().end)
    }

    pub fn kind(self) -> NodeKind {
        self.data().kind
    }

    pub fn is_element(self) -> bool {
        self.kind() == NodeKind::Element
    }

    pub fn is_text(self) -> bool {
        self.kind() == NodeKind::Text
    }

    /// What this element stands in for, if it is a placeholder and not a real element.
    pub fn stand_in(self) -> Option<StandIn> {
        self.data().stand_in
    }

    pub fn is_stand_in(self) -> bool {
        self.stand_in().is_some()
    }

    /// Whether this stands in for content of which nothing is known, and which may therefore be anything.
    pub fn is_unread(self) -> bool {
        matches!(self.stand_in(), Some(StandIn::FailedInclude | StandIn::UnreadEntity))
    }

    /// An element's name or an instruction's target; empty for other nodes.
    pub fn name(self) -> Name {
        self.data().name
    }

    pub fn prefix(self) -> &'d str {
        &self.document.prefixes[usize::from(self.data().prefix)]
    }

    pub fn qualified_name(self) -> QualifiedName {
        QualifiedName::new(self.name(), self.data().prefix)
    }

    /// The name with the prefix that it is written with.
    pub fn written_name(self) -> Cow<'d, str> {
        qualified(self.prefix(), self.name())
    }

    /// The string value: all the text within an element, or the content of any other node.
    pub fn text(self) -> &'d str {
        let data = self.data();
        match data.kind {
            NodeKind::Comment | NodeKind::Instruction => {
                Attribute { owner: self, index: data.attributes_start }.value()
            }
            _ => &self.document.text[data.text_start as usize..self.at(data.end).data().text_start as usize],
        }
    }

    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| self.at(self.data().parent))
    }

    pub fn parent_element(self) -> Option<Self> {
        self.parent().filter(|parent| parent.is_element())
    }

    /// The ancestors, from the parent up to the document node.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    pub fn first_child(self) -> Option<Self> {
        (self.index + 1 < self.data().end).then(|| self.at(self.index + 1))
    }

    pub fn next_sibling(self) -> Option<Self> {
        let end = self.data().end;
        (end < self.parent()?.data().end).then(|| self.at(end))
    }

    pub fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent()?.index;
        let mut node = self.at(self.index - 1);
        while node.index != parent && node.data().parent != parent {
            node = self.at(node.data().parent);
        }
        (node.index != parent).then_some(node)
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.data().end;
        std::iter::successors(self.first_child(), move |node| (node.data().end < end).then(|| node.at(node.data().end)))
    }

    pub fn child_elements(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|node| node.is_element())
    }

    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (self.index + 1..self.data().end).map(move |index| self.at(index))
    }

    pub fn descendants_and_self(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (self.index..self.data().end).map(move |index| self.at(index))
    }

    pub fn descendant_elements(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.descendants().filter(|node| node.is_element())
    }

    /// The descendant elements, without the stand-ins.
    pub fn written_elements(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.descendant_elements().filter(|element| !element.is_stand_in())
    }

    pub fn attributes(self) -> impl ExactSizeIterator<Item = Attribute<'d>> + DoubleEndedIterator + Clone {
        let start = self.data().attributes_start;
        let end = if self.is_element() { self.at(self.index + 1).data().attributes_start } else { start };
        (start..end).map(move |index| Attribute { owner: self, index })
    }

    /// About the fewest bytes in which this node and its content could be written.
    pub(super) fn least_size(self) -> usize {
        let (first, after) = (self.data(), self.at(self.data().end).data());
        let attributes = &self.document.attributes[first.attributes_start as usize..after.attributes_start as usize];
        let values = attributes.first().zip(attributes.last()).map_or(0, |(a, z)| z.value_end - a.value_start);
        let items = (first.end - self.index) as usize + attributes.len();
        4 * items + (after.text_start - first.text_start + values) as usize
    }

    /// The attribute of this name in no namespace. Those of the XML namespace are named with their prefix, as in
    /// `xml:id`.
    pub fn attribute(self, name: &str) -> Option<Attribute<'d>> {
        let (namespace, local) = name.strip_prefix("xml:").map_or(("", name), |local| (XML_NAMESPACE, local));
        self.attributes().find(|attribute| attribute.name().is(namespace, local))
    }

    pub fn attribute_named(self, name: Name) -> Option<Attribute<'d>> {
        self.attributes().find(|attribute| attribute.name() == name)
    }

    /// The value of [`Node::attribute`].
    pub fn value(self, name: &str) -> Option<&'d str> {
        self.attribute(name).map(Attribute::value)
    }

    /// The prefixes in scope with their namespaces, but for `xml`. The default namespace has the empty prefix.
    pub fn namespaces(self) -> impl Iterator<Item = (&'d str, &'d str)> {
        self.bindings().into_iter().flat_map(|all| all.iter().map(|(prefix, uri)| (&**prefix, &**uri)))
    }

    /// Whether the prefixes in scope may differ from those of the parent.
    pub fn declares_namespaces(self) -> bool {
        self.own_bindings().is_some()
    }

    pub(super) fn bindings(self) -> Option<&'d Bindings> {
        std::iter::once(self).chain(self.ancestors()).find_map(Self::own_bindings)
    }

    pub(super) fn own_bindings(self) -> Option<&'d Bindings> {
        let all = &self.document.bindings;
        all.binary_search_by_key(&self.index, |(owner, _)| *owner).ok().map(|index| &all[index].1)
    }

    pub fn namespace_of(self, prefix: &str) -> Option<&'d str> {
        if prefix == "xml" {
            return Some(XML_NAMESPACE);
        }
        self.namespaces().find(|(bound, _)| *bound == prefix).map(|(_, uri)| uri)
    }

    /// Where the whole node is written. What an entity brought in has the span of the reference.
    pub fn span(self) -> Span {
        self.data().span
    }

    /// Whether the node is written in the document's own file, and not in one that it includes.
    pub fn is_own(self) -> bool {
        self.span().source == 0
    }

    /// The source of the whole node.
    pub(super) fn written(self) -> &'d [u8] {
        let span = self.span();
        let text = self.document.source(span.source).text().as_bytes();
        text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// Where an element's start tag is written. For a text node it is the text without the white space around it, and
    /// for any other the whole node.
    pub fn start_tag(self) -> Span {
        let (span, written) = (self.span(), self.written());
        if self.is_text() && !written.trim_ascii().is_empty() {
            let start = span.end - written.trim_ascii_start().len() as u32;
            return Span { start, end: start + written.trim_ascii().len() as u32, ..span };
        }
        let close = super::markup::closing_bracket(written);
        close.filter(|_| self.is_element()).map_or(span, |close| Span { end: span.start + close as u32 + 1, ..span })
    }

    /// An element's end tag, or its only tag.
    pub fn end_tag(self) -> Span {
        let span = self.span();
        memchr::memrchr(b'<', self.written()).map_or(span, |open| Span { start: span.start + open as u32, ..span })
    }

    /// The line on which the node starts, in the file where it is written.
    pub fn line(self) -> u32 {
        let span = self.span();
        self.document.source(span.source).position(span.start).line
    }

    /// A path such as `/TEI/text/body/div[2]`, to this element or to the one that holds this node.
    /// Elements in the root's namespace go without a prefix.
    pub fn xpath(self) -> String {
        let home = self.document.root_element().name().namespace();
        let steps: Vec<Self> = std::iter::once(self).chain(self.ancestors()).filter(|node| node.is_element()).collect();
        let mut path = String::with_capacity(16 * steps.len());
        for step in steps.into_iter().rev() {
            path.push('/');
            if step.name().namespace() != home {
                path.push_str(if step.prefix().is_empty() { "*" } else { step.prefix() });
                path.push(':');
            }
            path.push_str(step.name().local());
            if let Some(ordinal) = step.ordinal() {
                path.extend(["[", &ordinal.to_string(), "]"]);
            }
        }
        if path.is_empty() { "/".into() } else { path }
    }

    /// An element's number among the siblings of its name, unless it is the only one.
    fn ordinal(self) -> Option<u32> {
        const FEW_SIBLINGS: usize = 64;
        let (mut ordinal, mut namesakes) = (0, 0);
        for (number, sibling) in self.parent()?.children().enumerate() {
            // The table takes a walk through the whole document, so it is made only where counting would be slow.
            if number == FEW_SIBLINGS {
                return Some(self.document.ordinals()[self.index as usize]).filter(|ordinal| *ordinal > 0);
            }
            if sibling.name() == self.name() && sibling.is_element() {
                namesakes += 1;
                ordinal += u32::from(sibling.index <= self.index);
            }
        }
        (namesakes > 1).then_some(ordinal)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} {} #{}", self.kind(), self.written_name(), self.index)
    }
}

/// A name as it is written with this prefix, which may be empty.
pub(super) fn qualified(prefix: &str, name: Name) -> Cow<'static, str> {
    if prefix.is_empty() { Cow::Borrowed(name.local()) } else { Cow::Owned(format!("{prefix}:{}", name.local())) }
}
