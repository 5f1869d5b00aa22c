//! The documents of a corpus, each with its latest record and whether that still holds.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::discover::{Found, beside, shown};
use crate::audit::entry::{Entry, Finding};
use crate::audit::{self, Audited, Record};
use crate::files::{FileSystem, Stamp};
use crate::settings::Projects;
use crate::xml::KnownMembers;

/// Why a file is in the roster.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The user named it, or a folder that holds it.
    Named,
    /// It is elsewhere in the project, and may include a file that was named.
    Includer,
    /// Another file of the roster includes it.
    Included,
}

pub struct Slot {
    pub found: Found,
    origin: Origin,
    /// It was named, or is included by a file that is reported. Others are read only for the sake of those.
    pub is_reported: bool,
    pub record: Option<Arc<Record>>,
    /// The record's files have not changed, and its policy is the one in force.
    pub fresh: bool,
    /// With the findings from other files that it was made with.
    entry: Option<(Arc<Entry>, Vec<Finding>)>,
}

impl Slot {
    pub fn set(&mut self, record: Arc<Record>) {
        (self.record, self.fresh, self.entry) = (Some(record), true, None);
    }

    /// Its key in the index, if it has text and usage.
    pub fn key(&self) -> Option<u64> {
        self.record.as_ref().filter(|record| record.is_tei() && self.is_reported).map(|record| record.key)
    }

    /// Whether it is only a fellow member of a file that is reported, so that nothing of it matters but its ids.
    pub fn is_fellow(&self) -> bool {
        self.origin == Origin::Included && !self.is_reported
    }

    /// Whether its record holds, given that only the touched files may have changed. `stamps` remembers those of
    /// dependencies, which many documents share.
    fn holds(&self, is_touched: impl Fn(&Path) -> bool, stamps: &mut FxHashMap<OsString, Stamp>) -> bool {
        let Some(record) = &self.record else { return false };
        let files = self.found.policy.project.files();
        let mut stamp_of = |file: &Path| {
            let known = stamps.get(file.as_os_str()).copied();
            known.unwrap_or_else(|| *stamps.entry(file.into()).or_insert(Stamp::of(files, file)))
        };
        record.holds_under(&self.found.policy)
            && self.found.obstacle.is_none()
            && (!self.found.names().any(&is_touched) || record.stamp == Stamp::of(files, &record.file))
            && record.dependencies.iter().all(|it| !is_touched(&it.file) || it.stamp == stamp_of(&it.file))
    }

    fn audited(&self) -> Option<Audited<'_>> {
        Some(Audited {
            path: &self.found.path,
            record: self.record.as_ref()?,
            policy: &self.found.policy,
            is_reported: self.is_reported,
        })
    }
}

pub struct Roster {
    files: Arc<dyn FileSystem>,
    /// In the order of their paths.
    pub slots: Vec<Slot>,
    by_file: FxHashMap<OsString, usize>,
    /// Records from the cache that no document has claimed yet.
    pub spare: FxHashMap<OsString, Arc<Record>>,
    /// The file to which a watch writes. It is no document, and writing it changes no verdict.
    pub report: Option<PathBuf>,
}

impl Roster {
    pub fn new(files: Arc<dyn FileSystem>) -> Self {
        Self { files, slots: Vec::new(), by_file: FxHashMap::default(), spare: FxHashMap::default(), report: None }
    }

    pub fn place_of(&self, file: &OsStr) -> Option<usize> {
        self.by_file.get(file).copied()
    }

    /// The same for a file that a document names, perhaps by way of a symbolic link.
    pub fn find(&self, file: &Path) -> Option<usize> {
        self.place_of(file.as_os_str()).or_else(|| self.place_of(self.files.resolve(file).ok()?.as_os_str()))
    }

    pub fn records(&self) -> impl Iterator<Item = &Arc<Record>> + Clone {
        self.slots.iter().filter_map(|slot| slot.record.as_ref())
    }

    /// The members of corpora as they were last read, so that a corpus need not look at each of them again.
    pub fn known_members(&self) -> KnownMembers {
        let records = self.records().chain(self.spare.values());
        let members = records.filter(|record| record.starts_as_member && !record.context.chains.is_empty());
        members.map(|record| (record.file.clone(), record.stamp)).collect()
    }

    /// Starts again from these files, keeping their records. None is fresh until [`Roster::examine`] finds it so.
    pub fn replace(&mut self, mut named: Vec<Found>, includers: Vec<Found>) {
        // A malformed document that is there at the start stays listed, which keeps it from being written over.
        let is_malformed = |found: &Found| {
            let project = &found.policy.project;
            Stamp::of(project.files(), &found.file).size() > 0 && project.reader.read(&found.file).document.is_err()
        };
        let is_report =
            |found: &Found| self.report.as_deref().is_some_and(|report| found.names().any(|it| it == report));
        named.retain(|found| !is_report(found) || self.slots.is_empty() && is_malformed(found));
        let mut old: Vec<Option<Slot>> = std::mem::take(&mut self.slots).into_iter().map(Some).collect();
        let has_includers = !includers.is_empty();
        let includers = includers.into_iter().map(|found| (found, Origin::Includer));
        for (found, origin) in named.into_iter().map(|found| (found, Origin::Named)).chain(includers) {
            let earlier = self.place_of(found.file.as_os_str()).and_then(|place| old[place].take());
            let (record, entry) = match earlier.filter(|slot| slot.found.file.as_os_str() == found.file.as_os_str()) {
                Some(slot) => (slot.record, slot.entry.filter(|(entry, _)| entry.path == found.path)),
                None => (self.spare.remove(found.file.as_os_str()), None),
            };
            self.slots.push(Slot { found, origin, is_reported: origin == Origin::Named, record, fresh: false, entry });
        }
        if has_includers {
            self.slots.sort_by(|first, second| first.found.path.cmp(&second.found.path));
        }
        let included = old.into_iter().flatten().filter_map(|slot| slot.record);
        self.spare.extend(included.map(|record| (record.file.clone().into(), record)));
        self.renumber();
    }

