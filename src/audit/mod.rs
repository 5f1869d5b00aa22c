//! What is the verdict on a file, and what holds across files?

mod across;
mod attribution;
mod audited;
mod auditor;
mod check_names;
mod checks;
mod clashes;
mod context;
mod corpora;
pub mod entry;
mod findings;
mod membership;
pub mod near_miss;
mod normal_form;
mod record;
mod register_ids;
mod registers;
mod rules;
mod selection;
mod supplied;
mod unknown;

pub use across::across;
pub use audited::{Audited, Unloaded};
pub use auditor::{Auditor, Content, NOT_READ, Task};
pub use context::Context;
pub use membership::Membership;
pub use record::{Dependency, Depth, Record, is_in_force};
pub use registers::other_files;
pub use rules::{Explanations, check_selectors, schematron_explanation};
pub use selection::require_some_check;

/// Ids are compared across files by this alone: a corpus may have tens of millions of them.
fn id_hash(id: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(id.as_bytes())
}
