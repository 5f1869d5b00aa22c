//! How a document measures against the three OpenEdition profiles.

use serde::{Deserialize, Serialize};

use super::Verdict;

/// Kept for every document, so it is small.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {
    rows: Option<Vec<FitRow>>,
}

/// A row of the table that a document uses, or a demand outside the table that it fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FitRow {
    /// Unique among the rows, such as `titleStmt/editor[@role='translator']`.
    pub label: String,
    pub uses: u32,
    /// Of the first use in the document's own file.
    pub line: Option<u32>,
    /// In the order of [`Fit::PROFILES`].
    pub verdicts: [Verdict; 3],
    /// One line on what stands in the way, where a verdict has a severity.
    pub obstacle: Option<String>,
}

impl Fit {
    pub const PROFILES: [&str; 3] = ["openedition-journals", "openedition-books", "openedition-output"];
    /// Short column headings, in the order of [`Fit::PROFILES`].
    pub const HEADINGS: [&str; 3] = ["Journals", "Books", "Output"];

    /// Whether the document would get no error from that profile; `None` if it was not measured against it.
    pub fn fits(&self, profile: &str) -> Option<bool> {
        let column = Self::PROFILES.iter().position(|name| *name == profile)?;
        Some(self.rows.as_ref()?.iter().all(|row| row.verdicts[column] != Verdict::Refused))
    }

    /// Failed demands first, then the rows in the order of the table.
    pub fn rows(&self) -> Vec<FitRow> {
        self.rows.clone().unwrap_or_default()
    }
}
