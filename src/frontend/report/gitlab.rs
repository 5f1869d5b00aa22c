//! GitLab's Code Quality report.

use std::io::{self, Write};

use serde_json::json;

use super::format::Format;
use super::listing::{self, Fingerprints};
use super::{Report, json};
use crate::audit::entry::Status;
use crate::base::rule::Severity;

pub const FORMAT: Format = Format::new("gitlab", "GitLab Code Quality", write);

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut fingerprints = Fingerprints::default();
    let issues = listing::every(report).map(|(entry, finding)| {
        let severity = match finding.severity {
            Severity::Error if entry.status == Status::Malformed => "critical",
            Severity::Error => "major",
            Severity::Warning => "minor",
            Severity::Info => "info",
        };
        let lines = json!({"begin": finding.start.line, "end": finding.end.line.max(finding.start.line)});
        json!({
            "description": finding.message,
            "check_name": finding.rule,
            "fingerprint": fingerprints.next(entry, finding),
            "severity": severity,
            "location": {"path": listing::repository_path(entry), "lines": lines},
        })
    });
    json::write_array(issues, out)?;
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn has_the_required_fields() {
        let folder = tempfile::tempdir().unwrap();
        let issue = &parsed(FORMAT, &hostile(folder.path()))[0];
        assert_eq!([&issue["description"], &issue["check_name"], &issue["severity"]], [HOSTILE, "tei/bad", "major"]);
        assert_eq!(issue["location"], json!({"path": HOSTILE_PATH, "lines": {"begin": 1, "end": 1}}));
    }

    #[test]
    fn fingerprints_differ_between_repeats_and_survive_shifted_lines() {
        let fingerprints = |path, lines: [u32; 2]| {
            let issues = parsed(FORMAT, &[entry(path, lines.map(|line| error("r/a", line, "m")))]);
            [0, 1].map(|index| issues[index]["fingerprint"].as_str().unwrap().to_owned())
        };
        let before = fingerprints("a.xml", [1, 2]);
        assert_ne!(before[0], before[1]);
        assert_eq!(before, fingerprints("./a.xml", [11, 12]));
        assert_ne!(before, fingerprints("b.xml", [1, 2]));
    }
}
