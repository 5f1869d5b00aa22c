//! Findings as flat lists, and the ways in which lists name them.

use std::cmp::Reverse;
use std::fmt::{self, Display};
use std::path::Path;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::Report;
use crate::audit::entry::{Entry, Finding, Related};
use crate::base::phrase::printable;
use crate::base::rule::Severity;
use crate::corpus::tally::{self, Occurrence};

/// The finding's `path:line:column`, printable.
pub fn place(entry: &Entry, finding: &Finding) -> impl Display {
    let start = finding.start;
    fmt::from_fn(move |formatter| write!(formatter, "{}:{}:{}", printable(&entry.path), start.line, start.column))
}

/// A related place as `path:line:column: message`.
pub fn related_place(entry: &Entry, Related { file, position, message }: &Related) -> String {
    format!("{}:{}:{}: {message}", path_beside(entry, file), position.line, position.column)
}

/// The path of another file, in the manner in which that of the document is shown.
pub fn path_beside(entry: &Entry, file: &Path) -> String {
    if entry.file == file {
        return entry.path.to_string();
    }
    let shared = entry.file.components().zip(file.components()).take_while(|(one, other)| one == other).count();
    let mut shown: Vec<_> = entry.path.split('/').map(std::borrow::Cow::from).collect();
    // A link under another name, or another drive, leaves no way from the one to the other.
    if shared == 0 || shown.pop().as_deref() != entry.file.file_name().and_then(|name| name.to_str()) {
        return file.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    }
    let left: Vec<_> = entry.file.components().skip(shared).collect();
    for folder in left.iter().rev().skip(1) {
        if shown.pop_if(|last| folder.as_os_str() == &**last).is_none() {
            shown.push("..".into());
        }
    }
    shown.extend(file.components().skip(shared).map(|part| part.as_os_str().to_string_lossy()));
    shown.join("/")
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

/// Gives each finding an identifier that is unique, and that stays the same when lines shift.
#[derive(Default)]
pub struct Fingerprints {
    seen: FxHashMap<u128, u32>,
}

impl Fingerprints {
    /// The fingerprint of the next finding. Equal findings of one file must be passed in their order.
    pub fn next(&mut self, entry: &Entry, finding: &Finding) -> String {
        let fault = xxh3_128([repository_path(entry), &finding.rule, &finding.message].join("\0").as_bytes());
        let repeats = self.seen.entry(fault).or_default();
        *repeats += 1;
        format!("{:032x}", fault.wrapping_add(u128::from(*repeats)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_file_is_named_as_the_document_is() {
        for (shown, other, expected) in [
            ("letters/a.xml", "/p/letters/b.xml", "letters/b.xml"),
            ("letters/a.xml", "/p/all.xml", "all.xml"),
            ("a.xml", "/p/index/b.xml", "../index/b.xml"),
            ("link/a.xml", "/p/all.xml", "link/../all.xml"),
            ("/p/letters/a.xml", "/q/b.xml", "/q/b.xml"),
            ("alias.xml", "/p/all.xml", "/p/all.xml"),
        ] {
            let entry = Entry { path: shown.into(), file: Path::new("/p/letters/a.xml").into(), ..Entry::default() };
            assert_eq!(path_beside(&entry, Path::new(other)), expected);
        }
    }
}
