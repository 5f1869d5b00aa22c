//! Documents by verdict, and findings by severity.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use crate::audit::entry::{Entry, Status};
use crate::base::rule::Severity;
use crate::base::threads::in_chunks;

/// Fewer documents than these are counted sooner than a thread is started.
const WORTH_A_THREAD: usize = 20_000;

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
        Self::count(entries.iter().copied())
    }

    /// That of the entries whose marks are set, counted on every core.
    pub fn of_marked(entries: &[Arc<Entry>], marks: &[bool]) -> Self {
        let count = |numbers: Range<usize>| {
            let marked = entries[numbers.clone()].iter().zip(&marks[numbers]).filter(|(_, mark)| **mark);
            Self::count(marked.map(|(entry, _)| &**entry))
        };
        in_chunks(entries.len(), WORTH_A_THREAD, count).into_iter().fold(Self::default(), |sum, part| Self {
            documents: sum.documents + part.documents,
            no_grammar: sum.no_grammar + part.no_grammar,
            by_status: from_fn(|status| sum.by_status[status] + part.by_status[status]),
            by_severity: from_fn(|severity| sum.by_severity[severity] + part.by_severity[severity]),
        })
    }

    fn count<'a>(entries: impl Iterator<Item = &'a Entry>) -> Self {
        let mut summary = Self::default();
        for entry in entries {
            summary.documents += 1;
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

        let many = Vec::from_iter(entries.map(Arc::new).into_iter().cycle().take(3 * WORTH_A_THREAD));
        let marks = Vec::from_iter((0..many.len()).map(|number| number % 3 > 0));
        let marked = Vec::from_iter(many.iter().zip(&marks).filter(|it| *it.1).map(|it| &**it.0));
        assert_eq!(Summary::of_marked(&many, &marks), Summary::of(&marked));
    }
}
