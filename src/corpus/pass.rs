//! One pass over a corpus: reads whatever is stale, until nothing is.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::auditors::Auditors;
use super::journal::Journal;
use super::roster::Slot;
use super::workers::{self, Indexing, Job, Output};
use super::{Corpus, Need, Observer, Snapshot};
use crate::audit::entry::Entry;
use crate::audit::{Context, Depth, Record};
use crate::base::digest::hash_of;
use crate::files::{Clock, Stamp};
use crate::xml::KnownMembers;

/// Each round settles one more level of inclusion, so only files that never stop changing need more.
const ROUND_LIMIT: usize = 200;

/// A `teiCorpus` in a file that is smaller than this includes no more than about a thousand members.
const SMALL_FILE: u64 = 32 << 10;
/// Among more files than these, this many are looked into to see whether small ones are corpora.
const SAMPLE: usize = 5000;

/// A pass has given way to a newer edit. What it has not read is still stale, and the next pass reads it.
#[derive(Debug, thiserror::Error)]
#[error("the check was interrupted")]
pub struct Interrupted;

/// What one round reads. After each round, the first phase that has anything to read comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Every stale file without its checks, so that what holds across files is known before any verdict is streamed.
    Survey,
    /// The files that include others, since the others' verdicts rest on theirs.
    Includers,
    /// The ids of the members that are not reported, but share a corpus with one that is.
    Fellows,
    /// The files that are open in an editor.
    Open,
    /// All other stale files.
    Documents,
    /// The files whose verdicts hold, but whose text the index lacks.
    Index,
}

const PHASES: [Phase; 6] =
    [Phase::Survey, Phase::Includers, Phase::Fellows, Phase::Open, Phase::Documents, Phase::Index];

struct Pass<'a> {
    corpus: &'a mut Corpus,
    observer: &'a mut dyn Observer,
    /// Starts when the first file is to be read.
    clock: Option<Clock>,
    /// Gathered at the same time.
    known_members: Option<Arc<KnownMembers>>,
    /// By place in the roster, for those documents that have one.
    contexts: FxHashMap<usize, Context>,
    /// The places of the records that the journal has not written yet.
    unwritten: Vec<usize>,
    is_first_round: bool,
    /// How many files are to be read, as far as is known.
    total: usize,
    next_report: Instant,
}

/// Gives the snapshot once no record is stale.
pub fn run(corpus: &mut Corpus, observer: &mut dyn Observer) -> anyhow::Result<Snapshot> {
    let next_report = Instant::now() + Duration::from_millis(150);
    let (clock, known_members, contexts, unwritten) = Default::default();
    let settled = Pass {
        corpus,
        observer,
        clock,
        known_members,
        contexts,
        unwritten,
        is_first_round: true,
        total: 0,
        next_report,
    }
    .settle();
    if observer.open_files().is_none() {
        corpus.auditors = Auditors::default();
    }
    settled
}

