//! All that is known of a corpus between one sync and the next.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::auditors::Auditors;
use super::cache::Cache;
use super::discover::Root;
use super::includers::Includers;
use super::index::Index;
use super::journal::Journal;
use super::roster::{Roster, Slot};
use super::surroundings::Surroundings;
use super::{Observer, Request, Snapshot};
use crate::audit::{Explanations, Membership};
use crate::base::threads::beside;
use crate::settings::Projects;
use crate::xml::Access;

/// The documents under some paths, with their records and their index. [`Corpus::sync`] brings it up to date.
pub struct Corpus {
    pub(super) request: Request,
    pub(super) roots: Vec<Root>,
    /// No sync has begun, so the roots need not be resolved again. There may be thousands.
    pub(super) is_just_opened: bool,
    pub(super) projects: Projects,
    pub(super) explanations: Arc<Explanations>,
    pub(super) roster: Roster,
    pub(super) auditors: Auditors,
    pub(super) membership: Membership,
    pub(super) includers: Includers,
    pub(super) surroundings: Surroundings,
    /// The cache, until the first sync reads it while it walks the folders.
    pub(super) unloaded: Option<Cache>,
    pub(super) journal: Option<Journal>,
    pub(super) index: Index,
    /// The notes that the user has been given, so that none is repeated.
    pub(super) noted: FxHashSet<String>,
    /// How many files the last sync read.
    pub read: usize,
}

impl Corpus {
    /// Resolves the paths of the request, and reads no document yet.
    pub fn open(request: Request) -> anyhow::Result<Self> {
        super::start_workers();
        let roots = Root::all(&*request.files, &request.paths)?;
        Ok(Self {
            projects: Projects::new(request.files.clone(), &request.flags, &request.home)?,
            unloaded: Cache::of(&request, &roots),
            roster: Roster::new(request.files.clone()),
            request,
            roots,
            is_just_opened: true,
            explanations: Arc::default(),
            auditors: Auditors::default(),
            membership: Membership::default(),
            includers: Includers::default(),
            surroundings: Surroundings::default(),
            journal: None,
            index: Index::default(),
            noted: FxHashSet::default(),
            read: 0,
        })
    }

    /// The other files that the verdicts rest on, with repeats.
    pub fn dependencies(&self) -> impl Iterator<Item = &std::path::Path> {
        // Neighbours mostly share one list.
        let mut last = std::ptr::null();
        let lists = self.roster.slots.iter().map(Slot::dependencies);
        lists
            .filter(move |list| std::mem::replace(&mut last, list.as_ptr()) != list.as_ptr())
            .flatten()
            .map(|it| &*it.file)
    }

    /// How the references of each project are resolved, as of the last sync.
    pub fn accesses(&self) -> Vec<Access> {
        self.projects.policies().map(|policy| policy.project.reader.access.clone()).collect()
    }

    /// Housekeeping that no answer has to wait for.
    pub fn tidy(&mut self, observer: &mut dyn Observer) {
        self.index.merge_small();
        let alive = self.roster.slots.iter().filter(|slot| slot.stored.is_some()).count();
        if let Some(journal) = self.journal.as_mut().filter(|journal| journal.is_untidy(alive)) {
            let compacted = journal.compact(self.roster.slots.iter_mut().filter_map(|it| it.stored.as_mut()).collect());
            self.written(compacted, observer);
        }
    }

    pub(super) fn snapshot(&mut self) -> Snapshot {
        let (keys, Self { roster, index, explanations, .. }) = (self.roster.keys(), self);
        let (snapshot, searcher) = beside(|| Snapshot::of(roster, explanations.clone()), || index.searcher(&keys));
        // A record that has turned out to be lost is listed no more, and the later documents have other numbers.
        let searcher = if snapshot.entries.len() == keys.len() { searcher } else { index.searcher(&roster.keys()) };
        Snapshot { searcher, ..snapshot }
    }

    /// A cache that cannot be written costs time at the next run, and nothing else.
    pub(super) fn written(&mut self, outcome: std::io::Result<()>, observer: &mut dyn Observer) {
        if let Err(error) = outcome
            && self.journal.take().is_some()
        {
            let folder = self.request.home.cache.display();
            observer.note(format!("cannot write the index in {folder}: {error}; working in memory"));
        }
    }
}
