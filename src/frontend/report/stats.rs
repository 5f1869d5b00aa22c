//! The tables of `stats`, and of the browser's export.

use serde_json::json;

use super::Table;
use crate::audit::entry::{Entry, UsageRow};
use crate::corpus::tally;
use crate::tei::Field;

const KEY: &str = "rows";

/// The uses of elements, or of attributes by names such as `hi/@rend`.
pub fn usage(rows: &[UsageRow]) -> Table {
    uses_by("name", rows)
}

pub fn words(rows: &[UsageRow]) -> Table {
    uses_by("value", rows)
}

fn uses_by(heading: &'static str, rows: &[UsageRow]) -> Table {
    let rows = rows.iter().map(|row| [json!(row.name), json!(row.count), json!(row.documents)]);
    Table::new(KEY, &[heading, "count", "documents"], rows).counting(&["count", "documents"])
}

/// The values of one attribute, each with the commoner value of which it may be a misspelling.
pub fn values(rows: &[UsageRow]) -> Table {
    let rows = rows.iter().map(|row| [json!(row.name), json!(row.count), json!(row.documents), json!(row.resembles)]);
    Table::new(KEY, &["value", "count", "documents", "resembles"], rows).counting(&["count", "documents"])
}

/// The applications that made the documents, by version.
pub fn provenance(entries: &[&Entry]) -> Table {
    let rows = tally::applications(entries).into_iter().map(|row| {
        let commonest = row.commonest.map(|(rule, _)| rule);
        [json!(row.ident), json!(row.version), json!(row.documents), json!(row.failing), json!(commonest)]
    });
    Table::new(KEY, &["ident", "version", "documents", "failing", "commonest_rule"], rows)
        .counting(&["documents", "failing"])
        .with_placeholder("(none recorded)")
}

/// How many documents fill in each field of the header.
pub fn header(entries: &[&Entry]) -> Table {
    let rows = tally::header(entries).into_iter().map(|row| {
        // Rounded down, so that 100 means every document.
        let percent = (row.filled * 100).checked_div(row.filled + row.empty + row.absent);
        [json!(row.field.name()), json!(row.filled), json!(row.empty), json!(row.absent), json!(percent)]
    });
    Table::new(KEY, &["field", "filled", "empty", "absent", "percent"], rows).counting(&["filled", "empty", "absent"])
}

pub fn findings(entries: &[&Entry]) -> Table {
    let rows = tally::findings(entries)
        .into_iter()
        .map(|group| [json!(group.rule), json!(group.severity), json!(group.count), json!(group.documents)]);
    Table::new(KEY, &["rule", "severity", "count", "documents"], rows).counting(&["count", "documents"])
}

pub fn field_values(entries: &[&Entry], field: Field) -> Table {
    let rows = tally::field_values(entries, field).into_iter().map(|row| [json!(row.value), json!(row.documents)]);
    Table::new(KEY, &["value", "documents"], rows).counting(&["documents"])
}

/// The `<change>`s of the documents, by year and person.
pub fn changes(entries: &[&Entry]) -> Table {
    let rows = tally::changes(entries).into_iter();
    let rows = rows.map(|row| [json!(row.year), json!(row.who), json!(row.changes), json!(row.documents)]);
    Table::new(KEY, &["year", "who", "changes", "documents"], rows)
        .counting(&["changes", "documents"])
        .with_placeholder("(undated)")
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::super::TableFormat;
    use super::super::fixture::*;
    use super::*;

    fn rows(table: &Table) -> Value {
        captured(|out| table.write(TableFormat::Json, 0, false, out)).parse::<Value>().unwrap()["rows"].take()
    }

    #[test]
    fn documents_with_no_application_make_a_row_of_nulls() {
        let made = with_facts(entry("a", [error("r/a", 1, "m")]), |facts| {
            facts.provenance.applications = vec![application("ocr", "2-β")]
        });
        let expected = json!([
            {"ident": "ocr", "version": "2-β", "documents": 1, "failing": 1, "commonest_rule": "r/a"},
            {"ident": null, "version": null, "documents": 1, "failing": 0, "commonest_rule": null},
        ]);
        assert_eq!(rows(&provenance(&[&made, &entry("b", [])])), expected);
    }

    #[test]
    fn usage_has_the_names_that_scripts_rely_on() {
        let usage = [UsageRow { name: "itlaic".into(), count: 2, documents: 1, resembles: Some("italic".into()) }];
        assert_eq!(rows(&super::usage(&usage)), json!([{"name": "itlaic", "count": 2, "documents": 1}]));
        assert_eq!(
            rows(&values(&usage)),
            json!([{"value": "itlaic", "count": 2, "documents": 1, "resembles": "italic"}])
        );
    }
}
