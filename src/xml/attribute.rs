//! Cheap handles on the attributes of a document.

use std::borrow::Cow;

use super::document::AttributeData;
use super::node::qualified;
use super::{Name, Node, Span, Spelling};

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

    pub fn written_name(self) -> Cow<'d, str> {
        qualified(self.prefix(), self.name())
    }

    pub fn spelling(self) -> Spelling {
        Spelling::new(self.name(), self.data().prefix)
    }

    /// False for a default that a DTD supplies.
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

    pub fn value(self) -> &'d str {
        &self.owner.document.values[self.data().value_start as usize..self.data().value_end as usize]
    }

    /// From the name to the closing quote.
    pub fn span(self) -> Span {
        Span { source: self.owner.span().source, start: self.data().start, end: self.data().end }
    }
}
