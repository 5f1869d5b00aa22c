//! What a node is: its kind, name and string value.

use std::borrow::Cow;

use super::Session;
use crate::engines::xpath::error::Result;
use crate::engines::xpath::syntax::{NameTest, NodeKind, NodeTest};
use crate::engines::xpath::value::{Atomic, Item, NodeRef, Part, Text, Type};
use crate::xml::{self, Attribute, Name, Node, XML_NAMESPACE};

/// A node of XPath's data model, which has attributes and namespaces as nodes too.
#[derive(Clone, Copy)]
pub enum NodeView<'a> {
    Node(Node<'a>),
    Attribute(Attribute<'a>),
    Namespace { prefix: &'a str, uri: &'a str },
}

/// The prefixes in scope for an element, with their namespaces.
pub fn namespaces(element: Node<'_>) -> impl Iterator<Item = (&str, &str)> {
    let declared = element.namespaces().filter(|(prefix, _)| *prefix != "xml");
    std::iter::once(("xml", XML_NAMESPACE)).chain(declared)
}

impl<'a> NodeView<'a> {
    #[inline(always)]
    fn new(node: Node<'a>, part: Part) -> Self {
        if part == Part::Whole { Self::Node(node) } else { Self::of_part(node, part) }
    }

    fn of_part(node: Node<'a>, part: Part) -> Self {
        match part {
            Part::Whole => None,
            Part::Attribute(index) => node.attributes().nth(index as usize).map(Self::Attribute),
            Part::Namespace(index) => {
                namespaces(node).nth(index as usize).map(|(prefix, uri)| Self::Namespace { prefix, uri })
            }
        }
        .unwrap_or(Self::Node(node))
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        match self {
            Self::Attribute(_) => NodeKind::Attribute,
            Self::Namespace { .. } => NodeKind::Namespace,
            Self::Node(node) => match node.kind() {
                xml::NodeKind::Document => NodeKind::Document,
                xml::NodeKind::Element => NodeKind::Element,
                xml::NodeKind::Text => NodeKind::Text,
                xml::NodeKind::Comment => NodeKind::Comment,
                xml::NodeKind::Instruction => NodeKind::Instruction,
            },
        }
    }

    /// The expanded name, which is empty for a node that has none.
    #[inline]
    pub fn name(self) -> Name {
        match self {
            Self::Node(node) => node.name(),
            Self::Attribute(attribute) => attribute.name(),
            Self::Namespace { prefix, .. } => Name::new("", prefix),
        }
    }

    pub fn written_name(self) -> Cow<'static, str> {
        let prefix = match self {
            Self::Node(node) => node.prefix(),
            Self::Attribute(attribute) => attribute.prefix(),
            Self::Namespace { .. } => "",
        };
        let local = self.name().local();
        if prefix.is_empty() { local.into() } else { format!("{prefix}:{local}").into() }
    }

    pub fn text(self) -> &'a str {
        match self {
            Self::Node(node) => node.text(),
            Self::Attribute(attribute) => attribute.value(),
            Self::Namespace { uri, .. } => uri,
        }
    }

    /// Whether the node passes a test. The usual case, a name that is not the one wanted, is settled first.
    #[inline(always)]
    pub fn passes(self, test: NodeTest) -> bool {
        let is_other = match (self, test.name) {
            (Self::Node(node), NameTest::Name(name)) => node.name() != name && test.kind != Some(NodeKind::Document),
            (Self::Attribute(attribute), NameTest::Name(name)) => attribute.name() != name,
            _ => false,
        };
        !is_other && self.passes_in_full(test)
    }

    fn passes_in_full(self, test: NodeTest) -> bool {
        match (self, test.kind) {
            (_, None) => true,
            (_, Some(kind)) if kind != self.kind() => false,
            (Self::Node(root), Some(NodeKind::Document)) if test.name != NameTest::Any => {
                test.name.accepts(root.document().root_element().name())
            }
            _ => test.name.accepts(self.name()),
        }
    }
}

impl<'d> Session<'d> {
    #[inline]
    pub(in crate::engines::xpath) fn view(&self, node: NodeRef) -> NodeView<'_> {
        NodeView::new(self.documents.node(node), node.part)
    }

    /// The string value of an item.
    pub(in crate::engines::xpath) fn string_of(&self, item: &Item<'d>) -> Text<'d> {
        match item {
            Item::Atomic(value) => value.to_text(),
            Item::Node(node) => match self.documents.own(*node) {
                Some(own) => NodeView::new(own, node.part).text().into(),
                None => Text::copied(self.view(*node).text()),
            },
        }
    }

    /// The typed value. Whatever is done with a text takes time by its length, so that is paid for here.
    pub(in crate::engines::xpath) fn atomize(&self, item: &Item<'d>) -> Result<Atomic<'d>> {
        let value = match item {
            Item::Atomic(value) => value.clone(),
            Item::Node(node) => {
                let is_untyped = matches!(node.part, Part::Attribute(_))
                    || matches!(self.view(*node).kind(), NodeKind::Element | NodeKind::Text | NodeKind::Document);
                Atomic::Text(if is_untyped { Type::Untyped } else { Type::String }, self.string_of(item))
            }
        };
        self.budget.spend_skimming(if let Atomic::Text(_, text) = &value { text } else { "" })?;
        Ok(value)
    }

    pub(in crate::engines::xpath) fn parent(&self, node: NodeRef) -> Option<NodeRef> {
        let whole = self.documents.node(node);
        if node.is_whole() { whole.parent() } else { Some(whole) }.map(|parent| node.to(parent.id()))
    }
}
