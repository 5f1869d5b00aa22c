//! What tree do these bytes hold, and where is each node written?
//!
//! A [`Reader`] decodes a file (`encoding`), applies its DOCTYPE to the text (`dtd`), parses that (`scan`, or else
//! roxmltree) and carries out its includes (`include`). [`Access`] decides which other files it may read. The result is
//! a [`Document`]. Checks report a [`Fault`] in that, perhaps with a [`Mend`], which [`Encoded`] turns into bytes.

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
mod dtd_data;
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
mod malformed;
mod markup;
mod member_swap;
mod mend;
mod name;
mod node;
mod odd_characters;
mod parse;
pub mod path_bytes;
mod read_state;
mod reader;
pub mod reference;
mod rewritten;
mod save_encoding;
mod scan;
mod shared;
mod sniff;
mod source;
mod splice;
mod standard_entities;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod xpointer;

pub use access::{Access, Refusal, has_followed_extension};
pub use attribute::Attribute;
pub use caret::Caret;
pub use document::Document;
pub use draft::{Draft, root_of};
pub use encoded::Encoded;
pub use fault::{Fault, Site};
pub use include::{Include, IncludedElement};
pub use limits::{EXPANDED_SIZE, FILE_SIZE};
pub use loader::{Loader, Resource};
pub use locator::{Identifier, Locator, remote_url};
pub use malformed::Malformed;
pub use mend::{Edit, Fix, Mend};
pub use name::{EXAMPLES_NAMESPACE, Name, XINCLUDE_NAMESPACE, XML_NAMESPACE};
pub use node::{Node, NodeId, NodeKind, QualifiedName, StandIn};
pub use read_state::advice_on_unstored;
pub use reader::Reader;
pub use save_encoding::SaveEncoding;
pub use shared::KnownMembers;
pub use source::{Position, Source, Span};
pub use splice::{MappedText, Splice, common_ends};
pub use xpointer::{PointerError, PointerEvaluator, PointerResult};

use crate::base::rule::{Rule, Selection};

/// The rules that reading a file can break.
pub const RULES: &[&Rule] = &[
    &malformed::NOT_WELL_FORMED,
    &file::UNREADABLE,
    &limits::LIMIT,
    &encoding::UNDECODABLE,
    &encoding::MISDECLARED,
    &dtd::UNKNOWN_ENTITY,
    &dtd::BROKEN_ENTITY,
    &dtd::UNREAD_DTD,
    &include::FAILED_INCLUDE,
    &include::INCLUDE_CYCLE,
    &read_state::NOT_FOLLOWED,
    &ids::INVALID_ID,
    &ids::DUPLICATE_ID,
    &odd_characters::INVISIBLE,
    &odd_characters::PRIVATE_USE,
    &odd_characters::GARBLED,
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
    if wants_any(&[&odd_characters::INVISIBLE, &odd_characters::PRIVATE_USE, &odd_characters::GARBLED]) {
        odd_characters::check(document.source(0), &mut found);
    }
    faults.extend(found.into_iter().filter(|fault| selection.wants(&fault.rule)));
}
