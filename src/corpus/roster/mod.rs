//! The documents of a corpus, each with its latest record and whether that still holds.

mod entries;
mod includes;
mod slot;
mod slots;

use std::ffi::{OsStr, OsString};
use std::hash::BuildHasher;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::slot::StampCache;
pub use self::slot::{Origin, Slot};
use self::slots::Slots;
use super::found::Found;
use super::journal::Unclaimed;
use crate::audit::Record;
use crate::audit::entry::Finding;
use crate::base::columns;
use crate::files::{FileSystem, Stamp};
use crate::xml::KnownMembers;

/// The list of all documents. The place of a document is its index in `slots`.
pub struct Roster {
    files: Arc<dyn FileSystem>,
    /// In the order of their paths.
    pub slots: Slots,
    /// The places of the slots, by each of their names. It is made when first needed.
    by_file: OnceLock<HashTable<u32>>,
    /// Records from the cache that no document has claimed yet.
    pub unclaimed: Unclaimed,
    /// The file to which a watch writes. It is no document, and writing it changes no verdict.
    pub report: Option<PathBuf>,
    /// The findings from other files with which entries were made, by the addresses of those.
    added: FxHashMap<usize, Vec<Finding>>,
    /// [`columns::failures`] when the slots were last searched for lost records.
    failures: usize,
}

fn name_hash(name: &Path) -> u64 {
    FxBuildHasher.hash_one(name.as_os_str())
}

impl Roster {
    pub fn new(files: Arc<dyn FileSystem>) -> Self {
        let (slots, by_file, unclaimed, report, added, failures) = Default::default();
        Self { files, slots, by_file, unclaimed, report, added, failures }
    }

    /// The place of the slot that has this among its [names](Slot::names).
    pub fn place_of(&self, file: &OsStr) -> Option<usize> {
        let by_file = self.by_file.get_or_init(|| {
            let names = || self.slots.iter().zip(0..).flat_map(|(slot, at)| slot.names().map(move |it| (it, at)));
            // The table is never to grow, since a place does not tell which of its names it stands for.
            let mut by_file = HashTable::with_capacity(names().count());
            names().for_each(|(name, place)| _ = by_file.insert_unique(name_hash(name), place, |_| 0));
            by_file
        });
        let has_name = |place: &u32| self.slots[*place as usize].names().any(|name| name.as_os_str() == file);
        by_file.find(name_hash(file.as_ref()), has_name).map(|place| *place as usize)
    }

    /// The same for a file that a document names, perhaps by way of a symbolic link.
    pub fn find(&self, file: &Path) -> Option<usize> {
        self.place_of(file.as_os_str()).or_else(|| self.place_of(self.files.resolve(file).ok()?.as_os_str()))
    }

    /// The records in memory, among which are all that have ties to other documents.
    pub fn loaded_records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.slots.active().filter_map(|(_, slot)| slot.record.as_ref())
    }

    /// The slots that a snapshot has entries for, in its order.
    pub fn listed(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter().filter(|slot| slot.is_listed())
    }

    /// The key in the index of each listed document.
    pub fn keys(&self) -> Vec<Option<NonZeroU64>> {
        let mut keys = Vec::with_capacity(self.slots.len());
        keys.extend(self.listed().map(|slot| slot.key().and_then(NonZeroU64::new)));
        keys
    }

    /// The members of corpora as they were last read, so that a corpus need not look at each of them again.
    pub fn known_members(&self) -> KnownMembers {
        let records = self.loaded_records().chain(self.unclaimed.records());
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
        let (count, has_includers) = (named.len() + includers.len(), !includers.is_empty());
        let earlier_place = |(place, found): (usize, &Found)| {
            let file = found.file.as_os_str();
            let is_it = |place: &usize| self.slots.get(*place).is_some_and(|slot| slot.file().as_os_str() == file);
            Some(place).filter(is_it).or_else(|| self.place_of(file).filter(is_it)).map(|place| place as u32)
        };
        let all = named.iter().chain(&includers).enumerate();
        let places: Vec<Option<u32>> = all.take_while(|_| !self.slots.is_empty()).map(earlier_place).collect();
        let old = std::mem::replace(&mut *self.slots, Vec::with_capacity(count));
        let mut old: Vec<Option<Slot>> = old.into_iter().map(Some).collect();
        let includers = includers.into_iter().map(|found| (found, Origin::Includer));
        let all = named.into_iter().map(|found| (found, Origin::Named)).chain(includers).enumerate();
        self.slots.extend(all.map(|(place, (found, origin))| {
            match places.get(place).and_then(|earlier| old[(*earlier)? as usize].take()) {
                Some(slot) => slot.renewed(found, origin),
                None => {
                    let known = self.unclaimed.take(&found.file);
                    Slot::new(found, origin, known)
                }
            }
        }));
        if has_includers {
            self.sort();
        }
        old.into_iter().flatten().for_each(|slot| self.unclaimed.add(slot.file(), slot.known()));
        self.by_file = OnceLock::new();
    }

    fn sort(&mut self) {
        self.slots.sort_by(|first, second| first.path().cmp(second.path()));
        self.by_file = OnceLock::new();
    }

    /// Finds which records still hold, by the stamps of their files; or, given `changed`, which of the fresh ones do.
    pub fn examine(&mut self, changed: Option<&FxHashSet<OsString>>) {
        self.forget_newly_lost();
        let is_touched = |file: &Path| changed.is_none_or(|changed| changed.contains(file.as_os_str()));
        let is_touched = |file: &Path| is_touched(file) && self.report.as_deref() != Some(file);
        let touched = changed.into_iter().flatten().filter(|file| is_touched(file.as_ref()));
        let touched: FxHashSet<usize> = touched.filter_map(|file| self.place_of(file)).collect();
        let slots = self.slots.par_iter_mut().enumerate().with_min_len(256);
        slots.for_each_init(StampCache::default, |examined, (place, slot)| {
            slot.fresh = match changed {
                Some(_) => slot.fresh && slot.holds(touched.contains(&place), is_touched, examined),
                None => slot.holds(slot.names().any(is_touched), is_touched, examined),
            };
        });
    }

    /// Calls [`Roster::forget_lost`] if the journal has been damaged since the last call. Tells whether it did.
    pub fn forget_newly_lost(&mut self) -> bool {
        let failures = columns::failures();
        let has_new = std::mem::replace(&mut self.failures, failures) != failures;
        if has_new {
            self.forget_lost();
        }
        has_new
    }

    /// Marks as unread the documents whose records have been found damaged in the journal.
    pub fn forget_lost(&mut self) {
        let is_lost = |slot: &&mut Slot| {
            slot.stored.as_ref().is_some_and(|stored| stored.is_lost())
                || slot.record.as_ref().is_some_and(|record| record.facts.are_lost())
                || slot.entry.facts.are_lost()
        };
        self.slots.iter_mut().filter(is_lost).for_each(Slot::forget);
    }
}
