//! The tables of `stats dates` and `stats creation`.

use serde_json::{Value, json};

use super::Table;
use crate::audit::entry::Entry;
use crate::corpus::tally::{self, Histogram};

const BINS: usize = 24;
/// Enough for each century from the first Greek inscriptions on.
pub const WORK_BINS: usize = 30;

/// The documents by the date of their `<creation>`.
pub fn creation(entries: &[&Entry]) -> Table {
    histogram(&tally::creation(entries, BINS))
}

/// The documents by the date of the work, and where the dates came from.
pub fn of_works(entries: &[&Entry]) -> Table {
    let sources = tally::date_sources(entries).into_iter().map(|(source, count)| [json!(source.name()), json!(count)]);
    let sources = Table::new("sources", &["source", "documents"], sources).counting(&["documents"]);
    histogram(&tally::dates(entries, WORK_BINS)).followed_by(sources)
}

fn histogram(histogram: &Histogram) -> Table {
    let dated =
        histogram.bins.iter().map(|bin| [json!(bin.label()), json!(bin.from), json!(bin.to), json!(bin.documents)]);
    let undated = (histogram.undated > 0).then(|| [Value::Null, Value::Null, Value::Null, json!(histogram.undated)]);
    Table::new("rows", &["years", "from", "to", "documents"], dated.chain(undated))
        .counting(&["documents"])
        .with_placeholder("(undated)")
}
