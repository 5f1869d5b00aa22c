//! Brings records and index up to date with the files, reading only what has changed.

use std::ffi::OsString;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::auditors::Auditors;
use super::cache::Cache;
use super::discover::{Discovery, Found, Root, recalled};
use super::includers::Includers;
use super::journal::{Journal, Spare};
use super::roster::{Roster, Slot};
use super::surroundings::Surroundings;
use super::{Need, Observer, Request, Snapshot, pass};
use crate::audit::{self, Membership};
use crate::base::rule::Explanation;
use crate::corpus::index::Index;
use crate::settings::Projects;
use crate::xml::Access;

/// From this many documents on, to see whether they have changed takes longer than anyone likes to wait for a list.
const WORTH_RECALLING: usize = if cfg!(test) { 3 } else { 20_000 };

/// What is read from the cache, and whether it can be written to.
type Loaded = (std::io::Result<()>, (Journal, Spare), Index);

pub struct Corpus {
    pub(super) request: Request,
    pub(super) roots: Vec<Root>,
    pub(super) projects: Projects,
    pub(super) explanations: Arc<[Explanation]>,
    pub(super) roster: Roster,
    pub(super) auditors: Auditors,
    pub(super) membership: Membership,
    pub(super) includers: Includers,
    pub(super) surroundings: Surroundings,
    /// Until the first sync, which reads it while it walks the folders.
    unloaded: Option<Cache>,
    pub(super) journal: Option<Journal>,
    pub(super) index: Index,
    noted: FxHashSet<String>,
    /// How many files the last sync read.
    pub read: usize,
}

impl Corpus {
    /// Reads nothing yet.
    pub fn open(request: Request) -> anyhow::Result<Self> {
        super::start_workers();
        let roots = Root::all(&*request.files, &request.paths)?;
        Ok(Self {
            projects: Projects::new(request.files.clone(), &request.flags, &request.home)?,
            unloaded: Cache::of(&request, &roots),
            roster: Roster::new(request.files.clone()),
            request,
            roots,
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

    /// Looks at everything: settings, folders and the stamp of each file.
    pub fn sync(&mut self, observer: &mut dyn Observer) -> anyhow::Result<Snapshot> {
        self.sync_some(|all| all, observer)
    }

    /// The same, as if the paths held only those of their files that `choose` keeps.
    pub(super) fn sync_some(
        &mut self,
        choose: impl FnOnce(Vec<Found>) -> Vec<Found> + Send,
        observer: &mut dyn Observer,
    ) -> anyhow::Result<Snapshot> {
        self.roots = Root::all(&*self.request.files, &self.request.paths)?;
        if let Some(cache) = self.unloaded.take_if(|_| observer.wants_so_far() && self.roster.report.is_none()) {
            self.adopt(load(cache, &self.roots, self.request.need), observer);
            self.recall(observer)?;
        }
        let Request { files, flags, home, need, .. } = &self.request;
        self.projects = Projects::new(files.clone(), flags, home)?;
        let own = [home.cache.as_path(), home.store.as_path()];
        let (notes, mut surroundings) = (Vec::new(), Surroundings::default());
        self.roots.iter().filter_map(Root::linked_path).for_each(|path| surroundings.note_links(&**files, path));
        let mut discovery =
            Discovery { projects: &mut self.projects, no_ignore: flags.no_ignore, own, notes, surroundings };
        let cache = self.unloaded.take();
        let discover = || {
            let named = choose(discovery.run(&self.roots)?);
            let includers = discovery.includers(&self.roots, &named, &mut self.includers)?;
            anyhow::Ok((named, includers))
        };
        let (found, loaded) = rayon::join(discover, || cache.map(|cache| load(cache, &self.roots, *need)));
        self.surroundings = discovery.surroundings;
        discovery.notes.into_iter().for_each(|note| self.note(note, observer));
        loaded.into_iter().for_each(|loaded| self.adopt(loaded, observer));
        let (named, includers) = found?;
        self.explanations = audit::explanations(self.projects.policies()).into();
        audit::check_selectors(self.projects.policies().flat_map(|policy| policy.selectors()), &self.explanations)?;
        let projects: FxHashMap<_, _> =
            self.projects.policies().map(|it| (Arc::as_ptr(&it.project), &it.project)).collect();
        projects.values().for_each(|project| self.surroundings.note_registers(project));
        self.auditors.retire(self.projects.policies());
        self.roster.replace(named, includers);
        self.roster.examine(None);
        pass::run(self, observer)
    }

    fn adopt(&mut self, (prepared, (journal, spare), index): Loaded, observer: &mut dyn Observer) {
        (self.journal, self.roster.spare, self.index) = (Some(journal), spare, index);
        self.written(prepared, observer);
    }

    /// Shows a large corpus as the last run left it, before any of its files has been looked at.
    fn recall(&mut self, observer: &mut dyn Observer) -> anyhow::Result<()> {
        if self.roster.spare.len() >= WORTH_RECALLING {
            let found = recalled(&mut self.projects, &self.roots, self.roster.spare.files())?;
            self.roster.replace(found, Vec::new());
            observer.so_far(self.snapshot());
        }
        Ok(())
    }

    /// Looks only at these files, none of which has joined or left the corpus. `None` if nothing has changed.
    pub(super) fn sync_files(
        &mut self,
        files: &FxHashSet<OsString>,
        observer: &mut dyn Observer,
    ) -> anyhow::Result<Option<Snapshot>> {
        self.roster.examine(Some(files));
        if self.auditors.remember_any(files) || self.dependencies().any(|file| files.contains(file.as_os_str())) {
            self.auditors.retire(self.projects.policies());
        }
        // An editor's last pass may have been interrupted.
        let is_settled = observer.open_files().is_none() && self.roster.slots.iter().all(|slot| slot.fresh);
        if is_settled { Ok(None) } else { pass::run(self, observer).map(Some) }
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
        let entries = self.roster.entries();
        let searcher = self.index.searcher(&self.roster.keys());
        let mut snapshot =
            Snapshot { entries, searcher, explanations: self.explanations.clone(), ..Snapshot::default() };
        for (number, Slot { found, record, .. }) in self.roster.listed().enumerate() {
            if snapshot.policies.last().is_none_or(|(_, policy)| !Arc::ptr_eq(policy, &found.policy)) {
                snapshot.policies.push((number, found.policy.clone()));
            }
            let Some(record) = record else { continue };
            // Nothing of a malformed file is included, and yet it must be reported with what tries to.
            if record.context.is_part() || record.is_malformed() {
                snapshot.parts.insert(found.file().into(), number);
            }
            if !record.includes.is_empty() {
                snapshot.includers.insert(number, record.clone());
            }
        }
        snapshot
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

    fn note(&mut self, note: String, observer: &mut dyn Observer) {
        if self.noted.insert(note.clone()) {
            observer.note(note);
        }
    }
}

fn load(cache: Cache, roots: &[Root], need: Need) -> Loaded {
    let prepared = cache.prepare(roots);
    let open = || if need == Need::Index { Index::open(cache.shards) } else { Index::default() };
    let (journal, index) = rayon::join(|| Journal::load(cache.records), open);
    (prepared, journal, index)
}
