//! Values that are worked out once, by whichever worker asks first.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

/// A map that threads share, in which each value is computed on first use.
pub struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// The value for the key, which `make` computes if no thread has yet. Only threads that want the same key wait for
    /// it.
    ///
    /// `make` must not use rayon: a waiting rayon thread takes up other jobs, and would deadlock on one that wants this
    /// key.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let cell = Arc::clone(locked(&self.0).entry(key).or_default());
        cell.get_or_init(make).clone()
    }

    /// Whether the value has been computed, or is being computed.
    pub fn has(&self, key: &K) -> bool {
        locked(&self.0).contains_key(key)
    }

    pub fn forget(&self, key: &K) {
        locked(&self.0).remove(key);
    }
}

/// Locks a mutex even if it is poisoned. A worker that panics on one document must not stop the others.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
