//! What tree do these bytes hold, and where is each node written?

mod access;
mod alignment;
mod attribute;
mod builder;
mod caret;
pub mod chars;
mod declaration;
mod diagnosis;
pub mod doctype;
mod document;
mod draft;
mod dtd;
mod encoded;
mod encoding;
mod fault;
mod file;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
mod ids;
mod import;
mod include;
mod limits;
mod loader;
mod locator;
mod markup;
mod mend;
mod name;
mod node;
mod oddities;
mod parse;
pub mod path_bytes;
mod reader;
pub mod reference;
mod refill;
mod rewritten;
mod saving;
mod scan;
mod selector;
mod shared;
mod sniff;
mod source;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod trail;
mod written;

pub use access::{Access, Refusal, has_followed_extension};
pub use attribute::Attribute;
pub use caret::Caret;
pub use document::Document;
pub use draft::{Draft, root_of};
pub use encoded::Encoded;
pub use fault::{Fault, Site};
pub use limits::EXPANDED_SIZE;
pub use limits::FILE_SIZE;
pub use loader::{Loader, Resource};
pub use locator::{Identifier, Locator, remote_url};
pub use mend::{Edit, Fix, Mend, Splice};
pub use name::{EXAMPLES_NAMESPACE, Name, XINCLUDE_NAMESPACE, XML_NAMESPACE};
pub use node::{Node, NodeId, NodeKind, Spelling, StandIn};
pub use parse::Malformed;
pub use reader::{Include, Reader, Stretch};
pub use saving::Saving;
pub use selector::{Selected, Selector, Unselected};
pub use shared::KnownMembers;
pub use source::{Position, Source, Span};
pub use written::{Written, shared_ends};

use crate::base::rule::{Rule, Selection};

pub const RULES: &[&Rule] = &[
    &diagnosis::NOT_WELL_FORMED,
    &file::UNREADABLE,
    &limits::LIMIT,
    &encoding::UNDECODABLE,
    &encoding::MISDECLARED,
    &dtd::UNKNOWN_ENTITY,
    &dtd::BROKEN_ENTITY,
    &dtd::UNREAD_DTD,
    &include::FAILED_INCLUDE,
    &include::INCLUDE_CYCLE,
    &trail::NOT_FOLLOWED,
    &ids::INVALID_ID,
    &ids::DUPLICATE_ID,
    &oddities::INVISIBLE,
    &oddities::PRIVATE_USE,
    &oddities::GARBLED,
];

/// The text of a file, in whatever encoding it is.
pub fn decoded(bytes: &[u8]) -> String {
    encoding::decode(bytes).text
}

/// Checks what XML itself demands beyond well-formedness: the syntax and uniqueness of ids. Also looks for odd
/// characters in the document's own file.
pub fn check(document: &Document, selection: &Selection, faults: &mut Vec<Fault>) {
    let wants_any = |rules: &[&Rule]| rules.iter().any(|rule| selection.wants(rule.id));
    let mut found = Vec::new();
    if wants_any(&[&ids::INVALID_ID, &ids::DUPLICATE_ID]) {
        ids::check(document, &mut found);
    }
    if wants_any(&[&oddities::INVISIBLE, &oddities::PRIVATE_USE, &oddities::GARBLED]) {
        oddities::check(document.source(0), &mut found);
    }
    faults.extend(found.into_iter().filter(|fault| selection.wants(&fault.rule)));
}
