//! JUnit XML: one test case for each document.

use std::io::{self, Write};

use super::markup::escaped;
use super::{Report, listing};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::counted;
use crate::base::rule::Severity;
use crate::corpus::tally::Summary;

/// Shared among the documents, to stay below the 30 MB that GitLab reads.
const LINES: usize = 50_000;
const LINES_OF_A_DOCUMENT: usize = 200;

pub fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let summary = Summary::of(report.entries);
    let counts = format!(
        r#"name="teiscope" tests="{}" failures="{}" errors="{}" skipped="{}""#,
        summary.documents,
        summary.with_status(Status::Nonconformant),
        summary.with_status(Status::Malformed),
        summary.with_status(Status::Partial) + summary.with_status(Status::Skipped),
    );
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>")?;
    let with_findings = report.entries.iter().filter(|entry| !entry.findings.is_empty()).count();
    let lines = report.shown(report.share(LINES, with_findings), LINES_OF_A_DOCUMENT);
    report.entries.iter().try_for_each(|entry| write_case(entry, lines, out))?;
    writeln!(out, "</testsuite>\n</testsuites>")
}

fn write_case(entry: &Entry, lines: usize, out: &mut dyn Write) -> io::Result<()> {
    let path = escaped(listing::repository_path(entry));
    write!(out, r#"<testcase classname="teiscope" name="{path}" file="{path}">"#)?;
    let first_error = entry.findings.iter().find(|finding| finding.severity == Severity::Error);
    let element = match (entry.status, first_error) {
        (Status::Nonconformant | Status::Malformed, error) => {
            let element = if entry.status == Status::Malformed { "error" } else { "failure" };
            let (rule, message) = error.map_or(("", ""), |error| (&error.rule, &error.message));
            write!(out, r#"<{element} type="{}" message="{}">"#, escaped(rule), escaped(message))?;
            Some(element)
        }
        (status, _) => {
            if status != Status::Conformant {
                write!(out, r#"<skipped message="{}"/>"#, escaped(&why_skipped(entry)))?;
            }
            let element = (!entry.findings.is_empty()).then_some("system-out");
            element.map_or(Ok(()), |element| write!(out, "<{element}>"))?;
            element
        }
    };
    for finding in listing::gravest(entry, lines) {
        let line = format!("{}: {}: {}", listing::place(entry, finding), finding.severity.name(), finding.message);
        writeln!(out, "{} [{}]", escaped(&line), escaped(&finding.rule))?;
    }
    if entry.findings.len() > lines {
        writeln!(out, "… and {}", counted(entry.findings.len() - lines, "more finding"))?;
    }
    element.map_or(Ok(()), |element| write!(out, "</{element}>"))?;
    writeln!(out, "</testcase>")
}

fn why_skipped(entry: &Entry) -> String {
    if entry.status == Status::Skipped {
        return "not TEI".into();
    }
    let gaps =
        entry.ledger.checks.iter().filter_map(|it| Some(format!("{}: {}", it.name, it.not_done.as_ref()?.reason)));
    format!("only partly checked: {}", gaps.collect::<Vec<_>>().join("; "))
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixture::*;
    use super::*;
    use crate::base::phrase::printable;

    #[test]
    fn is_well_formed_and_its_counts_are_true() {
        let folder = tempfile::tempdir().unwrap();
        let mut entries = hostile(folder.path());
        entries.push(Entry { status: Status::Malformed, ..entry("torn.xml", [error("xml/torn", 1, "\u{ffff}\0")]) });
        let text = rendered(Format::Junit, &entries);
        let tree = roxmltree::Document::parse(&text).unwrap();
        let named = |name: &'static str| tree.descendants().filter(move |node| node.has_tag_name(name));
        let suite = named("testsuite").next().unwrap();
        for (count, element) in
            [("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")]
        {
            assert_eq!(suite.attribute(count).unwrap(), named(element).count().to_string());
        }
        assert_eq!(printable(named("testcase").next().unwrap().attribute("name").unwrap()), printable(HOSTILE_PATH));
        assert_eq!(printable(named("failure").next().unwrap().attribute("message").unwrap()), printable(HOSTILE));
    }

    #[test]
    fn a_flood_is_cut_but_not_its_error() {
        let noise = (1..=1000).map(|line| finding("r/noise", Severity::Warning, line, "m"));
        let text = rendered(Format::Junit, &[entry("a.xml", noise.chain([error("r/bad", 1001, "m")]))]);
        assert!(text.contains("a.xml:1001:3: error") && text.contains("… and 801 more findings"));
    }
}
