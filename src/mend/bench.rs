//! Tries mends on the corpus as it would be, with every check that it is owed, and keeps those that bring no error.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::errors::{Errors, Moves};
use super::sifting::{Proposal, Sifting, consequence};
use super::{Bounds, CHANGED, Change, Left, Plan, digest};
use crate::audit::entry::{Entry, Finding};
use crate::corpus::{Corpus, Snapshot};
use crate::files::Patched;
use crate::xml::FILE_SIZE;

/// How often the changed files are checked in one round, while mends that bring errors are sought among the others.
const TRIALS: usize = 100;

/// By the number of each entry.
pub type Proposals = Vec<(usize, Vec<Proposal>)>;

/// By the file of each entry.
type Siftings = BTreeMap<PathBuf, Sifting>;

pub struct Bench<'a> {
    corpus: &'a Corpus,
    bounds: &'a Bounds,
    /// The corpus of the last trial, most of whose records hold in the next.
    latest: Option<Corpus>,
    /// The corpus with the mends that are kept.
    pub snapshot: Arc<Snapshot>,
    errors: Errors,
    /// By the file of each entry.
    changes: BTreeMap<PathBuf, Change>,
    /// Those of the last round.
    pub left: Vec<Left>,
    pub passed_over: Vec<Left>,
}

impl<'a> Bench<'a> {
    /// `snapshot` is that of the corpus's last sync, and `errors` are those in it.
    pub fn new(corpus: &'a Corpus, snapshot: Arc<Snapshot>, errors: Errors, bounds: &'a Bounds) -> Self {
        let (latest, changes, left, passed_over) = Default::default();
        Self { corpus, bounds, latest, snapshot, errors, changes, left, passed_over }
    }

    /// The errors of an entry of [`Bench::snapshot`] that it did not have before any change.
    pub fn new_errors<'e>(&self, entry: &'e Entry) -> Vec<&'e Finding> {
        let [_, new] = self.errors.parted(entry, Moves::default);
        new
    }

    /// Tries mends, which come by the number of their entry, and tells whether any is kept. A new error that `may_wait`
    /// is left for a later round to mend.
    pub fn round(&mut self, proposals: Proposals, may_wait: &dyn Fn(&Entry, &Finding) -> bool) -> anyhow::Result<bool> {
        let mut siftings = self.siftings(proposals);
        // These sit out until a trial passes, so that an error can be laid at one file's door.
        let mut waiting = FxHashSet::default();
        for _ in 0..TRIALS {
            let mut tried: FxHashSet<PathBuf> =
                siftings.iter().filter(|(_, sifting)| !sifting.is_done()).map(|(file, _)| file.clone()).collect();
            if tried.is_empty() {
                break;
            }
            if tried.is_subset(&waiting) {
                waiting.clear();
            }
            tried.retain(|file| !waiting.contains(file));
            let snapshot = self.trial(&siftings, &tried)?;
            let failures = self.failures(&snapshot, &siftings, &tried, may_wait);
            if failures.is_empty() {
                siftings.iter_mut().filter(|(file, _)| tried.contains(*file)).for_each(|(_, sifting)| sifting.pass());
                waiting.clear();
                self.snapshot = Arc::new(snapshot);
            } else {
                blame(&snapshot, &failures, &tried, &mut siftings, &mut waiting);
            }
        }
        Ok(self.close(siftings))
    }

    /// Keeps all the mends, or fails with the first reason why one cannot be.
    pub fn all_or_nothing(&mut self, proposals: Proposals) -> anyhow::Result<()> {
        let mut siftings = self.siftings(proposals);
        if let Some(left) = self.left.iter().chain(siftings.values().flat_map(|sifting| &sifting.left)).next() {
            bail!("{left}");
        }
        let tried = siftings.keys().cloned().collect();
        let snapshot = self.trial(&siftings, &tried)?;
        if let Some((number, errors)) = self.failures(&snapshot, &siftings, &tried, &|_, _| false).first() {
            bail!("{}", consequence(errors[0], Some(&snapshot.entries[*number].path)));
        }
        siftings.values_mut().for_each(Sifting::pass);
        self.snapshot = Arc::new(snapshot);
        self.close(siftings);
        Ok(())
    }

    /// The entries of a trial that have new errors, by number, with those errors.
    fn failures<'s>(
        &self,
        trial: &'s Snapshot,
        siftings: &Siftings,
        tried: &FxHashSet<PathBuf>,
        may_wait: &dyn Fn(&Entry, &Finding) -> bool,
    ) -> Vec<(usize, Vec<&'s Finding>)> {
        let failures = trial.entries.iter().enumerate().filter_map(|(number, entry)| {
            let moves = || siftings.get(&entry.file).map(|it| it.moves(tried.contains(&entry.file)));
            let [_, mut new] = self.errors.parted(entry, || moves().unwrap_or_default());
            new.retain(|error| !may_wait(entry, error));
            (!new.is_empty()).then_some((number, new))
        });
        failures.collect()
    }

    fn siftings(&mut self, proposals: Proposals) -> Siftings {
        (self.left, self.passed_over) = Default::default();
        let (snapshot, bounds, changes) = (&self.snapshot, self.bounds, &self.changes);
        let sifting = |(number, proposals): (usize, Vec<Proposal>)| {
            let (entry, project) = (&snapshot.entries[number], &snapshot.policy(number)?.project);
            let sifting = bounds.admit(project, &entry.file).map(|file| {
                let metadata = project.files().metadata(&file)?;
                let bytes = project.files().read_known(&file, &metadata, FILE_SIZE)?;
                let (path, patch) = (entry.path.clone(), Arc::default());
                let first = || Change { path, file, patch, count: 0, old: digest(&bytes), metadata };
                let earlier = changes.get(&entry.file).cloned().unwrap_or_else(first);
                std::io::Result::Ok(Sifting::new(earlier, &bytes, proposals))
            });
            Some((entry, sifting))
        };
        let mut siftings = Siftings::new();
        for (entry, sifting) in proposals.into_par_iter().filter_map(sifting).collect::<Vec<_>>() {
            match sifting {
                Some(Ok(sifting)) => drop(siftings.insert(entry.file.clone(), sifting)),
                Some(Err(_)) => self.left.push(Left::new(&entry.path, None, CHANGED)),
                None => self.passed_over.push(Left::new(&entry.path, None, "it is outside the paths that were named")),
            }
        }
        siftings
    }

    /// Checks the corpus with the mends that are kept, and with the next batch of each file that is `tried`.
    fn trial(&mut self, siftings: &Siftings, tried: &FxHashSet<PathBuf>) -> anyhow::Result<Snapshot> {
        let mut changes: Vec<Change> = siftings.par_iter().map(|(file, it)| it.change(tried.contains(file))).collect();
        changes.extend(self.changes.iter().filter(|(file, _)| !siftings.contains_key(*file)).map(|(_, it)| it.clone()));
        changes.retain(|change| !change.patch.0.is_empty());
        let patches = changes.iter().map(|change| (&*change.file, change.metadata, change.patch.clone()));
        let files = Arc::new(Patched::new(self.corpus.files().clone(), patches));
        let (corpus, snapshot) = self.latest.as_ref().unwrap_or(self.corpus).as_if(files)?;
        self.latest = Some(corpus);
        Ok(snapshot)
    }

    fn close(&mut self, mut siftings: Siftings) -> bool {
        self.errors.follow(&self.snapshot, |file| siftings.get(file).map(|it| it.moves(false)).unwrap_or_default());
        for (file, sifting) in &mut siftings {
            sifting.give_up();
            self.left.append(&mut sifting.left);
            self.changes.extend(sifting.has_kept_any().then(|| (file.clone(), sifting.change(false))));
        }
        siftings.values().any(Sifting::has_kept_any)
    }

    pub fn into_plan(self) -> Plan {
        let Self { changes, mut left, mut passed_over, .. } = self;
        let mut changes: Vec<Change> = changes.into_values().filter(|change| !change.patch.0.is_empty()).collect();
        changes.sort_by(|first, second| first.path.cmp(&second.path));
        left.sort();
        passed_over.sort();
        Plan { changes, left, passed_over, is_whole: false }
    }
}

