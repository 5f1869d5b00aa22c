//! One share: checks its files, and writes all that merging will need of them.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Share;
use super::part::{self, About, Row};
use super::view::View;
use crate::audit::{self, Depth, Record, Task};
use crate::base::digest::hash_of;
use crate::corpus::auditors::Auditors;
use crate::corpus::found::Found;
use crate::corpus::roster::Slot;
use crate::corpus::{Corpus, Need, Observer, Request};
use crate::files::Clock;
use crate::settings::{Policy, PortablePolicy, Project};
use crate::xml::{FILE_SIZE, Position, Reader, has_followed_extension};

const FILES_IN_BLOCK: usize = 128;

/// A share that has been checked.
pub struct Checked {
    share: Share,
    corpus: Corpus,
    /// All the files of the run.
    listed: Vec<Found>,
    /// By place in the roster, the records in contexts that only other shares can bring about.
    alternatives: FxHashMap<usize, Vec<Arc<Record>>>,
}

impl Checked {
    /// It takes in the files of other shares that its own are tied to by includes, until there are no more.
    pub fn new(share: Share, request: Request, observer: &mut dyn Observer) -> anyhow::Result<Self> {
        // Shares run side by side, and each would clear the others' records out of a cache.
        let corpus = Corpus::open(Request { need: Need::Facts, cache: false, ..request })?;
        let mut checked = Self { share, corpus, listed: Vec::new(), alternatives: FxHashMap::default() };
        let mut tied: FxHashSet<OsString> = FxHashSet::default();
        loop {
            let is_taken = |place: usize, found: &Found| share.owns(place) || tied.contains(found.file.as_os_str());
            // The list of the last round goes first, since there may be no room for two.
            checked.listed = Vec::new();
            let choose = |all: Vec<Found>| {
                let taken = all.iter().enumerate().filter(|(place, found)| is_taken(*place, found));
                let taken: Vec<Found> = taken.map(|(_, found)| found.clone()).collect();
                // The files of other shares are not outside the run, and must not be searched as if they were.
                taken.iter().for_each(|found| _ = found.policy.project.other_files.get_or_init(Vec::new));
                checked.listed = all;
                taken
            };
            checked.corpus.sync_some(choose, observer)?;
            let met = checked.met();
            let left = checked.listed.iter().enumerate().filter(|(place, found)| !is_taken(*place, found));
            let new = left.filter(|(_, found)| found.names().any(|name| met.contains(name.as_os_str())));
            let new: Vec<OsString> = new.map(|(_, found)| found.file.as_os_str().into()).collect();
            if new.is_empty() {
                checked.alternatives = checked.alternatives()?;
                return Ok(checked);
            }
            tied.extend(new);
        }
    }

    /// How many of the run's files are its own, and how many there are.
    pub fn size(&self) -> (usize, usize) {
        ((0..self.listed.len()).filter(|place| self.share.owns(*place)).count(), self.listed.len())
    }

    fn records(&self) -> impl Iterator<Item = (&Slot, &Arc<Record>)> {
        self.corpus.roster.slots.iter().filter_map(|slot| Some((slot, slot.record.as_ref()?)))
    }

    /// The files that it has read, and those that may include one whose context cannot be foreseen.
    fn met(&mut self) -> FxHashSet<OsString> {
        let slots = &self.corpus.roster.slots;
        let mut met: FxHashSet<OsString> = slots.iter().flat_map(|slot| slot.names()).map(Into::into).collect();
        let is_sought = |slot: &&Slot| slot.record.as_ref().is_some_and(|it| it.context.needs_every_includer());
        let mut sought = slots.iter().filter(is_sought).flat_map(|slot| slot.names()).peekable();
        if sought.peek().is_some() {
            let candidates =
                self.listed.iter().filter(|it| it.route.obstacle().is_none()).map(|it| it.file.to_path_buf());
            let includers = self.corpus.includers.among(&*self.corpus.request.files, candidates.collect(), sought);
            met.extend(includers.into_iter().map(OsString::from));
        }
        met
    }

    fn alternatives(&self) -> anyhow::Result<FxHashMap<usize, Vec<Arc<Record>>>> {
        let (clock, members) = (Clock::start_after(std::iter::empty()), self.corpus.roster.known_members().into());
        let (mut auditors, mut jobs) = (Auditors::default(), Vec::new());
        for (place, (slot, record)) in self.records().enumerate() {
            for context in record.context.with_more_hosts() {
                jobs.push((place, slot, context, auditors.get(&slot.policy, clock, &members)?));
            }
        }
        let audited = jobs.par_iter().map(|(place, slot, context, auditor)| {
            let task = Task { file: slot.file(), context, depth: Depth::Whole, obstacle: slot.route.obstacle() };
            (*place, Arc::new(auditor.audit(&task, &|_| false).0))
        });
        let mut alternatives: FxHashMap<usize, Vec<Arc<Record>>> = FxHashMap::default();
        for (place, record) in audited.collect::<Vec<_>>() {
            alternatives.entry(place).or_default().push(record);
        }
        Ok(alternatives)
    }

