//! All that is learnt from a file, as plain data.

mod finding;
mod order;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use finding::Finding;
pub use order::Order;

use crate::base::rule::Severity;
use crate::checks::profile::Fit;
use crate::checks::schema::SchemaUse;
use crate::tei::{Header, Kind, Provenance};

/// Ordered from the worst to the least remarkable.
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

/// What a document says of itself, and what it was checked against.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub kind: Kind,
    pub header: Header,
    pub provenance: Provenance,
    pub profiles: Vec<String>,
    pub schemas: Vec<SchemaUse>,
    pub fit: Fit,
}

/// A document with its final verdict, checks across files included. Cheap to clone but for its paths.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// As the user gave it, with `/` between its parts. Not yet made safe for a terminal.
    pub path: String,
    /// Absolute.
    pub file: PathBuf,
    pub status: Status,
    pub facts: std::sync::Arc<Facts>,
    /// All written in this file, in the order of their positions.
    pub findings: std::sync::Arc<[Finding]>,
    /// The file that includes this one as a member of its corpus.
    pub member_of: Option<PathBuf>,
}

impl Entry {
    pub fn title(&self) -> Option<&str> {
        self.facts.header.title()
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    /// The same document with only some of its findings, and the verdict that those give.
    pub fn retaining(&self, mut keep: impl FnMut(&Finding) -> bool) -> Self {
        let findings: std::sync::Arc<[Finding]> =
            self.findings.iter().filter(|finding| keep(finding)).cloned().collect();
        let has_error = findings.iter().any(|finding| finding.severity == Severity::Error);
        let unchecked = self.status == Status::Malformed || self.findings.iter().any(|finding| finding.unchecked);
        let status = match self.status {
            status if has_error || !status.is_failing() => status,
            _ if unchecked => Status::Partial,
            _ => Status::Conformant,
        };
        Self { status, findings, ..self.clone() }
    }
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
