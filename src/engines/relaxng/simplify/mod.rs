//! Sections 3 and 4 of the standard: from the XML form to interned patterns.
//!
//! Every part is first read into terms, which checks its syntax and resolves names. Then the terms that can be reached
//! from the start are expanded.

mod data;
mod expand;
mod grammar;
mod names;
mod syntax;
mod terms;

use rustc_hash::FxHashMap;

use super::datatype::Literal;
use super::leaves::Leaves;
use super::name_class::NameClass;
use super::pattern::{PatternId, Patterns};
use super::{Error, Parts};
use crate::base::phrase::quoted;
use crate::engines::xsd_regex;
use crate::xml::Node;
use grammar::{Definition, Scope};

pub const TOO_COMPLEX: &str = "the schema is too large or too deeply nested";

/// Bounds the nesting of patterns, counted through includes and, between two elements, through references.
const DEEPEST: usize = 400;

/// Bounds the bytes of the other parts that are read, where each counts as often as it is included.
const MOST_INCLUDED: usize = 64 << 20;

/// A schema in the simple syntax of section 5, not yet checked against the restrictions of section 7.
pub struct Simplified<'s> {
    pub patterns: Patterns,
    pub leaves: Leaves,
    pub start: PatternId,
    pub root: Node<'s>,
    /// Where each of the elements in `leaves` is defined.
    pub element_nodes: Vec<Node<'s>>,
}

/// Checks the syntax of a schema, and simplifies it.
pub fn simplify(parts: &Parts) -> Result<Simplified<'_>, Error> {
    let root = parts.root();
    let mut reader = Reader {
        parts,
        open_parts: vec![root],
        depth: 0,
        included: 0,
        regex_budget: xsd_regex::MOST_COST,
        schema: Schema::default(),
    };
    reader.require_schema(root)?;
    let start = reader.pattern(root, Inherited::default())?;
    reader.check_references()?;
    expand::expand(reader.schema, &start, root).map_err(|(node, message)| parts.error(node, message))
}

/// How several patterns, or several definitions of one name, are combined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Combinator {
    Choice,
    Group,
    Interleave,
}

/// A pattern whose references are not yet followed. Its numbers are indexes into the [`Schema`] and its leaves.
enum Term {
    /// A pattern that has no reference in it, and so is interned already.
    Finished(PatternId),
    Joined(Combinator, Vec<Term>),
    OneOrMore(Box<Term>),
    List(Box<Term>),
    Element(u32),
    Attribute(u32, Box<Term>),
    DataExcept(u32, Box<Term>),
    Reference(usize),
}

/// What an element of a schema takes from those around it.
#[derive(Clone, Copy, Default)]
struct Inherited<'s> {
    namespace: &'s str,
    library: &'s str,
    /// The innermost grammar.
    scope: Option<usize>,
    /// It lies within a definition that an `include` overrides, so its references need no target.
    is_overridden: bool,
}

/// All that has been read of a schema so far.
#[derive(Default)]
struct Schema<'s> {
    patterns: Patterns,
    leaves: Leaves,
    element_contents: Vec<(Node<'s>, Term)>,
    definitions: Vec<Definition<'s>>,
    scopes: Vec<Scope<'s>>,
    attribute_classes: FxHashMap<NameClass, u32>,
    datatypes: FxHashMap<data::WrittenDatatype<'s>, u32>,
    literals: FxHashMap<Literal, u32>,
}

/// Reads the elements of a schema into terms.
struct Reader<'s> {
    parts: &'s Parts,
    /// The roots of the parts that are being read, each within the one before.
    open_parts: Vec<Node<'s>>,
    depth: usize,
    /// The bytes that count against [`MOST_INCLUDED`].
    included: usize,
    regex_budget: u64,
    schema: Schema<'s>,
}

impl<'s> Reader<'s> {
    fn refuse<T>(&self, node: Node<'_>, message: impl Into<String>) -> Result<T, Error> {
        Err(self.parts.error(node, message))
    }

    /// Reads something within `node`, unless it lies too deep.
    fn nested<T>(&mut self, node: Node<'s>, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth >= DEEPEST {
            return self.refuse(node, TOO_COMPLEX);
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads the root of the part that an `include` or `externalRef` names.
    fn linked<T>(
        &mut self,
        link: Node<'s>,
        read: impl FnOnce(&mut Self, Node<'s>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(root) = self.parts.target(link).filter(|root| !self.open_parts.contains(root)) else {
            let href = quoted(link.value("href").unwrap_or_default());
            return self.refuse(link, format!("{href} includes itself, directly or through other files"));
        };
        self.require_schema(root)?;
        self.included += root.document().node_count() * 16 + root.document().source(0).text().len();
        if self.included > MOST_INCLUDED {
            return self.refuse(link, TOO_COMPLEX);
        }
        self.open_parts.push(root);
        let result = read(self, root);
        self.open_parts.pop();
        result
    }
}