    /// `options` are those of the command. Merging hands them back, and insists that all shares had the same.
    pub fn write(&self, options: Vec<u8>, out: &mut dyn Write) -> anyhow::Result<()> {
        let policies: Vec<&Arc<Policy>> = self.corpus.projects.policies().collect();
        let outlines: FxHashMap<*const Policy, usize> = policies.iter().map(|it| Arc::as_ptr(it)).zip(0..).collect();
        let row = |(place, (slot, record)): (usize, (&Slot, &Arc<Record>))| Row {
            path: slot.path().into(),
            target: slot.route.target().map(Into::into),
            is_reported: slot.is_reported,
            outline: outlines.get(&Arc::as_ptr(&slot.policy)).copied().unwrap_or_default(),
            records: [record].into_iter().chain(self.alternatives.get(&place).into_iter().flatten()).cloned().collect(),
        };
        let rows: Vec<Row> = self.records().enumerate().map(row).collect();
        let about = About {
            folder: self.corpus.request.files.resolve(Path::new("."))?.into(),
            list: self.listed.iter().fold(0, |hash, it| hash_of((hash, &*it.path, it.file.as_os_str()))),
            options_hash: xxh3_64(&options),
            options: if self.share.number == 1 { options } else { Vec::new() },
            inputs: self.inputs(),
            outlines: self.outlines(&policies, &rows),
            explanations: self.corpus.explanations.to_vec(),
            blocks: rows.len().div_ceil(FILES_IN_BLOCK),
        };
        part::write_first_line(self.share, part::program()?, out)?;
        out.write_all(&part::frame(&about)?)?;

        let mut foreign: FxHashMap<&Path, Vec<Position>> = FxHashMap::default();
        for (file, place) in rows.iter().flat_map(|row| &row.records).flat_map(|record| record.places_elsewhere()) {
            foreign.entry(file).or_default().push(place);
        }
        let reader =
            |policy: &&Arc<Policy>| Reader { xinclude: false, ..policy.project.reader.sharing(Arc::default()) };
        let readers: Vec<Reader> = policies.iter().map(reader).collect();
        let view = |row: &Row| {
            let record = row.records.first().filter(|_| row.is_reported)?;
            let own = row.records.iter().flat_map(|record| record.places());
            let places = own.chain(foreign.get(&*record.file).into_iter().flatten().copied());
            Some(View::of(readers.get(row.outline)?, record, places))
        };
        let block = |rows: &[Row]| {
            let views: Vec<View> = rows.par_iter().filter_map(view).collect();
            std::io::Result::Ok([part::frame(&rows)?, part::frame(&views)?].concat())
        };
        for batch in rows.chunks(4 * FILES_IN_BLOCK * rayon::current_num_threads()) {
            let blocks: Vec<_> = batch.par_chunks(FILES_IN_BLOCK).map(block).collect();
            blocks.into_iter().try_for_each(|block| out.write_all(&block?))?;
        }
        Ok(())
    }

    /// A project's other files are searched only if a pointer is dead, as in a single run.
    fn outlines(&self, policies: &[&Arc<Policy>], rows: &[Row]) -> Vec<PortablePolicy> {
        let seeks = |row: &&Row| row.is_reported && row.records.iter().any(|record| record.entries.seeks_anything());
        let mut others: FxHashMap<*const Project, _> = FxHashMap::default();
        for project in rows.iter().filter(seeks).filter_map(|row| Some(&policies.get(row.outline)?.project)) {
            others.entry(Arc::as_ptr(project)).or_insert_with(|| {
                let reported = self.corpus.roster.slots.iter().filter(|it| it.is_reported);
                let listed = self.listed.iter().map(|it| (&it.policy, &*it.file));
                let checked = listed.chain(reported.map(|it| (&it.policy, it.file())));
                let own = checked.filter(|(policy, _)| Arc::ptr_eq(&policy.project, project));
                audit::other_files(project, own.map(|(_, file)| file))
            });
        }
        let outline = |policy: &&Arc<Policy>| {
            PortablePolicy::of(policy, others.get(&Arc::as_ptr(&policy.project)).map(Vec::as_slice))
        };
        policies.iter().map(outline).collect()
    }

    /// An entry of the schema store goes by its name and counts as the same if it is there, since each machine may have
    /// a store of its own, and an entry says when it was fetched.
    fn inputs(&self) -> Vec<(OsString, Option<u64>)> {
        let Request { files, home, .. } = &self.corpus.request;
        let is_input = |file: &&Path| has_followed_extension(file) || file.starts_with(&home.store);
        let settings = self.corpus.projects.consulted().iter().map(PathBuf::as_path);
        let inputs: FxHashSet<&Path> = self.corpus.dependencies().filter(is_input).chain(settings).collect();
        let input = |file: &Path| match file.strip_prefix(&home.store) {
            Ok(name) => (name.into(), files.exists(file).then_some(0)),
            Err(_) => (file.into(), files.read(file, FILE_SIZE).ok().map(|bytes| xxh3_64(&bytes))),
        };
        inputs.into_par_iter().map(input).collect()
    }
}
