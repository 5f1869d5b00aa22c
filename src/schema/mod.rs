//! Which schemas apply, and where is each one?

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::rule::{Rule, Selection};
use crate::xml::{Access, Document, Fault};

pub const RULES: &[&Rule] = &[];

/// What the user says about schemas, in flags and in `teiscope.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SchemaOptions {
    /// Files (absolute), URLs or short names that replace what documents declare; empty for `--schema none`.
    pub replace: Option<Vec<String>>,
    /// A URL or the start of one, and the local file or folder that stands for it.
    pub mappings: Vec<(String, PathBuf)>,
    pub catalogs: Vec<PathBuf>,
    /// The Schematron phase.
    pub phase: Option<String>,
    /// The folder of the schema store.
    pub store: PathBuf,
}

/// A schema that a document declares or is given, and what became of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SchemaUse {
    pub href: String,
    pub applied: bool,
    /// The TEI release that the schema states, such as `4.9.0`.
    pub release: Option<String>,
    /// Why it was not applied, with the remedy.
    pub reason: Option<String>,
    /// It is remote and not in the store, so fetching `href` would mend that.
    pub fetchable: bool,
    pub errors: u32,
}

/// Finds and compiles each schema once, and applies them. Shared by the workers.
pub struct Schemas {}

pub struct Subject<'a> {
    pub document: &'a Document,
    /// The document that includes this one as a member. Its declarations hold for a member that has none.
    pub corpus: Option<&'a Document>,
    /// The root may be any element that the grammar defines.
    pub fragment: bool,
    pub selection: &'a Selection,
}

#[derive(Default)]
pub struct Validated {
    pub schemas: Vec<SchemaUse>,
    pub faults: Vec<Fault>,
    /// A RELAX NG or XSD grammar was applied.
    pub has_grammar: bool,
    /// Every file read or looked for: schemas and their parts, store entries, catalogs, `document()`.
    pub dependencies: Vec<PathBuf>,
}

impl Schemas {
    /// Fails if a schema of [`SchemaOptions::replace`] or a catalog does not load.
    pub fn new(_options: &SchemaOptions, _access: Access, _selection: &Selection) -> anyhow::Result<Self> {
        Ok(Self {})
    }

    pub fn validate(&self, _subject: &Subject<'_>) -> Validated {
        Validated::default()
    }

    /// The files behind all that is compiled so far. When one changes, a new `Schemas` is needed.
    pub fn files(&self) -> Vec<PathBuf> {
        Vec::new()
    }
}
