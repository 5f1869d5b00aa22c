//! A fault as it is reported: located by line and column, and free of the tree.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::check_id::{CheckId, POINTERS, READING};
use crate::base::rule::{Defect, Layer, Rule, Severity};
use crate::xml::{Fix, Position, path_bytes};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Finding {
    pub rule: Arc<str>,
    pub severity: Severity,
    pub start: Position,
    /// The position after the last character.
    pub end: Position,
    pub message: Arc<str>,
    pub help: Option<Arc<str>>,
    pub xpath: Option<Box<str>>,
    /// Something that was asked for could not be checked, so the document is at best partial.
    pub unchecked: bool,
    /// Another finding says this better, or is its cause. It is shown only with `--echoes`.
    pub superseded: bool,
    pub layer: Layer,
    pub defect: Defect,
    /// The line of the ledger under which it was found.
    pub check: CheckId,
    /// The `href` of the schema that raised it.
    pub schema: Option<Arc<str>>,
    /// A hash of what the fault is, apart from its wording and its line: the names at its site, and the fault's own
    /// subject or the faulty value. Baselines store it, so it must stay the same from one release to the next.
    pub subject: u64,
    pub node: Option<NodeKey>,
    pub links: Option<Box<Links>>,
}

/// An element or attribute, named so that two trees that hold the same file agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NodeKey {
    /// Where the element starts in its file.
    pub offset: u32,
    /// A hash of the element's name, since all that one entity brings in has one offset.
    pub element: u32,
    /// A hash of the attribute's name.
    pub attribute: Option<u32>,
    /// Where the parent starts, if it is in the same file.
    pub parent: Option<u32>,
}

/// What ties a finding to other places, and its mend. Most findings have none of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Links {
    pub related: Vec<Related>,
    /// The node of the finding of which this one is only a consequence.
    pub follows: Option<NodeKey>,
    /// Hashes of the names of the attributes that a failed test reads.
    pub reads: Vec<u32>,
    /// The subjects of the dead pointers for which this one finding stands, sorted.
    pub replaces: Vec<u64>,
    pub fix: Option<Fix>,
    /// If a mend is known but the markup comes from an entity or a DTD, whether that mend would be safe.
    pub out_of_reach: Option<bool>,
}

/// Another place that explains a finding, such as the first use of an id.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Related {
    /// Absolute.
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub position: Position,
    pub message: Arc<str>,
}

impl Finding {
    /// A finding that rests on no tree, at the start of the file.
    pub fn plain(rule: &Rule, message: impl Into<Arc<str>>, help: impl Into<Arc<str>>) -> Self {
        Self {
            rule: rule.id.into(),
            severity: rule.severity,
            start: Position::START,
            end: Position::START,
            message: message.into(),
            help: Some(help.into()),
            xpath: None,
            unchecked: false,
            superseded: false,
            layer: rule.layer,
            defect: rule.defect,
            check: CheckId::named(if rule.layer == Layer::Xml { READING } else { POINTERS }),
            schema: None,
            subject: 0,
            node: None,
            links: None,
        }
    }

    pub fn fix(&self) -> Option<&Fix> {
        self.links.as_ref()?.fix.as_ref()
    }

    /// Whether its mend is safe, if one is known. That one may be out of reach, and then there is no [`Finding::fix`].
    pub fn mend_is_safe(&self) -> Option<bool> {
        self.fix().map(|fix| fix.safe).or(self.links.as_ref()?.out_of_reach)
    }

    pub fn related(&self) -> &[Related] {
        self.links.as_ref().map_or(&[], |links| &links.related)
    }
}

/// The hash that [`Finding::subject`] holds.
pub fn subject_hash(parts: &[&str]) -> u64 {
    parts.iter().fold(0, |seed, part| xxhash_rust::xxh3::xxh3_64_with_seed(part.as_bytes(), seed))
}
