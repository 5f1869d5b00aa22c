//! How is a corpus changed, and the change taken back?
//!
//! [`fix`] and [`rename`] make a [`Plan`], and try it on the files as they would be. Only [`write`] and [`undo`] touch
//! a document, and both go through `replace`.

mod bench;
mod bounds;
mod errors;
mod fix;
mod id;
mod records;
mod rename;
mod replace;
mod sifting;
mod write;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use bounds::Bounds;
pub use fix::fix;
pub use id::rename_id;
pub use records::Heading;
pub use rename::{Renaming, rename};
pub use write::{Undone, last_write, undo, write};

use crate::base::patch::Patch;
use crate::files::{FileSystem, Metadata};
use crate::xml::{FILE_SIZE, Position};

/// What is to change. It has been checked, and brings no new error.
#[derive(Default)]
pub struct Plan {
    /// In the order of their paths.
    pub changes: Vec<Change>,
    /// What was asked for, and cannot be done.
    pub left: Vec<Left>,
    /// What was not asked for, but may have been meant.
    pub passed_over: Vec<Left>,
    /// Its changes make sense only together.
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
    pub count: usize,
    /// The [`digest`] of the bytes that the patch is for.
    old: u128,
    /// As it was before those were read.
    metadata: Metadata,
}

impl Change {
    /// The bytes that the patch is for.
    pub fn read(&self, files: &dyn FileSystem) -> std::io::Result<Vec<u8>> {
        let bytes = files.read(&self.file, FILE_SIZE)?;
        if digest(&bytes) == self.old { Ok(bytes) } else { Err(std::io::Error::other(CHANGED)) }
    }
}

/// Something that stays as it is, and why.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Left {
    pub path: String,
    pub position: Option<Position>,
    pub reason: String,
}

impl Left {
    fn new(path: &str, position: impl Into<Option<Position>>, reason: impl ToString) -> Self {
        Self { path: path.into(), position: position.into(), reason: reason.to_string() }
    }
}

impl std::fmt::Display for Left {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let position = self.position.map(|Position { line, column }| format!(":{line}:{column}"));
        write!(formatter, "{}{}: {}", self.path, position.unwrap_or_default(), self.reason)
    }
}

const CHANGED: &str = "it has changed since it was read";
const FROM_ENTITY: &str = "it comes from an entity or a DTD, and must be changed there";

/// Undo records store it, so it must stay the same from one release to the next.
fn digest(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}

/// The way to an absolute path from the current folder, where they have more than the root in common.
pub fn from_here(files: &dyn FileSystem, path: &Path) -> PathBuf {
    let here = files.resolve(Path::new(".")).unwrap_or_default();
    let mut starts = here.ancestors().enumerate().filter(|(steps, start)| *steps == 0 || start.parent().is_some());
    let way = starts.find_map(|(steps, start)| Some((steps, path.strip_prefix(start).ok()?)));
    match way {
        Some((0, rest)) if rest.as_os_str().is_empty() => ".".into(),
        Some((steps, rest)) => std::iter::repeat_n("..".as_ref(), steps).chain(rest).collect(),
        None => path.into(),
    }
}
