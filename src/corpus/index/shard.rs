//! One immutable part of the index, in a folder of its own or in memory.

#![expect(clippy::disallowed_methods, reason = "the index is teiscope's own")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, ensure};
use tantivy::directory::{CompositeFile, Directory, MmapDirectory, RamDirectory};
use tantivy::index::SegmentComponent;
use tantivy::{Index, SegmentReader};

use super::terms::KEY;
use crate::base::digest::hash_of;
use crate::files::{Metadata, Stamp};
use crate::settings::build_identity;

/// Holds a hash of the stamps of the shard's other files. tantivy trusts what it maps, so we must know that no byte
/// has changed, and this tells without reading them.
const SEAL: &str = "seal";
const UNFINISHED: &str = "unfinished-";
const ABANDONED_AFTER: Duration = Duration::from_secs(600);
/// Files are written in pieces of this size. Linux caches a file in the pieces in which it was written, of up to 2 MB,
/// and one look into a mapped piece adds all of it to the memory of the process.
const PIECE: usize = 64 << 10;

pub struct Shard {
    index: Index,
    pub(super) reader: SegmentReader,
    /// The positions of the words, which the reader gives only one document at a time.
    pub(super) positions: CompositeFile,
    /// By tantivy's number of each document.
    pub(super) keys: Vec<u64>,
    /// The same in order, once a file has been read.
    sorted_keys: OnceLock<Vec<u64>>,
    pub(super) bytes: u64,
    /// Why it is in memory though it was meant for the disk.
    pub unsaved: Option<String>,
    /// It comes last, so that it is dropped once the files are no longer mapped.
    folder: Option<Folder>,
}

/// Where a shard is saved.
struct Folder {
    path: PathBuf,
    is_discarded: AtomicBool,
}

impl Drop for Folder {
    /// Windows may have refused to delete the files while they were mapped.
    fn drop(&mut self) {
        if *self.is_discarded.get_mut() {
            remove(&self.path);
        }
    }
}

impl Shard {
    /// A folder that is no sound shard is deleted, unless another process may still be writing it.
    pub(super) fn open_or_discard(folder: &Path) -> Option<Self> {
        if folder.file_name()?.to_string_lossy().starts_with(UNFINISHED) {
            let age = folder.metadata().and_then(|it| it.modified()).ok()?.elapsed().ok()?;
            if age > ABANDONED_AFTER {
                remove(folder);
            }
            return None;
        }
        Self::open(folder).inspect_err(|_| remove(folder)).ok()
    }

    fn open(folder: &Path) -> anyhow::Result<Self> {
        let (seal, bytes) = seal_of(folder)?;
        ensure!(std::fs::read(folder.join(SEAL))? == seal.as_bytes(), "the shard has changed since it was written");
        Self::of(Index::open(MmapDirectory::open(folder)?)?, bytes, Some(folder.into()))
    }

    fn of(index: Index, bytes: u64, folder: Option<PathBuf>) -> anyhow::Result<Self> {
        let segment = index.searchable_segments()?.into_iter().next().context("the shard is empty")?;
        let reader = SegmentReader::open(&segment)?;
        let positions = CompositeFile::open(&segment.open_read(SegmentComponent::Positions)?)?;
        let column = reader.fast_fields().u64(KEY)?;
        let keys = (0..reader.max_doc()).map(|document| column.first(document).unwrap_or_default()).collect();
        let folder = folder.map(|path| Folder { path, is_discarded: false.into() });
        Ok(Self { index, reader, positions, keys, sorted_keys: OnceLock::new(), bytes, folder, unsaved: None })
    }

    pub(super) fn has(&self, key: u64) -> bool {
        let sorted = self.sorted_keys.get_or_init(|| {
            let mut keys = self.keys.clone();
            keys.sort_unstable();
            keys
        });
        sorted.binary_search(&key).is_ok()
    }

    /// Moves a finished index from memory into `parent`, or leaves it in memory if that fails.
    pub(super) fn saved(index: Index, memory: &RamDirectory, parent: Option<&Path>) -> anyhow::Result<Self> {
        let saved = parent.map(|parent| save(&index, memory, parent).and_then(|folder| Self::open(&folder)));
        let in_memory = || Self::of(index, memory.total_mem_usage() as u64, None);
        match saved {
            Some(Ok(shard)) => Ok(shard),
            Some(Err(error)) => Ok(Self { unsaved: Some(cause(&error)), ..in_memory()? }),
            None => in_memory(),
        }
    }

    pub(super) fn merged(shards: &[Arc<Self>], parent: Option<&Path>) -> anyhow::Result<Self> {
        let indexes: Vec<Index> = shards.iter().map(|shard| shard.index.clone()).collect();
        let memory = RamDirectory::create();
        Self::saved(tantivy::indexer::merge_indices(&indexes, memory.clone())?, &memory, parent)
    }

    /// Whoever has it open can go on reading it.
    pub(super) fn discard(&self) {
        let Some(Folder { path, is_discarded }) = &self.folder else { return };
        is_discarded.store(true, Ordering::Relaxed);
        // Without its seal, whatever is left of it goes at the next start.
        remove(&path.join(SEAL));
        remove(path);
    }
}

fn save(index: &Index, memory: &RamDirectory, parent: &Path) -> anyhow::Result<PathBuf> {
    std::fs::create_dir_all(parent)?;
    let unfinished = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(parent)?;
    for name in index.directory().list_managed_files() {
        if memory.exists(&name)? {
            let mut file = std::fs::File::create(unfinished.path().join(&name))?;
            memory.open_read(&name)?.read_bytes()?.chunks(PIECE).try_for_each(|piece| file.write_all(piece))?;
            file.sync_data()?;
        }
    }
    let (seal, _) = seal_of(unfinished.path())?;
    std::fs::write(unfinished.path().join(SEAL), &seal)?;
    // Named by time, so that every process takes the shards in the same order.
    let folder = parent.join(format!("{:016x}-{seal}", SystemTime::now().duration_since(UNIX_EPOCH)?.as_micros()));
    std::fs::rename(unfinished.path(), &folder)?;
    Ok(folder)
}

fn cause(error: &anyhow::Error) -> String {
    match error.downcast_ref() {
        Some(tantivy::TantivyError::IoError(error)) => error.to_string(),
        _ => error.to_string(),
    }
}

/// The seal that the files of a shard would have now, and their size.
fn seal_of(folder: &Path) -> std::io::Result<(String, u64)> {
    let mut files = Vec::new();
    for file in folder.read_dir()? {
        let file = file?;
        if file.file_name() != SEAL {
            files.push((file.file_name(), Stamp::from(&Metadata::from(&file.metadata()?))));
        }
    }
    files.sort_by(|first, second| first.0.cmp(&second.0));
    Ok((format!("{:016x}", hash_of((build_identity(), &files))), files.iter().map(|(_, stamp)| stamp.size()).sum()))
}

/// What cannot be removed now is tried again at the next start.
fn remove(path: &Path) {
    _ = std::fs::remove_dir_all(path).or_else(|_| std::fs::remove_file(path));
}
