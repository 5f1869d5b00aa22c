//! The corpus at one moment. It never changes, so any thread may ask it anything.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::roster::Roster;
use crate::audit::entry::Entry;
use crate::audit::{Explanations, Record};
use crate::base::memo::Memo;
use crate::corpus::index::Searcher;
use crate::corpus::query::{Collection, CollectionCache};
use crate::corpus::tally::{Directory, NameRow};
use crate::settings::Policy;
use crate::xml::{Document, Reader};

#[derive(Default)]
pub struct Snapshot {
    /// In the order of their paths. An entry that has not changed is the same allocation in the next snapshot.
    pub entries: Vec<Arc<Entry>>,
    /// Numbers documents as `entries` does.
    pub searcher: Searcher,
    /// Every rule but those of Schematron schemas, sorted by id.
    pub explanations: Arc<Explanations>,
    /// Each with the number of the first of a run of entries that have it.
    pub(super) policies: Vec<(usize, Arc<Policy>)>,
    /// The numbers of the entries that others include as a part of themselves.
    pub(super) parts: FxHashMap<PathBuf, usize>,
    /// The records of the entries that include others.
    pub(super) includers: FxHashMap<usize, Arc<Record>>,
    pub(super) cache: CollectionCache,
}

impl Snapshot {
    /// The documents of a roster, with no index.
    pub(super) fn of(roster: &mut Roster, explanations: Arc<Explanations>) -> Self {
        let mut snapshot = Self { entries: roster.entries(), explanations, ..Self::default() };
        for (number, slot) in roster.listed().enumerate() {
            if snapshot.policies.last().is_none_or(|(_, policy)| !Arc::ptr_eq(policy, &slot.policy)) {
                snapshot.policies.push((number, slot.policy.clone()));
            }
            let Some(record) = &slot.record else { continue };
            // Nothing of a malformed file is included, and yet it must be reported with what tries to.
            if record.context.is_part() || record.is_malformed() {
                snapshot.parts.insert(slot.file().into(), number);
            }
            if !record.includes.is_empty() {
                snapshot.includers.insert(number, record.clone());
            }
        }
        snapshot
    }

    /// The documents as a query takes them.
    pub fn collection(&self) -> Collection<'_> {
        Collection { entries: &self.entries, searcher: &self.searcher, rules: &self.explanations, cache: &self.cache }
    }

    /// Whom and what the documents mention.
    pub fn directory(&self) -> &Directory {
        self.collection().directory()
    }

    /// The names of the marked documents, the commonest first.
    pub fn names(&self, marks: &[bool]) -> Vec<NameRow> {
        self.directory().rows(marks)
    }

    pub fn all(&self) -> Vec<&Entry> {
        self.entries.iter().map(|entry| &**entry).collect()
    }

    /// The number of the entry with this path, as shown.
    pub fn find(&self, path: &str) -> Option<usize> {
        self.entries.binary_search_by(|entry| entry.path.as_str().cmp(path)).ok()
    }

    pub fn find_file(&self, file: &Path) -> Option<usize> {
        self.entries.iter().position(|entry| entry.file.as_os_str() == file.as_os_str())
    }

    /// The entries that this one includes as parts of itself, where their findings are told.
    pub fn parts_of(&self, number: usize) -> impl Iterator<Item = usize> {
        let includes = self.includers.get(&number).into_iter().flat_map(|record| &record.includes);
        includes.filter_map(|include| self.parts.get(&include.file).copied())
    }

    /// What was demanded of an entry; `policy.project.reader` reads it as the audit did.
    pub fn policy(&self, number: usize) -> Option<&Arc<Policy>> {
        let run = self.policies.partition_point(|(first, _)| *first <= number).checked_sub(1)?;
        (number < self.entries.len()).then(|| &self.policies[run].1)
    }

    /// Fails if the selection has left nothing to check. `typed` is what was selected on the command line.
    pub fn require_some_check(&self, typed: &[String]) -> anyhow::Result<()> {
        let documents = self.entries.iter().enumerate();
        let documents = documents.filter_map(|(number, entry)| Some((&**entry, &self.policy(number)?.selection)));
        crate::audit::require_some_check(documents, typed)
    }

    /// Parses an entry's file again, as it is now.
    pub fn read(&self, number: usize) -> Option<Document> {
        self.policy(number)?.project.reader.read(&self.entries.get(number)?.file).document.ok()
    }

    /// Parses the documents with these numbers on every core, and hands over what `work` makes of each, in order.
    /// A file that gives no tree is passed over. An error of `receive` ends it.
    pub fn read_each<T: Send>(
        &self,
        numbers: &[usize],
        work: impl Fn(usize, &Document) -> T + Sync,
        mut receive: impl FnMut(usize, T) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let readers: Memo<usize, Reader> = Memo::default();
        let read = |number: usize| {
            let project = &self.policy(number)?.project;
            let reader = readers.get(Arc::as_ptr(project).addr(), || project.reader.sharing(Arc::default()));
            reader.read(&self.entries.get(number)?.file).document.ok()
        };
        for chunk in numbers.chunks(16 * rayon::current_num_threads()) {
            let done = |&number: &usize| Some((number, work(number, &read(number)?)));
            let results: Vec<(usize, T)> = chunk.par_iter().with_max_len(1).filter_map(done).collect();
            results.into_iter().try_for_each(|(number, result)| receive(number, result))?;
        }
        Ok(())
    }

    /// The entries that are not the same in both: as they were in `earlier`, and as they are.
    pub fn differing<'a>(&'a self, earlier: &'a Self) -> (Vec<&'a Entry>, Vec<&'a Entry>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let mut old = earlier.entries.iter().peekable();
        for entry in &self.entries {
            if old.next_if(|old| Arc::ptr_eq(old, entry)).is_some() {
                continue;
            }
            while let Some(gone) = old.next_if(|old| *old.path < *entry.path) {
                before.push(&**gone);
            }
            match old.next_if(|old| old.path == entry.path) {
                Some(old) if Arc::ptr_eq(old, entry) => {}
                old => {
                    before.extend(old.map(|old| &**old));
                    after.push(&**entry);
                }
            }
        }
        before.extend(old.map(|gone| &**gone));
        (before, after)
    }
}
