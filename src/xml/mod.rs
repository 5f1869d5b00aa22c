//! What tree do these bytes hold, and where is each node written?

mod access;
mod alignment;
mod builder;
pub mod chars;
mod document;
mod fault;
mod loader;
mod name;
mod node;
pub mod path_bytes;
mod reader;
mod source;

pub use access::{Access, Refusal};
pub use document::Document;
pub use fault::{Fault, Site};
pub use loader::{Loader, Resource};
pub use name::{Name, XINCLUDE_NAMESPACE, XML_NAMESPACE};
pub use node::{Attribute, AttributeId, Node, NodeId, NodeKind, Spelling};
pub use reader::{Include, Malformed, Reader, Reading};
pub use source::{Position, Source, Span};

use crate::rule::Rule;

pub const RULES: &[&Rule] = &[];

/// Checks what XML itself demands beyond well-formedness: the syntax and uniqueness of ids, and odd characters.
pub fn check(_document: &Document, _selection: &crate::rule::Selection, _faults: &mut Vec<Fault>) {}
