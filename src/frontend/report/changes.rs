//! What has changed between two runs, for `check --watch` and the browser.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::style::{self, GOOD, paint};
use super::{concise, pairing};
use crate::audit::entry::{Entry, Finding, Status};
use crate::base::phrase::{counted, printable, thousands};
use crate::base::rule::Severity;

/// How many documents, and findings of each, are listed. Switching a branch can change thousands of files.
const DOCUMENTS: usize = 30;
const FINDINGS: usize = 10;

/// What became of one document.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    /// The document as it is now, or as it was last if it is gone.
    entry: Entry,
    before: Option<Status>,
    after: Option<Status>,
    fixed: Vec<Finding>,
    new: Vec<Finding>,
}

/// One change for each path in either list. Those that [are news](Change::is_news) come first, and otherwise they are
/// in the order of their paths.
pub fn changes(before: &[&Entry], after: &[&Entry]) -> Vec<Change> {
    let mut earlier: FxHashMap<&str, &Entry> = before.iter().map(|entry| (entry.path.as_str(), *entry)).collect();
    let mut changes: Vec<_> = after.iter().map(|now| Change::of(earlier.remove(now.path.as_str()), now)).collect();
    changes.extend(earlier.into_values().map(|gone| Change { after: None, ..Change::of(Some(gone), gone) }));
    changes
        .sort_by(|first, second| (!first.is_news(), &*first.entry.path).cmp(&(!second.is_news(), &*second.entry.path)));
    changes
}

impl Change {
    fn of(before: Option<&Entry>, after: &Entry) -> Self {
        let earlier = before.map_or(&[][..], |entry| &entry.findings);
        let mut fixed = missing_from(&after.findings, earlier);
        // What a malformed file no longer shows is hidden, not mended.
        if after.status == Status::Malformed {
            fixed.clear();
        }
        let new = missing_from(earlier, &after.findings);
        Self { entry: after.clone(), before: before.map(|entry| entry.status), after: Some(after.status), fixed, new }
    }

    /// Whether the verdict or any finding differs. Lines that only shifted are no news.
    pub fn is_news(&self) -> bool {
        self.before != self.after || !self.fixed.is_empty() || !self.new.is_empty()
    }

    /// `0533.xml: 1 fixed, now conformant`, printable.
    pub fn headline(&self) -> String {
        let path = &self.entry.path;
        format!("{}: {}", printable(path.rsplit('/').next().unwrap_or(path)), self.outcome())
    }

    fn outcome(&self) -> String {
        let Some(after) = self.after else { return "removed".into() };
        let Some(before) = self.before else { return format!("added, {}", after.name()) };
        let counts = [(self.fixed.len(), "fixed"), (self.new.len(), "new")].into_iter().filter(|(count, _)| *count > 0);
        let mut parts: Vec<_> = counts.map(|(count, word)| format!("{} {word}", thousands(count))).collect();
        parts.push(format!("{} {}", if before == after { "still" } else { "now" }, after.name()));
        if before == after && after == Status::Nonconformant {
            parts.push(format!("{} left", counted(self.entry.count(Severity::Error), "error")));
        }
        parts.join(", ")
    }
}

/// Those of `findings` that have no counterpart in `others`.
fn missing_from(others: &[Finding], findings: &[Finding]) -> Vec<Finding> {
    let clues = |it: &Finding| [xxh3_64(it.xpath.as_deref().unwrap_or("").as_bytes()), it.start.column.into()];
    let mut faults: FxHashMap<_, (Vec<_>, Vec<&Finding>)> = FxHashMap::default();
    for finding in findings {
        faults.entry((&finding.rule, &finding.message)).or_default().1.push(finding);
    }
    for other in others {
        faults.entry((&other.rule, &other.message)).and_modify(|(known, _)| known.push(clues(other)));
    }
    let mut missing = Vec::new();
    for (known, present) in faults.into_values() {
        let left = pairing::left_over(&known, &present.iter().map(|it| clues(it)).collect::<Vec<_>>());
        missing.extend(present.into_iter().zip(left).filter(|(_, left)| *left).map(|(finding, _)| finding.clone()));
    }
    missing.sort_by(|first, second| (first.start, &first.rule).cmp(&(second.start, &second.rule)));
    missing
}

pub fn write_changes(changes: &[Change], out: &mut dyn Write) -> io::Result<()> {
    for change in changes.iter().take(DOCUMENTS) {
        let status = change.after.unwrap_or(Status::Skipped);
        let sign = paint(style::of_status(status), status.sign());
        writeln!(out, "{sign} {}: {}", printable(&change.entry.path), change.outcome())?;
        let lists =
            [(&change.fixed, paint(GOOD, "fixed")), (&change.new, paint(style::of_severity(Severity::Error), "new  "))];
        for (findings, label) in lists {
            for finding in findings.iter().take(FINDINGS) {
                write!(out, "  {label} ")?;
                concise::write_line(&change.entry, finding, out)?;
            }
            if findings.len() > FINDINGS {
                writeln!(out, "  {label} … and {} more", thousands(findings.len() - FINDINGS))?;
            }
        }
    }
    match changes.get(DOCUMENTS..).unwrap_or_default() {
        [] => Ok(()),
        rest => {
            let total = |list: fn(&Change) -> usize| thousands(rest.iter().map(list).sum::<usize>());
            let (fixed, new) = (total(|change| change.fixed.len()), total(|change| change.new.len()));
            writeln!(out, "… and {}: {fixed} fixed, {new} new", counted(rest.len(), "more document"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    fn headlines(before: &[Entry], after: &[Entry]) -> Vec<String> {
        changes(&all(before), &all(after)).iter().map(Change::headline).collect()
    }

    #[test]
    fn tells_what_became_of_each_document() {
        let bad = |path, line| entry(path, [error("r/a", line, "m")]);
        let before = [bad("d/mended", 1), bad("a-shifted", 1), entry("broken", []), bad("gone", 1), bad("torn", 1)];
        let torn = Entry { status: Status::Malformed, ..entry("torn", [error("xml/torn", 1, "m")]) };
        let after = [entry("d/mended", []), bad("a-shifted", 9), bad("broken", 1), entry("fresh", []), torn];
        let expected = [
            "broken: 1 new, now nonconformant",
            "mended: 1 fixed, now conformant",
            "fresh: added, conformant",
            "gone: removed",
            "torn: 1 new, now malformed",
            "a-shifted: still nonconformant, 1 error left",
        ];
        assert_eq!(headlines(&before, &after), expected);
    }

    #[test]
    fn names_the_new_one_among_equal_findings() {
        let at = |line, xpath: &str| Finding { xpath: Some(xpath.into()), ..error("r/a", line, "m") };
        let before = entry("a.xml", [at(5, "/b"), error("r/b", 6, "old")]);
        let changes = changes(&[&before], &[&entry("a.xml", [at(2, "/a"), at(8, "/b")])]);
        let expected = "✗ a.xml: 1 fixed, 1 new, still nonconformant, 2 errors left\n  \
            fixed a.xml:6:3: error: old [r/b]\n  new   a.xml:2:3: error: m [r/a]\n";
        assert_eq!(captured(|out| write_changes(&changes, out)), expected);
    }
}
