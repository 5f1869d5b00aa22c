//! What a record keeps for finding the registers that dead pointers are meant for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::id_hash;
use crate::tei::pointers::register_ids;
use crate::xml::Document;

/// The ids that a file offers if it is a register, and the targets that its dead pointers lack.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Entries {
    /// The hashes of its ids, if it is a register.
    pub(super) offered: Box<[u64]>,
    pub(super) sought: Box<[Sought]>,
    /// For each missing file, the hash of its name and the subject of its finding.
    pub(super) missing: Box<[(u64, u64)]>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Sought {
    pub(super) id: u64,
    /// That of its finding.
    pub(super) subject: u64,
    pub(super) uses: u32,
}

impl Entries {
    /// Holds only what the document offers, until its pointers have been followed.
    pub fn of(document: &Document) -> Self {
        let offered: BTreeSet<u64> = register_ids(document).into_iter().map(id_hash).collect();
        Self { offered: offered.into_iter().collect(), ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.offered.is_empty() && !self.seeks_anything()
    }

    /// Whether it has dead pointers.
    pub fn seeks_anything(&self) -> bool {
        !self.sought.is_empty() || !self.missing.is_empty()
    }
}
