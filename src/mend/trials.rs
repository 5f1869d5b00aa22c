//! Checks the corpus as it would be with some mends made, and keeps those that bring no new error.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::file_trial::{FileTrial, Proposal, consequence};
use super::known_errors::{KnownErrors, PositionMap};
use super::{Bounds, CHANGED, Change, Plan, Unchanged, digest};
use crate::audit::entry::{Entry, Finding};
use crate::corpus::{Corpus, Snapshot};
use crate::files::Patched;
use crate::xml::FILE_SIZE;

/// The most trials in one round, which bounds the search for the mends that bring errors.
const TRIALS: usize = 100;

/// The mends to try, each list with the index of its entry.
pub type Proposals = Vec<(usize, Vec<Proposal>)>;

/// By the file of each entry.
type FileTrials = BTreeMap<PathBuf, FileTrial>;

/// The mends that have passed so far, and the corpus as they leave it. Nothing is written.
pub struct Trials<'a> {
    corpus: &'a Corpus,
    bounds: &'a Bounds,
    /// The corpus of the last trial, most of whose records hold in the next.
    latest: Option<Corpus>,
    /// The corpus with the mends that are kept.
    pub snapshot: Arc<Snapshot>,
    errors: KnownErrors,
    /// By the file of each entry.
    changes: BTreeMap<PathBuf, Change>,
    /// The mends that the last round refused.
    pub left: Vec<Unchanged>,
    /// The files that the last round left alone because they are out of bounds.
    pub passed_over: Vec<Unchanged>,
}

impl<'a> Trials<'a> {
    /// `snapshot` is that of the corpus's last sync, and `errors` are those in it.
    pub fn new(corpus: &'a Corpus, snapshot: Arc<Snapshot>, errors: KnownErrors, bounds: &'a Bounds) -> Self {
        let (latest, changes, left, passed_over) = Default::default();
        Self { corpus, bounds, latest, snapshot, errors, changes, left, passed_over }
    }

