//! The findings that a corpus is known to have, so that only new ones fail.

mod first_version;
mod known;

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use self::known::{Known, clues, covered};
use super::{excerpt, json};
use crate::audit::entry::{Entry, Finding, Related, Status};
use crate::base::rule::Severity;
use crate::base::saved_text;
use crate::files::{FileSystem, advice_on_missing};
use crate::tei::Kind;
use crate::xml::Position;

const VERSION: u64 = 2;

/// By rule and subject.
type Faults = BTreeMap<(String, u64), Known>;

/// The known findings of each document, counted by rule and subject.
#[derive(Clone, Debug)]
pub struct Baseline {
    files: Arc<dyn FileSystem>,
    /// The folder of the baseline file, to which paths are relative.
    folder: PathBuf,
    documents: BTreeMap<String, Faults>,
    /// What a file of version 1 holds in place of `documents`.
    worded: BTreeMap<String, first_version::Faults>,
}

/// A document without its known findings.
pub struct Filtered {
    pub entry: Entry,
    /// How many findings were hidden, not counting echoes.
    pub hidden: usize,
    pub hidden_echoes: usize,
}

/// One line of the file.
#[derive(Serialize, Deserialize)]
struct Row {
    path: String,
    rule: String,
    /// In hexadecimal, since many readers of JSON would round it. Version 1 has none.
    #[serde(default)]
    subject: String,
    message: String,
    count: usize,
    /// The [`Clues`](known::Clues) of each occurrence, in hexadecimal.
    #[serde(default)]
    near: String,
}

impl Baseline {
    /// A baseline of every finding of these documents, echoes included. Its paths are relative to `base_folder`.
    pub fn of(files: Arc<dyn FileSystem>, entries: &[&Entry], base_folder: &Path) -> Self {
        let (folder, (documents, worded)) = (real_folder(&*files, base_folder), Default::default());
        let mut baseline = Self { folder, files, documents, worded };
        for entry in entries.iter().filter(|entry| !entry.findings.is_empty()) {
            let (source, mut faults) = (excerpt::read(&*baseline.files, entry), Faults::new());
            for finding in entry.all_findings() {
                let first = || Known { message: finding.message.to_string(), ..Known::default() };
                let known = faults.entry((finding.rule.to_string(), finding.subject)).or_insert_with(first);
                known.count += 1;
                known.clues.push(clues(source.as_ref(), finding.start));
            }
            baseline.documents.insert(baseline.path_of(&entry.file), faults);
        }
        baseline
    }

