//! Entries for tests.

use std::sync::Arc;

use crate::audit::entry::{CheckId, Entry, Facts, Finding, Ledger, NotDone, READING, Tree, subject_hash};
use crate::base::rule::{Defect, Layer, Severity};
use crate::tei::{Application, Day, Period};
use crate::xml::Position;

pub fn finding(rule: &str, severity: Severity, line: u32, message: &str) -> Finding {
    Finding {
        rule: rule.into(),
        severity,
        start: Position { line, column: 3 },
        end: Position { line, column: 6 },
        message: message.into(),
        help: None,
        xpath: None,
        unchecked: false,
        superseded: false,
        layer: Layer::Tei,
        defect: Defect::InvalidValue,
        check: CheckId::named("profile tei"),
        schema: None,
        subject: subject_hash(&[message]),
        node: None,
        links: None,
    }
}

pub fn error(rule: &str, line: u32, message: &str) -> Finding {
    finding(rule, Severity::Error, line, message)
}

/// A document whose verdict follows from its findings, and whose file does not exist.
pub fn entry(path: &str, findings: impl IntoIterator<Item = Finding>) -> Entry {
    let findings: Arc<[Finding]> = findings.into_iter().collect();
    let cause = findings.iter().find(|finding| finding.unchecked);
    let mut ledger = Ledger { tree: Tree::Tei, ..Ledger::default() };
    ledger.enter(READING, None);
    ledger.enter("profile tei", cause.map(|cause| NotDone { reason: cause.message.clone(), remedy: None }));
    let (status, file) = (ledger.status(&findings), std::path::Path::new("no such folder").join(path).as_path().into());
    Entry { path: path.into(), file, status, ledger: ledger.into(), findings, ..Entry::default() }
}

/// The document with one more line in its ledger, which is not done if there is a reason.
pub fn with_check(mut entry: Entry, name: &str, reason: Option<&str>) -> Entry {
    let not_done = reason.map(|reason| NotDone { reason: reason.into(), remedy: Some("Mend it.".into()) });
    Arc::make_mut(&mut entry.ledger).enter(name, not_done);
    Entry { status: entry.ledger.status(&entry.findings), ..entry }
}

pub fn with_facts(mut entry: Entry, change: impl FnOnce(&mut Facts)) -> Entry {
    entry.facts.change(change);
    entry
}

pub fn application(ident: &str, version: &str) -> Application {
    Application { ident: Some(ident.into()), version: Some(version.into()), ..Application::default() }
}

pub fn years(from: Option<i32>, to: Option<i32>) -> Period {
    Period {
        earliest: from.map(|year| Day { year, month: 1, day: 1 }),
        latest: to.map(|year| Day { year, month: 12, day: 31 }),
        inferred: false,
        label: from.or(to).unwrap_or_default().to_string(),
    }
}

pub fn year(year: i32) -> Period {
    years(Some(year), Some(year))
}

pub fn all(entries: &[Entry]) -> Vec<&Entry> {
    entries.iter().collect()
}
