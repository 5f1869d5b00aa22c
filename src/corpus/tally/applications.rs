//! Which tool, at which version, made the documents that fail?

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Counter, Summary, readable};
use crate::audit::entry::Entry;
use crate::base::rule::Severity;
use crate::tei::compare_versions;

/// One version of one application, and how its documents fare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ApplicationRow<'a> {
    /// With `version`, `None` for the documents that record no application.
    pub ident: Option<String>,
    pub version: Option<String>,
    pub documents: usize,
    pub failing: usize,
    /// Among the gravest rules that its documents break, the one that most of them do, and how many.
    pub commonest: Option<(&'a str, usize)>,
}

#[derive(Default)]
struct Accumulator<'a> {
    counter: Counter,
    failing: usize,
    rules: FxHashMap<(Severity, &'a str), usize>,
}

/// By name and then by version, with "none recorded" last. A document counts once for each version that it names.
pub fn applications<'a>(entries: &[&'a Entry]) -> Vec<ApplicationRow<'a>> {
    let mut gathered: FxHashMap<(Option<String>, Option<String>), Accumulator<'a>> = FxHashMap::default();
    for (document, entry) in readable(entries) {
        let provenance = entry.facts.provenance();
        let recorded = &provenance.applications;
        let keys = recorded.iter().map(|application| (application.ident.clone(), application.version.clone()));
        let rules: FxHashSet<_> = entry.findings.iter().map(|finding| (finding.severity, &*finding.rule)).collect();
        for key in keys.chain(recorded.is_empty().then_some((None, None))) {
            let accumulator = gathered.entry(key).or_default();
            if accumulator.counter.add(document) {
                accumulator.failing += usize::from(entry.status.is_failing());
                rules.iter().for_each(|rule| *accumulator.rules.entry(*rule).or_default() += 1);
            }
        }
    }
    let mut rows: Vec<_> = gathered
        .into_iter()
        .map(|((ident, version), Accumulator { counter, failing, rules })| {
            let commonest = rules.into_iter().max_by_key(|&((severity, rule), count)| (severity, count, Reverse(rule)));
            let commonest = commonest.map(|((_, rule), documents)| (rule, documents));
            ApplicationRow { ident, version, documents: counter.documents, failing, commonest }
        })
        .collect();
    rows.sort_by(|first, second| {
        compare_versions(first.version.as_deref().unwrap_or(""), second.version.as_deref().unwrap_or(""))
    });
    rows.sort_by_cached_key(|row| {
        (row.is_unrecorded(), row.ident.as_deref().map(str::to_lowercase), row.ident.clone(), row.version.is_some())
    });
    rows
}

/// The version that made most of the failing documents, where its documents fail twice as often as the others.
pub fn suspect<'a>(entries: &[&'a Entry]) -> Option<ApplicationRow<'a>> {
    let summary = Summary::of(entries);
    let stands_out = |row: &ApplicationRow<'_>| {
        let (others, others_failing) = (summary.checked() - row.documents, summary.failing() - row.failing);
        let [documents, failing, others, others_failing] =
            [row.documents, row.failing, others, others_failing].map(|count| count as u64);
        failing >= 3 && failing > others_failing && others >= 3 && failing * others >= 2 * others_failing * documents
    };
    let candidates = applications(entries).into_iter().filter(|row| !row.is_unrecorded() && stands_out(row));
    candidates.max_by_key(|row| (row.failing, Reverse(row.documents)))
}

impl ApplicationRow<'_> {
    /// `GROBID 0.8.1`.
    pub fn name(&self) -> String {
        match (self.ident.as_deref(), self.version.as_deref()) {
            (None, None) => "(none recorded)".into(),
            (ident, version) => format!("{} {}", ident.unwrap_or("(no ident)"), version.unwrap_or("(no version)")),
        }
    }

    pub fn is_unrecorded(&self) -> bool {
        self.ident.is_none() && self.version.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn a_document_counts_once_for_each_version() {
        let made_by = |entry, tools: &[(&str, &str)]| {
            with_facts(entry, |facts| {
                facts.provenance.applications =
                    tools.iter().map(|(ident, version)| application(ident, version)).collect();
            })
        };
        let noise = finding("r/noise", Severity::Warning, 1, "m");
        let entries = [
            entry("none", []),
            made_by(entry("a", [noise.clone(), error("r/bad", 2, "m")]), &[("Ocr", "2"), ("Ocr", "2"), ("ink", "1")]),
            made_by(entry("b", [noise]), &[("Ocr", "2"), ("Ocr", "1")]),
            Entry::default(),
        ];
        let rows = applications(&all(&entries));
        let rows: Vec<_> = rows
            .iter()
            .map(|row| (row.ident.as_deref().zip(row.version.as_deref()), row.documents, row.failing, row.commonest))
            .collect();
        assert_eq!(
            rows,
            [
                (Some(("ink", "1")), 1, 1, Some(("r/bad", 1))),
                (Some(("Ocr", "1")), 1, 0, Some(("r/noise", 1))),
                (Some(("Ocr", "2")), 2, 1, Some(("r/bad", 1))),
                (None, 1, 0, None),
            ]
        );
    }

    #[test]
    fn a_version_is_suspect_only_if_the_others_do_better() {
        let batch = |version: &str, failing: usize, sound: usize| {
            let findings = (0..failing + sound).map(move |index| (index < failing).then(|| error("r/a", 1, "m")));
            let made = |it| {
                with_facts(entry("a", it), |facts| facts.provenance.applications = vec![application("ocr", version)])
            };
            findings.map(made).collect::<Vec<_>>()
        };
        let suspect_among = |batches: [Vec<Entry>; 2]| suspect(&all(&batches.concat())).map(|row| row.name());
        assert_eq!(suspect_among([batch("1", 1, 9), batch("2", 4, 1)]).as_deref(), Some("ocr 2"));
        assert_eq!(suspect_among([batch("1", 2, 2), batch("2", 4, 4)]), None);
        assert_eq!(suspect_among([batch("1", 0, 0), batch("2", 4, 1)]), None);
    }
}
