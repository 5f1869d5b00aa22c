//! What the audit of one file leaves behind, and what that rests on.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use super::near_miss::Categories;
use super::registers::Entries;
use crate::audit::entry::{Facts, Finding, Ledger, Tree};
use crate::files::Stamp;
use crate::settings::Policy;
use crate::xml::{Include, Position, path_bytes};

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub stamp: Stamp,
    /// The fingerprint of the policy applied; `None` after a mere survey or a failure of ours.
    pub policy: Option<u64>,
    /// The day on which it was made, if a rule asked for the date.
    pub day: Option<u64>,
    pub context: Context,
    pub dependencies: Vec<Dependency>,
    /// Stands for the tree as it was read, and so for its text and usage in the index.
    pub key: u64,
    pub ledger: Arc<Ledger>,
    pub has_grammar: bool,
    pub facts: Arc<Facts>,
    /// Those written in this file, in the order of their positions.
    pub findings: Arc<[Finding]>,
    /// Those of them that others supersede.
    pub echoes: Arc<[Finding]>,
    /// Those written in files that it includes.
    pub foreign: Vec<Foreign>,
    pub includes: Vec<Include>,
    pub root_id: Option<(Box<str>, Position, Position)>,
    /// The hashes of its ids, sorted; kept only for the parts of a corpus.
    pub ids: Vec<u64>,
    /// The hashes of the ids that it points to and does not hold, sorted; likewise.
    pub wanted_ids: Vec<u64>,
    pub categories: Categories,
    pub entries: Entries,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dependency {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub stamp: Stamp,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Foreign {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub finding: Finding,
}

impl Record {
    pub(super) fn blank(file: PathBuf, stamp: Stamp, context: Context) -> Self {
        Self {
            file,
            stamp,
            context,
            policy: None,
            day: None,
            dependencies: Vec::new(),
            key: 0,
            ledger: Arc::default(),
            has_grammar: false,
            facts: Arc::default(),
            findings: Arc::default(),
            echoes: Arc::default(),
            foreign: Vec::new(),
            includes: Vec::new(),
            root_id: None,
            ids: Vec::new(),
            wanted_ids: Vec::new(),
            categories: Categories::default(),
            entries: Entries::default(),
        }
    }

    /// Whether an audit under this policy would still give this record, as long as no file has changed.
    pub fn holds_under(&self, policy: &Policy) -> bool {
        self.policy == Some(policy.fingerprint) && self.day.is_none_or(|day| day == today())
    }

    /// Whether it is a corpus with members in other files, or such a member.
    pub(super) fn is_in_corpus(&self) -> bool {
        !self.context.corpora.is_empty() || self.includes.iter().any(|include| include.member)
    }

    /// Whether it has text and usage to index.
    pub fn is_tei(&self) -> bool {
        self.facts.kind != crate::tei::Kind::Other
    }

    pub(super) fn is_malformed(&self) -> bool {
        self.ledger.tree == Tree::None
    }
}

/// In UTC, as XPath has it.
pub(super) fn today() -> u64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() / (24 * 60 * 60))
}
