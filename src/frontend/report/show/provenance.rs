//! One timeline of a document's making.

use std::io::{self, Write};

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::base::phrase::{padded, printable};
use crate::corpus::tally;
use crate::frontend::report::style::{self, ACCENT, FAINT, paint};
use crate::tei::{Day, Period, Provenance};

pub fn write(provenance: &Provenance, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let events = tally::timeline(provenance);
    if events.is_empty() {
        return writeln!(out, "None recorded: it has no <creation>, <application> or <change>.");
    }
    let date_width = events.iter().map(|event| event.date().width()).max().unwrap_or(0).min(28);
    let kind_width = events.iter().map(|event| event.kind.name().len()).max().unwrap_or(0);
    let indent = date_width + kind_width + 4;
    for event in &events {
        let date = paint(ACCENT, padded(&printable(&event.date()), date_width));
        let lead = format!("{date}  {}  ", paint(FAINT, padded(event.kind.name(), kind_width)));
        let lines: Vec<_> = [&event.text]
            .into_iter()
            .chain(&event.details)
            .filter(|it| !it.is_empty())
            .map(|it| printable(it))
            .collect();
        style::hanging(lead, indent, &lines.join("\n"), width, out)?;
    }
    Ok(())
}

pub fn json(provenance: &Provenance) -> Value {
    let applications = provenance.applications.iter().map(|it| {
        let date = it.period.as_ref().map(|period| &period.label);
        json!({"ident": it.ident, "version": it.version, "label": it.label, "date": date, "inherited": it.inherited, "line": it.line})
    });
    let timeline = tally::timeline(provenance).into_iter().map(|event| {
        let day = |end: fn(&Period) -> Option<Day>| event.period.and_then(end).map(iso);
        json!({
            "kind": event.kind.name(),
            "date": event.period.map(|period| &period.label),
            "earliest": day(|period| period.earliest),
            "latest": day(|period| period.latest),
            "inferred": event.period.is_some_and(|period| period.inferred),
            "text": event.text,
            "details": event.details,
            "line": event.line,
        })
    });
    json!({"applications": applications.collect::<Value>(), "timeline": timeline.collect::<Value>()})
}

fn iso(Day { year, month, day }: Day) -> String {
    format!("{}{:04}-{month:02}-{day:02}", if year < 0 { "-" } else { "" }, year.unsigned_abs())
}
