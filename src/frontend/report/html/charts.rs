//! What the corpus is made of: applications, dates of creation, header fields and elements.

use std::io::{self, Write};

use super::{CLOSE_TABLE, bar, filter_button, number_cell, open_table, percent, text};
use crate::audit::entry::UsageRow;
use crate::base::phrase::{counted, thousands};
use crate::corpus::tally::{self, ApplicationRow, Histogram};
use crate::frontend::report::Report;

const APPLICATIONS: usize = 40;
pub const BINS: usize = 20;
const ELEMENTS_AT_FIRST: usize = 20;
const ELEMENTS: usize = 1000;

pub fn applications(report: &Report<'_>, rows: &[ApplicationRow<'_>], out: &mut dyn Write) -> io::Result<()> {
    if rows.iter().all(ApplicationRow::is_unrecorded) {
        return writeln!(out, "<p>No document records an <code>&lt;application&gt;</code>.</p>");
    }
    let mut shown: Vec<_> = rows.iter().enumerate().collect();
    shown.sort_by_key(|(_, row)| std::cmp::Reverse((row.failing, row.documents)));
    shown.truncate(report.shown(rows.len(), APPLICATIONS));
    shown.sort_by_key(|(index, _)| *index);
    let most = rows.iter().map(|row| row.documents).max().unwrap_or(0);

    writeln!(out, "<p>The tools that documents say they were made with, and how many of those documents fail.</p>")?;
    let legend = legend(&[("nonconformant", "failing"), ("neutral", "others")]);
    open_table("chart", &["Application", "#Documents", "#Failing", &legend, "Commonest finding"], out)?;
    for (index, row) in &shown {
        let name = filter_button("application", index, text(&row.name()));
        let bar = bar(&[("nonconformant", row.failing), ("neutral", row.documents - row.failing)], most);
        let (documents, failing) = (number_cell(row.documents), number_cell(row.failing));
        let commonest = text(row.commonest.map_or("", |(rule, _)| rule));
        writeln!(out, "<tr><td>{name}</td>{documents}{failing}<td>{bar}</td><td><code>{commonest}</code></td></tr>")?;
    }
    writeln!(out, "{CLOSE_TABLE}")?;
    write_left_out(rows.len() - shown.len(), "more version", out)
}

pub fn creation(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let histogram = tally::creation(report.entries, BINS);
    if histogram.bins.is_empty() {
        return writeln!(out, "<p>No document dates its <code>&lt;creation&gt;</code>.</p>");
    }
    write!(out, "<p>When the texts were created. One whose dates span several periods counts in each.")?;
    if histogram.undated > 0 {
        write!(out, " Undated: {}.", counted(histogram.undated, "document"))?;
    }
    writeln!(out, "</p>")?;
    timeline(&histogram, out)
}

pub fn timeline(histogram: &Histogram, out: &mut dyn Write) -> io::Result<()> {
    let most = histogram.bins.iter().map(|bin| bin.documents).max().unwrap_or(0);
    writeln!(out, r#"<ol class="timeline">"#)?;
    for bin in &histogram.bins {
        let count = if bin.documents > 0 { thousands(bin.documents) } else { String::new() };
        let (class, height) = (if bin.gap { "gap" } else { "bin" }, percent(bin.documents, most));
        writeln!(
            out,
            r#"<li class="{class}"><div><i style="height:{height:.1}%"><b>{count}</b></i></div><span>{}</span></li>"#,
            bin.label()
        )?;
    }
    writeln!(out, "</ol>")
}

pub fn headers(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<p>How many documents fill in each field of the header.</p>")?;
    let legend = legend(&[("filled", "filled"), ("partial", "empty"), ("neutral", "absent")]);
    open_table("chart", &["Field", "#Filled", "#Empty", "#Absent", &legend], out)?;
    for row in tally::header(report.entries) {
        let parts = [("filled", row.filled), ("partial", row.empty), ("neutral", row.absent)];
        let cells = parts.map(|(_, count)| number_cell(count)).concat();
        let bar = bar(&parts, row.filled + row.empty + row.absent);
        writeln!(out, "<tr><td>{}</td>{cells}<td>{bar}</td></tr>", row.field.name())?;
    }
    writeln!(out, "{CLOSE_TABLE}")
}

pub fn elements(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut rows: Vec<&UsageRow> = report.usage.iter().collect();
    rows.sort_by_key(|row| (std::cmp::Reverse(row.count), &row.name));
    let most = rows.first().map_or(0, |row| row.count as usize);
    let table = |rows: &[&UsageRow], out: &mut dyn Write| {
        open_table("chart", &["Element", "#Uses", "#Documents", ""], out)?;
        for row in rows {
            let cells = number_cell(row.count as usize) + &number_cell(row.documents as usize);
            let bar = bar(&[("filled", row.count as usize)], most);
            writeln!(out, "<tr><td><code>{}</code></td>{cells}<td>{bar}</td></tr>", text(&row.name))?;
        }
        writeln!(out, "{CLOSE_TABLE}")
    };
    writeln!(out, "<p>The corpus uses {}.</p>", counted(rows.len(), "different element"))?;
    let shown = &rows[..report.shown(rows.len(), ELEMENTS)];
    let (common, rare) = shown.split_at(shown.len().min(ELEMENTS_AT_FIRST));
    if !common.is_empty() {
        table(common, out)?;
    }
    if !rare.is_empty() {
        writeln!(out, r#"<details class="more"><summary>{}</summary>"#, counted(rare.len(), "rarer element"))?;
        table(rare, out)?;
        write_left_out(rows.len() - shown.len(), "more element", out)?;
        writeln!(out, "</details>")?;
    }
    Ok(())
}

fn legend(parts: &[(&str, &str)]) -> String {
    parts.iter().map(|(class, name)| format!(r#"<span class="key"><i class="{class}"></i>{name}</span>"#)).collect()
}

fn write_left_out(count: usize, noun: &str, out: &mut dyn Write) -> io::Result<()> {
    if count > 0 { writeln!(out, "<p>… and {}.</p>", counted(count, noun)) } else { Ok(()) }
}
