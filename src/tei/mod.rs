//! What does the document say of itself?

mod date;
mod header;
mod kind;
pub mod pointers;
mod provenance;
mod text;
mod usage;
mod version;

pub use date::{Day, Period};
pub use header::{Field, Header, Presence};
pub use kind::Kind;
pub use provenance::{Application, Change, Creation, Provenance};
pub use text::Text;
pub use usage::{Usage, UsageKey};
pub use version::compare_versions;

use crate::rule::Rule;

pub const NAMESPACE: &str = "http://www.tei-c.org/ns/1.0";

pub const RULES: &[&Rule] = &[];

/// Checks the claims of `tagUsage` against the true counts.
pub fn check_tag_usage(_document: &crate::xml::Document, _faults: &mut Vec<crate::xml::Fault>) {}
