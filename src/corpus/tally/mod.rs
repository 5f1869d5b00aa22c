//! What do the documents add up to? Counts that `stats`, the HTML report and the browser share.
//!
//! Skipped documents are left out of everything but the [`Summary`], and malformed ones out of what headers say.

mod applications;
mod changes;
mod checks;
mod creation;
mod findings;
#[cfg(test)]
pub mod fixture;
mod header;
mod ledger;
mod names;
mod summary;
mod timeline;

pub use applications::{ApplicationRow, applications, suspect};
pub use changes::{ChangeRow, changes};
pub use checks::{SchemaRow, missing, profiles, schemas};
pub use creation::{Histogram, chart, creation, date_sources, dates};
pub use findings::{MessageGroup, Occurrence, RuleGroup, findings, likeness, mends};
pub use header::{FieldRow, field_failure, field_values, fields, header};
pub use ledger::{Check, NO_GRAMMAR, UNVALIDATED_SIGN, checks, gaps, had_no_grammar, needs_grammar, sign, verdict};
pub use names::{Directory, Identity, Name, NameRow};
pub use summary::Summary;
pub use timeline::{EventKind, timeline};

use crate::audit::entry::{Entry, Status};

/// The documents that count, each with a number of its own.
fn counted<'a>(entries: &[&'a Entry]) -> impl Iterator<Item = (usize, &'a Entry)> {
    entries.iter().copied().filter(|entry| entry.status != Status::Skipped).enumerate()
}

/// Those whose headers could be read. A malformed file is not known to lack anything.
fn readable<'a>(entries: &[&'a Entry]) -> impl Iterator<Item = (usize, &'a Entry)> {
    counted(entries).filter(|(_, entry)| entry.status != Status::Malformed)
}

/// Counts occurrences, and the distinct documents among them. Documents must arrive one after another.
#[derive(Clone, Copy, Debug, Default)]
struct Counter {
    count: usize,
    documents: usize,
    last: Option<usize>,
}

impl Counter {
    /// Whether this is the first occurrence in that document.
    fn add(&mut self, document: usize) -> bool {
        let first = self.last.replace(document) != Some(document);
        self.count += 1;
        self.documents += usize::from(first);
        first
    }
}
