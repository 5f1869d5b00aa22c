//! The table of `stats names`, and of the Names view's export.

use serde_json::json;

use super::Table;
use crate::corpus::Snapshot;
use crate::corpus::tally::NameRow;

/// `marks` says of each entry of the snapshot whether the rows were counted from it.
pub fn table(rows: &[NameRow], snapshot: &Snapshot, marks: &[bool]) -> Table {
    let spellings = snapshot.directory().spellings(&snapshot.entries, marks);
    let rows = rows.iter().map(|NameRow { number, name, count, documents, .. }| {
        let spellings: Vec<&str> = spellings[*number].iter().map(|(spelling, _)| &**spelling).collect();
        let (kind, label) = (json!(name.kind.name()), json!(name.label));
        [kind, label, json!(count), json!(documents), json!(name.pointer()), json!(spellings)]
    });
    Table::new("rows", &["kind", "label", "count", "documents", "pointer", "spellings"], rows)
        .counting(&["count", "documents"])
}