/// Fails the batch of a file where only that can have brought an error. Where several can, it has some of them wait.
fn blame(
    snapshot: &Snapshot,
    failures: &[(usize, Vec<&Finding>)],
    tried: &FxHashSet<PathBuf>,
    siftings: &mut Siftings,
    waiting: &mut FxHashSet<PathBuf>,
) {
    let mut everyone: Vec<&Path> = tried.iter().map(PathBuf::as_path).collect();
    everyone.sort_unstable();
    let (mut failed, mut staying, mut has_stranger) = (FxHashSet::default(), FxHashSet::default(), false);
    for (number, errors) in failures {
        let entry = &snapshot.entries[*number];
        let parts = snapshot.parts_of(*number).map(|part| &snapshot.entries[part].file);
        let related = [&entry.file].into_iter().chain(parts).chain(&entry.member_of);
        let related: Vec<&Path> = related.filter(|file| tried.contains(*file)).map(PathBuf::as_path).collect();
        // An error of which the cause may be anywhere is looked into only when no other is left.
        let suspects = match related.is_empty() {
            false => &related,
            true if has_stranger || !failed.is_empty() || !staying.is_empty() => continue,
            true => &everyone,
        };
        has_stranger |= related.is_empty();
        if let [only] = suspects[..] {
            let sifting = siftings.get_mut(only).filter(|_| failed.insert(only));
            sifting.into_iter().for_each(|it| it.fail(errors, (only != entry.file).then_some(&entry.path)));
        } else if !suspects.iter().any(|file| waiting.contains(*file)) {
            let (first, others) = suspects.split_at(if suspects[0] == entry.file { 1 } else { suspects.len() / 2 });
            staying.extend(first.iter().copied());
            waiting.extend(others.iter().filter(|file| !staying.contains(*file)).map(PathBuf::from));
        }
    }
}
