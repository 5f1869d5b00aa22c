//! Which documents hold these words or this markup, and how often? Only this module names tantivy.
//!
//! The index is a set of shards, each a tantivy index of one segment that never changes once written. A document is
//! known by the key of its record, and is alive for as long as a record has that key. So nothing is ever deleted or
//! committed, processes need no lock to share the folder, and a shard in memory serves as well as one on disk.

mod phrases;
mod searcher;
mod shard;
mod terms;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use searcher::Searcher;
pub use shard::Shard;
pub use terms::{Listing, Markup};
pub use writer::ShardWriter;

/// Every run after an edit adds a small shard; past this many they are merged.
const SMALL_SHARDS: usize = 8;
const SMALL_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Index {
    /// `None` keeps everything in memory.
    folder: Option<PathBuf>,
    shards: Vec<Arc<Shard>>,
}

impl Index {
    /// Whatever in the folder is not a sound shard of this build is deleted, and its documents will be read again.
    #[expect(clippy::disallowed_methods, reason = "the index is teiscope's own")]
    pub fn open(folder: PathBuf) -> Self {
        let mut found: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
        found.sort();
        let shards = found.iter().filter_map(|path| Shard::open_or_discard(path)).map(Arc::new).collect();
        Self { folder: Some(folder), shards }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn keys(&self) -> FxHashSet<u64> {
        self.shards.iter().flat_map(|shard| shard.keys.iter().copied()).collect()
    }

    pub fn add(&mut self, shard: Shard) {
        self.shards.push(Arc::new(shard));
    }

    /// Deletes the shards of which less than half is alive. What lived in them is then missing from [`Index::keys`].
    pub fn drop_mostly_stale(&mut self, mut alive: FxHashSet<u64>) {
        self.shards.retain(|shard| {
            let keep = shard.keys.iter().filter(|key| alive.contains(key)).count() * 2 >= shard.keys.len();
            if keep {
                // Two processes may have indexed the same document; it lives in the first shard only.
                shard.keys.iter().for_each(|key| _ = alive.remove(key));
            } else {
                shard.discard();
            }
            keep
        });
    }

    pub fn merge_small(&mut self) {
        let is_small = |shard: &Arc<Shard>| shard.bytes < SMALL_BYTES;
        let small: Vec<Arc<Shard>> = self.shards.iter().filter(|shard| is_small(shard)).cloned().collect();
        if small.len() <= SMALL_SHARDS {
            return;
        }
        // A merge only saves time later, so one that fails is no loss.
        if let Ok(merged) = Shard::merged(&small, self.folder()) {
            self.shards.retain(|shard| !is_small(shard));
            small.iter().for_each(|shard| shard.discard());
            self.add(merged);
        }
    }

    /// `keys` has, for each document in the caller's order, its key if it is one to find.
    pub fn searcher(&self, keys: Vec<Option<u64>>) -> Searcher {
        Searcher::new(self.shards.clone(), keys)
    }
}