    pub fn read(files: Arc<dyn FileSystem>, file: &Path) -> anyhow::Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        #[derive(Deserialize)]
        struct Rows {
            findings: Vec<Row>,
        }
        let name = file.display();
        let unreadable = || format!("cannot read the baseline {name}");
        let mut bytes = Vec::new();
        if let Err(error) = files.open(file).and_then(|mut it| it.read_to_end(&mut bytes)) {
            bail!("{}: {error}{}", unreadable(), advice_on_missing(&*files, file));
        }
        let text = &saved_text::decode(&bytes).with_context(unreadable)?;
        let not_one = || format!("{name} is not a baseline as --write-baseline writes it");
        let Versioned { version } = serde_json::from_str(text).with_context(not_one)?;
        if !(1..=VERSION).contains(&version) {
            bail!("the baseline {name} has version {version}, and this teiscope reads only versions 1 to {VERSION}");
        }
        let mut baseline = Self::of(files, &[], file.parent().unwrap_or(file));
        for row in serde_json::from_str::<Rows>(text).with_context(not_one)?.findings {
            let clues = row.near.split(' ').filter_map(|hex| u32::from_str_radix(hex, 16).ok());
            let clues = clues.map(|both| [(both >> 16) as u16, both as u16]).collect();
            let known = Known { message: row.message.clone(), count: row.count, clues };
            // A merge may leave a line twice, which must not make room for more findings.
            if version == 1 {
                baseline.worded.entry(row.path.nfc().collect()).or_default().insert((row.rule, row.message), known);
            } else {
                let subject = u64::from_str_radix(&row.subject, 16).with_context(not_one)?;
                baseline.documents.entry(row.path.nfc().collect()).or_default().insert((row.rule, subject), known);
            }
        }
        Ok(baseline)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.documents.iter().flat_map(|(path, faults)| {
            faults.iter().map(|((rule, subject), known)| {
                let near: Vec<_> = known.clues.iter().map(|[line, below]| format!("{line:04x}{below:04x}")).collect();
                Row {
                    path: path.clone(),
                    rule: rule.clone(),
                    subject: format!("{subject:016x}"),
                    message: known.message.clone(),
                    count: known.count,
                    near: near.join(" "),
                }
            })
        });
        write!(out, "{{\"version\":{VERSION},\"findings\":")?;
        json::write_array(rows, out)?;
        writeln!(out, "}}")
    }

    /// Hides the known findings. An echo of a hidden finding is reported in its place if it is new. A known finding
    /// that stopped some check is kept, with the severity `info`.
    pub fn apply(&self, entry: &Entry) -> Filtered {
        let findings = entry.all_findings();
        let known = match findings.as_slice() {
            [] => Vec::new(),
            all if self.worded.is_empty() => self.known_by_subject(entry, all),
            all => self.known_by_wording(entry, all),
        };
        let unread = entry.status == Status::Malformed || entry.facts.kind() == Kind::NotQuiteP5;
        let (mut kept, mut hidden, mut hidden_echoes) = (Vec::new(), 0, 0);
        for (finding, is_known) in findings.into_iter().zip(known) {
            match is_known {
                false => kept.push(finding),
                true if finding.unchecked => kept.push(Finding { severity: Severity::Info, ..finding }),
                true if finding.superseded => hidden_echoes += 1,
                true if unread && finding.severity == Severity::Error => {
                    let help = "The baseline knows this fault, but the file cannot be checked until it is mended.";
                    kept.push(Finding {
                        severity: Severity::Info,
                        unchecked: true,
                        help: Some(help.into()),
                        ..finding
                    });
                }
                true => hidden += 1,
            }
        }
        Filtered { entry: entry.with_findings(kept), hidden, hidden_echoes }
    }

    fn known_by_subject(&self, entry: &Entry, findings: &[Finding]) -> Vec<bool> {
        let mut known = vec![false; findings.len()];
        let Some(faults) = self.documents.get(&self.path_of(&entry.file)) else { return known };
        let mut present: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (number, finding) in findings.iter().enumerate() {
            present.entry((&*finding.rule, finding.subject)).or_default().push(number);
        }
        let source = LazyCell::new(|| excerpt::read(&*self.files, entry));
        let clues_of = |number: usize| clues(source.as_ref(), findings[number].start);
        for ((rule, subject), present) in present {
            let rows = Vec::from_iter(faults.get(&(rule.into(), subject)));
            if !rows.is_empty() {
                covered(&rows, present, &clues_of).into_iter().for_each(|number| known[number] = true);
            }
        }
        known
    }

    fn known_by_wording(&self, entry: &Entry, findings: &[Finding]) -> Vec<bool> {
        let mut known = vec![false; findings.len()];
        let mut places: BTreeMap<&Path, Vec<(usize, Position)>> = BTreeMap::new();
        for (number, finding) in findings.iter().enumerate() {
            places.entry(&entry.file).or_default().push((number, finding.start));
            // A finding that is now reported on the including file was recorded for the included one.
            if let Some(Related { file, position, .. }) = origin(entry, finding) {
                places.entry(file).or_default().push((number, *position));
            }
        }
        for (file, places) in places {
            let Some(faults) = self.worded.get(&self.path_of(file)) else { continue };
            let source = LazyCell::new(|| excerpt::read(&*self.files, &Entry { file: file.into(), ..entry.clone() }));
            let present: Vec<&Finding> = places.iter().map(|(number, _)| &findings[*number]).collect();
            let found = first_version::which_are_known(faults, &present, &|at| clues(source.as_ref(), places[at].1));
            places.iter().zip(found).for_each(|((number, _), found)| known[*number] |= found);
        }
        first_version::add_echoes(findings, &mut known);
        known
    }

    /// The path from the baseline's folder, with `/` and composed accents, so that it is the same on every system.
    fn path_of(&self, file: &Path) -> String {
        let folder = real_folder(&*self.files, file.parent().unwrap_or(file));
        let file = folder.join(file.file_name().unwrap_or_default());
        let shared = self.folder.components().zip(file.components()).take_while(|(one, other)| one == other).count();
        let up = self.folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts: Vec<_> =
            up.chain(file.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy()).collect();
        parts.join("/").nfc().collect()
    }
}

fn real_folder(files: &dyn FileSystem, folder: &Path) -> PathBuf {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    files.resolve(folder).or_else(|_| std::path::absolute(folder)).unwrap_or_else(|_| folder.into())
}

/// The file that a finding was moved out of, and its place there.
fn origin<'a>(entry: &Entry, finding: &'a Finding) -> Option<&'a Related> {
    finding.related().first().filter(|related| finding.node.is_none() && related.file != entry.file)
}

#[cfg(test)]
mod tests;
