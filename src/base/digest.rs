//! Fingerprints for what is cached. They may differ between builds, which is safe because no cache outlives its build.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.finish()
}
