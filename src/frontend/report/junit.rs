//! JUnit XML: one test case for each document.

use std::io::{self, Write};

use super::format::Format;
use super::markup::escaped;
use super::{Gate, Report, listing};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::counted;

/// Shared among the documents, to stay below the 30 MB that GitLab reads.
const LINES: usize = 50_000;
const LINES_OF_A_DOCUMENT: usize = 200;

const FAILURE: &str = "failure";
const ERROR: &str = "error";
const SKIPPED: &str = "skipped";

pub const FORMAT: Format =
    Format { extension: Some("xml"), ..Format::new("junit", "JUnit XML: one test for each document", write) };

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let marks: Vec<_> = report.entries.iter().map(|entry| Mark::of(entry, report.gate)).collect();
    let count = |element| marks.iter().flatten().filter(|mark| mark.element == element).count();
    let counts = format!(
        r#"name="teiscope" tests="{}" failures="{}" errors="{}" skipped="{}""#,
        marks.len(),
        count(FAILURE),
        count(ERROR),
        count(SKIPPED),
    );
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>")?;
    let with_findings = report.entries.iter().filter(|entry| !entry.findings.is_empty()).count();
    let lines = report.shown(report.share(LINES, with_findings), LINES_OF_A_DOCUMENT);
    report.entries.iter().zip(&marks).try_for_each(|(entry, mark)| write_case(entry, mark.as_ref(), lines, out))?;
    writeln!(out, "</testsuite>\n</testsuites>")
}

/// What a dashboard is told of a document that did not simply pass.
struct Mark<'a> {
    element: &'static str,
    kind: &'a str,
    message: String,
}

impl<'a> Mark<'a> {
    /// Dashboards count only failures and errors, so whatever fails the run is one of those.
    fn of(entry: &'a Entry, gate: Gate) -> Option<Self> {
        let finding = gate.failing_finding(entry);
        if finding.is_some() || entry.status.is_failing() {
            let element = if entry.status == Status::Malformed { ERROR } else { FAILURE };
            let (kind, message) = finding.map_or(("", ""), |finding| (&finding.rule, &finding.message));
            return Some(Self { element, kind, message: message.into() });
        }
        let element = if gate.stops_as_partial(entry) { FAILURE } else { SKIPPED };
        (entry.status != Status::Conformant).then(|| Self {
            element,
            kind: entry.status.name(),
            message: why_skipped(entry),
        })
    }
}

fn write_case(entry: &Entry, mark: Option<&Mark<'_>>, lines: usize, out: &mut dyn Write) -> io::Result<()> {
    let path = escaped(listing::repository_path(entry));
    write!(out, r#"<testcase classname="teiscope" name="{path}" file="{path}">"#)?;
    let element = match mark {
        Some(Mark { element, kind, message }) if *element != SKIPPED => {
            write!(out, r#"<{element} type="{}" message="{}">"#, escaped(kind), escaped(message))?;
            Some(*element)
        }
        _ => {
            if let Some(mark) = mark {
                write!(out, r#"<{SKIPPED} message="{}"/>"#, escaped(&mark.message))?;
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
    use super::super::fixture::*;
    use super::*;
    use crate::base::phrase::printable;
    use crate::base::rule::Severity;

    #[test]
    fn is_well_formed_and_its_counts_are_true() {
        let folder = tempfile::tempdir().unwrap();
        let mut entries = hostile(folder.path());
        entries.push(Entry { status: Status::Malformed, ..entry("torn.xml", [error("xml/torn", 1, "\u{ffff}\0")]) });
        let text = rendered(FORMAT, &entries);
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
    fn a_failure_is_whatever_fails_the_run() {
        let warned = entry("a.xml", [finding("r/odd", Severity::Warning, 1, "m")]);
        let partial = Entry { status: Status::Partial, ..entry("b.xml", []) };
        for (entry, fail_on, allow_partial, fails) in [
            (&warned, Severity::Error, false, false),
            (&warned, Severity::Warning, false, true),
            (&partial, Severity::Error, false, true),
            (&partial, Severity::Error, true, false),
        ] {
            let (entries, gate) = ([entry], Gate { fail_on, allow_partial });
            let text = captured(|out| write(&Report { gate, ..report(&entries) }, out));
            let told = [gate.exit_code(&entries) != 0, text.contains("<failure "), text.contains("failures=\"1\"")];
            assert_eq!(told, [fails; 3], "{text}");
        }
    }

    #[test]
    fn a_flood_is_cut_but_not_its_error() {
        let noise = (1..=1000).map(|line| finding("r/noise", Severity::Warning, line, "m"));
        let text = rendered(FORMAT, &[entry("a.xml", noise.chain([error("r/bad", 1001, "m")]))]);
        assert!(text.contains("a.xml:1001:3: error") && text.contains("… and 801 more findings"));
    }
}
