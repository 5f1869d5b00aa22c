//! What do the built-in and the user's profiles demand?

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::rule::{Explanation, Selection};
use crate::tei::{Header, Provenance};
use crate::xml::{Document, Fault};

/// The profiles that a run applies; `tei` is always among them. Shared by the workers.
pub struct Profiles {}

pub struct Subject<'a> {
    pub document: &'a Document,
    pub header: &'a Header,
    pub provenance: &'a Provenance,
    pub selection: &'a Selection,
    /// A grammar has been applied, so the built-in vocabulary rules stand down.
    pub has_grammar: bool,
    /// Whether [`Applied::fit`] is wanted.
    pub measure_fit: bool,
}

#[derive(Default)]
pub struct Applied {
    /// The names of the profiles applied, `tei` first.
    pub profiles: Vec<String>,
    pub faults: Vec<Fault>,
    pub fit: Fit,
    /// Files whose presence or content the faults depend on.
    pub dependencies: Vec<PathBuf>,
}

/// How a document measures against the three OpenEdition profiles. Kept for every document, so it is small.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {}

impl Fit {
    pub const PROFILES: [&str; 3] = ["openedition-journals", "openedition-books", "openedition-output"];

    /// Whether the document would get no error from that profile; `None` if it was not measured against it.
    pub fn fits(&self, _profile: &str) -> Option<bool> {
        None
    }
}

impl Profiles {
    /// `names` are built-in names, with or without `@VERSION`, or files relative to `base`.
    pub fn load(_names: &[String], _base: &Path, _editorial_models: &[String]) -> anyhow::Result<Self> {
        Ok(Self {})
    }

    /// The users' profile files that were read, those that they extend included.
    pub fn files(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Every rule that these profiles or the built-in ones can report.
    pub fn explanations(&self) -> Vec<Explanation> {
        Vec::new()
    }

    /// For documents and fragments in the TEI namespace.
    pub fn apply(&self, _subject: &Subject<'_>) -> Applied {
        Applied { profiles: vec!["tei".into()], ..Applied::default() }
    }
}

/// Whether a rule is one of those that an applied grammar replaces.
pub fn is_vocabulary_rule(_id: &str) -> bool {
    false
}
