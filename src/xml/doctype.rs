//! What a DOCTYPE declares, as plain data. Names are as written, with their prefixes: a DTD knows no namespaces.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Span;

/// The DOCTYPE of one file.
#[derive(Clone, Debug)]
pub struct Doctype {
    /// The name that it demands of the root element.
    pub name: Box<str>,
    /// From `<!DOCTYPE` to the end of the name.
    pub span: Span,
    pub system_id: Option<Box<str>>,
    /// The system identifier of the first part that could not be read, in which anything may be declared.
    pub unread: Option<Box<str>>,
    /// The declarations of the internal subset and of every external part that was read.
    pub declarations: Arc<Declarations>,
}

/// All the declarations that validity depends on.
#[derive(Debug, Default)]
pub struct Declarations {
    /// They are in the order of reading. An element that is declared twice is here twice, and the first counts.
    pub elements: Vec<ElementDeclaration>,
    /// The attributes of each element, in the order of reading. Only the first declaration of an attribute is kept.
    pub attributes: FxHashMap<Box<str>, Vec<AttributeDeclaration>>,
    pub notations: Vec<Box<str>>,
    /// The entities declared with `NDATA`, each with its notation.
    pub unparsed_entities: FxHashMap<Box<str>, Box<str>>,
    /// A hash of `elements` and `attributes` alone, so that documents which differ only in entities can share a
    /// grammar.
    pub fingerprint: u64,
}

impl Declarations {
    pub fn attributes_of(&self, element: &str) -> &[AttributeDeclaration] {
        self.attributes.get(element).map_or(&[], Vec::as_slice)
    }
}

/// An `<!ELEMENT>`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ElementDeclaration {
    pub name: Box<str>,
    pub content: ContentModel,
}

/// What an element may hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ContentModel {
    Empty,
    Any,
    /// Text, and these elements in any order and number.
    Mixed(Vec<Box<str>>),
    /// Elements only, with white space between them.
    Children(Particle),
}

/// A name or a group in a content model. Groups nest 128 deep at most.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Particle {
    pub term: Term,
    pub occurrence: Occurrence,
}

/// A particle without its `?`, `*` or `+`. A group has at least one member, and one with a single member is a
/// `Sequence`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Element(Box<str>),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

/// No sign, `?`, `*` or `+`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Occurrence {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

/// One attribute of an `<!ATTLIST>`. `xmlns` and `xmlns:…` are among them, though the tree has no such attributes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AttributeDeclaration {
    pub name: Box<str>,
    pub kind: AttributeType,
    pub presence: Presence,
}

/// The declared type of an attribute. In the tree, a value of any type but `Cdata` has its spaces collapsed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AttributeType {
    Cdata,
    Id,
    Idref,
    Idrefs,
    Entity,
    Entities,
    Nmtoken,
    Nmtokens,
    Notation(Vec<Box<str>>),
    Enumeration(Vec<Box<str>>),
}

/// Whether an attribute must be given. A value is as the tree would have it: expanded and normalised.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Presence {
    Required,
    Implied,
    Fixed(Box<str>),
    Default(Box<str>),
}

impl Presence {
    /// The value that is supplied where the attribute is not written. [`super::Attribute::is_written`] is then false.
    pub fn supplied(&self) -> Option<&str> {
        match self {
            Self::Fixed(value) | Self::Default(value) => Some(value),
            Self::Required | Self::Implied => None,
        }
    }
}
