//! Which verdicts can the changes since a commit have altered?
//!
//! What a verdict rests on today does not tell all: a corpus may have dropped a member, or a deleted file may have
//! held the other of two equal ids. So the corpus is also judged as it was, and the verdicts are compared.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;
use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{History, Point};
use super::{Corpus, Need, Observer, Request, Snapshot};
use crate::audit::Record;
use crate::audit::entry::Entry;
use crate::files::{FileSystem, Revision, links_on};

/// What the changes since a commit mean for a report.
pub struct Changes {
    /// The documents whose verdicts they can have altered.
    pub affected: FxHashSet<PathBuf>,
    /// The files as they were.
    pub before: Arc<dyn FileSystem>,
    /// Why every document counts as affected, if one does.
    pub note: Option<String>,
}

struct Silent;

impl Observer for Silent {}

impl Corpus {
    /// `now` is the result of the last sync. The comparison is with the merge base of `HEAD` and `reference`.
    pub fn changes_since(&self, reference: &str, now: &Snapshot) -> anyhow::Result<Changes> {
        let history = History::at(Point::MergeBase, reference, &self.roots, &self.request.files)
            .map_err(|error| anyhow!("--changed-since: {error:#}"))?;
        let before = Arc::new(history.files);
        let files = || now.entries.iter().map(|entry| &*entry.file);
        let is_document = |file: &&PathBuf| self.projects.policies().any(|policy| policy.project.takes(file));
        let affected = if let Some(file) = self.projects.consulted().iter().find(|file| before.differs_at(file)) {
            Err(format!("{} has changed", self.short(file)))
        } else if let Some(file) = history.hidden_or_shown.iter().find(is_document) {
            Err(format!("a changed .gitignore decides whether {} is read", self.short(file)))
        } else {
            self.judged_otherwise(&before, now)
        };
        let (affected, note) = match affected {
            Ok(mut affected) => {
                affected.extend(self.resting_on_changes(&before));
                let is_ignored = |file: &&Path| file.ancestors().any(|it| history.ignored.contains(it));
                affected.extend(files().filter(is_ignored).map(PathBuf::from));
                (affected, None)
            }
            Err(reason) => {
                (files().map(PathBuf::from).collect(), Some(format!("every document is reported, since {reason}")))
            }
        };
        Ok(Changes { affected, before, note })
    }

    fn short(&self, file: &Path) -> String {
        let here = self.request.files.resolve(Path::new(".")).unwrap_or_default();
        file.strip_prefix(here).unwrap_or(file).display().to_string()
    }

    /// The documents that had another verdict or none, or why that cannot be told.
    fn judged_otherwise(&self, before: &Arc<Revision>, now: &Snapshot) -> Result<FxHashSet<PathBuf>, String> {
        let then = self.as_it_was(before);
        if let Some(file) = before.unavailable() {
            return Err(format!(
                "git cannot tell what {} held before\nThat is so for a file in Git LFS, a removed submodule, and a partial clone.",
                self.short(file)
            ));
        }
        let then = then.map_err(|error| format!("the corpus as it was cannot be checked: {error:#}"))?;
        let then: FxHashMap<&Path, &Entry> = then.entries.iter().map(|entry| (&*entry.file, &**entry)).collect();
        let is_same = |now: &Entry| then.get(&*now.file).is_some_and(|then| then.has_verdict_of(now));
        Ok(now.entries.iter().filter(|entry| !is_same(entry)).map(|entry| entry.file.to_path_buf()).collect())
    }

    /// Today's records hold there too unless they rest on a changed file, so little is read.
    pub(super) fn as_it_was(&self, before: &Arc<Revision>) -> anyhow::Result<Snapshot> {
        let paths: Vec<PathBuf> =
            self.request.paths.iter().filter(|path| before.own_metadata(path).is_ok()).cloned().collect();
        if paths.is_empty() && !(self.request.paths.is_empty() && before.exists(Path::new("."))) {
            return Ok(Snapshot::default());
        }
        Ok(self.beside(before.clone(), paths)?.1)
    }

    /// The corpus as it is in other files, where a file that is the same has the same stamp.
    pub fn as_if(&self, files: Arc<dyn FileSystem>) -> anyhow::Result<(Self, Snapshot)> {
        self.beside(files, self.request.paths.clone())
    }

    /// The files that it reads.
    pub fn files(&self) -> &Arc<dyn FileSystem> {
        &self.request.files
    }

    /// Syncs a second corpus that starts from the records of this one.
    fn beside(&self, files: Arc<dyn FileSystem>, paths: Vec<PathBuf>) -> anyhow::Result<(Self, Snapshot)> {
        let request = Request { files, paths, need: Need::Verdicts, cache: false, ..self.request.clone() };
        let mut other = Self::open(request)?;
        self.roster.slots.iter().for_each(|slot| other.roster.unclaimed.add(slot.file(), slot.known()));
        other.includers = self.includers.clone();
        let snapshot = other.sync(&mut Silent)?;
        Ok((other, snapshot))
    }

    /// The documents that have changed or rest on a file that has, whether or not their verdicts are the same.
    fn resting_on_changes(&self, before: &Revision) -> FxHashSet<PathBuf> {
        let changed = |file: &Path| before.differs_at(file);
        let mut affected = FxHashSet::default();
        let mut headers = FxHashSet::default();
        for slot in self.roster.slots.iter().filter(|slot| slot.is_read()) {
            let (file, parts) = (slot.file(), || slot.record.iter().flat_map(|record| parts(record)));
            let is_edited = changed(file)
                || slot.route.target().is_some() && links_on(&*self.request.files, file).iter().any(|it| changed(it));
            if is_edited || parts().any(changed) {
                headers.insert(file);
            }
            // A document does not pass while a part of it fails.
            if headers.contains(file) || slot.dependencies().iter().any(|it| changed(&it.file)) {
                affected.extend(parts().chain([file]).map(PathBuf::from));
            }
        }
        let members =
            self.roster.loaded_records().filter(|it| it.context.corpora().any(|it| headers.contains(&*it.file)));
        affected.extend(members.map(|record| record.file.clone()));
        affected
    }
}

fn parts(record: &Record) -> impl Iterator<Item = &Path> {
    record.includes.iter().filter(|include| !include.member).map(|include| &*include.file)
}

impl Entry {
    /// Whether a report of `check` says the same of both.
    pub fn has_verdict_of(&self, other: &Self) -> bool {
        (self.status, &self.ledger, &self.findings, &self.echoes)
            == (other.status, &other.ledger, &other.findings, &other.echoes)
    }
}
