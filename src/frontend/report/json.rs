//! JSON for scripts, and the way of writing it that every JSON format shares.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Map, Serializer, Value, json};

use super::format::Format;
use super::{Report, listing};
use crate::audit::entry::{Entry, Finding, Status};
use crate::base::phrase::visible;
use crate::base::rule::Severity;
use crate::corpus::tally::{Summary, mends};
use crate::xml::{Edit, Fix};

/// The `version` of every JSON output. Keys may be added without raising it.
pub const VERSION: u32 = 1;

pub const FORMAT: Format = Format::new("json", "Every document with all its findings", write);
pub const LINES_FORMAT: Format = Format::new("jsonl", "JSON, one document a line", write_lines);

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let summary = Summary::of(report.entries);
    let mut counts = Map::from_iter([("documents".into(), summary.documents.into())]);
    counts.extend(Status::ALL.map(|status| (status.name().into(), summary.with_status(status).into())));
    counts.insert("no_grammar".into(), summary.no_grammar.into());
    let findings = Severity::ALL.map(|severity| (severity.name().into(), summary.with_severity(severity).into()));
    counts
        .extend([("findings".into(), Map::from_iter(findings).into()), ("baselined".into(), report.baselined.into())]);
    let [safe, guesses] = mends(report.entries);
    counts.insert("fixes".into(), json!({"safe": safe, "unsafe": guesses}));
    write!(out, "{{\"version\":{VERSION},\"summary\":{},\"documents\":", Value::from(counts))?;
    write_array(report.entries.iter().map(|entry| Document::of(entry)), out)?;
    writeln!(out, "}}")
}

fn write_lines(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    report.entries.iter().try_for_each(|entry| json_line(entry, out))
}

/// One line of the `jsonl` format.
pub fn json_line(entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
    write_value(&Document { version: Some(VERSION), ..Document::of(entry) }, out)?;
    writeln!(out)
}

/// An entry as the JSON formats write it.
#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<u32>,
    path: &'a str,
    status: Status,
    title: Option<std::borrow::Cow<'a, str>>,
    profiles: &'a [String],
    schemas: Vec<Value>,
    grammar: bool,
    checks: Vec<Check<'a>>,
    findings: Vec<JsonFinding<'a>>,
}

impl<'a> Document<'a> {
    pub fn of(entry: &'a Entry) -> Self {
        let schemas = entry.facts.schemas().iter().map(
            |schema| json!({"href": schema.href, "applied": schema.applied, "release": schema.release, "reason": schema.reason}),
        );
        let checks = entry.ledger.checks.iter().map(|check| Check {
            name: &check.name,
            outcome: if check.not_done.is_some() { "not-done" } else { "done" },
            reason: check.not_done.as_ref().map(|it| &*it.reason),
            remedy: check.not_done.as_ref().and_then(|it| it.remedy.as_deref()),
        });
        Self {
            version: None,
            path: &entry.path,
            status: entry.status,
            title: entry.title(),
            profiles: entry.facts.profiles(),
            schemas: schemas.collect(),
            grammar: entry.ledger.has_grammar,
            checks: checks.collect(),
            findings: entry.findings.iter().map(|finding| JsonFinding::of(entry, finding)).collect(),
        }
    }
}

#[derive(Serialize)]
struct Check<'a> {
    name: &'a str,
    outcome: &'static str,
    reason: Option<&'a str>,
    remedy: Option<&'a str>,
}

#[derive(Serialize)]
struct Related<'a> {
    path: String,
    line: u32,
    column: u32,
    message: &'a str,
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    rule: &'a str,
    severity: Severity,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    message: &'a str,
    help: Option<&'a str>,
    xpath: Option<&'a str>,
    schema: Option<&'a str>,
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Value>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unchecked: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    superseded: bool,
}

