//! Workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};

use super::format::Format;
use super::gate::PARTIAL;
use super::{Report, listing};
use crate::audit::entry::Status;
use crate::base::phrase::{counted, thousands, visible};
use crate::base::rule::Severity;
use crate::corpus::tally::{Occurrence, Summary};

/// GitHub annotates this many of each severity in a step; the rest stay in the log.
const ANNOTATED: usize = 10;
const LOGGED: usize = 1000;

pub const FORMAT: Format = Format::new("github", "GitHub Actions annotations", write);

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let findings = listing::by_importance(report);
    let shown = report.shown(findings.len(), LOGGED);
    for Occurrence { entry, finding, .. } in &findings[..shown] {
        let level = if finding.severity == Severity::Info { "notice" } else { finding.severity.name() };
        let (start, end) = (finding.start, finding.end.max(finding.start));
        write!(out, "::{level} file={},line={}", property(listing::repository_path(entry)), start.line)?;
        // Columns are allowed only within one line.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column.saturating_sub(1).max(start.column))?;
        }
        // The log shows the message alone, so it names the place too.
        let message = format!("{}: {}", listing::place(entry, finding), listing::message_with_help(finding));
        writeln!(out, ",endLine={},title={}::{}", end.line, property(&finding.rule), data(&message))?;
    }
    let summary = Summary::of(report.entries);
    if Severity::ALL.iter().any(|severity| summary.with_severity(*severity) > ANNOTATED) {
        let totals = super::summary::totals(report, &summary);
        write!(out, "{totals}. GitHub annotates only the first {ANNOTATED} of each severity.")?;
        if shown < findings.len() {
            write!(out, " {} are left out of this log; --all keeps them.", thousands(findings.len() - shown))?;
        }
        writeln!(out)?;
    }
    // The step fails with no error to show for it.
    if report.gate.exit_code(report.entries) == PARTIAL {
        let partial = counted(summary.with_status(Status::Partial), "document");
        writeln!(out, "{partial} could be checked only in part, which fails the run without --allow-partial.")?;
    }
    Ok(())
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A").chars().map(visible).collect()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::FORMAT;
    use crate::base::phrase::printable;

    fn decoded(text: &str) -> String {
        printable(&percent_encoding::percent_decode_str(text).decode_utf8().unwrap()).into_owned()
    }

    #[test]
    fn hostile_text_starts_no_command_and_no_property() {
        let folder = tempfile::tempdir().unwrap();
        let text = rendered(FORMAT, &hostile(folder.path()));
        assert_eq!(
            text.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>(),
            ["::error", "::error", "::warning"]
        );
        let (properties, message) =
            text.lines().next().unwrap().strip_prefix("::error ").unwrap().split_once("::").unwrap();
        let properties: Vec<_> = properties.split(',').map(decoded).collect();
        let file = format!("file={}", printable(HOSTILE_PATH));
        assert_eq!(properties, [&file, "line=1", "col=3", "endColumn=5", "endLine=1", "title=tei/bad"]);
        assert!(decoded(message).ends_with(&*printable(HOSTILE)));
    }

    #[test]
    fn a_flood_does_not_crowd_out_another_fault() {
        let flood = entry("a.xml", (1..=5000).map(|line| error("r/flood", line, "m")));
        let text = rendered(FORMAT, &[flood, entry("./b.xml", [error("r/rare", 1, "m")])]);
        assert!(text.lines().nth(1).unwrap().starts_with("::error file=b.xml,"));
        assert!(text.ends_with("4,001 are left out of this log; --all keeps them.\n"));
    }
}
