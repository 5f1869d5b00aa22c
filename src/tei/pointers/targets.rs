//! What is remembered of the files that pointers lead to.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ids::Ids;
use super::obstacle::Obstacle;
use super::unread::Unread;
use crate::base::memo::locked;
use crate::xml::Reader;

/// Roughly how many ids are kept, at some 50 bytes each, before all are forgotten.
const KEPT_IDS: usize = 2_000_000;
/// What a file counts for besides its ids.
const FILE_WEIGHT: usize = 10;

/// What is known of a file that pointers lead into.
pub struct Target {
    /// `None` if the file is malformed.
    pub ids: Option<Ids>,
    /// The members of a corpus, whose ids are its ids too.
    pub members: Vec<PathBuf>,
    /// The files that it includes, less its members. Otherwise each document that points into the header of a corpus
    /// would depend on all of them.
    pub dependencies: Vec<PathBuf>,
    /// An include or entity that may hold more ids was not read.
    has_gap: bool,
}

impl Target {
    /// Why it may have ids that are not known. `name` is what to call the file.
    pub fn obstacle(&self, name: &str) -> Option<Obstacle> {
        match self.ids {
            None => Some(Obstacle::Malformed(name.into())),
            Some(_) => self.has_gap.then(|| Obstacle::GapIn(name.into())),
        }
    }
}

#[derive(Default)]
struct Known {
    /// A worker that wants a file which another is reading waits for it.
    files: FxHashMap<PathBuf, Arc<OnceLock<Arc<Target>>>>,
    weight: usize,
}

/// The files that pointers have led into, each read once for as long as memory allows.
#[derive(Default)]
pub struct Targets(Mutex<Known>);

impl Targets {
    pub fn get(&self, reader: &Reader, file: &Path) -> Arc<Target> {
        let known = || locked(&self.0);
        let slot = known().files.entry(file.into()).or_default().clone();
        let read = || {
            let reading = reader.read(file);
            let has_gap = reading.document.as_ref().is_ok_and(|document| Unread::of(document).ids.is_some());
            let ids = reading.document.ok().map(|document| Ids::new(document.ids()));
            let members: Vec<_> = reading.includes.into_iter().filter(|it| it.member).map(|it| it.file).collect();
            let is_member: FxHashSet<&PathBuf> = members.iter().collect();
            let dependencies = reading.dependencies.into_iter().filter(|file| !is_member.contains(file)).collect();
            let weight = FILE_WEIGHT + members.len() + ids.as_ref().map_or(0, Ids::count);
            let mut known = known();
            if known.weight > KEPT_IDS {
                *known = Known::default();
                known.files.insert(file.into(), slot.clone());
            }
            known.weight += weight;
            Arc::new(Target { ids, members, dependencies, has_gap })
        };
        slot.get_or_init(read).clone()
    }
}
