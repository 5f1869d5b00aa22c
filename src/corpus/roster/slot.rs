//! One document of the roster. There may be a million, so it is small.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::audit::entry::{Entry, Finding};
use crate::audit::{Audited, Dependency, Depth, Record, is_in_force};
use crate::corpus::found::{Found, Route};
use crate::corpus::journal::{Known, Outcome, Stored};
use crate::files::Stamp;
use crate::settings::Policy;

/// Why a file is in the roster.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The user named it, or a folder that holds it.
    Named,
    /// It is elsewhere in the project, and may include a file that was named.
    Includer,
    /// Another file of the roster includes it.
    Included,
}

pub struct Slot {
    /// It holds the paths, which are thus in memory once. The rest of it is of no use unless `has_entry`.
    pub entry: Arc<Entry>,
    pub policy: Arc<Policy>,
    pub route: Route,
    pub(super) origin: Origin,
    /// It was named, or is included by a file that is reported. Others are read only for the sake of those.
    pub is_reported: bool,
    /// `None` if it has not been read, or is [unloaded](Slot::unloaded).
    pub record: Option<Arc<Record>>,
    /// The same record in the journal.
    pub stored: Option<Stored>,
    /// The record's files have not changed, and its policy is the one in force.
    pub fresh: bool,
    /// The entry was made of this record.
    pub(super) has_entry: bool,
    /// Its root id has been compared with those of all the other documents that there were then.
    pub(super) is_compared: bool,
}

/// What the examination of one slot leaves for the next, since many documents rest on the same files.
#[derive(Default)]
pub(super) struct StampCache {
    stamps: FxHashMap<OsString, Stamp>,
    /// The addresses of the last outcome and policy, and whether that outcome holds.
    last: Option<((usize, usize), bool)>,
}

impl StampCache {
    fn are_unchanged(&mut self, used: &[Dependency], policy: &Policy, is_touched: impl Fn(&Path) -> bool) -> bool {
        let mut stamp_of = |file: &Path| {
            let known = self.stamps.get(file.as_os_str()).copied();
            known.unwrap_or_else(|| *self.stamps.entry(file.into()).or_insert(Stamp::of(policy.project.files(), file)))
        };
        used.iter().all(|it| !is_touched(&it.file) || it.stamp == stamp_of(&it.file))
    }

    /// Whether the record of a named document holds, as far as its outcome tells. A mere survey gives no verdict.
    fn holds(&mut self, outcome: &Outcome, policy: &Policy, is_touched: impl Fn(&Path) -> bool) -> bool {
        let pair = (std::ptr::from_ref(outcome).addr(), std::ptr::from_ref(policy).addr());
        let holds = self.last.filter(|(last, _)| *last == pair).map(|(_, holds)| holds).unwrap_or_else(|| {
            outcome.depth != Depth::Survey
                && is_in_force(outcome.policy, outcome.day, policy)
                && self.are_unchanged(&outcome.checked.dependencies, policy, is_touched)
        });
        self.last = Some((pair, holds));
        holds
    }
}

impl Slot {
    /// It is not fresh until it has been examined.
    pub fn new(Found { path, file, policy, route }: Found, origin: Origin, known: Known) -> Self {
        static BLANK: LazyLock<Entry> = LazyLock::new(Entry::default);
        let unloaded = known.1.as_ref().filter(|_| known.0.is_none());
        let has_entry = unloaded.is_some();
        let entry = match unloaded {
            Some(stored) => stored.entry(path, file),
            None => Entry { path, file, ..BLANK.clone() },
        };
        Self { has_entry, ..Self::around(entry.into(), policy, route, origin, known) }.loaded_unless_named()
    }

    /// The slot for a file that has been found again, with the record that this one has.
    pub(super) fn renewed(self, found: Found, origin: Origin) -> Self {
        let Self { entry, record, stored, has_entry, is_compared, .. } = self;
        if entry.path != found.path {
            return Self::new(found, origin, (record, stored));
        }
        let slot = Self::around(entry, found.policy, found.route, origin, (record, stored));
        Self { has_entry, is_compared, ..slot }.loaded_unless_named()
    }

    fn around(entry: Arc<Entry>, policy: Arc<Policy>, route: Route, origin: Origin, (record, stored): Known) -> Self {
        let (is_reported, fresh, has_entry, is_compared) = (origin == Origin::Named, false, false, false);
        Self { entry, policy, route, origin, is_reported, record, stored, fresh, has_entry, is_compared }
    }

    fn loaded_unless_named(mut self) -> Self {
        if self.origin != Origin::Named {
            self.load();
        }
        self
    }

    /// As it is shown.
    pub fn path(&self) -> &str {
        &self.entry.path
    }

    /// [`Found::file`].
    pub fn file(&self) -> &Path {
        &self.entry.file
    }

    /// [`Found::names`].
    pub fn names(&self) -> impl Iterator<Item = &Path> {
        [self.file()].into_iter().chain(self.route.target())
    }

