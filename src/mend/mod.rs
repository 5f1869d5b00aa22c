//! Changes documents, and takes such changes back.
//!
//! [`fix`] and [`rename`] make a [`Plan`], and try it on the files as they would be. Only [`write`] and [`undo`] touch
//! a document, and both go through `replace`.

mod bounds;
mod file_trial;
mod fix;
mod id;
mod known_errors;
mod rename;
mod replace;
mod trials;
mod undo_log;
mod write;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use bounds::Bounds;
pub use fix::fix;
pub use id::rename_id;
pub use rename::{Renaming, rename};
pub use undo_log::WriteSummary;
#[cfg(any(test, feature = "fuzz"))]
pub use undo_log::fuzz;
pub use write::{Undone, last_write, undo, write};

use crate::base::patch::Patch;
use crate::files::{FileSystem, Metadata};
use crate::xml::{FILE_SIZE, Position};

/// The changes to make. They have been tried, and bring no new error.
#[derive(Default)]
pub struct Plan {
    /// In the order of their paths.
    pub changes: Vec<Change>,
    /// What was asked for, and cannot be done.
    pub left: Vec<Unchanged>,
    /// What was not asked for, but may have been meant.
    pub passed_over: Vec<Unchanged>,
    /// The changes make sense only together, so either all are written or none is.
    pub is_whole: bool,
}

impl Plan {
    /// How many mends it makes, or how many names it changes.
    pub fn count(&self) -> usize {
        self.changes.iter().map(|change| change.count).sum()
    }
}

/// The change of one file.
#[derive(Clone)]
pub struct Change {
    /// As reports show it.
    pub path: String,
    /// Absolute, with symbolic links resolved.
    pub file: PathBuf,
    pub patch: Arc<Patch>,
    /// How many mends it makes, or how many names it changes.
    pub count: usize,
    /// The [`digest`] of the bytes that the patch is for.
    old: u128,
    /// That of the file just before those bytes were read.
    metadata: Metadata,
}

impl Change {
    /// Reads the file, and fails unless it still has the bytes that the patch is for.
    pub fn read(&self, files: &dyn FileSystem) -> std::io::Result<Vec<u8>> {
        let bytes = files.read(&self.file, FILE_SIZE)?;
        if digest(&bytes) == self.old { Ok(bytes) } else { Err(std::io::Error::other(CHANGED)) }
    }
}

/// A file or a place that was not changed, with the reason.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unchanged {
    pub path: String,
    pub position: Option<Position>,
    pub reason: String,
}

impl Unchanged {
    fn new(path: &str, position: impl Into<Option<Position>>, reason: impl ToString) -> Self {
        Self { path: path.into(), position: position.into(), reason: reason.to_string() }
    }
}

impl std::fmt::Display for Unchanged {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let position = self.position.map(|Position { line, column }| format!(":{line}:{column}"));
        write!(formatter, "{}{}: {}", self.path, position.unwrap_or_default(), self.reason)
    }
}

const CHANGED: &str = "it has changed since it was read";
const FROM_ENTITY: &str = "it comes from an entity or a DTD, and must be changed there";

/// The hash of a file's bytes. Undo records store it, so it must stay the same from one release to the next.
fn digest(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}

/// An absolute path as seen from the current folder. It stays absolute if the two have only the root in common.
pub fn relative_path(files: &dyn FileSystem, path: &Path) -> PathBuf {
    let here = files.resolve(Path::new(".")).unwrap_or_default();
    let mut starts = here.ancestors().enumerate().filter(|(steps, start)| *steps == 0 || start.parent().is_some());
    let way = starts.find_map(|(steps, start)| Some((steps, path.strip_prefix(start).ok()?)));
    match way {
        Some((0, rest)) if rest.as_os_str().is_empty() => ".".into(),
        Some((steps, rest)) => std::iter::repeat_n("..".as_ref(), steps).chain(rest).collect(),
        None => path.into(),
    }
}