    /// The errors of an entry of [`Trials::snapshot`] that it did not have before any change.
    pub fn new_errors<'e>(&self, entry: &'e Entry) -> Vec<&'e Finding> {
        let [_, new] = self.errors.old_and_new(entry, PositionMap::default);
        new
    }

    /// Tries some mends, and tells whether any is kept. A new error for which `may_wait` holds is tolerated, so that a
    /// later round can mend it.
    pub fn round(&mut self, proposals: Proposals, may_wait: &dyn Fn(&Entry, &Finding) -> bool) -> anyhow::Result<bool> {
        let mut file_trials = self.file_trials(proposals);
        // These files are left out until a trial passes, so that an error can be traced to one file.
        let mut waiting = FxHashSet::default();
        for _ in 0..TRIALS {
            let mut tried: FxHashSet<PathBuf> = file_trials
                .iter()
                .filter(|(_, file_trial)| !file_trial.is_done())
                .map(|(file, _)| file.clone())
                .collect();
            if tried.is_empty() {
                break;
            }
            if tried.is_subset(&waiting) {
                waiting.clear();
            }
            tried.retain(|file| !waiting.contains(file));
            let snapshot = self.trial(&file_trials, &tried)?;
            let failures = self.failures(&snapshot, &file_trials, &tried, may_wait);
            if failures.is_empty() {
                file_trials
                    .iter_mut()
                    .filter(|(file, _)| tried.contains(*file))
                    .for_each(|(_, file_trial)| file_trial.pass());
                waiting.clear();
                self.snapshot = Arc::new(snapshot);
            } else {
                blame(&snapshot, &failures, &tried, &mut file_trials, &mut waiting);
            }
        }
        Ok(self.close(file_trials))
    }

    /// Keeps all the mends, or fails with the first reason why one cannot be.
    pub fn all_or_nothing(&mut self, proposals: Proposals) -> anyhow::Result<()> {
        let mut file_trials = self.file_trials(proposals);
        if let Some(left) = self.left.iter().chain(file_trials.values().flat_map(|file_trial| &file_trial.left)).next()
        {
            bail!("{left}");
        }
        let tried = file_trials.keys().cloned().collect();
        let snapshot = self.trial(&file_trials, &tried)?;
        if let Some((number, errors)) = self.failures(&snapshot, &file_trials, &tried, &|_, _| false).first() {
            bail!("{}", consequence(errors[0], Some(&snapshot.entries[*number].path)));
        }
        file_trials.values_mut().for_each(FileTrial::pass);
        self.snapshot = Arc::new(snapshot);
        self.close(file_trials);
        Ok(())
    }

    /// The entries of a trial that have new errors, by number, with those errors.
    fn failures<'s>(
        &self,
        trial: &'s Snapshot,
        file_trials: &FileTrials,
        tried: &FxHashSet<PathBuf>,
        may_wait: &dyn Fn(&Entry, &Finding) -> bool,
    ) -> Vec<(usize, Vec<&'s Finding>)> {
        let failures = trial.entries.iter().enumerate().filter_map(|(number, entry)| {
            let moves = || file_trials.get(&*entry.file).map(|it| it.moves(tried.contains(&*entry.file)));
            let [_, mut new] = self.errors.old_and_new(entry, || moves().unwrap_or_default());
            new.retain(|error| !may_wait(entry, error));
            (!new.is_empty()).then_some((number, new))
        });
        failures.collect()
    }

    fn file_trials(&mut self, proposals: Proposals) -> FileTrials {
        (self.left, self.passed_over) = Default::default();
        let (snapshot, bounds, changes) = (&self.snapshot, self.bounds, &self.changes);
        let file_trial = |(number, proposals): (usize, Vec<Proposal>)| {
            let (entry, project) = (&snapshot.entries[number], &snapshot.policy(number)?.project);
            let file_trial = bounds.admit(project, &entry.file).map(|file| {
                let metadata = project.files().metadata(&file)?;
                let bytes = project.files().read_known(&file, &metadata, FILE_SIZE)?;
                let (path, patch) = (entry.path.to_string(), Arc::default());
                let first = || Change { path, file, patch, count: 0, old: digest(&bytes), metadata };
                let earlier = changes.get(&*entry.file).cloned().unwrap_or_else(first);
                std::io::Result::Ok(FileTrial::new(earlier, &bytes, proposals))
            });
            Some((entry, file_trial))
        };
        let mut file_trials = FileTrials::new();
        for (entry, file_trial) in proposals.into_par_iter().filter_map(file_trial).collect::<Vec<_>>() {
            match file_trial {
                Some(Ok(file_trial)) => drop(file_trials.insert(entry.file.to_path_buf(), file_trial)),
                Some(Err(_)) => self.left.push(Unchanged::new(&entry.path, None, CHANGED)),
                None => {
                    self.passed_over.push(Unchanged::new(&entry.path, None, "it is outside the paths that were named"))
                }
            }
        }
        file_trials
    }

    /// Checks the corpus with the mends that are kept, and with the next batch of each file that is `tried`.
    fn trial(&mut self, file_trials: &FileTrials, tried: &FxHashSet<PathBuf>) -> anyhow::Result<Snapshot> {
        let mut changes: Vec<Change> =
            file_trials.par_iter().map(|(file, it)| it.change(tried.contains(file))).collect();
        changes
            .extend(self.changes.iter().filter(|(file, _)| !file_trials.contains_key(*file)).map(|(_, it)| it.clone()));
        changes.retain(|change| !change.patch.0.is_empty());
        let patches = changes.iter().map(|change| (&*change.file, change.metadata, change.patch.clone()));
        let files = Arc::new(Patched::new(self.corpus.files().clone(), patches));
        let (corpus, snapshot) = self.latest.as_ref().unwrap_or(self.corpus).as_if(files)?;
        self.latest = Some(corpus);
        Ok(snapshot)
    }

    /// Ends a round, and tells whether it kept any mend.
    fn close(&mut self, mut file_trials: FileTrials) -> bool {
        self.errors.follow(&self.snapshot, |file| file_trials.get(file).map(|it| it.moves(false)).unwrap_or_default());
        for (file, file_trial) in &mut file_trials {
            file_trial.give_up();
            self.left.append(&mut file_trial.left);
            self.changes.extend(file_trial.has_kept_any().then(|| (file.clone(), file_trial.change(false))));
        }
        file_trials.values().any(FileTrial::has_kept_any)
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

/// Traces each new error to the files that were tried. If only one can have caused it, that file's batch fails. If
/// several can, some of them are made to wait, so that the next trial tells them apart.
fn blame(
    snapshot: &Snapshot,
    failures: &[(usize, Vec<&Finding>)],
    tried: &FxHashSet<PathBuf>,
    file_trials: &mut FileTrials,
    waiting: &mut FxHashSet<PathBuf>,
) {
    let mut everyone: Vec<&Path> = tried.iter().map(PathBuf::as_path).collect();
    everyone.sort_unstable();
    let (mut failed, mut staying, mut has_unexplained) = (FxHashSet::default(), FxHashSet::default(), false);
    for (number, errors) in failures {
        let entry = &snapshot.entries[*number];
        let parts = snapshot.parts_of(*number).map(|part| &*snapshot.entries[part].file);
        let related = [&*entry.file].into_iter().chain(parts).chain(entry.member_of.as_deref());
        let related: Vec<&Path> = related.filter(|file| tried.contains(*file)).collect();
        // An error of which the cause may be anywhere is looked into only when no other is left.
        let suspects = match related.is_empty() {
            false => &related,
            true if has_unexplained || !failed.is_empty() || !staying.is_empty() => continue,
            true => &everyone,
        };
        has_unexplained |= related.is_empty();
        if let [only] = suspects[..] {
            let file_trial = file_trials.get_mut(only).filter(|_| failed.insert(only));
            file_trial.into_iter().for_each(|it| it.fail(errors, (entry.file != only).then_some(&entry.path)));
        } else if !suspects.iter().any(|file| waiting.contains(*file)) {
            let (first, others) = suspects.split_at(if entry.file == suspects[0] { 1 } else { suspects.len() / 2 });
            staying.extend(first.iter().copied());
            waiting.extend(others.iter().filter(|file| !staying.contains(*file)).map(PathBuf::from));
        }
    }
}
