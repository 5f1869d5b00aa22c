//! Findings as flat lists, and the ways in which lists name them.

use std::cmp::Reverse;
use std::fmt::{self, Display};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::Report;
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::printable;
use crate::base::rule::Severity;
use crate::corpus::tally::{self, Occurrence};

/// `path:line:column`, printable.
pub fn place(entry: &Entry, finding: &Finding) -> impl Display {
    let start = finding.start;
    fmt::from_fn(move |formatter| write!(formatter, "{}:{}:{}", printable(&entry.path), start.line, start.column))
}

/// The path as code hosts match it against their files: without the `./` of `teiscope check .`.
pub fn repository_path(entry: &Entry) -> &str {
    entry.path.trim_start_matches("./")
}

/// The message, and the help on a line of its own.
pub fn message_with_help(finding: &Finding) -> String {
    match &finding.help {
        Some(help) => format!("{}\n{help}", finding.message),
        None => finding.message.to_string(),
    }
}

/// Every finding, in the order of the files.
pub fn every<'a>(report: &Report<'a>) -> impl Iterator<Item = (&'a Entry, &'a Finding)> + use<'a> {
    report.entries.iter().flat_map(|&entry| entry.findings.iter().map(move |finding| (entry, finding)))
}

/// Up to `most` findings of one document, the gravest first.
pub fn gravest(entry: &Entry, most: usize) -> impl Iterator<Item = &Finding> {
    let of_severity = |severity| entry.findings.iter().filter(move |finding| finding.severity == severity);
    Severity::ALL.into_iter().flat_map(of_severity).take(most)
}

/// For a consumer that takes only so many: the gravest first, and one of each fault before its repeats.
pub fn by_importance<'a>(report: &Report<'a>) -> Vec<Occurrence<'a>> {
    let groups = tally::findings(report.entries);
    let faults = groups.iter().flat_map(|group| &group.messages);
    let mut ranked: Vec<_> = faults.flat_map(|fault| fault.occurrences().enumerate()).collect();
    ranked.sort_unstable_by_key(|(repeat, it)| (Reverse(it.finding.severity), *repeat, it.order));
    ranked.into_iter().map(|(_, occurrence)| occurrence).collect()
}

/// Names each finding in a way that no other shares and that shifted lines leave alone.
#[derive(Default)]
pub struct Fingerprints {
    seen: FxHashMap<u128, u32>,
}

impl Fingerprints {
    /// Equal findings of one file must come in their order.
    pub fn next(&mut self, entry: &Entry, finding: &Finding) -> String {
        let fault = xxh3_128([repository_path(entry), &finding.rule, &finding.message].join("\0").as_bytes());
        let repeats = self.seen.entry(fault).or_default();
        *repeats += 1;
        format!("{:032x}", fault.wrapping_add(u128::from(*repeats)))
    }
}
