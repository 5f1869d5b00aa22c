//! How often a file uses each element, attribute and value.

use crate::xml::{Document, Site};

/// TEI elements go by local name and others by `prefix:name`; attributes go by their written name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UsageKey {
    Element(String),
    Child {
        parent: String,
        child: String,
    },
    Attribute {
        element: String,
        attribute: String,
    },
    /// A whole value, with white space collapsed.
    Value {
        element: String,
        attribute: String,
        value: String,
    },
}

/// Counts for what is written in the document's own file, header included.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub counts: Vec<(UsageKey, u32)>,
}

impl Usage {
    pub fn of(_document: &Document) -> Self {
        Self::default()
    }
}

impl UsageKey {
    /// The places that this key counts, in document order.
    pub fn occurrences(&self, _document: &Document) -> Vec<Site> {
        Vec::new()
    }
}
