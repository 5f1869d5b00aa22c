//! The table of `stats words`.

use serde_json::json;

use super::Table;
use crate::audit::entry::UsageRow;

pub fn table(rows: &[UsageRow]) -> Table {
    let rows = rows.iter().map(|row| [json!(row.name), json!(row.count), json!(row.documents)]);
    Table::new("rows", &["value", "count", "documents"], rows).counting(&["count", "documents"])
}
