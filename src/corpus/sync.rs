//! Brings records and index up to date with the files, reading only what has changed.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Cache;
use super::discover::{Discovery, Root};
use super::journal::Journal;
use super::roster::{Roster, Slot};
use super::workers::{self, Indexing, Job, Output};
use super::{Need, Observer, Request, Snapshot};
use crate::audit::{self, Auditor, Clock, Context, Depth, Membership, Record, Stamp};
use crate::index::Index;
use crate::record::Entry;
use crate::rule::Explanation;
use crate::settings::Projects;

/// Each round settles one more level of inclusion, so only files that never stop changing need more.
const ROUND_LIMIT: usize = 200;

pub struct Corpus {
    request: Request,
    pub(super) roots: Vec<Root>,
    pub(super) projects: Projects,
    explanations: Arc<[Explanation]>,
    pub(super) roster: Roster,
    membership: Membership,
    journal: Option<Journal>,
    index: Index,
    noted: FxHashSet<String>,
    /// How many files the last sync read.
    pub read: usize,
}

/// What lasts for one sync.
struct Pass<'a> {
    observer: &'a mut dyn Observer,
    clock: Option<Clock>,
    auditors: FxHashMap<usize, Arc<Auditor>>,
    contexts: FxHashMap<usize, Context>,
    /// The files that have been looked at for being a corpus, or surveyed.
    glanced: bool,
    total: usize,
    next_report: Instant,
}

impl Corpus {
    /// Reads nothing of the corpus yet.
    pub fn open(request: Request, observer: &mut dyn Observer) -> anyhow::Result<Self> {
        super::start_workers();
        let roots = Root::all(&request.paths)?;
        let cache = Cache::of(&request, &roots);
        let mut corpus = Self {
            projects: Projects::new(&request.flags, &request.home)?,
            request,
            roots,
            explanations: Arc::default(),
            roster: Roster::default(),
            membership: Membership::default(),
            journal: None,
            index: Index::default(),
            noted: FxHashSet::default(),
            read: 0,
        };
        if let Some(cache) = cache {
            let prepared = cache.prepare(&corpus.roots);
            let (journal, records) = Journal::load(cache.records);
            (corpus.journal, corpus.roster.spare) = (Some(journal), records);
            if corpus.request.need == Need::Index {
                corpus.index = Index::open(cache.shards);
            }
            corpus.written(prepared, observer);
        }
        Ok(corpus)
    }

    /// Looks at everything: settings, folders and the stamp of each file.
    pub fn sync(&mut self, observer: &mut dyn Observer) -> anyhow::Result<Snapshot> {
        let Request { paths, flags, home, .. } = &self.request;
        self.roots = Root::all(paths)?;
        self.projects = Projects::new(flags, home)?;
        let own = [home.cache.as_path(), home.store.as_path()];
        let mut discovery =
            Discovery { projects: &mut self.projects, no_ignore: flags.no_ignore, own, notes: Vec::new() };
        let found = discovery.run(&self.roots)?;
        std::mem::take(&mut discovery.notes).into_iter().for_each(|note| self.note(note, observer));
        self.explanations = audit::explanations(self.projects.policies()).into();
        audit::check_selectors(self.projects.policies().flat_map(|policy| policy.selectors()), &self.explanations)?;
        self.roster.replace(found);
        self.roster.examine(None);
        self.settle(observer)
    }

    /// Looks only at these files, none of which has joined or left the corpus. `None` if nothing has changed.
    pub(super) fn sync_files(
        &mut self,
        files: &FxHashSet<OsString>,
        observer: &mut dyn Observer,
    ) -> anyhow::Result<Option<Snapshot>> {
        self.roster.examine(Some(files));
        if self.roster.slots.iter().all(|slot| slot.fresh) { Ok(None) } else { self.settle(observer).map(Some) }
    }

    /// The other files that the verdicts rest on, with repeats.
    pub fn dependencies(&self) -> impl Iterator<Item = &std::path::Path> {
        self.roster.records().flat_map(|record| &record.dependencies).map(|it| &*it.file)
    }

    /// Housekeeping that no answer has to wait for.
    pub fn tidy(&mut self, observer: &mut dyn Observer) {
        self.index.merge_small();
        let compacted = self.journal.as_mut().map_or(Ok(()), |journal| journal.compact(self.roster.records()));
        self.written(compacted, observer);
    }

