//! What were the documents checked against?

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Counter, counted};
use crate::audit::entry::Entry;

/// One schema with one outcome.
#[derive(Clone, Copy, Debug)]
pub struct SchemaRow<'a> {
    pub href: &'a str,
    pub release: Option<&'a str>,
    pub applied: bool,
    pub reason: Option<&'a str>,
    pub documents: usize,
}

impl SchemaRow<'_> {
    /// `not applied` or `applied in part`; `None` if all of it was.
    pub fn shortfall(&self) -> Option<&'static str> {
        if self.applied { self.reason.map(|_| "applied in part") } else { Some("not applied") }
    }

    /// `tei_all.rng (TEI 4.9.0)`.
    pub fn name(&self) -> String {
        self.release.map_or_else(|| self.href.into(), |release| format!("{} (TEI {release})", self.href))
    }
}

/// Those with a shortfall first, and then the commonest.
pub fn schemas<'a>(entries: &[&'a Entry]) -> Vec<SchemaRow<'a>> {
    let mut gathered = FxHashMap::default();
    for (document, entry) in counted(entries) {
        for schema in entry.facts.schemas() {
            let key = (schema.applied, schema.href.as_str(), schema.release.as_deref(), schema.reason.as_deref());
            gathered.entry(key).or_insert_with(Counter::default).add(document);
        }
    }
    let mut rows: Vec<_> = gathered
        .into_iter()
        .map(|((applied, href, release, reason), Counter { documents, .. })| SchemaRow {
            href,
            release,
            applied,
            reason,
            documents,
        })
        .collect();
    rows.sort_unstable_by_key(|row| {
        (row.shortfall().is_none(), Reverse(row.documents), row.href, row.release, row.reason)
    });
    rows
}

/// The remote files that the store lacks, each with the number of documents that need it, the commonest first.
pub fn missing<'a>(entries: &[&'a Entry]) -> Vec<(&'a str, usize)> {
    let mut needed: FxHashMap<&str, Counter> = FxHashMap::default();
    for (document, entry) in counted(entries) {
        let wanted = entry.facts.schemas().iter().filter(|schema| schema.fetchable);
        wanted.for_each(|schema| _ = needed.entry(&schema.href).or_default().add(document));
    }
    let mut rows: Vec<_> = needed.into_iter().map(|(url, counter)| (url, counter.documents)).collect();
    rows.sort_unstable_by_key(|&(url, documents)| (Reverse(documents), url));
    rows
}

/// Each profile with its number of documents, the commonest first.
pub fn profiles<'a>(entries: &[&'a Entry]) -> Vec<(&'a str, usize)> {
    let mut documents: FxHashMap<&str, usize> = FxHashMap::default();
    for profile in counted(entries).flat_map(|(_, entry)| entry.facts.profiles()) {
        *documents.entry(profile).or_default() += 1;
    }
    let mut rows: Vec<_> = documents.into_iter().collect();
    rows.sort_unstable_by_key(|&(name, documents)| (Reverse(documents), name));
    rows
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;
    use crate::checks::schema::SchemaUse;

    #[test]
    fn a_schema_has_a_row_for_each_outcome() {
        let declaring = |path, applied| {
            let schema = SchemaUse { href: "s.rng".into(), applied, ..SchemaUse::default() };
            with_facts(entry(path, []), |facts| facts.schemas = vec![schema.clone(), schema])
        };
        let entries = [declaring("a", true), declaring("b", true), declaring("c", false)];
        let rows: Vec<_> = schemas(&all(&entries)).iter().map(|it| (it.applied, it.documents)).collect();
        assert_eq!(rows, [(false, 1), (true, 2)]);
    }
}
