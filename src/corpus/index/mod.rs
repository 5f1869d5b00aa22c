//! Which documents hold these words or this markup, and how often? Only this module names tantivy.
//!
//! The index is a set of shards, each a tantivy index of one segment that never changes once written. A document is
//! known by the key of its record, and is alive for as long as a record has that key. So nothing is ever deleted or
//! committed, processes need no lock to share the folder, and a shard in memory serves as well as one on disk.

mod phrases;
mod postings;
mod searcher;
mod shard;
mod terms;
mod writer;

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashTable;
use rayon::prelude::*;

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
    shards: Vec<Numbered>,
}

/// A shard, with the caller's number of each of its documents that is alive.
#[derive(Clone)]
struct Numbered {
    shard: Arc<Shard>,
    numbers: Arc<Vec<Option<u32>>>,
}

impl From<Shard> for Numbered {
    fn from(shard: Shard) -> Self {
        Self { numbers: vec![None; shard.keys.len()].into(), shard: shard.into() }
    }
}

impl Index {
    /// Whatever in the folder is not a sound shard of this build is deleted, and its documents will be read again.
    #[expect(clippy::disallowed_methods, reason = "the index is teiscope's own")]
    pub fn open(folder: PathBuf) -> Self {
        let mut found: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
        found.sort();
        let shards = found.par_iter().filter_map(|path| Shard::open_or_discard(path)).map(Numbered::from).collect();
        Self { folder: Some(folder), shards }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Tells whether the index, as it is now, has a key.
    pub fn has(&self) -> impl Fn(u64) -> bool + Sync + use<> {
        let shards: Vec<Arc<Shard>> = self.shards.iter().map(|it| it.shard.clone()).collect();
        move |key| shards.iter().any(|shard| shard.has(key))
    }

    pub fn add(&mut self, shard: Shard) {
        self.shards.push(shard.into());
    }

    /// Deletes the shards of which less than half is alive, and gives the numbers of the documents that no other has.
    /// `keys` has, for each document in the caller's order, its key if it is one to find.
    pub fn missing(&mut self, keys: &[Option<NonZeroU64>]) -> Vec<usize> {
        let (missing, count) = (self.number(keys), self.shards.len());
        let is_stale = |it: &mut Numbered| it.numbers.iter().flatten().count() * 2 < it.numbers.len();
        self.shards.extract_if(.., is_stale).for_each(|stale| stale.shard.discard());
        if self.shards.len() == count { missing } else { self.number(keys) }
    }

    /// Numbers the documents of the shards, and gives the numbers that are left. After a save nearly all are still
    /// right, so only the others are looked up. Two processes may have indexed one document; it lives in one shard.
    fn number(&mut self, keys: &[Option<NonZeroU64>]) -> Vec<usize> {
        let key_at = |number: usize| keys.get(number).copied().flatten().map(NonZeroU64::get);
        let mut is_left: Vec<bool> = keys.iter().map(Option::is_some).collect();
        for Numbered { shard, numbers } in &mut self.shards {
            for (document, key) in shard.keys.iter().enumerate() {
                match numbers[document].map(|number| number as usize) {
                    Some(number) if key_at(number) == Some(*key) => is_left[number] = false,
                    Some(_) => Arc::make_mut(numbers)[document] = None,
                    None => {}
                }
            }
        }
        let left = || (0..).zip(&is_left).filter(|(_, is_left)| **is_left).map(|(number, _)| number);
        if self.shards.is_empty() || !is_left.contains(&true) {
            return left().map(|number| number as usize).collect();
        }
        // A key is a hash already.
        let key_of = |number: &u32| key_at(*number as usize).unwrap_or_default();
        let mut table = HashTable::with_capacity(left().count());
        left().for_each(|number| _ = table.insert_unique(key_of(&number), number, key_of));
        for Numbered { shard, numbers } in &mut self.shards {
            for (document, &key) in shard.keys.iter().enumerate() {
                if numbers[document].is_none()
                    && let Ok(found) = table.find_entry(key, |number| key_of(number) == key)
                {
                    Arc::make_mut(numbers)[document] = Some(found.remove().0);
                }
            }
        }
        let mut left: Vec<usize> = table.into_iter().map(|number| number as usize).collect();
        left.sort_unstable();
        left
    }

    /// Makes one shard of the small ones, if there are many.
    pub fn merge_small(&mut self) {
        let is_small = |it: &Numbered| it.shard.bytes < SMALL_BYTES;
        let small: Vec<Arc<Shard>> = self.shards.iter().filter(|it| is_small(it)).map(|it| it.shard.clone()).collect();
        if small.len() <= SMALL_SHARDS {
            return;
        }
        // A merge only saves time later, so one that fails is no loss.
        if let Ok(merged) = Shard::merged(&small, self.folder()) {
            self.shards.retain(|it| !is_small(it));
            small.iter().for_each(|shard| shard.discard());
            self.add(merged);
        }
    }

    /// `keys` are as for [`Index::missing`].
    pub fn searcher(&mut self, keys: &[Option<NonZeroU64>]) -> Searcher {
        self.number(keys);
        Searcher::new(self.shards.clone(), keys.len())
    }
}
