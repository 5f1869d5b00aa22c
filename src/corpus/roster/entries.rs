//! What holds across files, worked out from as few records as it concerns.
//!
//! An unloaded document has no tie to another, and no finding from one. So whatever might give it either loads it
//! first, and the rules across files then need only the loaded records.

use std::cell::{LazyCell, RefCell};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Roster, Slot};
use crate::audit::entry::Entry;
use crate::audit::near_miss::{Categories, Suspects};
use crate::audit::{self, Audited, Context, Membership, Record, Unloaded};
use crate::corpus::journal::{Page, Stored};
use crate::settings::Project;

/// Gives the place of a file among the slots at hand.
type Find<'a> = &'a dyn Fn(&Path) -> Option<usize>;

impl Roster {
    /// The context of each document that has one, by its place.
    pub fn contexts(&mut self, membership: &mut Membership) -> FxHashMap<usize, Context> {
        self.among_loaded(|_, slots, find| {
            membership.contexts(&slots.iter().map(|slot| slot.record.as_deref()).collect::<Vec<_>>(), find)
        })
    }

    /// The entry of each listed document, with what holds across files.
    pub fn entries(&mut self) -> Vec<Arc<Entry>> {
        self.load_concerned();
        let mut added = self.among_loaded(|roster, slots, find| {
            let files = |project: &Project| {
                let own = |slot: &&Slot| slot.unloaded().is_some() && std::ptr::eq(&*slot.policy.project, project);
                roster.slots.iter().filter(own).map(Slot::file).collect()
            };
            let categories = roster.sums().into_iter().map(|(_, sum)| sum).collect();
            let audited: Vec<Option<Audited<'_>>> = slots.iter().map(|slot| slot.audited()).collect();
            audit::across(&audited, find, &Unloaded { categories, files: &files })
        });
        let (earlier, mut entries) = (std::mem::take(&mut self.added), Vec::with_capacity(self.slots.len()));
        for (place, slot) in self.slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_read()) {
            slot.is_compared = true;
            let added = slot.record.as_ref().and_then(|_| added.remove(&place));
            if !slot.is_reported {
                slot.has_entry = false;
                continue;
            }
            let earlier = slot.record.as_ref().and_then(|_| earlier.get(&Arc::as_ptr(&slot.entry).addr()));
            if !slot.has_entry || earlier != added.as_ref() {
                slot.make_entry(added.as_deref().unwrap_or_default());
            }
            self.added.extend(added.map(|added| (Arc::as_ptr(&slot.entry).addr(), added)));
            entries.push(slot.entry.clone());
        }
        entries
    }

    /// Gives `work` the slots that are not unloaded, and turns the places in its result into those of the roster.
    /// If it looks for an unloaded file, that is loaded and the work is done again.
    fn among_loaded<T>(
        &mut self,
        mut work: impl FnMut(&Self, &[&Slot], Find<'_>) -> FxHashMap<usize, T>,
    ) -> FxHashMap<usize, T> {
        loop {
            let loaded = self.slots.active().filter(|(_, slot)| slot.unloaded().is_none());
            let (places, slots): (Vec<usize>, Vec<&Slot>) = loaded.unzip();
            let missed = RefCell::new(Vec::new());
            let find = |file: &Path| {
                let place = self.find(file)?;
                places.binary_search(&place).inspect_err(|_| missed.borrow_mut().push(place)).ok()
            };
            let done = work(self, &slots, &find);
            if missed.borrow().is_empty() {
                return done.into_iter().map(|(index, value)| (places[index], value)).collect();
            }
            missed.into_inner().into_iter().for_each(|place| self.slots[place].load());
        }
    }

    /// Loads the documents to which the rules on the whole corpus may add a finding.
    fn load_concerned(&mut self) {
        let sums = self.sums();
        if sums.is_empty() {
            return;
        }
        let reported = self.slots.active().map(|(_, slot)| slot).filter(|slot| slot.is_reported);
        let records: Vec<&Record> = reported.filter_map(|slot| slot.record.as_deref()).collect();
        let repeated = self.repeated_root_ids(&records);
        let members = records.iter().filter(|record| !record.context.chains.is_empty());
        let folders: FxHashSet<Option<&Path>> = members.map(|record| record.file.parent()).collect();
        let suspects = Suspects::among(records.iter().map(|it| &it.categories).chain(sums.iter().map(|it| &*it.1)));
        let doubtful: FxHashSet<*const Page> = sums.iter().filter(|it| suspects.are_in(&it.1)).map(|it| it.0).collect();
        if repeated.is_empty() && folders.is_empty() && doubtful.is_empty() {
            return;
        }
        let is_concerned = |slot: &Slot, stored: &Stored| {
            repeated.contains(&stored.row().root_id)
                || !folders.is_empty() && folders.contains(&slot.file().parent())
                || doubtful.contains(&Arc::as_ptr(&stored.page))
                    && stored.categories().is_none_or(|categories| suspects.are_in(&categories))
        };
        let slots = self.slots.iter().enumerate();
        let concerned = slots.filter(|(_, slot)| slot.unloaded().is_some_and(|stored| is_concerned(slot, stored)));
        for place in concerned.map(|(place, _)| place).collect::<Vec<_>>() {
            self.slots[place].load();
        }
    }

    /// The hashes of the root ids that several of these records and the unloaded ones have. Two documents that are
    /// still unloaded after an earlier comparison have different ids, so after a save few ids are sorted.
    fn repeated_root_ids(&self, records: &[&Record]) -> FxHashSet<u64> {
        let unloaded = |is_compared: bool| {
            let stored =
                self.slots.iter().filter(move |slot| slot.is_compared == is_compared).filter_map(Slot::unloaded);
            stored.map(|stored| stored.row().root_id).filter(|id| *id != 0)
        };
        let mut new: Vec<u64> =
            records.iter().filter_map(|record| record.root_id_hash()).chain(unloaded(false)).collect();
        new.sort_unstable();
        let is_new = LazyCell::new(|| FxHashSet::from_iter(&new));
        let among_new = new.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
        among_new.chain(unloaded(true).filter(|id| is_new.contains(id))).collect()
    }

    /// For each page with unloaded documents, the sum of their categories.
    fn sums(&self) -> Vec<(*const Page, Arc<Categories>)> {
        let mut pages: FxHashMap<*const Page, (&Page, u64)> = FxHashMap::default();
        let mut unloaded = self.slots.iter().filter_map(Slot::unloaded).peekable();
        while let Some(Stored { page, row }) = unloaded.next() {
            let rows = &mut pages.entry(Arc::as_ptr(page)).or_insert((page, 0)).1;
            *rows |= 1 << row;
            while let Some(next) = unloaded.next_if(|next| Arc::ptr_eq(&next.page, page)) {
                *rows |= 1 << next.row;
            }
        }
        pages.into_iter().map(|(address, (page, rows))| (address, page.categories(rows))).collect()
    }
}
