//! How many documents pass, and what they were checked against.

use std::io::{self, Write};

use super::{CLOSE_TABLE, bar, filter_button, number_cell, open_table, text};
use crate::audit::entry::Status;
use crate::base::phrase::{counted, thousands};
use crate::corpus::tally::{self, Summary};
use crate::frontend::report::{Report, summary};

const ROWS: usize = 20;

pub fn write(report: &Report<'_>, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let conformant = summary.with_status(Status::Conformant);
    let (documents, verb) =
        (counted(summary.checked(), "TEI document"), if conformant == 1 { "conforms" } else { "conform" });
    let totals = summary::totals(report, summary);
    writeln!(
        out,
        r#"<p class="lead"><strong>{} of {documents} {verb}.</strong> {totals}.</p>"#,
        thousands(conformant)
    )?;
    for sentence in summary::no_grammar(report, summary).into_iter().chain(summary::suspect(report)) {
        writeln!(out, r#"<p class="insight">{}</p>"#, text(&sentence.replace('`', "")))?;
    }
    let parts = Status::ALL.map(|status| (status.name(), summary.with_status(status)));
    writeln!(out, r#"<div class="whole">{}</div><div class="cards">"#, bar(&parts, summary.documents))?;
    for status in Status::ALL.into_iter().filter(|status| summary.with_status(*status) > 0) {
        let (name, count) = (status.name(), thousands(summary.with_status(status)));
        let card = format!(
            r#"<b>{count}</b><span class="{name}">{} {name}</span><small>{}</small>"#,
            status.sign(),
            meaning(status)
        );
        writeln!(out, "{}", filter_button("status", name, card))?;
    }
    writeln!(out, "</div>")?;
    write_checks(report, out)
}

fn meaning(status: Status) -> &'static str {
    match status {
        Status::Conformant => "Every check done, with no error",
        Status::Nonconformant => "At least one error",
        Status::Malformed => "Cannot be read as XML",
        Status::Partial => "No error, but not fully checked",
        Status::Skipped => "XML, but not TEI",
    }
}

fn write_checks(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    open_table("checks", &["Checked against", "#Documents"], out)?;
    for (profile, documents) in tally::profiles(report.entries) {
        writeln!(out, "<tr><td>Profile <code>{}</code></td>{}</tr>", text(profile), number_cell(documents))?;
    }
    let gaps = tally::gaps(report.entries).into_iter().map(|gap| {
        let name = match gap.schema {
            Some(schema) => format!("Schema <code>{}</code>", text(&schema.href)),
            None => format!("Check <code>{}</code>", text(gap.check)),
        };
        let (shortfall, reason) = (gap.shortfall(), text(&gap.reason));
        (format!(r#"{name} <span class="partial">◐ {shortfall}</span><small>{reason}</small>"#), gap.documents)
    });
    let applied = tally::schemas(report.entries).into_iter().filter(|schema| schema.shortfall().is_none());
    let applied = applied.map(|schema| (format!("Schema <code>{}</code>", text(&schema.name())), schema.documents));
    let rows: Vec<_> = gaps.chain(applied).collect();
    let shown = report.shown(rows.len(), ROWS);
    for (check, documents) in &rows[..shown] {
        writeln!(out, "<tr><td>{check}</td>{}</tr>", number_cell(*documents))?;
    }
    if rows.len() > shown {
        writeln!(out, r#"<tr><td colspan="2">… and {}</td></tr>"#, counted(rows.len() - shown, "more check"))?;
    }
    writeln!(out, "{CLOSE_TABLE}")
}