impl Pass<'_> {
    /// Goes round until every record holds: a file's verdict may rest on the records of others, and those on it.
    fn settle(mut self) -> anyhow::Result<Snapshot> {
        self.corpus.read = 0;
        for _ in 0..ROUND_LIMIT {
            self.corpus.roster.follow_includes(&mut self.corpus.projects)?;
            self.renew_contexts();
            let Some((phase, places)) = self.next_round() else {
                let unclaimed = std::mem::take(&mut self.corpus.roster.unclaimed);
                let noted = self.corpus.journal.as_mut().map_or(Ok(()), |journal| journal.forget(&unclaimed));
                self.corpus.written(noted, self.observer);
                drop(unclaimed);
                let snapshot = self.corpus.snapshot();
                if self.corpus.roster.forget_newly_lost() {
                    continue;
                }
                return Ok(snapshot);
            };
            if phase == Phase::Documents && self.observer.open_files().is_some() {
                self.observer.so_far(self.corpus.snapshot());
            }
            self.round(phase, &places)?;
            self.is_first_round = false;
        }
        anyhow::bail!("the files keep changing while they are read; try again when they are still")
    }

    fn renew_contexts(&mut self) {
        self.contexts = self.corpus.roster.contexts(&mut self.corpus.membership);
    }

    fn is_stale(&self, place: usize) -> bool {
        let slot = &self.corpus.roster.slots[place];
        if !slot.fresh {
            return true;
        }
        let Some(record) = &slot.record else { return !slot.is_read() };
        if slot.is_fellow() {
            return record.context.chains.is_empty()
                && self.contexts.get(&place).is_some_and(|it| !it.chains.is_empty());
        }
        record.depth == Depth::Survey || self.contexts.get(&place).unwrap_or(&Context::default()) != &record.context
    }

    /// The first phase that has any file to read, with the places of those files.
    fn next_round(&mut self) -> Option<(Phase, Vec<usize>)> {
        let active = self.corpus.roster.slots.active().map(|(place, _)| place);
        let stale: Vec<usize> = active.filter(|place| self.is_stale(*place)).collect();
        let mut rounds = PHASES.into_iter().map(|phase| (phase, self.due(phase, &stale)));
        let (phase, places) = rounds.find(|(_, places)| !places.is_empty())?;
        // A survey is followed by the checks of the same files.
        self.total = self.corpus.read + stale.len().max(places.len()) * if phase == Phase::Survey { 2 } else { 1 };
        Some((phase, places))
    }

    /// The places of the files that a phase would read now.
    fn due(&mut self, phase: Phase, stale: &[usize]) -> Vec<usize> {
        let (slots, is_opening) = (&self.corpus.roster.slots, self.is_first_round && stale.len() > 1);
        let those = |is_due: &(dyn Fn(&Slot) -> bool + Sync)| {
            stale.par_iter().copied().filter(|place| is_due(&slots[*place])).collect()
        };
        match phase {
            Phase::Survey if is_opening && self.corpus.request.need == Need::VerdictsInOrder => stale.into(),
            Phase::Survey => Vec::new(),
            Phase::Includers => {
                let least_size = is_opening.then(|| least_size_of_corpus(slots, stale));
                let includes = |slot: &Slot| match &slot.record {
                    Some(record) => !record.includes.is_empty(),
                    None => least_size.is_some_and(|size| looks_like_corpus(slot, size)),
                };
                those(&|slot| !slot.is_fellow() && includes(slot))
            }
            Phase::Fellows => those(&Slot::is_fellow),
            Phase::Open => {
                let open = self.observer.open_files().unwrap_or_default().iter();
                let open = open.filter_map(|file| self.corpus.roster.find(file));
                open.filter(|place| stale.binary_search(place).is_ok()).collect()
            }
            Phase::Documents => stale.into(),
            Phase::Index => self.unindexed(),
        }
    }

    fn depth(&self, phase: Phase) -> Depth {
        let is_kept = self.corpus.journal.is_some() || matches!(self.corpus.request.need, Need::Facts | Need::Index);
        match phase {
            Phase::Survey | Phase::Fellows | Phase::Index => Depth::Survey,
            Phase::Includers | Phase::Open | Phase::Documents if is_kept => Depth::Whole,
            Phase::Includers | Phase::Open | Phase::Documents => Depth::Verdict,
        }
    }

    /// The places of the documents that the index lacks.
    fn unindexed(&mut self) -> Vec<usize> {
        if self.corpus.request.need != Need::Index {
            return Vec::new();
        }
        let mut missing = self.corpus.index.missing(&self.corpus.roster.keys()).into_iter().peekable();
        if missing.peek().is_none() {
            return Vec::new();
        }
        let listed = self.corpus.roster.slots.iter().enumerate().filter(|(_, slot)| slot.is_listed()).zip(0..);
        listed.filter(|(_, number)| missing.next_if_eq(number).is_some()).map(|((place, _), _)| place).collect()
    }

    /// Reads the files at these places.
    fn round(&mut self, phase: Phase, places: &[usize]) -> anyhow::Result<()> {
        let depth = self.depth(phase);
        let jobs = self.jobs(places, depth)?;
        let (has, folder) = (self.corpus.index.has(), self.corpus.index.folder().map(Path::to_path_buf));
        let indexing = Indexing { has: &has, folder: folder.as_deref(), eager: self.observer.wants_so_far() };
        let indexing = (self.corpus.request.need == Need::Index).then_some(&indexing);
        let files = self.corpus.request.files.clone();
        let outcome = workers::run(&*files, &jobs, indexing, |output| {
            match output {
                Output::Record(job, record) => self.take(phase, &jobs[job], *record),
                Output::Shard(mut shard) => {
                    let saved = shard.unsaved.take().map_or(Ok(()), |cause| Err(std::io::Error::other(cause)));
                    self.corpus.written(saved, self.observer);
                    self.corpus.index.add(*shard);
                }
            }
            if self.observer.is_interrupted() {
                return Err(Interrupted.into());
            }
            if Instant::now() >= self.next_report { self.report(depth) } else { Ok(()) }
        });
        // Places change between rounds.
        self.flush();
        outcome
    }

    fn jobs(&mut self, places: &[usize], depth: Depth) -> anyhow::Result<Vec<Job>> {
        let slots = &self.corpus.roster.slots;
        let files = &*self.corpus.request.files;
        let clock = *self.clock.get_or_insert_with(|| {
            let stale: Vec<&Slot> = slots.active().map(|(_, slot)| slot).filter(|slot| !slot.fresh).collect();
            let stamps: Vec<Stamp> = stale.par_iter().map(|slot| Stamp::of(files, slot.file())).collect();
            Clock::start_after(stamps.into_iter())
        });
        let known_members = self.known_members.get_or_insert_with(|| self.corpus.roster.known_members().into());
        let job = |&place: &usize| {
            let slot = &slots[place];
            let auditor = self.corpus.auditors.get(&slot.policy, clock, known_members)?;
            let context = self.contexts.get(&place).cloned().map(Box::new);
            let (file, route, is_reported) = (slot.entry.file.clone(), slot.route.clone(), slot.is_reported);
            Ok(Job { place, file, route, context, depth, is_reported, auditor })
        };
        let mut jobs = Vec::with_capacity(places.len());
        places.iter().map(job).try_for_each(|job: anyhow::Result<Job>| job.map(|job| jobs.push(job)))?;
        Ok(jobs)
    }

    /// Puts a new record in the roster and the journal.
    fn take(&mut self, phase: Phase, job: &Job, mut record: Record) {
        self.corpus.read += 1;
        self.observer.progress(self.corpus.read, self.total);
        let slot = &mut self.corpus.roster.slots[job.place];
        // If it was read for the index alone, the verdict stands unless the file has changed meanwhile.
        if phase == Phase::Index && slot.key() == Some(record.key) && record.is_tei() {
            return;
        }
        let journal = self.corpus.journal.as_mut().filter(|_| !matches!(phase, Phase::Survey | Phase::Index));
        let added = journal.map(|journal| journal.add(&mut record));
        slot.set(record.into());
        self.unwritten.extend(added.is_some().then_some(job.place));
        match added {
            Some(Ok(true)) => self.flush(),
            Some(outcome) => self.corpus.written(outcome.map(drop), self.observer),
            None => {}
        }
    }

    /// Writes the latest records, which then need not stay in memory.
    fn flush(&mut self) {
        let (places, slots) = (self.unwritten.drain(..), &mut self.corpus.roster.slots);
        let written = self.corpus.journal.as_mut().map_or(Ok(Vec::new()), Journal::flush);
        let written = written.map(|all| places.zip(all).for_each(|(place, stored)| slots[place].store(stored)));
        self.corpus.written(written, self.observer);
    }

    /// Shows what there is so far, but so seldom that it costs little.
    fn report(&mut self, depth: Depth) -> anyhow::Result<()> {
        let started = Instant::now();
        if self.observer.wants_so_far() {
            self.observer.so_far(self.corpus.snapshot());
        } else if self.corpus.request.need == Need::VerdictsInOrder && depth != Depth::Survey {
            let entries = self.settled_entries();
            self.observer.settled(&entries)?;
        }
        self.next_report = Instant::now() + (started.elapsed() * 20).max(Duration::from_millis(200));
        Ok(())
    }

    /// After a survey all that holds across files is known, but for what includers find in their parts.
    fn settled_entries(&mut self) -> Vec<Arc<Entry>> {
        self.renew_contexts();
        let slots = &self.corpus.roster.slots;
        let may_change_others = |place: usize| {
            slots[place].unloaded().is_none()
                && slots[place].record.as_ref().is_none_or(|record| {
                    let is_missing = |include: &crate::xml::Include| self.corpus.roster.find(&include.file).is_none();
                    // Its members may yet ask for it to be expanded, or change what it counts.
                    let awaits = |include: &crate::xml::Include| {
                        include.member && self.corpus.roster.find(&include.file).is_some_and(|it| self.is_stale(it))
                    };
                    !record.includes.is_empty()
                        && (self.is_stale(place)
                            || record.includes.iter().any(awaits)
                            || record.includes.iter().any(is_missing))
                })
        };
        if slots.active().any(|(place, _)| may_change_others(place)) {
            return Vec::new();
        }
        let settled = (0..slots.len()).take_while(|place| !self.is_stale(*place));
        let (settled, mut entries) =
            (settled.filter(|it| slots[*it].is_listed()).count(), self.corpus.roster.entries());
        // If a record has just been lost, the count is wrong.
        entries.truncate(if self.corpus.roster.slots.active().all(|(_, slot)| slot.is_read()) { settled } else { 0 });
        entries
    }
}

/// Whether a file that has not been read, and has at least this size, starts as a `teiCorpus` does. A wrong guess only
/// means that the members are read twice.
fn looks_like_corpus(slot: &Slot, least_size: u64) -> bool {
    let (project, file) = (&slot.policy.project, slot.file());
    !slot.is_read()
        && slot.route.obstacle().is_none()
        && project.reader.xinclude
        && (least_size == 0 || project.files().metadata(file).is_ok_and(|it| it.size >= least_size))
        && project.files().read_start(file, 2048).is_ok_and(|it| memchr::memmem::find(&it, b"teiCorpus").is_some())
}

/// From which size on it pays to look for corpora among these files. To look into very many small files is to fetch
/// them all from the disk twice. Small corpora matter only if there are many, and then a sample meets one.
fn least_size_of_corpus(slots: &[Slot], places: &[usize]) -> u64 {
    let is_sampled = |place: &&usize| hash_of(place) as usize % places.len() < SAMPLE;
    let meets_one = || places.par_iter().filter(is_sampled).any(|place| looks_like_corpus(&slots[*place], 0));
    if places.len() <= SAMPLE || meets_one() { 0 } else { SMALL_FILE }
}
