//! The inputs of the rules across files.

use std::path::Path;
use std::sync::Arc;

use super::Record;
use super::near_miss::Categories;
use crate::settings::{Policy, Project};

/// A file with its record, and the policy under which that was made.
#[derive(Clone, Copy)]
pub struct Audited<'a> {
    pub path: &'a str,
    pub record: &'a Record,
    pub policy: &'a Policy,
    /// False for a file that was read only because verdicts on others rest on it.
    pub is_reported: bool,
}

/// What the rules across files need of the reported documents whose records stay on disk. Each [stands
/// alone](Record::stands_alone), and none gets a finding: its root id is its own, it has no rare value, and no member
/// of a corpus is in its folder.
pub struct Unloaded<'a> {
    pub categories: Vec<Arc<Categories>>,
    /// Lists those of them that belong to a project.
    pub files: &'a dyn Fn(&Project) -> Vec<&'a Path>,
}
