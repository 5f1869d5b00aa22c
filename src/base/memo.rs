//! Values that are worked out once, by whichever worker asks first.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// Only those who want the same key wait for `make`. It must not use rayon, whose waiting threads take up other
    /// jobs, and might take one that wants this key.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = Arc::clone(locked(&self.0).entry(key).or_default());
        cell.get_or_init(make).clone()
    }

    pub fn has(&self, key: &K) -> bool {
        locked(&self.0).contains_key(key)
    }

    pub fn forget(&self, key: &K) {
        locked(&self.0).remove(key);
    }
}

/// A worker that panics on one document must not take the others with it.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