    pub fn found(&self) -> Found {
        let Entry { path, file, .. } = &*self.entry;
        Found { path: path.clone(), file: file.clone(), policy: self.policy.clone(), route: self.route.clone() }
    }

    /// Its record, if that is only on disk. Such a document was named, and [stands alone](Record::stands_alone).
    pub fn unloaded(&self) -> Option<&Stored> {
        self.stored.as_ref().filter(|_| self.record.is_none())
    }

    pub fn is_read(&self) -> bool {
        self.record.is_some() || self.stored.is_some()
    }

    /// Whether a snapshot has an entry for it.
    pub fn is_listed(&self) -> bool {
        self.is_reported && self.is_read()
    }

    pub fn known(&self) -> Known {
        (self.record.clone(), self.stored.clone())
    }

    /// Gives it a record that has just been made.
    pub fn set(&mut self, record: Arc<Record>) {
        (self.record, self.stored, self.fresh, self.has_entry) = (Some(record), None, true, false);
    }

    /// Its record has been written, so memory need no longer hold all of it.
    pub fn store(&mut self, stored: Stored) {
        if self.origin == Origin::Named && stored.outcome().stands_alone {
            self.record = None;
        } else if let Some(record) = self.record.as_mut().and_then(Arc::get_mut) {
            record.facts = stored.facts();
        }
        (self.stored, self.has_entry, self.is_compared) = (Some(stored), false, false);
    }

    /// Brings its record into memory. If that is lost, the document must be read again.
    pub fn load(&mut self) {
        match self.unloaded().map(Stored::load) {
            Some(None) => self.forget(),
            Some(record) => self.record = record,
            None => {}
        }
    }

    pub(super) fn forget(&mut self) {
        (self.record, self.stored, self.fresh, self.has_entry) = (None, None, false, false);
        Arc::make_mut(&mut self.entry).facts = Default::default();
    }

    /// Asks the record in memory, or else the one on disk.
    fn ask<'a, T>(&'a self, of_record: fn(&'a Record) -> T, of_stored: fn(&'a Stored) -> T) -> Option<T> {
        self.record.as_deref().map(of_record).or_else(|| self.stored.as_ref().map(of_stored))
    }

    /// Its key in the index, if it has text and usage.
    pub fn key(&self) -> Option<u64> {
        let key =
            self.ask(|it| it.is_tei().then_some(it.key), |it| it.outcome().facts.is_tei().then_some(it.row().key));
        key.flatten().filter(|_| self.is_reported)
    }

    /// Whether its verdict rests on the date.
    pub fn is_dated(&self) -> bool {
        self.ask(|record| record.day, |stored| stored.outcome().day).flatten().is_some()
    }

    /// The other files that its record rests on.
    pub fn dependencies(&self) -> &[Dependency] {
        self.ask(|it| &*it.dependencies, |it| &*it.outcome().checked.dependencies).unwrap_or_default()
    }

    /// Whether it is only a fellow member of a file that is reported, so that nothing of it matters but its ids.
    pub fn is_fellow(&self) -> bool {
        self.origin == Origin::Included && !self.is_reported
    }

    /// Whether its record holds, given that only the touched files may have changed. `is_itself_touched` says whether
    /// its own file is one.
    pub(super) fn holds(
        &self,
        is_itself_touched: bool,
        is_touched: impl Fn(&Path) -> bool,
        seen: &mut StampCache,
    ) -> bool {
        let policy = &*self.policy;
        let stamp = || Stamp::of(policy.project.files(), self.file());
        match (&self.record, &self.stored) {
            _ if self.route.obstacle().is_some() => false,
            (Some(record), _) => {
                is_in_force(record.policy, record.day, policy)
                    && (!is_itself_touched || record.stamp == stamp())
                    && seen.are_unchanged(&record.dependencies, policy, is_touched)
            }
            (None, Some(stored)) => {
                seen.holds(stored.outcome(), policy, is_touched) && (!is_itself_touched || stored.has_stamp(stamp()))
            }
            (None, None) => false,
        }
    }

    pub(super) fn audited(&self) -> Option<Audited<'_>> {
        Some(Audited {
            path: self.path(),
            record: self.record.as_ref()?,
            policy: &self.policy,
            is_reported: self.is_reported,
        })
    }

    /// `added` are its findings from other files. An unloaded document has none.
    pub(super) fn make_entry(&mut self, added: &[Finding]) {
        let (path, file) = (self.entry.path.clone(), self.entry.file.clone());
        let entry = match (self.audited(), &self.stored) {
            (Some(audited), _) => audited.entry(path, file, added),
            (None, Some(stored)) => stored.entry(path, file),
            (None, None) => return,
        };
        // To write over the old one keeps the entries in the order of their paths in memory, which speeds every scan.
        *Arc::make_mut(&mut self.entry) = entry;
        self.has_entry = true;
    }
}
