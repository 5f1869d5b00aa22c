//! Which header fields are filled in, and with what?

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Counter, readable};
use crate::audit::entry::Entry;
use crate::base::phrase::counted;
use crate::tei::{Field, Presence};

/// How many documents fill a field, leave it empty, or lack it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldRow {
    pub field: Field,
    pub filled: usize,
    pub empty: usize,
    pub absent: usize,
}

/// A value of a field, and how many documents have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueRow {
    pub value: String,
    pub documents: usize,
}

/// The built-in fields, and then those that the documents' projects define.
pub fn fields<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<Field> {
    let defined = entries.into_iter().flat_map(|entry| entry.facts.custom_fields()).map(|(field, _)| *field);
    Field::ALL.into_iter().chain(defined.collect::<BTreeSet<_>>()).collect()
}

/// Where and why the XPath of a user's field failed, if it did.
pub fn field_failure(entries: &[&Entry], field: Field) -> Option<String> {
    let cause = |entry: &Entry| entry.facts.custom_fields().iter().find(|(of, _)| *of == field)?.1.clone();
    let mut failed = entries.iter().filter_map(|entry| Some((&entry.path, cause(entry)?)));
    let ((path, cause), others) = (failed.next()?, failed.count());
    let others = if others > 0 { format!(" and {}", counted(others, "other document")) } else { String::new() };
    Some(format!("the XPath of the field `{}` failed in {path}{others}: {cause}", field.name()))
}

/// A row for each of [`fields`].
pub fn header(entries: &[&Entry]) -> Vec<FieldRow> {
    let blank = |field| FieldRow { field, filled: 0, empty: 0, absent: 0 };
    let mut rows: Vec<_> = fields(entries.iter().copied()).into_iter().map(blank).collect();
    for (_, entry) in readable(entries) {
        let header = entry.facts.header();
        for row in &mut rows {
            match header.presence(row.field) {
                Presence::Filled => row.filled += 1,
                Presence::Empty => row.empty += 1,
                Presence::Absent => row.absent += 1,
            }
        }
    }
    rows
}

/// The commonest first.
pub fn field_values(entries: &[&Entry], field: Field) -> Vec<ValueRow> {
    let mut counters: FxHashMap<String, Counter> = FxHashMap::default();
    for (document, entry) in readable(entries) {
        entry.facts.each_value(field, |value| match counters.get_mut(value) {
            Some(counter) => _ = counter.add(document),
            None => _ = counters.entry(value.into()).or_default().add(document),
        });
    }
    let mut rows: Vec<_> =
        counters.into_iter().map(|(value, it)| ValueRow { value, documents: it.documents }).collect();
    rows.sort_unstable_by(|one, other| {
        (Reverse(one.documents), &one.value).cmp(&(Reverse(other.documents), &other.value))
    });
    rows
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn tells_filled_from_empty_and_absent() {
        let licensed = |values: &[&str]| {
            with_facts(entry("a", []), |facts| {
                facts.header.values = values.iter().map(|value| (Field::Licence, value.to_string())).collect();
            })
        };
        let torn = Entry { status: crate::audit::entry::Status::Malformed, ..entry("torn", []) };
        let entries =
            [licensed(&["B", "B", "A"]), licensed(&["", "B"]), licensed(&[""]), licensed(&[]), Entry::default(), torn];
        assert!(header(&all(&entries)).contains(&FieldRow { field: Field::Licence, filled: 2, empty: 1, absent: 1 }));
        assert_eq!(
            field_values(&all(&entries), Field::Licence),
            [ValueRow { value: "B".into(), documents: 2 }, ValueRow { value: "A".into(), documents: 1 }]
        );
    }
}
