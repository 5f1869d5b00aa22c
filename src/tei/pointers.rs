//! Do pointers lead anywhere?

use std::path::PathBuf;

use crate::xml::{Document, Fault, Node, Position, Reader};

/// Follows pointers, remembering the ids of the files that they lead to. Shared by the workers of one run.
pub struct Pointers {
    _reader: Reader,
}

#[derive(Default)]
pub struct Checked {
    /// Each fault, and for a dead pointer into the document itself, the id that was not found.
    pub faults: Vec<(Fault, Option<String>)>,
    pub dependencies: Vec<PathBuf>,
}

/// Where one pointer leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    Place {
        file: PathBuf,
        position: Position,
    },
    /// A URL, or a file that is not XML.
    Outside(String),
    /// With the reason.
    Dead(String),
}

impl Pointers {
    pub fn new(reader: Reader) -> Self {
        Self { _reader: reader }
    }

    /// `corpus` is the document that includes this one as a member, whose ids and prefixes it inherits.
    pub fn check(&self, _document: &Document, _corpus: Option<&Document>) -> Checked {
        Checked::default()
    }

    /// The tokens of an element's pointer attributes, each with the byte offset of its attribute and its destination.
    pub fn follow(&self, _element: Node<'_>, _corpus: Option<&Document>) -> Vec<(String, u32, Destination)> {
        Vec::new()
    }
}
