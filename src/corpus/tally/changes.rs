//! Who changed the documents, year by year, as `revisionDesc` tells it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Counter, readable};
use crate::audit::entry::Entry;
use crate::tei::Period;

/// The changes of one person in one year.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChangeRow {
    /// The year in which the change starts.
    pub year: Option<i32>,
    /// A name, or else the pointer as written.
    pub who: Option<String>,
    pub changes: usize,
    pub documents: usize,
}

/// The latest year first and the undated last. A change by two people counts for each.
pub fn changes(entries: &[&Entry]) -> Vec<ChangeRow> {
    let mut counters: FxHashMap<(Option<i32>, Option<String>), Counter> = FxHashMap::default();
    for (document, entry) in readable(entries) {
        for change in &entry.facts.provenance().changes {
            let year = change.period.as_ref().map(Period::year);
            let named = change.who.iter().map(|(name, _)| Some(name.clone()));
            for who in named.chain(change.who.is_empty().then_some(None)) {
                counters.entry((year, who)).or_default().add(document);
            }
        }
    }
    let mut rows: Vec<_> = counters
        .into_iter()
        .map(|((year, who), counter)| ChangeRow { year, who, changes: counter.count, documents: counter.documents })
        .collect();
    rows.sort_by_cached_key(|row| (Reverse(row.year), Reverse(row.changes), row.who.clone()));
    rows
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;
    use crate::tei::Change;

    #[test]
    fn the_undated_and_the_unsigned_have_rows() {
        let change = |when: Option<i32>, who: &[&str]| Change {
            period: when.map(year),
            who: who.iter().map(|name| (name.to_string(), "#id".into())).collect(),
            ..Change::default()
        };
        let history = vec![change(Some(2020), &["A", "B"]), change(None, &[]), change(Some(2020), &["B"])];
        let entries = [with_facts(entry("a", []), |facts| facts.provenance.changes = history)];
        let rows = changes(&all(&entries));
        let rows: Vec<_> = rows.iter().map(|it| (it.year, it.who.as_deref(), it.changes, it.documents)).collect();
        assert_eq!(rows, [(Some(2020), Some("B"), 2, 1), (Some(2020), Some("A"), 1, 1), (None, None, 1, 1)]);
    }
}
