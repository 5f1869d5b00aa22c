//! Fingerprints for what is cached. They hold within one build, which is as long as any cache does.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.finish()
}