    /// Goes round until every record holds: a file's verdict may rest on the records of others, and those on it.
    fn settle(&mut self, observer: &mut dyn Observer) -> anyhow::Result<Snapshot> {
        let next_report = Instant::now() + Duration::from_millis(150);
        let (auditors, contexts) = Default::default();
        let mut pass = Pass { observer, clock: None, auditors, contexts, glanced: false, total: 0, next_report };
        self.read = 0;
        for _ in 0..ROUND_LIMIT {
            self.roster.follow_includes(&mut self.projects)?;
            let records: Vec<Option<&Record>> = self.roster.slots.iter().map(|slot| slot.record.as_deref()).collect();
            pass.contexts = self.membership.contexts(&records, |file| self.roster.find(file));
            let (places, depth) = self.next_round(&mut pass);
            if places.is_empty() {
                self.roster.spare = FxHashMap::default();
                let flushed = self.journal.as_mut().map_or(Ok(()), Journal::flush);
                self.written(flushed, pass.observer);
                return Ok(self.snapshot());
            }
            self.round(&places, depth, &mut pass)?;
        }
        anyhow::bail!("the files keep changing while they are read; try again when they are still")
    }

    fn is_stale(&self, place: usize, pass: &Pass<'_>) -> bool {
        let slot = &self.roster.slots[place];
        let holds = |record: &Arc<Record>| match pass.contexts.get(&place) {
            Some(context) => *context == record.context,
            None => record.context == Context::default(),
        };
        !(slot.fresh && slot.record.as_ref().is_some_and(holds))
    }

    /// The documents to read next, and how far to go with them.
    fn next_round(&mut self, pass: &mut Pass<'_>) -> (Vec<usize>, Depth) {
        let slots = &self.roster.slots;
        let stale: Vec<usize> = (0..slots.len()).filter(|place| self.is_stale(*place, pass)).collect();
        if stale.is_empty() {
            return (self.unindexed(), Depth::Survey);
        }
        pass.total = self.read + stale.len();
        let is_first = !std::mem::replace(&mut pass.glanced, true) && stale.len() > 1;
        if is_first && self.request.need == Need::VerdictsInOrder {
            pass.total += stale.len();
            return (stale, Depth::Survey);
        }
        // Those that include others go first, since the others' verdicts rest on theirs.
        let includes = |place: &usize| match &slots[*place] {
            Slot { record: Some(record), .. } => !record.includes.is_empty(),
            Slot { found, .. } => {
                is_first
                    && found.obstacle.is_none()
                    && found.policy.project.reader.xinclude
                    && looks_like_corpus(&found.file)
            }
        };
        let includers: Vec<usize> = stale.par_iter().copied().filter(includes).collect();
        let whole = self.journal.is_some() || matches!(self.request.need, Need::Facts | Need::Index);
        (if includers.is_empty() { stale } else { includers }, if whole { Depth::Whole } else { Depth::Verdict })
    }

    fn unindexed(&mut self) -> Vec<usize> {
        if self.request.need != Need::Index {
            return Vec::new();
        }
        self.index.drop_worn(self.roster.slots.iter().filter_map(key_of).collect());
        let known = self.index.keys();
        let slots = self.roster.slots.iter().enumerate();
        slots
            .filter(|(_, slot)| key_of(slot).is_some_and(|key| !known.contains(&key)))
            .map(|(place, _)| place)
            .collect()
    }

    fn round(&mut self, places: &[usize], depth: Depth, pass: &mut Pass<'_>) -> anyhow::Result<()> {
        pass.total = pass.total.max(self.read + places.len());
        let jobs = self.jobs(places, depth, pass)?;
        let (known, folder) = (self.index.keys(), self.index.folder().map(Path::to_path_buf));
        let indexing = Indexing { known: &known, folder: folder.as_deref(), eager: pass.observer.wants_so_far() };
        workers::run(&jobs, (self.request.need == Need::Index).then_some(&indexing), |output| {
            match output {
                Output::Record(job, record) => self.take(&jobs[job], record, pass),
                Output::Shard(mut shard) => {
                    let saved = shard.unsaved.take().map_or(Ok(()), |cause| Err(std::io::Error::other(cause)));
                    self.written(saved, pass.observer);
                    self.index.add(*shard);
                }
            }
            if Instant::now() >= pass.next_report { self.report(depth, pass) } else { Ok(()) }
        })
    }

