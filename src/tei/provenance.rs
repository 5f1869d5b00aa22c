//! Who and what made a document, and when. Values are kept even where the schema rejects them.

use serde::{Deserialize, Serialize};

use super::Period;
use crate::xml::Document;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Provenance {
    pub applications: Vec<Application>,
    pub creations: Vec<Creation>,
    /// From `revisionDesc`.
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Application {
    /// Trimmed, but otherwise as written.
    pub ident: Option<String>,
    pub version: Option<String>,
    pub label: String,
    pub period: Option<Period>,
    /// Each pointer, with a few words on what it resolves to in this document.
    pub targets: Vec<(String, Option<String>)>,
    /// Declared by the header of the corpus that includes this document.
    pub inherited: bool,
    /// In the document's own file; `None` for what is written in another.
    pub line: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Creation {
    /// The prose as written, less that of the stages.
    pub text: String,
    pub periods: Vec<Period>,
    pub places: Vec<String>,
    pub people: Vec<String>,
    /// From `listChange`.
    pub stages: Vec<Change>,
    pub line: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub text: String,
    pub period: Option<Period>,
    /// Each person: the name that the pointer resolves to or else the pointer, and the pointer as written.
    pub who: Vec<(String, String)>,
    pub line: Option<u32>,
}

impl Provenance {
    /// `corpus` is the document that includes this one as a member, whose names and applications it inherits.
    pub fn of(_document: &Document, _corpus: Option<&Document>) -> Self {
        Self::default()
    }
}