impl<'a> JsonFinding<'a> {
    fn of(entry: &Entry, finding: &'a Finding) -> Self {
        let related = finding.related().iter().map(|related| Related {
            path: listing::path_beside(entry, &related.file),
            line: related.position.line,
            column: related.position.column,
            message: &related.message,
        });
        Self {
            rule: &finding.rule,
            severity: finding.severity,
            line: finding.start.line,
            column: finding.start.column,
            end_line: finding.end.line,
            end_column: finding.end.column,
            message: &finding.message,
            help: finding.help.as_deref(),
            xpath: finding.xpath.as_deref(),
            schema: finding.schema.as_deref(),
            related: related.collect(),
            fix: finding.fix().map(fix),
            unchecked: finding.unchecked,
            superseded: finding.superseded,
        }
    }
}

fn fix(Fix { safe, title, edits, .. }: &Fix) -> Value {
    let edits = edits.iter().map(|Edit { start, end, text }| {
        json!({"line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column, "text": text})
    });
    json!({"safe": safe, "title": title, "edits": Value::from_iter(edits)})
}

/// One item a line, written as it comes.
pub fn write_array(items: impl IntoIterator<Item = impl Serialize>, out: &mut dyn Write) -> io::Result<()> {
    let mut empty = true;
    for item in items {
        out.write_all(if std::mem::take(&mut empty) { b"[\n" } else { b",\n" })?;
        write_value(&item, out)?;
    }
    out.write_all(if empty { b"[]" } else { b"\n]" })
}

/// Writes a value on one line, with every character escaped that a terminal would obey.
pub fn write_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // The serializer writes a few bytes at a time, which is slow through a stream that looks for styles.
    let mut buffer = Vec::with_capacity(512);
    value.serialize(&mut Serializer::with_formatter(&mut buffer, TerminalSafe))?;
    out.write_all(&buffer)
}

/// Also escapes the characters that JSON allows but a terminal would obey.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        let mut copied = 0;
        for (at, unsafe_character) in fragment.char_indices().filter(|(_, it)| *it > '~' && visible(*it) != *it) {
            write!(writer, "{}\\u{:04x}", &fragment[copied..at], u32::from(unsafe_character))?;
            copied = at + unsafe_character.len_utf8();
        }
        writer.write_all(&fragment.as_bytes()[copied..])
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn hostile_text_comes_back_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let parsed = parsed(FORMAT, &hostile(folder.path()));
        let summary = json!({"documents": 3, "conformant": 1, "nonconformant": 1, "malformed": 0, "partial": 1, "skipped": 0,
            "no_grammar": 3,             "findings": {"error": 2, "warning": 1, "info": 0}, "baselined": 0, "fixes": {"safe": 0, "unsafe": 0}});
        assert_eq!([&parsed["version"], &parsed["summary"]], [&json!(1), &summary]);
        let document = &parsed["documents"][0];
        assert_eq!(
            [&document["path"], &document["title"], &document["status"]],
            [HOSTILE_PATH, HOSTILE, "nonconformant"]
        );
        let other = folder.path().join("b.xml").to_string_lossy().replace('\\', "/");
        let finding = json!({"rule": "tei/bad", "severity": "error", "line": 1, "column": 3, "end_line": 1, "end_column": 6,
            "message": HOSTILE, "help": HOSTILE, "xpath": null, "schema": null,
            "related": [{"path": other, "line": 1, "column": 1, "message": HOSTILE}]});
        assert_eq!(document["findings"][0], finding);
        let check = json!({"name": format!("schema {HOSTILE}"), "outcome": "not-done", "reason": HOSTILE, "remedy": "Mend it."});
        assert_eq!([&parsed["documents"][1]["checks"][2], &document["checks"][0]["outcome"]], [&check, &json!("done")]);
    }

    #[test]
    fn each_line_is_a_document_with_the_version() {
        let folder = tempfile::tempdir().unwrap();
        let entries = hostile(folder.path());
        let mut documents = parsed(FORMAT, &entries)["documents"].as_array().unwrap().clone();
        documents.iter_mut().for_each(|document| document["version"] = 1.into());
        let lines = rendered(LINES_FORMAT, &entries);
        assert_eq!(lines.lines().map(|line| line.parse().unwrap()).collect::<Vec<Value>>(), documents);
    }
}
