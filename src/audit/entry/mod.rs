//! All that is learnt from a file, as plain data.

mod check_id;
mod column;
mod facts;
mod finding;
mod ledger;
mod order;
mod paths;
mod supersede;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use check_id::{AS_PART, CheckId, POINTERS, READING, WHOLE_CORPUS};
pub use column::Column;
pub use facts::{Facts, FactsBlock, LazyFacts};
pub use finding::{Finding, Links, NodeKey, Related, subject_hash};
pub use ledger::{Ledger, NotDone, Tree};
pub use order::Order;
pub use paths::{PathPacker, SharedPath, SharedStr};

use crate::base::rule::Severity;

/// The verdict on a document, ordered from the worst to the least remarkable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Malformed,
    Nonconformant,
    Partial,
    Conformant,
    #[default]
    Skipped,
}

impl Status {
    /// In the order in which summaries list them.
    pub const ALL: [Self; 5] = [Self::Conformant, Self::Nonconformant, Self::Malformed, Self::Partial, Self::Skipped];

    pub fn name(self) -> &'static str {
        match self {
            Self::Conformant => "conformant",
            Self::Nonconformant => "nonconformant",
            Self::Malformed => "malformed",
            Self::Partial => "partial",
            Self::Skipped => "skipped",
        }
    }

    /// One cell wide, and different for each, so that no verdict is told by colour alone.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Conformant => "✓",
            Self::Nonconformant => "✗",
            Self::Malformed => "⊘",
            Self::Partial => "◐",
            Self::Skipped => "–",
        }
    }

    /// Whether anything is known of what the document holds.
    pub fn has_content(self) -> bool {
        !matches!(self, Self::Skipped | Self::Malformed)
    }

    pub fn is_failing(self) -> bool {
        matches!(self, Self::Nonconformant | Self::Malformed)
    }
}

/// A document with its final verdict, checks across files included. It is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// As the user gave it, with `/` between its parts. Not yet made safe for a terminal.
    pub path: SharedStr,
    /// Absolute.
    pub file: SharedPath,
    pub status: Status,
    pub facts: LazyFacts,
    pub ledger: Arc<Ledger>,
    /// The findings to report, all written in this file, in the order of their positions.
    pub findings: Arc<[Finding]>,
    /// The findings that others supersede.
    pub echoes: Arc<[Finding]>,
    /// The file that includes this one as a member of its corpus.
    pub member_of: Option<Arc<Path>>,
}

impl Entry {
    pub fn title(&self) -> Option<Cow<'_, str>> {
        self.facts.title()
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    /// Every finding, echoes included, in the order of their positions.
    pub fn all_findings(&self) -> Vec<Finding> {
        let mut all = [&*self.findings, &*self.echoes].concat();
        all.sort_by_key(|finding| finding.start);
        all
    }

    /// The same document with these findings, and the echoes and the verdict that they give.
    pub fn with_findings(&self, all: Vec<Finding>) -> Self {
        let (findings, echoes) = speakers_and_echoes(all);
        Self { status: self.ledger.status(&findings), findings, echoes, ..self.clone() }
    }

    /// The same document with only the findings that keep it from being conformant.
    pub fn with_errors_only(&self) -> Self {
        let grave = self.findings.iter().filter(|finding| finding.severity == Severity::Error || finding.unchecked);
        Self { findings: grave.cloned().collect(), ..self.clone() }
    }

    /// The same document with its echoes listed among its findings.
    pub fn showing_echoes(&self) -> Self {
        Self { findings: self.all_findings().into(), echoes: Arc::default(), ..self.clone() }
    }
}

/// Divides the findings of one file into those that are reported and those that others supersede, each in order of
/// position.
pub fn speakers_and_echoes(mut all: Vec<Finding>) -> (Arc<[Finding]>, Arc<[Finding]>) {
    all.sort_by_key(|finding| finding.start);
    supersede::mark(&mut all);
    let echoes: Vec<Finding> = all.extract_if(.., |finding| finding.superseded).collect();
    let shared = |findings: Vec<Finding>| if findings.is_empty() { Arc::default() } else { findings.into() };
    (shared(all), shared(echoes))
}

/// How often something is used, and in how many documents.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UsageRow {
    pub name: String,
    pub count: u64,
    pub documents: u32,
    /// For a rare value: the common one that it resembles.
    pub resembles: Option<String>,
}

impl UsageRow {
    /// The commonest first.
    pub fn sort(rows: &mut [Self]) {
        rows.sort_unstable_by(|first, second| {
            second.count.cmp(&first.count).then_with(|| first.name.cmp(&second.name))
        });
    }
}
