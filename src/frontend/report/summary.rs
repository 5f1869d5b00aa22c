//! How a run ends in the terminal: checks not done, findings by rule, verdicts, and what to do next.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Report;
use super::gate::PARTIAL;
use super::style::{self, ACCENT, FAINT, PLAIN, STRONG, paint};
use crate::audit::entry::Status;
use crate::base::phrase::{clipped, counted, padded, printable, thousands};
use crate::base::rule::Severity;
use crate::base::shell;
use crate::corpus::tally::{self, RuleGroup, SchemaRow, Summary};

const RULES: usize = 25;
const SCHEMAS: usize = 8;
const GAPS: usize = 8;
/// With this many errors, a baseline is a quicker way to a passing build than mending them.
const BASELINE_WORTHY: usize = 50;

/// A command to suggest, and what it does.
type Step = (String, &'static str);

/// What `teiscope PATH` prints where it cannot open the browser.
pub fn write_summary(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let groups = tally::findings(report.entries);
    let mut steps = Vec::new();
    if !groups.is_empty() {
        steps.push((report.command("check"), "shows each finding in its place"));
    }
    steps.push((report.command(""), "in a terminal, opens the browser"));
    write(report, &groups, steps, out)
}

/// What follows the findings in the text format.
pub fn close_report(report: &Report<'_>, groups: &[RuleGroup<'_>], out: &mut dyn Write) -> io::Result<()> {
    let mut steps = Vec::new();
    if let Some(group) = groups.first().filter(|group| report.explanation(group.rule).is_some()) {
        let explain = format!("explain {}", shell::word(group.rule));
        // A rule of the user's own profile is found only with the options and settings that brought it in.
        let command = if crate::checks::profile::is_built_in(group.rule) {
            format!("teiscope {explain}")
        } else {
            report.command(&explain)
        };
        steps.push((command, "says why, and how to mend it"));
    }
    if groups.iter().any(|group| group.severity > Severity::Info) {
        steps.push((report.command(""), "browses the findings as you mend them"));
    }
    if report.baselined == 0 && Summary::of(report.entries).with_severity(Severity::Error) >= BASELINE_WORTHY {
        steps.push(("add --write-baseline baseline.json".into(), "so that only new findings fail"));
    }
    if report.baselined > 0 && report.gate.exit_code(report.entries) == PARTIAL {
        steps.push(("add --allow-partial".into(), "so that a document that is checked only in part passes"));
    }
    write(report, groups, steps, out)
}

fn write(report: &Report<'_>, groups: &[RuleGroup<'_>], mut steps: Vec<Step>, out: &mut dyn Write) -> io::Result<()> {
    let schemas = tally::schemas(report.entries);
    let missing = tally::missing(report.entries);
    write_gaps(report, out)?;
    write_missing(report, &missing, out)?;
    write_rules(report, groups, out)?;
    write_applied(report, &schemas, out)?;
    let summary = Summary::of(report.entries);
    let verdicts = verdicts(&summary).map(|(status, words)| paint(style::of_status(status), words).to_string());
    let (documents, verdicts) = (counted(summary.documents, "document"), verdicts.collect::<Vec<_>>().join(", "));
    writeln!(out, "{}{}{verdicts}", paint(STRONG, documents), if verdicts.is_empty() { "" } else { ": " })?;
    writeln!(out, "{}", totals(report, &summary))?;
    let [safe, guesses] = tally::mends(report.entries);
    for sentence in [mends(safe, guesses), no_grammar(report, &summary), suspect(report)].into_iter().flatten() {
        style::hanging("", 0, &sentence, report.width, out)?;
    }
    if safe + guesses > 0 {
        let command = report.command(if safe > 0 { "fix" } else { "fix --unsafe" });
        steps.insert(0, (command, "shows the mends; --write makes them"));
    }
    if !missing.is_empty() {
        steps.insert(0, (report.command("schema fetch"), "downloads all that is missing, once"));
    }
    write_steps(&steps, report.width, out)
}

fn mends(safe: usize, guesses: usize) -> Option<String> {
    match (safe, guesses) {
        (0, 0) => None,
        (0, _) => Some(format!("{} can be mended by a guess.", counted(guesses, "finding"))),
        (_, 0) => Some(format!("{} can be mended safely.", counted(safe, "finding"))),
        _ => Some(format!(
            "{} can be mended safely, and {} more by a guess.",
            counted(safe, "finding"),
            thousands(guesses)
        )),
    }
}

/// `✓ 31 conformant` and the like, for each verdict that occurs.
pub fn verdicts(summary: &Summary) -> impl Iterator<Item = (Status, String)> {
    let occurring = Status::ALL.into_iter().filter(|status| summary.with_status(*status) > 0);
    occurring.map(|status| {
        (status, format!("{} {} {}", status.sign(), thousands(summary.with_status(status)), status.name()))
    })
}

