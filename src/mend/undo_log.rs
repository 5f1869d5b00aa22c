//! What each write has changed, kept so that it can be taken back.
//!
//! A record is a file of JSON lines: its summary, and then a line for each document. Its name is its number, and ends
//! in `.open` for as long as documents are being replaced.

#![expect(clippy::disallowed_methods, reason = "these are teiscope's own files")]

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

use super::replace::sync_folder;
use crate::base::patch::{Hunk, Patch};
use crate::base::phrase::counted;
use crate::corpus::path_of;

const VERSION: u32 = 1;
/// How many writes can be taken back.
const KEPT: usize = 200;
const OPEN: &str = "open";
const CLOSED: &str = "jsonl";
/// The record that is being written.
const DRAFT: &str = "draft";

/// The first line of an undo record, which says what was written and when.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WriteSummary {
    version: u32,
    /// What was done, in words.
    title: String,
    /// In seconds since 1970.
    time: u64,
    /// The current folder at that time, [`escaped`].
    folder: String,
    /// Makes the names of this write's temporary files unique.
    tag: String,
    /// An undo has restored what it could of this write, and has reported the rest.
    pub(super) is_spent: bool,
}

impl std::fmt::Display for WriteSummary {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let minutes = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs().saturating_sub(self.time) / 60;
        let age = match minutes {
            0 => "moments".into(),
            1..120 => counted(minutes, "minute"),
            120..2880 => counted(minutes / 60, "hour"),
            _ => counted(minutes / 1440, "day"),
        };
        write!(formatter, "{} ({age} ago)", self.title)
    }
}

impl WriteSummary {
    pub(super) fn new(title: &str, folder: &Path) -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        let (title, folder) = (title.into(), escaped(folder.as_os_str().as_encoded_bytes()));
        let tag = format!("{:x}-{:x}", now.as_nanos(), std::process::id());
        Self { version: VERSION, title, time: now.as_secs(), folder, tag, is_spent: false }
    }

    pub(super) fn was_in(&self, folder: &Path) -> bool {
        path_of(&unescaped(&self.folder)) == folder
    }
}

/// The change of one document, with the digests of its bytes before and after.
#[derive(Clone)]
pub struct FileRecord {
    pub file: PathBuf,
    pub old: u128,
    pub new: u128,
    pub patch: std::sync::Arc<Patch>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    file: String,
    old: String,
    new: String,
    /// An offset in the old file, the bytes that stood there, and those that took their place.
    hunks: Vec<(usize, String, String)>,
}

/// All that one write has changed.
pub struct UndoRecord {
    pub number: u64,
    pub heading: WriteSummary,
    pub items: Vec<FileRecord>,
}

impl UndoRecord {
    fn read(number: u64, input: impl BufRead) -> anyhow::Result<Self> {
        let mut lines = input.lines();
        let heading: serde_json::Value = lines.next().context("it is empty")??.parse()?;
        if heading["version"] != VERSION {
            bail!("it has the version {}, which only a later teiscope knows", heading["version"]);
        }
        let item = |line: std::io::Result<String>| {
            let Line { file, old, new, hunks } = serde_json::from_str(&line?)?;
            let hunks = hunks.into_iter().map(|(at, old, new)| Hunk { at, old: unescaped(&old), new: unescaped(&new) });
            let (old, new) = (u128::from_str_radix(&old, 16)?, u128::from_str_radix(&new, 16)?);
            anyhow::Ok(FileRecord { file: path_of(&unescaped(&file)), old, new, patch: Patch(hunks.collect()).into() })
        };
        Ok(Self {
            number,
            heading: serde_json::from_value(heading)?,
            items: lines.map(item).collect::<Result<_, _>>()?,
        })
    }

    /// The temporary file in which the new content of a document is written before it replaces that.
    pub fn temporary(&self, file: &Path) -> PathBuf {
        let name = xxhash_rust::xxh3::xxh3_64(file.as_os_str().as_encoded_bytes());
        file.with_file_name(format!(".teiscope-{}-{name:x}.tmp", self.heading.tag))
    }
}

/// The folder of undo records. It is locked, so no other teiscope of this user writes or undoes until this is dropped.
pub struct UndoLog {
    folder: PathBuf,
    _lock: File,
}

impl UndoLog {
    /// Waits for the lock, and then removes the temporary files that a killed write has left beside the documents.
    pub fn open(folder: &Path) -> anyhow::Result<Self> {
        let lock = std::fs::create_dir_all(folder).and_then(|()| File::create(folder.join("lock")));
        let lock = lock.with_context(|| format!("cannot keep undo records in {}", folder.display()))?;
        // Some network drives have no locks. Each file is still replaced atomically there.
        _ = lock.lock();
        let log = Self { folder: folder.into(), _lock: lock };
        for number in log.numbers_of(OPEN)? {
            if let Ok(record) = log.read_as(number, OPEN) {
                record.items.iter().for_each(|item| _ = std::fs::remove_file(record.temporary(&item.file)));
            }
            log.close(number)?;
        }
        Ok(log)
    }