    fn jobs(&self, places: &[usize], depth: Depth, pass: &mut Pass<'_>) -> anyhow::Result<Vec<Job>> {
        let slots = &self.roster.slots;
        let clock = *pass.clock.get_or_insert_with(|| {
            let stale = slots.par_iter().filter(|slot| !slot.fresh).map(|slot| Stamp::of(&slot.found.file));
            Clock::start_after(stale.collect::<Vec<Stamp>>().into_iter())
        });
        let job = |&place: &usize| {
            let found = &slots[place].found;
            let auditor = match pass.auditors.entry(Arc::as_ptr(&found.policy).addr()) {
                std::collections::hash_map::Entry::Occupied(known) => known.get().clone(),
                std::collections::hash_map::Entry::Vacant(new) => {
                    new.insert(Arc::new(Auditor::new(found.policy.clone(), clock)?)).clone()
                }
            };
            let context = pass.contexts.get(&place).cloned().unwrap_or_default();
            Ok(Job { place, file: found.file.clone(), context, depth, obstacle: found.obstacle.clone(), auditor })
        };
        places.iter().map(job).collect()
    }

    fn take(&mut self, job: &Job, record: Arc<Record>, pass: &mut Pass<'_>) {
        self.read += 1;
        pass.observer.progress(self.read, pass.total);
        let slot = &mut self.roster.slots[job.place];
        if job.depth == Depth::Survey {
            // If it was read for the index alone, the verdict stands unless the file has changed meanwhile.
            if !(slot.fresh && self.request.need == Need::Index && key_of(slot) == Some(record.key) && record.is_tei())
            {
                slot.set(record);
                slot.fresh = false;
            }
            return;
        }
        slot.set(record.clone());
        let added = self.journal.as_mut().map_or(Ok(()), |journal| journal.add(record));
        self.written(added, pass.observer);
    }

    /// Shows what there is so far, but so seldom that it costs little.
    fn report(&mut self, depth: Depth, pass: &mut Pass<'_>) -> anyhow::Result<()> {
        let started = Instant::now();
        if pass.observer.wants_so_far() {
            pass.observer.so_far(self.snapshot());
        } else if self.request.need == Need::VerdictsInOrder && depth != Depth::Survey {
            let entries = self.settled_entries(pass);
            pass.observer.settled(&entries)?;
        }
        pass.next_report = Instant::now() + (started.elapsed() * 20).max(Duration::from_millis(200));
        Ok(())
    }

    /// After a survey all that holds across files is known, but for what includers find in their parts.
    fn settled_entries(&mut self, pass: &mut Pass<'_>) -> Vec<Arc<Entry>> {
        let slots = &self.roster.slots;
        let records: Vec<Option<&Record>> = slots.iter().map(|slot| slot.record.as_deref()).collect();
        pass.contexts = self.membership.contexts(&records, |file| self.roster.find(file));
        let may_change_others = |place: usize| {
            records[place].is_none_or(|record| {
                let is_missing = |include: &crate::xml::Include| self.roster.find(&include.file).is_none();
                !record.includes.is_empty() && (self.is_stale(place, pass) || record.includes.iter().any(is_missing))
            })
        };
        if (0..slots.len()).any(may_change_others) {
            return Vec::new();
        }
        let settled = (0..slots.len()).take_while(|place| !self.is_stale(*place, pass)).count();
        self.roster.entries().into_iter().take(settled).flatten().collect()
    }

    fn snapshot(&mut self) -> Snapshot {
        let entries = self.roster.entries();
        let listed =
            || self.roster.slots.iter().zip(&entries).filter(|(_, entry)| entry.is_some()).map(|(slot, _)| slot);
        let searcher = self.index.searcher(listed().map(key_of).collect());
        let policies = listed().map(|slot| slot.found.policy.clone()).collect();
        let is_part = |slot: &Slot| slot.record.as_ref().is_some_and(|it| it.context.part_under_grammar.is_some());
        let parts = listed()
            .enumerate()
            .filter(|(_, slot)| is_part(slot))
            .map(|(number, slot)| (slot.found.file.clone(), number))
            .collect();
        Snapshot {
            entries: entries.into_iter().flatten().collect(),
            searcher,
            explanations: self.explanations.clone(),
            policies,
            parts,
        }
    }

    /// A cache that cannot be written costs time at the next run, and nothing else.
    fn written(&mut self, outcome: std::io::Result<()>, observer: &mut dyn Observer) {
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

    pub(super) fn own_folder(&self) -> &PathBuf {
        &self.request.home.cache
    }
}

fn key_of(slot: &Slot) -> Option<u64> {
    slot.record.as_ref().filter(|record| record.is_tei()).map(|record| record.key)
}

/// A wrong guess only means that the members are read twice.
fn looks_like_corpus(file: &Path) -> bool {
    let mut start = [0; 2048];
    let opened = file.is_file().then(|| std::fs::File::open(file).ok()).flatten();
    opened.is_some_and(|mut file| file.read(&mut start).is_ok() && memchr::memmem::find(&start, b"teiCorpus").is_some())
}
