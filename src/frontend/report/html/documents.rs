//! The table of documents, which the page's script sorts and filters.

use std::collections::BTreeSet;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::{CLOSE_TABLE, number_cell, open_table, text};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::thousands;
use crate::base::rule::Severity;
use crate::corpus::tally::{self, ApplicationRow, RuleGroup};
use crate::frontend::report::{Report, listing};

/// Shared among the documents, so that the page stays small enough to mail.
const FINDINGS: usize = 30_000;
const FINDINGS_OF_A_DOCUMENT: usize = 100;

pub fn write(
    report: &Report<'_>,
    groups: &[RuleGroup<'_>],
    applications: &[ApplicationRow<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(
        out,
        r#"<form id="filters"><input type="search" name="words" placeholder="Path or title" aria-label="Path or title">"#
    )?;
    write_select("status", "Any verdict", Status::ALL.map(|status| (status.name(), status.name().into())), out)?;
    write_select("rule", "Any rule", groups.iter().map(|group| text(group.rule)).enumerate(), out)?;
    write_select("application", "Any application", applications.iter().map(|row| text(&row.name())).enumerate(), out)?;
    writeln!(out, r#"<button type="reset">Clear</button></form>"#)?;

    let rules: FxHashMap<_, _> = groups.iter().map(|group| group.rule).zip(0..).collect();
    let versions: FxHashMap<_, _> =
        applications.iter().map(|row| (row.ident.as_deref(), row.version.as_deref())).zip(0..).collect();
    let with_findings = report.entries.iter().filter(|entry| !entry.findings.is_empty()).count();
    let most = report.shown(report.share(FINDINGS, with_findings), FINDINGS_OF_A_DOCUMENT);
    let mut entries = report.entries.to_vec();
    entries.sort_by_key(|entry| entry.status);

    open_table("documents", &["Verdict", "Path", "Title", "#Errors", "#Warnings"], out)?;
    for entry in entries {
        let recorded = &entry.facts.provenance().applications;
        let unrecorded = (recorded.is_empty() && !matches!(entry.status, Status::Skipped | Status::Malformed))
            .then_some((None, None));
        let made_with = recorded.iter().map(|it| (it.ident.as_deref(), it.version.as_deref())).chain(unrecorded);
        let made_with = tokens(made_with.filter_map(|key| versions.get(&key)));
        let broken = tokens(entry.findings.iter().filter_map(|finding| rules.get(&*finding.rule)));
        let (status, verdict) = (entry.status.name(), tally::verdict(entry));
        write!(out, r#"<tr data-status="{status}" data-rule="{broken}" data-application="{made_with}">"#)?;
        write!(out, r#"<td class="{status}">{verdict}</td><td>"#)?;
        write_path(entry, most, out)?;
        let counts = [Severity::Error, Severity::Warning].map(|severity| number_cell(entry.count(severity))).concat();
        writeln!(out, "</td><td>{}</td>{counts}</tr>", text(&entry.title().unwrap_or_default()))?;
    }
    writeln!(
        out,
        r#"{CLOSE_TABLE}<p id="pager"><span role="status"></span> <button type="button">Show more</button></p>"#
    )
}

fn write_select(
    name: &str,
    any: &str,
    options: impl IntoIterator<Item = (impl std::fmt::Display, String)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, r#"<select name="{name}" aria-label="{name}"><option value="">{any}</option>"#)?;
    options.into_iter().try_for_each(|(value, label)| write!(out, r#"<option value="{value}">{label}</option>"#))?;
    write!(out, "</select>")
}

fn tokens<'a>(indexes: impl Iterator<Item = &'a usize>) -> String {
    indexes.collect::<BTreeSet<_>>().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// The path of a TEI document opens on its ledger and its findings.
fn write_path(entry: &Entry, most: usize, out: &mut dyn Write) -> io::Result<()> {
    if entry.status == Status::Skipped {
        return write!(out, "{}", text(&entry.path));
    }
    write!(out, "<details><summary>{}</summary><ul>", text(&entry.path))?;
    for tally::Check { name, status, outcome, reason } in tally::checks(entry) {
        let reason = reason.map(|reason| format!(": {}", text(&reason))).unwrap_or_default();
        write!(
            out,
            r#"<li><b class="{}">{}</b> {}: {outcome}{reason}</li>"#,
            status.name(),
            status.sign(),
            text(&name)
        )?;
    }
    for finding in listing::gravest(entry, most) {
        let (severity, line) = (finding.severity.name(), finding.start.line);
        write!(out, r#"<li><b class="{severity}">{severity}</b> line {line}: {}</li>"#, text(&finding.message))?;
    }
    if entry.findings.len() > most {
        write!(out, "<li>… and {} more</li>", thousands(entry.findings.len() - most))?;
    }
    write!(out, "</ul></details>")
}
