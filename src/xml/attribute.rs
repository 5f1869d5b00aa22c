//! Cheap handles on the attributes of a document.

use std::borrow::Cow;

use super::document::AttributeData;
use super::node::qualified;
use super::{Name, Node, QualifiedName, Span};

/// An attribute of an element. Namespace declarations are not attributes here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute<'d> {
    pub(super) owner: Node<'d>,
    pub(super) index: u32,
}

impl<'d> Attribute<'d> {
    fn data(self) -> &'d AttributeData {
        &self.owner.document.attributes[self.index as usize]
    }

    pub fn owner(self) -> Node<'d> {
        self.owner
    }

    pub fn name(self) -> Name {
        self.data().name
    }

    pub fn prefix(self) -> &'d str {
        &self.owner.document.prefixes[usize::from(self.data().prefix)]
    }

    /// The name with the prefix that it is written with.
    pub fn written_name(self) -> Cow<'d, str> {
        qualified(self.prefix(), self.name())
    }

    pub fn qualified_name(self) -> QualifiedName {
        QualifiedName::new(self.name(), self.data().prefix)
    }

    /// Whether it is written in the tag, and is not a default that a DTD supplies.
    pub fn is_written(self) -> bool {
        self.data().start < self.data().end
    }

    /// Whether a DTD makes this an id though it is not `xml:id`.
    pub fn is_declared_id(self) -> bool {
        self.data().is_declared_id
    }

    /// Whether a DTD gives this the type IDREF or IDREFS.
    pub fn is_declared_idref(self) -> bool {
        self.data().is_declared_idref
    }

    /// The normalised value, with its references expanded.
    pub fn value(self) -> &'d str {
        &self.owner.document.values[self.data().value_start as usize..self.data().value_end as usize]
    }

    /// Where it is written, from its name to its closing quote.
    pub fn span(self) -> Span {
        Span { source: self.owner.span().source, start: self.data().start, end: self.data().end }
    }
}