    fn renumber(&mut self) {
        self.by_file = FxHashMap::with_capacity_and_hasher(self.slots.len(), rustc_hash::FxBuildHasher);
        for (place, slot) in self.slots.iter().enumerate() {
            self.by_file.extend(slot.found.names().map(|name| (name.into(), place)));
        }
    }

    /// Finds which records still hold, by the stamps of their files; or, given `changed`, which of the fresh ones do.
    pub fn examine(&mut self, changed: Option<&FxHashSet<OsString>>) {
        let is_touched = |file: &Path| changed.is_none_or(|changed| changed.contains(file.as_os_str()));
        let is_touched = |file: &Path| is_touched(file) && self.report.as_deref() != Some(file);
        self.slots.par_iter_mut().with_min_len(256).for_each_init(FxHashMap::default, |stamps, slot| {
            slot.fresh = (slot.fresh || changed.is_none()) && slot.holds(is_touched, stamps);
        });
    }

    /// Makes a document of each XML file that a document includes, and drops those that none includes any more.
    pub fn follow_includes(&mut self, projects: &mut Projects) -> anyhow::Result<()> {
        let known = self.slots.len();
        let mut reached = vec![false; known];
        self.reach(Origin::Named, &mut reached, projects)?;
        self.slots.iter_mut().zip(&reached).for_each(|(slot, reached)| slot.is_reported = *reached);
        self.reach(Origin::Includer, &mut reached, projects)?;
        if self.slots.len() > known || reached.contains(&false) {
            let mut reached = reached.into_iter();
            self.slots.retain(|_| reached.next() == Some(true));
            self.slots.sort_by(|first, second| first.found.path.cmp(&second.found.path));
            self.renumber();
        }
        Ok(())
    }

    /// Marks the files of one origin, and all that they include. Of an includer's files only the members matter.
    fn reach(&mut self, origin: Origin, reached: &mut Vec<bool>, projects: &mut Projects) -> anyhow::Result<()> {
        let starts = (0..self.slots.len()).rev().filter(|place| self.slots[*place].origin == origin);
        let mut pending: Vec<usize> = starts.filter(|place| !std::mem::replace(&mut reached[*place], true)).collect();
        while let Some(place) = pending.pop() {
            let Some(record) = self.slots[place].record.as_ref().filter(|it| !it.includes.is_empty()).cloned() else {
                continue;
            };
            // A stale record may name what is no longer included, or no longer to be trusted.
            let may_add = self.slots[place].fresh;
            for include in record.includes.iter().filter(|include| include.member || origin == Origin::Named) {
                let target = match self.find(&include.file) {
                    Some(target) => target,
                    None if may_add && crate::xml::remote_url(&include.file).is_none() => {
                        reached.push(false);
                        self.add_included(place, &include.file, projects)?
                    }
                    None => continue,
                };
                if !std::mem::replace(&mut reached[target], true) {
                    pending.push(target);
                }
            }
        }
        Ok(())
    }

    fn add_included(&mut self, includer: usize, file: &Path, projects: &mut Projects) -> anyhow::Result<usize> {
        let includer = &self.slots[includer].found;
        let policy = projects.policy(&includer.policy.project, file)?;
        let record = self.spare.remove(file.as_os_str());
        let found =
            Found { path: shown(&beside(includer, file)), file: file.into(), target: None, policy, obstacle: None };
        self.by_file.insert(file.into(), self.slots.len());
        let slot = Slot { found, origin: Origin::Included, is_reported: false, record, fresh: false, entry: None };
        self.slots.push(Slot { fresh: slot.holds(|_| true, &mut FxHashMap::default()), ..slot });
        Ok(self.slots.len() - 1)
    }

    /// The entry of each reported document that has a record, with what holds across files.
    pub fn entries(&mut self) -> Vec<Option<Arc<Entry>>> {
        let audited: Vec<Option<Audited<'_>>> = self.slots.iter().map(Slot::audited).collect();
        let mut added = audit::across(&audited, |file| self.find(file));
        let entry = |(place, slot): (usize, &mut Slot)| {
            let added = added.remove(&place).unwrap_or_default();
            if !slot.is_reported {
                return None;
            }
            if slot.entry.as_ref().is_none_or(|(_, made_with)| *made_with != added) {
                slot.entry = Some((Arc::new(slot.audited()?.entry(&added)), added));
            }
            slot.entry.as_ref().map(|(entry, _)| entry.clone())
        };
        self.slots.iter_mut().enumerate().map(entry).collect()
    }
}