    fn path(&self, number: u64, extension: &str) -> PathBuf {
        self.folder.join(format!("{number:06}.{extension}"))
    }

    /// The numbers of the finished records, the latest first.
    pub fn numbers(&self) -> std::io::Result<Vec<u64>> {
        self.numbers_of(CLOSED)
    }

    fn numbers_of(&self, extension: &str) -> std::io::Result<Vec<u64>> {
        let mut numbers: Vec<u64> = Vec::new();
        for entry in self.folder.read_dir()? {
            let name = entry?.file_name();
            let parts = name.to_str().and_then(|name| name.split_once('.')).filter(|(_, end)| *end == extension);
            numbers.extend(parts.and_then(|(number, _)| number.parse::<u64>().ok()));
        }
        numbers.sort_unstable_by(|first, second| second.cmp(first));
        Ok(numbers)
    }

    pub fn read(&self, number: u64) -> anyhow::Result<UndoRecord> {
        self.read_as(number, CLOSED).map_err(|error| {
            let path = self.path(number, CLOSED);
            anyhow!("cannot read the undo record {}: {error}\nRemove it to reach the writes before it.", path.display())
        })
    }

    fn read_as(&self, number: u64, extension: &str) -> anyhow::Result<UndoRecord> {
        UndoRecord::read(number, BufReader::new(File::open(self.path(number, extension))?))
    }

    /// Puts a new record safely on disk, as one that is open.
    pub fn begin(&self, heading: WriteSummary, items: Vec<FileRecord>) -> anyhow::Result<UndoRecord> {
        let numbers = self.numbers()?;
        let record = UndoRecord { number: numbers.first().map_or(1, |last| last.saturating_add(1)), heading, items };
        self.store(&record).with_context(|| format!("cannot write an undo record in {}", self.folder.display()))?;
        numbers.iter().skip(KEPT - 1).for_each(|old| _ = std::fs::remove_file(self.path(*old, CLOSED)));
        Ok(record)
    }

    /// Marks a record as open again, for the length of an undo.
    pub fn reopen(&self, record: &UndoRecord) -> std::io::Result<()> {
        std::fs::rename(self.path(record.number, CLOSED), self.path(record.number, OPEN))
    }

    /// Closes an open record, or removes it if it is empty. One that `has_changed` is stored again. If that fails, the
    /// old content stays, which is harmless since an undo checks each file's digest.
    pub fn finish(&self, record: &UndoRecord, has_changed: bool) -> std::io::Result<()> {
        if record.items.is_empty() {
            return std::fs::remove_file(self.path(record.number, OPEN));
        }
        if has_changed {
            _ = self.store(record);
        }
        self.close(record.number)
    }

    fn close(&self, number: u64) -> std::io::Result<()> {
        std::fs::rename(self.path(number, OPEN), self.path(number, CLOSED))
    }

    fn store(&self, record: &UndoRecord) -> std::io::Result<()> {
        let draft = self.folder.join(DRAFT);
        let write = || {
            let mut options = File::options();
            // It quotes documents that others may not be allowed to read.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            let mut out = BufWriter::new(options.write(true).create(true).truncate(true).open(&draft)?);
            writeln!(out, "{}", serde_json::to_string(&record.heading)?)?;
            for FileRecord { file, old, new, patch } in &record.items {
                let hunks = patch.0.iter().map(|hunk| (hunk.at, escaped(&hunk.old), escaped(&hunk.new))).collect();
                let file = escaped(file.as_os_str().as_encoded_bytes());
                writeln!(
                    out,
                    "{}",
                    serde_json::to_string(&Line { file, old: format!("{old:x}"), new: format!("{new:x}"), hunks })?
                )?;
            }
            out.into_inner()?.sync_all()?;
            std::fs::rename(&draft, self.path(record.number, OPEN))
        };
        write().inspect_err(|_| _ = std::fs::remove_file(&draft))?;
        sync_folder(&self.folder);
        Ok(())
    }
}

/// Any bytes as text, as in a URL.
fn escaped(bytes: &[u8]) -> String {
    const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');
    percent_encode(bytes, ESCAPED).to_string()
}

fn unescaped(text: &str) -> Vec<u8> {
    percent_decode_str(text).collect()
}

/// The fuzz target: reads a record, and takes its changes back in a text.
#[cfg(any(test, feature = "fuzz"))]
pub fn fuzz(bytes: &[u8]) -> bool {
    let Ok(record) = UndoRecord::read(1, bytes) else { return false };
    drop((record.heading.to_string(), record.heading.was_in(Path::new("/"))));
    record
        .items
        .iter()
        .for_each(|item| drop((record.temporary(&item.file), item.patch.reversed().apply(b"<p n='2'/>"))));
    true
}
