//! The attribute values that were lately found valid. A corpus repeats most of its values, and many are slow to parse.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::pattern::PatternId;

const SLOTS: usize = 2048;
/// A longer value is not kept, which bounds the memory.
const LONGEST_VALUE: usize = 256;

/// Each pattern and value has one slot, which the latest to need it takes over.
pub struct Accepted(Vec<Option<(PatternId, String)>>);

impl Default for Accepted {
    fn default() -> Self {
        Self(vec![None; SLOTS])
    }
}

impl Accepted {
    #[inline]
    pub fn contains(&self, pattern: PatternId, value: &str) -> bool {
        self.0[slot(pattern, value)].as_ref().is_some_and(|kept| kept.0 == pattern && kept.1 == value)
    }

    pub fn insert(&mut self, pattern: PatternId, value: &str) {
        if value.len() <= LONGEST_VALUE {
            let kept = self.0[slot(pattern, value)].get_or_insert_with(|| (pattern, String::new()));
            kept.0 = pattern;
            value.clone_into(&mut kept.1);
        }
    }
}

#[inline]
fn slot(pattern: PatternId, value: &str) -> usize {
    FxBuildHasher.hash_one((pattern, value)) as usize % SLOTS
}
