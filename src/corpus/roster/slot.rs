//! One document of the roster. There may be a million, so it is small.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::audit::entry::{Entry, Finding};
use crate::audit::{Audited, Dependency, Depth, Record, is_in_force};
use crate::corpus::discover::Found;
use crate::corpus::journal::{Known, Outcome, Stored};
use crate::files::Stamp;
use crate::settings::Policy;

/// Why a file is in the roster.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The user named it, or a folder that holds it.
    Named,
    /// It is elsewhere in the project, and may include a file that was named.
    Includer,
    /// Another file of the roster includes it.
    Included,
}

pub struct Slot {
    pub found: Found,
    pub(super) origin: Origin,
    /// It was named, or is included by a file that is reported. Others are read only for the sake of those.
    pub is_reported: bool,
    /// `None` if it has not been read, or is [unloaded](Slot::unloaded).
    pub record: Option<Arc<Record>>,
    /// The same record in the journal.
    pub stored: Option<Stored>,
    /// The record's files have not changed, and its policy is the one in force.
    pub fresh: bool,
    /// The entry in `found` was made of this record.
    pub(super) has_entry: bool,
}

/// What the examination of one slot leaves for the next, since many documents rest on the same files.
#[derive(Default)]
pub(super) struct Examined {
    stamps: FxHashMap<OsString, Stamp>,
    /// The addresses of the last outcome and policy, and whether that outcome holds.
    last: Option<((usize, usize), bool)>,
}

impl Examined {
    fn are_unchanged(&mut self, used: &[Dependency], policy: &Policy, is_touched: impl Fn(&Path) -> bool) -> bool {
        let mut stamp_of = |file: &Path| {
            let known = self.stamps.get(file.as_os_str()).copied();
            known.unwrap_or_else(|| *self.stamps.entry(file.into()).or_insert(Stamp::of(policy.project.files(), file)))
        };
        used.iter().all(|it| !is_touched(&it.file) || it.stamp == stamp_of(&it.file))
    }

    fn holds(&mut self, outcome: &Outcome, policy: &Policy, is_touched: impl Fn(&Path) -> bool) -> bool {
        let pair = (std::ptr::from_ref(outcome).addr(), std::ptr::from_ref(policy).addr());
        let holds = self.last.filter(|(last, _)| *last == pair).map(|(_, holds)| holds).unwrap_or_else(|| {
            is_in_force(outcome.policy, outcome.day, policy)
                && self.are_unchanged(&outcome.checked.dependencies, policy, is_touched)
        });
        self.last = Some((pair, holds));
        holds
    }
}

impl Slot {
    /// It is not fresh until it has been examined.
    pub(super) fn new(found: Found, origin: Origin, (record, stored): Known) -> Self {
        let is_reported = origin == Origin::Named;
        let mut slot = Self { found, origin, is_reported, record, stored, fresh: false, has_entry: false };
        if origin != Origin::Named {
            slot.load();
        }
        slot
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
        (self.stored, self.has_entry) = (Some(stored), false);
    }

    /// Brings its record into memory. If that is lost, the document must be read again.
    pub(super) fn load(&mut self) {
        match self.unloaded().map(Stored::load) {
            Some(None) => self.forget(),
            Some(record) => self.record = record,
            None => {}
        }
    }

    pub(super) fn forget(&mut self) {
        (self.record, self.stored, self.fresh, self.has_entry) = (None, None, false, false);
        Arc::make_mut(&mut self.found.entry).facts = Default::default();
    }

    fn told<'a, T>(&'a self, of_record: fn(&'a Record) -> T, of_stored: fn(&'a Stored) -> T) -> Option<T> {
        self.record.as_deref().map(of_record).or_else(|| self.stored.as_ref().map(of_stored))
    }

    /// Its key in the index, if it has text and usage.
    pub fn key(&self) -> Option<u64> {
        let key =
            self.told(|it| it.is_tei().then_some(it.key), |it| it.outcome().facts.is_tei().then_some(it.row().key));
        key.flatten().filter(|_| self.is_reported)
    }

    pub fn depth(&self) -> Option<Depth> {
        self.told(|record| record.depth, |stored| stored.outcome().depth)
    }

    /// Whether its verdict rests on the date.
    pub fn is_dated(&self) -> bool {
        self.told(|record| record.day, |stored| stored.outcome().day).flatten().is_some()
    }

    pub fn dependencies(&self) -> &[Dependency] {
        self.told(|it| &*it.dependencies, |it| &*it.outcome().checked.dependencies).unwrap_or_default()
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
        seen: &mut Examined,
    ) -> bool {
        let policy = &*self.found.policy;
        let stamp = || Stamp::of(policy.project.files(), self.found.file());
        match (&self.record, &self.stored) {
            _ if self.found.obstacle().is_some() => false,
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
            path: self.found.path(),
            record: self.record.as_ref()?,
            policy: &self.found.policy,
            is_reported: self.is_reported,
        })
    }

    /// `added` are its findings from other files. An unloaded document has none.
    pub(super) fn make_entry(&mut self, added: &[Finding]) {
        if let Some(entry) = self.audited().map(|audited| audited.entry(added)) {
            self.found.entry = entry.into();
        } else if let Some(stored) = &self.stored {
            let (outcome, entry) = (stored.outcome(), Arc::make_mut(&mut self.found.entry));
            *entry = Entry {
                path: std::mem::take(&mut entry.path),
                file: std::mem::take(&mut entry.file),
                status: outcome.status,
                facts: stored.facts(),
                ledger: outcome.checked.ledger.clone(),
                findings: outcome.checked.findings.clone(),
                echoes: outcome.checked.echoes.clone(),
                member_of: None,
            };
        }
        self.has_entry = true;
    }
}
