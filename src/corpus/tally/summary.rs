//! Documents by verdict, and findings by severity.

use crate::audit::entry::{Entry, Status};
use crate::base::rule::Severity;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// Skipped ones included.
    pub documents: usize,
    /// The TEI documents that were read, but checked against no whole grammar.
    pub no_grammar: usize,
    by_status: [usize; Status::ALL.len()],
    by_severity: [usize; Severity::ALL.len()],
}

impl Summary {
    pub fn of(entries: &[&Entry]) -> Self {
        let mut summary = Self { documents: entries.len(), ..Self::default() };
        for entry in entries {
            summary.by_status[entry.status as usize] += 1;
            summary.no_grammar += usize::from(super::had_no_grammar(entry));
            for finding in entry.findings.iter() {
                summary.by_severity[finding.severity as usize] += 1;
            }
        }
        summary
    }

    pub fn with_status(&self, status: Status) -> usize {
        self.by_status[status as usize]
    }

    pub fn with_severity(&self, severity: Severity) -> usize {
        self.by_severity[severity as usize]
    }

    /// The documents that are not skipped.
    pub fn checked(&self) -> usize {
        self.documents - self.with_status(Status::Skipped)
    }

    pub fn failing(&self) -> usize {
        self.with_status(Status::Nonconformant) + self.with_status(Status::Malformed)
    }

    pub fn findings(&self) -> usize {
        self.by_severity.iter().sum()
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn counts_verdicts_and_severities() {
        let entries = [
            entry("a", [error("r/a", 1, "m"), finding("r/b", Severity::Info, 2, "m")]),
            entry("b", []),
            Entry { status: Status::Malformed, ..entry("c", [error("r/c", 1, "m")]) },
            Entry::default(),
        ];
        let summary = Summary::of(&all(&entries));
        assert_eq!(Status::ALL.map(|status| summary.with_status(status)), [1, 1, 1, 0, 1]);
        assert_eq!(Severity::ALL.map(|severity| summary.with_severity(severity)), [2, 0, 1]);
        assert_eq!([summary.documents, summary.checked(), summary.failing(), summary.findings()], [4, 3, 2, 3]);
    }
}
