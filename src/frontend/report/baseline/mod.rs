//! The findings that a corpus is known to have, so that only new ones fail.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::{excerpt, json, pairing};
use crate::audit::entry::{Entry, Finding, Status};
use crate::base::rule::Severity;
use crate::files::FileSystem;
use crate::tei::Kind;
use crate::xml::Source;

const VERSION: u64 = 1;

/// Short hashes of a finding's own line and of the text that follows that line.
type Clues = [u16; 2];
/// By rule and message.
type Faults = BTreeMap<(String, String), Known>;

#[derive(Clone, Debug)]
pub struct Baseline {
    files: Arc<dyn FileSystem>,
    /// The folder of the baseline file, to which paths are relative.
    folder: PathBuf,
    documents: BTreeMap<String, Faults>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Known {
    count: usize,
    clues: Vec<Clues>,
}

/// One line of the file.
#[derive(Serialize, Deserialize)]
struct Row {
    path: String,
    rule: String,
    message: String,
    count: usize,
    #[serde(default)]
    near: String,
}

impl Baseline {
    pub fn of(files: Arc<dyn FileSystem>, entries: &[&Entry], base_folder: &Path) -> Self {
        let mut baseline = Self { folder: real_folder(&*files, base_folder), files, documents: BTreeMap::new() };
        for entry in entries.iter().filter(|entry| !entry.findings.is_empty()) {
            let (source, mut faults) = (excerpt::read(&*baseline.files, entry), Faults::new());
            for finding in entry.findings.iter() {
                let known = faults.entry(fault_of(finding)).or_default();
                known.count += 1;
                known.clues.push(clues(source.as_ref(), finding));
            }
            baseline.documents.insert(baseline.path_of(entry), faults);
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
        let text = files
            .open(file)
            .and_then(io::read_to_string)
            .with_context(|| format!("cannot read the baseline {name}"))?;
        let text = text.trim_start_matches('\u{feff}');
        let not_one = || format!("{name} is not a baseline as --write-baseline writes it");
        let Versioned { version } = serde_json::from_str(text).with_context(not_one)?;
        if version != VERSION {
            bail!("the baseline {name} has version {version}, and this teiscope reads only version {VERSION}");
        }
        let mut baseline = Self::of(files, &[], file.parent().unwrap_or(file));
        for row in serde_json::from_str::<Rows>(text).with_context(not_one)?.findings {
            let known = baseline.documents.entry(row.path).or_default().entry((row.rule, row.message)).or_default();
            let clues = row.near.split(' ').filter_map(|hex| u32::from_str_radix(hex, 16).ok());
            // A merge may leave a line twice, which must not make room for more findings.
            *known = Known { count: row.count, clues: clues.map(|both| [(both >> 16) as u16, both as u16]).collect() };
        }
        Ok(baseline)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.documents.iter().flat_map(|(path, faults)| {
            faults.iter().map(|((rule, message), known)| {
                let near: Vec<_> = known.clues.iter().map(|[line, below]| format!("{line:04x}{below:04x}")).collect();
                Row {
                    path: path.clone(),
                    rule: rule.clone(),
                    message: message.clone(),
                    count: known.count,
                    near: near.join(" "),
                }
            })
        });
        write!(out, "{{\"version\":{VERSION},\"findings\":")?;
        json::write_array(rows, out)?;
        writeln!(out, "}}")
    }

    /// The document without its known findings. One that stopped some checking stays, as information.
    pub fn apply(&self, entry: &Entry) -> Entry {
        let faults = (!entry.findings.is_empty()).then(|| self.documents.get(&self.path_of(entry))).flatten();
        let Some(faults) = faults else { return entry.clone() };
        let unread = entry.status == Status::Malformed || entry.facts.kind == Kind::NotQuiteP5;
        let kept = entry.findings.iter().zip(which_are_new(&*self.files, entry, faults)).filter_map(
            |(finding, new)| match new {
                true => Some(finding.clone()),
                false if finding.unchecked => Some(Finding { severity: Severity::Info, ..finding.clone() }),
                false if unread && finding.severity == Severity::Error => Some(Finding {
                    severity: Severity::Info,
                    unchecked: true,
                    help: Some(
                        "The baseline knows this fault, but the file cannot be checked until it is mended.".into(),
                    ),
                    ..finding.clone()
                }),
                false => None,
            },
        );
        entry.with_findings(kept.collect())
    }

    /// From the baseline's folder, with `/` and composed accents, so that it is the same on every system.
    fn path_of(&self, entry: &Entry) -> String {
        let folder = real_folder(&*self.files, entry.file.parent().unwrap_or(&entry.file));
        let file = folder.join(entry.file.file_name().unwrap_or_default());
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

fn fault_of(finding: &Finding) -> (String, String) {
    (finding.rule.to_string(), finding.message.to_string())
}

/// The count alone decides how many are new. The file is read only to tell which.
fn which_are_new(files: &dyn FileSystem, entry: &Entry, faults: &Faults) -> Vec<bool> {
    let mut present: FxHashMap<_, Vec<(usize, &Finding)>> = FxHashMap::default();
    for (index, finding) in entry.findings.iter().enumerate() {
        present.entry(fault_of(finding)).or_default().push((index, finding));
    }
    let source = std::cell::LazyCell::new(|| excerpt::read(files, entry));
    let mut new = vec![true; entry.findings.len()];
    for (known, findings) in present.iter().filter_map(|(fault, findings)| Some((faults.get(fault)?, findings))) {
        let left = if findings.len() <= known.count {
            vec![false; findings.len()]
        } else {
            let recorded = known.clues.iter().copied().chain(std::iter::repeat([0, 0])).take(known.count);
            let seen: Vec<_> = findings.iter().map(|(_, finding)| clues(source.as_ref(), finding)).collect();
            pairing::left_over(&recorded.collect::<Vec<_>>(), &seen)
        };
        findings.iter().zip(left).for_each(|((index, _), left)| new[*index] = left);
    }
    new
}

/// White space is passed over, so that neither indentation nor line ends matter.
fn clues(source: Option<&Source>, finding: &Finding) -> Clues {
    const REACH: usize = 400;
    fn solid(text: &str) -> impl DoubleEndedIterator<Item = char> {
        text.chars().filter(|character| !character.is_whitespace())
    }
    let clues = source.and_then(|source| {
        let (before, after) = source.text().split_at_checked(source.offset(finding.start))?;
        let before = excerpt::tail(before, REACH).rsplit(['\n', '\r']).next()?;
        let after = excerpt::head(after, REACH);
        let (after, below) = after.split_once(['\n', '\r']).unwrap_or((after, ""));
        let line: String = solid(before).rev().take(30).chain(solid(after).take(60)).collect();
        Some([line, solid(below).take(30).collect()].map(|text| xxh3_64(text.as_bytes()) as u16))
    });
    clues.unwrap_or_default()
}

#[cfg(test)]
mod tests;
