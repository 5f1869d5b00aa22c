//! Brings records and index up to date with the files, reading only what has changed.

use std::ffi::OsString;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Cache;
use super::discover::{Discovery, Root, recalled};
use super::found::Found;
use super::index::Index;
use super::journal::{Journal, Unclaimed};
use super::surroundings::Surroundings;
use super::{Corpus, Need, Observer, Request, Snapshot, pass};
use crate::audit;
use crate::settings::Projects;

/// From this many documents on, to see whether they have changed takes longer than anyone likes to wait for a list.
const WORTH_RECALLING: usize = if cfg!(test) { 3 } else { 20_000 };

/// What is read from the cache.
struct Loaded {
    /// Whether the cache can be written to.
    prepared: std::io::Result<()>,
    journal: Journal,
    unclaimed: Unclaimed,
    index: Index,
}

impl Corpus {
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
        if !std::mem::take(&mut self.is_just_opened) {
            self.roots = Root::all(&*self.request.files, &self.request.paths)?;
        }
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
        let load_and_verify = || {
            let mut loaded = cache.map(|cache| load(cache, &self.roots, *need));
            let is_sound =
                loaded.as_mut().map(|it| &mut it.journal).or(self.journal.as_mut()).is_none_or(Journal::verify);
            (loaded, is_sound)
        };
        let (found, (loaded, is_sound)) = rayon::join(discover, load_and_verify);
        self.surroundings = discovery.surroundings;
        discovery.notes.into_iter().for_each(|note| self.note(note, observer));
        loaded.into_iter().for_each(|loaded| self.adopt(loaded, observer));
        if !is_sound {
            self.roster.forget_lost();
        }
        let (named, includers) = found?;
        self.explanations = audit::Explanations::of(self.projects.policies()).into();
        audit::check_selectors(self.projects.policies().flat_map(|policy| policy.selectors()), &self.explanations)?;
        let projects: FxHashMap<_, _> =
            self.projects.policies().map(|it| (Arc::as_ptr(&it.project), &it.project)).collect();
        projects.values().for_each(|project| self.surroundings.note_registers(project));
        self.auditors.retire(self.projects.policies());
        self.roster.replace(named, includers);
        self.roster.examine(None);
        pass::run(self, observer)
    }

    fn adopt(&mut self, Loaded { prepared, journal, unclaimed, index }: Loaded, observer: &mut dyn Observer) {
        (self.journal, self.roster.unclaimed, self.index) = (Some(journal), unclaimed, index);
        self.written(prepared, observer);
    }

    /// Shows a large corpus as the last run left it, before any of its files has been looked at.
    fn recall(&mut self, observer: &mut dyn Observer) -> anyhow::Result<()> {
        if self.roster.unclaimed.len() >= WORTH_RECALLING {
            let found = recalled(&mut self.projects, &self.roots, &self.roster.unclaimed)?;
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
        let is_dependency = || self.dependencies().any(|file| files.contains(file.as_os_str()));
        if !self.auditors.is_empty() && (self.auditors.remember_any(files) || is_dependency()) {
            self.auditors.retire(self.projects.policies());
        }
        // An editor's last pass may have been interrupted.
        let is_settled = observer.open_files().is_none() && self.roster.slots.active().all(|(_, slot)| slot.fresh);
        if is_settled { Ok(None) } else { pass::run(self, observer).map(Some) }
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
    let ((journal, unclaimed), index) = rayon::join(|| Journal::load(cache.records), open);
    Loaded { prepared, journal, unclaimed, index }
}