/// `12 errors, 1 warning; 30 known findings hidden by the baseline`.
pub fn totals(report: &Report<'_>, summary: &Summary) -> String {
    let count = |severity: Severity| match (severity, summary.with_severity(severity)) {
        (_, 0) => None,
        (Severity::Info, count) => Some(format!("{} info", thousands(count))),
        (_, count) => Some(counted(count, severity.name())),
    };
    let found = Severity::ALL.into_iter().filter_map(count).collect::<Vec<_>>().join(", ");
    match (found.is_empty(), report.baselined) {
        (true, 0) => "No findings".into(),
        (false, 0) => found,
        (nothing_new, known) => {
            let found = if nothing_new { "No new findings" } else { &found };
            format!("{found}; {} hidden by the baseline", counted(known, "known finding"))
        }
    }
}

/// A sentence on the one tool version that most failures have in common, if there is one.
pub fn suspect(report: &Report<'_>) -> Option<String> {
    let summary = Summary::of(report.entries);
    let row = tally::suspect(report.entries)?;
    let (name, failing, of) = (row.name(), thousands(row.failing), thousands(summary.failing()));
    Some(format!("{failing} of the {of} failing documents were made with {}.", clipped(&name, 80)))
}

/// How many documents had no grammar, with the remedy unless each of them is waiting for its own.
pub fn no_grammar(report: &Report<'_>, summary: &Summary) -> Option<String> {
    let lacking = format!("{} had no grammar", counted(summary.no_grammar, "document"));
    let is_left_out = || report.entries.iter().any(|entry| entry.ledger.is_grammar_left_out);
    (summary.no_grammar > 0).then(|| match report.entries.iter().filter(|entry| tally::needs_grammar(entry)).count() {
        0 if is_left_out() => format!("{lacking}, since the `schema` rules were left out in whole or in part."),
        0 => format!("{lacking}."),
        all if all == summary.no_grammar => format!("{lacking}. {}", tally::NO_GRAMMAR),
        some => format!("{lacking}, {} of them because none is declared. {}", thousands(some), tally::NO_GRAMMAR),
    })
}

/// Lists the remote files that `schema fetch` would download.
fn write_missing(report: &Report<'_>, missing: &[(&str, usize)], out: &mut dyn Write) -> io::Result<()> {
    if missing.is_empty() {
        return Ok(());
    }
    let sign = paint(style::of_status(Status::Partial), format!("{} not applied", Status::Partial.sign()));
    let verb = if missing.len() == 1 { "is" } else { "are" };
    writeln!(out, "{sign}: {} {verb} not in the store", counted(missing.len(), "remote file"))?;
    let shown = report.shown(missing.len(), SCHEMAS);
    for (url, documents) in &missing[..shown] {
        let need = paint(FAINT, format!("for {}", counted(*documents, "document")));
        writeln!(out, "  {}  {need}", paint(STRONG, printable(url)))?;
    }
    if missing.len() > shown {
        writeln!(out, "  … and {} more; --all lists them", thousands(missing.len() - shown))?;
    }
    style::hanging(
        "  ",
        2,
        "Without a network, `teiscope schema add FILE --as URL` stores a copy.",
        report.width,
        out,
    )?;
    writeln!(out)
}

/// Lists the other checks that were not done in full, once for each cause.
fn write_gaps(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut gaps = tally::gaps(report.entries);
    gaps.retain(|gap| gap.schema.is_none_or(|schema| !schema.fetchable));
    let shown = report.shown(gaps.len(), GAPS);
    for gap in &gaps[..shown] {
        let sign = paint(style::of_status(Status::Partial), format!("{} {}", Status::Partial.sign(), gap.shortfall()));
        let (name, preposition) = gap.schema.map_or((gap.check, "for"), |schema| (&schema.href, "to"));
        writeln!(out, "{sign}: {}", paint(STRONG, printable(name)))?;
        let (first, others) = (printable(&gap.first.path), gap.documents - 1);
        let others = if others > 0 { format!(" and {}", counted(others, "other document")) } else { String::new() };
        writeln!(out, "  {preposition} {}{others}", paint(ACCENT, first))?;
        style::hanging("  ", 2, &gap.reason, report.width, out)?;
        writeln!(out)?;
    }
    match gaps.len() - shown {
        0 => Ok(()),
        more => writeln!(out, "… and {} of checks not done; --all lists them\n", counted(more, "more cause")),
    }
}

