//! What a document was checked against, its findings, and how it would fare on OpenEdition.

use std::sync::Arc;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::{Opened, Subject};
use crate::audit::entry::{Entry, Finding, Status};
use crate::base::phrase::{counted, padded, thousands};
use crate::checks::profile::{Fit, FitRow};
use crate::corpus::tally;
use crate::frontend::report::{Excerpt, Table, related_place};
use crate::frontend::tui::background::Job;
use crate::frontend::tui::link::Place;
use crate::frontend::tui::widgets::text::{Spans, apart, ending, faint, gap, plain, prose, span, wrapped};
use crate::frontend::tui::widgets::theme::{
    ACCENT, FAINT, HEADING, PLAIN, STRONG, of_severity, of_status, severity_sign, status_sign,
};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};

const CELL: usize = 10;

pub fn sheet(subject: &Subject, _: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
    let (opened, entry) = (subject.opened.clone(), subject.opened.entry.clone());
    let why = if opened.number.is_some() { "It is not TEI" } else { "It is not part of this corpus" };
    let mut sheet = Sheet::new("", format!("{why}, so nothing was checked."));
    if entry.status == Status::Skipped {
        return Ok(sheet);
    }
    if entry.status == Status::Malformed {
        sheet.passive(|width| prose("No profile or schema can be applied until this is mended.", FAINT, 0, width));
    }
    checks(&mut sheet, &entry);
    if !entry.findings.is_empty() {
        sheet.space();
        let (first, findings) = (sheet.len(), entry.findings.clone());
        sheet.note = counted(findings.len(), "finding");
        sheet.start = first + subject.scope.query.first_finding(&findings).unwrap_or(0);
        sheet.locate = Some(Box::new(move |at| first + findings.partition_point(|finding| finding.start < at)));
        let key = |index: &usize| key_of((&entry.findings[*index].message, &entry.findings[*index].xpath));
        sheet.each(Vec::from_iter(0..entry.findings.len()), key, move |index, width| {
            finding(&opened, &opened.entry.findings[*index], width)
        });
    }
    fit(&mut sheet, &entry);
    sheet.exports("findings", move || Ok(table(&entry)));
    Ok(sheet)
}

fn checks(sheet: &mut Sheet, entry: &Entry) {
    for tally::Check { name, status, outcome, reason } in tally::checks(entry) {
        sheet.one(name.clone(), move |width| {
            let name = ending(&name, width.saturating_sub(outcome.width() + 4));
            let text = vec![plain(name), gap(2), span(&outcome, of_status(status))];
            let below = reason.iter().flat_map(|reason| prose(reason, FAINT, 2, width)).collect();
            Row { lead: vec![status_sign(status)], text, below, ..Row::default() }
        });
    }
    if tally::needs_grammar(entry) {
        let lack = plain(format!("{} no grammar", tally::UNVALIDATED_SIGN));
        let line = [lack, gap(2), faint("--default-schema tei_all gives it one")];
        sheet.passive(move |width| wrapped(&line, 0, width));
    }
    let fits = Fit::PROFILES.iter().zip(Fit::HEADINGS).filter_map(|(profile, heading)| {
        let status = if entry.facts.fit.fits(profile)? { Status::Conformant } else { Status::Nonconformant };
        Some([faint(format!(" {heading} ")), status_sign(status)])
    });
    let fits: Spans = fits.flatten().collect();
    if !fits.is_empty() {
        sheet.passive(move |_| vec![[vec![faint("  would fit OpenEdition:")], fits.clone()].concat()]);
    }
}

fn finding(opened: &Opened, finding: &Finding, width: usize) -> Row {
    let (line, style) = (finding.start.line, of_severity(finding.severity));
    let text = apart(vec![span(&finding.rule, STRONG)], vec![faint(format!(" line {line}"))], width.saturating_sub(2));
    let mut below = prose(&finding.message, PLAIN, 2, width);
    let gutter = line.to_string().len() + 2;
    if let Some(Excerpt { before, marked, after }) =
        Excerpt::of(&opened.source, finding, width.saturating_sub(gutter + 3))
    {
        let carets = span("^".repeat(marked.width().max(1)), style);
        below.push(vec![faint(format!("{line:>gutter$} │ ")), plain(&before), span(marked, style), plain(after)]);
        below.push(vec![faint(format!("{:gutter$} │ ", "")), gap(before.width()), carets]);
    }
    let related = finding.related().iter().map(|related| format!("see {}", related_place(&opened.entry, related)));
    below.extend(related.flat_map(|related| prose(&related, FAINT, 2, width)));
    below.extend(finding.help.iter().flat_map(|help| prose(help, FAINT, 2, width)));
    let mend = finding.fix().map(|fix| format!("M: {}{}", fix.title, if fix.safe { "" } else { " (a guess)" }));
    below.extend(mend.iter().flat_map(|mend| prose(mend, ACCENT, 2, width)));
    below.push(Vec::new());
    Row { lead: vec![severity_sign(finding.severity)], text, below, ..Row::default() }
        .link(Place::of(&opened.entry, finding.start))
}

fn fit(sheet: &mut Sheet, entry: &Arc<Entry>) {
    let rows = entry.facts.fit.rows();
    if rows.is_empty() {
        return;
    }
    let headings: String = Fit::HEADINGS.map(|heading| padded(heading, CELL)).concat();
    sheet.section(move |width| {
        apart(vec![span("On OpenEdition", HEADING)], vec![faint(format!("uses  {headings}"))], width)
    });
    let entry = entry.clone();
    sheet.each(
        rows,
        |row| key_of(&row.label),
        move |row: &FitRow, width| {
            let cells = row.verdicts.map(|verdict| {
                let name = crate::base::phrase::clipped(verdict.name(), CELL - 1);
                span(padded(&name, CELL), verdict.severity().map_or(FAINT, of_severity))
            });
            let cells = [vec![faint(format!(" {}  ", thousands(row.uses)))], cells.to_vec()].concat();
            let below = row.obstacle.iter().flat_map(|obstacle| wrapped(&[faint(obstacle)], 2, width)).collect();
            let place = row.line.map_or_else(|| Place::of(&entry, None), |line| Place::on_line(&entry, line));
            Row { below, ..Row::new(apart(vec![plain(&row.label)], cells, width)).link(place) }
        },
    );
}

fn table(entry: &Entry) -> Table {
    let rows = entry.findings.iter().map(|it| {
        [
            json!(entry.path),
            json!(it.start.line),
            json!(it.start.column),
            json!(it.severity),
            json!(it.rule),
            json!(it.message),
        ]
    });
    Table::new("findings", &["path", "line", "column", "severity", "rule", "message"], rows)
}
