//! SARIF 2.1.0, within the limits of GitHub's code scanning.

use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use regex::Regex;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::format::Format;
use super::listing::{self, Fingerprints};
use super::{Report, json};
use crate::audit::entry::{Entry, Related};
use crate::base::phrase::{clipped, thousands};
use crate::base::rule::Severity;
use crate::corpus::tally::Occurrence;
use crate::xml::{Edit, Fix, Position};

/// GitHub rejects a run with more.
const RESULTS: usize = 25_000;
const DESCRIPTION: usize = 1000;
const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub const FORMAT: Format = Format::new("sarif", "SARIF 2.1.0, for code scanning", write);

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut results = listing::by_importance(report);
    let found = results.len();
    results.truncate(report.shown(found, RESULTS));
    results.sort_unstable_by_key(|result| result.order);

    let (mut rules, mut indexes) = (Vec::new(), FxHashMap::default());
    for Occurrence { finding, .. } in &results {
        indexes.entry(&*finding.rule).or_insert_with(|| {
            rules.push(rule(report, &finding.rule, finding.severity));
            rules.len() - 1
        });
    }
    let left_out = (found > results.len()).then(|| {
        let text = format!("{} findings are left out; --all keeps them.", thousands(found - results.len()));
        json!({"level": "warning", "message": {"text": text}})
    });
    let invocation = json!({"executionSuccessful": true, "toolExecutionNotifications": Vec::from_iter(left_out)});

    write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"columnKind":"unicodeCodePoints","#)?;
    write!(out, r#""invocations":[{invocation}],"tool":{{"driver":{{"name":"teiscope","#)?;
    write!(out, r#""version":"{}","rules":"#, env!("CARGO_PKG_VERSION"))?;
    json::write_array(rules, out)?;
    write!(out, r#"}}}},"results":"#)?;
    let mut fingerprints = Fingerprints::default();
    let results = results.iter().map(|&Occurrence { entry, finding, .. }| {
        let region = region(finding.start, finding.end.max(finding.start));
        let mut result = json!({
            "ruleId": finding.rule,
            "ruleIndex": indexes.get(&*finding.rule),
            "level": level(finding.severity),
            "message": {"text": literal(listing::message_with_help(finding))},
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri(&entry.path)}, "region": region}}],
            "partialFingerprints": {"teiscope/v1": fingerprints.next(entry, finding)},
        });
        if !finding.related().is_empty() {
            let related = finding.related().iter().enumerate();
            result["relatedLocations"] = related.map(|(id, related)| related_location(entry, id, related)).collect();
        }
        if let Some(fix) = finding.fix() {
            result["fixes"] = json!([self::fix(entry, fix)]);
        }
        result
    });
    json::write_array(results, out)?;
    writeln!(out, "}}]}}")
}

fn fix(entry: &Entry, Fix { safe, title, edits, .. }: &Fix) -> Value {
    let replacement = |Edit { start, end, text }: &Edit| json!({"deletedRegion": region(*start, *end), "insertedContent": {"text": text}});
    let change = json!({"artifactLocation": {"uri": uri(&entry.path)}, "replacements": Value::from_iter(edits.iter().map(replacement))});
    json!({"description": {"text": literal(title.to_string())}, "artifactChanges": [change], "properties": {"safe": safe}})
}

fn region(start: Position, end: Position) -> Value {
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn related_location(entry: &Entry, id: usize, Related { file, position, message }: &Related) -> Value {
    let artifact = json!({"uri": uri(&listing::path_beside(entry, file))});
    let region = json!({"startLine": position.line, "startColumn": position.column});
    json!({
        "id": id,
        "physicalLocation": {"artifactLocation": artifact, "region": region},
        "message": {"text": literal(message.to_string())},
    })
}

/// GitHub wants all three descriptions, even of a rule that came without any.
fn rule(report: &Report<'_>, id: &str, severity: Severity) -> Value {
    let explanation = report.explanation(id);
    let said = |text: &&String| !text.is_empty();
    let summary = explanation.map(|it| &it.summary).filter(said).map_or(id, String::as_str);
    let text = explanation.map(|it| &it.text).filter(said).map_or(summary, String::as_str);
    let first_paragraph = text.split("\n\n").next().unwrap_or(text);
    json!({
        "id": id,
        "shortDescription": {"text": literal(clipped(summary, DESCRIPTION).into())},
        "fullDescription": {"text": literal(clipped(first_paragraph, DESCRIPTION).into())},
        "help": {"text": literal(text.into())},
        "defaultConfiguration": {"level": level(explanation.map_or(severity, |it| it.severity))},
    })
}

fn level(severity: Severity) -> &'static str {
    if severity == Severity::Info { "note" } else { severity.name() }
}

