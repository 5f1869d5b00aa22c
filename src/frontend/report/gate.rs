//! What fails a run.

use crate::audit::entry::{Entry, Finding, Status};
use crate::base::rule::Severity;

/// The exit code of a run in which no document fails, but one could be checked only in part.
pub(super) const PARTIAL: u8 = 3;

/// Which results fail a run, as `--fail-on` and `--allow-partial` set it.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    pub fail_on: Severity,
    pub allow_partial: bool,
}

impl Default for Gate {
    fn default() -> Self {
        Self { fail_on: Severity::Error, allow_partial: false }
    }
}

impl Gate {
    /// The first of the gravest findings, if it fails the run.
    pub(super) fn failing_finding(self, entry: &Entry) -> Option<&Finding> {
        entry.findings.iter().rev().max_by_key(|it| it.severity).filter(|it| it.severity >= self.fail_on)
    }

    /// Whether the document fails the run for a check that was not done.
    pub(super) fn stops_as_partial(self, entry: &Entry) -> bool {
        !self.allow_partial && entry.status == Status::Partial
    }

    /// 1 if any document fails, else 3 if any is only partly checked, else 0.
    pub fn exit_code(self, entries: &[&Entry]) -> u8 {
        if entries.iter().any(|entry| entry.status.is_failing() || self.failing_finding(entry).is_some()) {
            1
        } else if entries.iter().any(|entry| self.stops_as_partial(entry)) {
            PARTIAL
        } else {
            0
        }
    }
}
