//! Caches the files that the documents of one run have in common, so that each is read once.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::dtd_data::{ExternalSubset, MergedDeclarations};
use super::limits::MEGABYTE;
use super::{Document, Fault, Malformed};
use crate::base::digest::hash_of;
use crate::base::memo::{Memo, locked};
use crate::files::{FileSystem, Stamp};

/// After this much text has been read, what only one document has asked for is dropped.
const TRIAL_SIZE: usize = 8 * MEGABYTE;
/// How much text is kept of the files that several documents have asked for.
const KEPT_SIZE: usize = 256 * MEGABYTE;

/// Files whose root element is `TEI`, each with the stamp that it had when that was seen.
pub type KnownMembers = FxHashMap<PathBuf, Stamp>;

/// The included files and the DTDs of one run. It never looks whether a file has changed, so it must last no longer
/// than that run.
#[derive(Default)]
pub struct Shared {
    pub(super) parts: Cache<PathBuf, Arc<CachedPart>>,
    pub(super) subsets: Cache<u64, Arc<ExternalSubset>>,
    pub(super) declarations: Cache<u64, Arc<MergedDeclarations>>,
    /// For each file that might be a member of a corpus, the name of its root if it is one.
    roots: Memo<PathBuf, Option<&'static str>>,
    known_members: Arc<KnownMembers>,
}

impl Shared {
    pub(super) fn new(known_members: Arc<KnownMembers>) -> Self {
        Self { known_members, ..Self::default() }
    }

    /// The name of the root of a possible member. `peek` reads it from the file, and is called only if it is not known.
    pub(super) fn root_of(
        &self,
        files: &dyn FileSystem,
        file: &Path,
        peek: impl FnOnce() -> Option<&'static str>,
    ) -> Option<&'static str> {
        self.roots.get(file.into(), || match self.known_members.get(file) {
            Some(stamp) if *stamp == Stamp::of(files, file) => Some("TEI"),
            _ => peek(),
        })
    }
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Shared").finish_non_exhaustive()
    }
}

/// A parsed included file, with the faults and dependencies that reading it gave.
pub(super) struct CachedPart {
    pub document: Result<Arc<Document>, Malformed>,
    pub faults: Vec<Fault>,
    pub dependencies: Vec<PathBuf>,
}

impl Document {
    /// Whether a corpus that includes this file would know it for a member by the start of the file alone.
    pub fn starts_as_member(&self) -> bool {
        let root = self.as_written().root_element();
        root.name().local() == "TEI" && (root.span().start as usize) < MEGABYTE / 8
    }
}

/// A [`Memo`] of bounded size, which keeps what several documents use.
pub(super) struct Cache<K, V>(Mutex<Slots<K, V>>);

struct Slots<K, V> {
    /// A slot outlives its value, so that a second user is recognised.
    by_key: FxHashMap<K, Slot<V>>,
    read_since_sweep: usize,
}

struct Slot<V> {
    value: Arc<OnceLock<V>>,
    size: usize,
    first_user: u64,
    has_other_users: bool,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::new(Slots { by_key: FxHashMap::default(), read_since_sweep: 0 }))
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    /// The value for a key, on behalf of the document `user`. `make` gives it with its size, and only those who want
    /// the same key wait for that.
    pub fn get(&self, key: K, user: &Path, make: impl FnOnce() -> (V, usize)) -> V {
        let cell = locked(&self.0).cell(key.clone(), hash_of(user));
        let made = || {
            let (value, size) = make();
            locked(&self.0).count(&key, size);
            value
        };
        cell.get_or_init(made).clone()
    }
}

impl<K: Eq + Hash, V> Slots<K, V> {
    fn cell(&mut self, key: K, user: u64) -> Arc<OnceLock<V>> {
        let new = || Slot { value: Arc::default(), size: 0, first_user: user, has_other_users: false };
        let slot = self.by_key.entry(key).or_insert_with(new);
        slot.has_other_users |= slot.first_user != user;
        slot.value.clone()
    }

    /// Notes the size of a new value, and drops others to make room. The new one is kept however large it is.
    fn count(&mut self, key: &K, size: usize) {
        self.read_since_sweep += size;
        if self.read_since_sweep > TRIAL_SIZE {
            self.read_since_sweep = 0;
            let kept: usize = self.by_key.values().filter(|slot| slot.has_other_users).map(|slot| slot.size).sum();
            for slot in self.by_key.values_mut().filter(|it| it.size > 0 && (!it.has_other_users || kept > KEPT_SIZE)) {
                (slot.value, slot.size) = (Arc::default(), 0);
            }
        }
        if let Some(slot) = self.by_key.get_mut(key) {
            slot.size = size;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_one_document_uses_is_dropped_and_what_several_use_is_kept() {
        let cache = Cache::default();
        let is_made = |key: &'static str, user: &str, size: usize| {
            let mut is_made = false;
            cache.get(key, Path::new(user), || {
                is_made = true;
                ((), size)
            });
            is_made
        };
        assert!(is_made("register", "a", 1) && !is_made("register", "b", 1));
        assert!(is_made("chapter", "a", 1) && !is_made("chapter", "a", 1));
        assert!(is_made("large", "a", KEPT_SIZE + 1) && !is_made("large", "b", 0));
        assert!(!is_made("register", "c", 1) && is_made("chapter", "a", 1));
        assert!(is_made("another", "a", TRIAL_SIZE) && is_made("large", "c", 0));
    }
}