/// SARIF reads `{0}` as a placeholder and `[text](target)` as a link. Other text stays as it is, since many
/// viewers do not undo the escapes.
fn literal(mut text: String) -> String {
    static PLACEHOLDER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\{[0-9]+\}|\{\{|\}\}").expect("a fixed pattern"));
    if PLACEHOLDER.is_match(&text) {
        text = text.replace('{', "{{").replace('}', "}}");
    }
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    text
}

fn uri(path: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    match url::Url::from_file_path(Path::new(path)) {
        Ok(absolute) => format!("file://{}", utf8_percent_encode(&absolute.as_str()["file://".len()..], STRAY)),
        Err(()) => utf8_percent_encode(path.trim_start_matches("./"), RESERVED).to_string(),
    }
}

/// What browsers' URLs may hold and a strict URI may not.
const STRAY: &AsciiSet = &percent_encoding::CONTROLS.add(b'[').add(b']').add(b'|').add(b'^');

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn has_what_code_scanning_requires() {
        let folder = tempfile::tempdir().unwrap();
        let log = parsed(FORMAT, &hostile(folder.path()));
        assert_eq!(log["version"], "2.1.0");
        let (rules, results) =
            (&log["runs"][0]["tool"]["driver"]["rules"], log["runs"][0]["results"].as_array().unwrap());
        assert_eq!(results.len(), 3);
        for result in results {
            let rule = &rules[result["ruleIndex"].as_u64().unwrap() as usize];
            assert_eq!(rule["id"], result["ruleId"]);
            assert!(["shortDescription", "fullDescription", "help"].iter().all(|key| rule[key]["text"].is_string()));
        }
        assert_ne!(results[0]["partialFingerprints"], results[1]["partialFingerprints"]);
        let related = &results[0]["relatedLocations"][0]["physicalLocation"]["artifactLocation"]["uri"];
        assert!(related.as_str().unwrap().ends_with("/b.xml"), "{related}");
        let location = &results[0]["locations"][0]["physicalLocation"];
        assert_eq!(location["region"], json!({"startLine": 1, "startColumn": 3, "endLine": 1, "endColumn": 6}));
        let uri = location["artifactLocation"]["uri"].as_str().unwrap();
        assert!(uri.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"%/-._".contains(&byte)), "{uri}");
        assert_eq!(percent_encoding::percent_decode_str(uri).decode_utf8().unwrap(), HOSTILE_PATH);
    }

    #[test]
    fn text_makes_no_placeholder_and_no_link() {
        let texts = ["{0} {a}", "[a](1)", "a{2,3}[1]"].map(|text| literal(text.into()));
        assert_eq!(texts, ["{{0}} {{a}}", r"\[a\](1)", "a{2,3}[1]"]);
    }

    #[test]
    fn an_absolute_path_is_a_file_url() {
        let path = std::env::temp_dir().join("é [1].xml");
        let uri = uri(path.to_str().unwrap());
        assert!(uri.starts_with("file:///") && uri.ends_with("/%C3%A9%20%5B1%5D.xml"), "{uri}");
    }

    #[test]
    fn past_the_limit_the_errors_stay_and_the_loss_is_told() {
        let noise = (1..=25_001).map(|line| finding("r/noise", Severity::Warning, line, "m"));
        let run = &parsed(FORMAT, &[entry("a", noise), entry("b", [error("r/bad", 1, "m")])])["runs"][0];
        assert_eq!(run["results"].as_array().unwrap().len(), RESULTS);
        assert_eq!(run["results"][RESULTS - 1]["ruleId"], "r/bad");
        assert!(run["invocations"].to_string().contains("2 findings are left out"));
    }
}