fn write_rules(report: &Report<'_>, groups: &[RuleGroup<'_>], out: &mut dyn Write) -> io::Result<()> {
    if groups.is_empty() {
        return Ok(());
    }
    let shown = &groups[..report.shown(groups.len(), RULES)];
    let name_width = shown.iter().map(|group| printable(group.rule).width()).max().unwrap_or(0).clamp(4, 48);
    let heading = format!("{}  severity  findings  documents", padded("rule", name_width));
    writeln!(out, "{}", paint(FAINT, heading))?;
    for group in shown {
        let severity = paint(style::of_severity(group.severity), padded(group.severity.name(), 8));
        let (count, documents) = (thousands(group.count), thousands(group.documents));
        let mut name = printable(group.rule);
        // A longer id gets a line of its own, so that the columns stay straight.
        if name.width() > name_width {
            writeln!(out, "{}", std::mem::take(&mut name))?;
        }
        writeln!(out, "{}  {severity} {count:>9}  {documents:>9}", padded(&name, name_width))?;
    }
    if groups.len() > shown.len() {
        writeln!(out, "… and {}; --all lists them", counted(groups.len() - shown.len(), "more rule"))?;
    }
    writeln!(out)
}

/// Lists the profiles and schemas that were applied, without which a verdict means little.
fn write_applied(report: &Report<'_>, schemas: &[SchemaRow<'_>], out: &mut dyn Write) -> io::Result<()> {
    let applied: Vec<_> = schemas.iter().filter(|schema| schema.shortfall().is_none()).collect();
    let shown = report.shown(applied.len(), SCHEMAS);
    let profiles = tally::profiles(report.entries).into_iter().map(|(name, count)| (format!("profile {name}"), count));
    let named = applied[..shown].iter().map(|schema| (format!("schema {}", schema.name()), schema.documents));
    for (name, documents) in profiles.chain(named) {
        let line = format!("Applied {} to {}", printable(&name), counted(documents, "document"));
        writeln!(out, "{}", paint(FAINT, line))?;
    }
    match applied.len() - shown {
        0 => Ok(()),
        more => writeln!(out, "{}", paint(FAINT, format!("… and {}; --all lists them", counted(more, "more schema")))),
    }
}

fn write_steps(steps: &[Step], width: usize, out: &mut dyn Write) -> io::Result<()> {
    let command_width = steps.iter().map(|(command, _)| command.width()).max().unwrap_or(0);
    let fits = steps.iter().all(|(_, purpose)| command_width + purpose.len() + 10 <= width);
    for (index, (command, purpose)) in steps.iter().enumerate() {
        let lead = if index == 0 { paint(STRONG, "\nNext:") } else { paint(PLAIN, "  or:") };
        let gap = " ".repeat(if fits { command_width - command.width() } else { 0 });
        writeln!(out, "{lead} {}{gap}  {}", paint(ACCENT, command), paint(FAINT, format!("# {purpose}")))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixture::*;
    use super::*;
    use crate::audit::entry::{CheckId, Entry, Finding};
    use crate::base::rule::Layer;
    use crate::checks::schema::SchemaUse;

    #[test]
    fn a_missing_schema_is_one_note_with_its_remedy() {
        let remote = SchemaUse {
            href: "https://example.org/a.rng".into(),
            reason: Some("schema a.rng is not in the store. Fetch it.".into()),
            fetchable: true,
            ..SchemaUse::default()
        };
        let local =
            SchemaUse { href: "b.rng".into(), applied: true, release: Some("4.9.0".into()), ..SchemaUse::default() };
        let entries = ["a.xml", "b.xml", "c.xml"].map(|path| {
            let missing = finding("schema/unavailable", Severity::Warning, 1, "schema a.rng is not in the store");
            let name = format!("schema {}", remote.href);
            let missing = Finding { unchecked: true, layer: Layer::Grammar, check: CheckId::named(&name), ..missing };
            let entry =
                with_check(Entry { findings: [missing].into(), ..entry(path, []) }, &name, Some("a.rng is gone"));
            with_facts(entry, |facts| facts.schemas = vec![remote.clone(), local.clone()])
        });
        insta::assert_snapshot!(rendered(Format::TEXT, &entries));
    }

    #[test]
    fn a_long_rule_id_leaves_the_columns_straight() {
        let long = format!("schematron/{}", "x".repeat(60));
        let entries = [entry("a.xml", [error(&long, 1, "m"), error("tei/date", 2, "m")])];
        let text = captured(|out| write_summary(&report(&all(&entries)), out));
        let columns: Vec<_> = text.lines().filter_map(|line| line.find("  error ")).collect();
        assert!(columns == [48, 48] && text.contains(&long), "{text}");
    }

    #[test]
    fn says_what_a_baseline_hid() {
        let entries = [entry("a.xml", [])];
        let entries = all(&entries);
        let text = captured(|out| write_summary(&Report { baselined: 3, ..report(&entries) }, out));
        assert!(text.contains("No new findings; 3 known findings hidden by the baseline"), "{text}");
    }
}
