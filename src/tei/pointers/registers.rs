//! The files in which an id is looked up when its own document lacks it.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::obstacle::Obstacle;
use super::targets::{Target, Targets};
use crate::xml::Reader;

/// The registers of a project, each read once.
#[derive(Default)]
pub struct Registers {
    files: Vec<(PathBuf, Arc<Target>)>,
    /// For each id, the numbers of the files that have it.
    holders: FxHashMap<Box<str>, Vec<u32>>,
    /// What stands before the number in numbered ids.
    stems: FxHashSet<Box<str>>,
    /// Why an id that none of them has may yet exist.
    pub obstacle: Option<Obstacle>,
}

impl Registers {
    pub fn read(files: &[PathBuf], reader: &Reader, targets: &Targets) -> Self {
        let mut registers = Self::default();
        for (number, file) in (0..).zip(files) {
            let target = targets.get(reader, file);
            for id in target.ids.iter().flat_map(|ids| ids.iter()) {
                registers.holders.entry(id.into()).or_default().push(number);
                registers.stems.extend(stem(id).map(Into::into));
            }
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            registers.obstacle = registers.obstacle.or_else(|| target.obstacle(&name));
            registers.files.push((file.clone(), target));
        }
        registers
    }

    /// The register that has this id. Parts of a project often number their entries alike, so the nearest counts.
    pub fn holder(&self, id: &str, from: &Path) -> Option<&(PathBuf, Arc<Target>)> {
        let holders = self.holders.get(id)?.iter().filter_map(|number| self.files.get(*number as usize));
        holders.min_by_key(|(file, _)| Reverse(shared_steps(file, from)))
    }

    pub fn files(&self) -> &[(PathBuf, Arc<Target>)] {
        &self.files
    }

    /// Whether this id is numbered as some of theirs are, as `pmb47` is beside `pmb41`.
    pub fn has_series_of(&self, id: &str) -> bool {
        stem(id).is_some_and(|stem| self.stems.contains(stem))
    }
}

/// How many leading components two paths share.
pub fn shared_steps(first: &Path, second: &Path) -> usize {
    first.components().zip(second.components()).take_while(|(first, second)| first == second).count()
}

fn stem(id: &str) -> Option<&str> {
    Some(id.trim_end_matches(|it: char| it.is_ascii_digit())).filter(|stem| !stem.is_empty() && stem.len() < id.len())
}
