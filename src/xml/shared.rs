//! What the documents of one run have in common, so that it is read once and not once for each of them.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::limits::MEGABYTE;
use super::trail::Trail;
use super::{Document, Fault, Malformed, Reader, dtd, parse};
use crate::base::digest::hash_of;
use crate::base::memo::{Memo, locked};
use crate::files::Stamp;

/// After this much text has been read, what only one document has asked for is dropped.
const TRIAL_SIZE: usize = 8 * MEGABYTE;
/// How much text is kept of the files that several documents have asked for.
const KEPT_SIZE: usize = 256 * MEGABYTE;

/// Files whose root element is `TEI`, each with the stamp that it had when that was seen.
pub type KnownMembers = FxHashMap<PathBuf, Stamp>;

/// It never looks whether a file has changed, so it must last no longer than one run over the files.
#[derive(Default)]
pub struct Shared {
    parts: Cache<PathBuf, Arc<Part>>,
    pub(super) subsets: Cache<u64, Arc<dtd::Subset>>,
    pub(super) declarations: Cache<u64, Arc<dtd::Merged>>,
    roots: Memo<PathBuf, Option<&'static str>>,
    known_members: Arc<KnownMembers>,
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Shared").finish_non_exhaustive()
    }
}

/// An included file as it is written, and what reading it left on the trail.
struct Part {
    document: Result<Arc<Document>, Malformed>,
    faults: Vec<Fault>,
    dependencies: Vec<PathBuf>,
}

impl Reader {
    /// The same reader for one run over many documents, in which it reads their DTDs and included files once.
    pub fn sharing(&self, known_members: Arc<KnownMembers>) -> Self {
        let mut reader = self.clone();
        reader.access.shared = Some(Arc::new(Shared { known_members, ..Shared::default() }));
        reader
    }
}

impl Document {
    /// Whether a look at the start of its file would find the root element `TEI`.
    pub fn starts_as_member(&self) -> bool {
        let root = self.as_written().root_element();
        root.name().local() == "TEI" && (root.span().start as usize) < MEGABYTE / 8
    }
}

/// As [`parse::read`], for a file that `user` includes.
pub(super) fn part(file: &Path, user: &Path, trail: &mut Trail<'_>) -> Result<Arc<Document>, Malformed> {
    let Some(shared) = trail.shared() else { return parse::read(file, trail).map(Arc::new) };
    let part = shared.parts.get(file.into(), user, || {
        let (faults, dependencies) = (trail.faults.len(), trail.dependencies.len());
        let document = parse::read(file, trail).map(Arc::new);
        let size = match &document {
            Ok(document) => document.source(0).text().len().max(document.root_element().weight()),
            Err(malformed) => malformed.source.text().len(),
        };
        let (faults, dependencies) = (trail.faults.split_off(faults), trail.dependencies.split_off(dependencies));
        (Arc::new(Part { document, faults, dependencies }), size)
    });
    trail.faults.extend_from_slice(&part.faults);
    trail.dependencies.extend_from_slice(&part.dependencies);
    part.document.clone()
}

/// The root element of a possible member, for which `peek` is asked only if it is not known.
pub(super) fn root(
    file: &Path,
    trail: &Trail<'_>,
    peek: impl FnOnce() -> Option<&'static str>,
) -> Option<&'static str> {
    let Some(shared) = trail.shared() else { return peek() };
    shared.roots.get(file.into(), || match shared.known_members.get(file) {
        Some(stamp) if *stamp == Stamp::of(trail.files(), file) => Some("TEI"),
        _ => peek(),
    })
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
    /// `make` gives the value with its size. Only those who want the same key wait for it.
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

    /// Makes room for a new value, which is itself kept however large it is.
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
