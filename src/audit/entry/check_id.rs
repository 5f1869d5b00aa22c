//! The names of the checks in a ledger, and the ids by which findings refer to them.

use serde::{Deserialize, Serialize};

/// The check that a file is well-formed XML with sound ids, and that all it brings in could be read.
pub const READING: &str = "reading";
/// The check of pointers, and of what else holds between files.
pub const POINTERS: &str = "pointers";
/// The rules that look at several members of a corpus.
pub const WHOLE_CORPUS: &str = "whole corpus";
/// Starts the name of the checks that including files make of a part.
pub const AS_PART: &str = "as part of ";

/// A hash that stands for the name of a check in each of its findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CheckId(u32);

impl CheckId {
    pub fn named(name: &str) -> Self {
        Self(xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32)
    }
}
