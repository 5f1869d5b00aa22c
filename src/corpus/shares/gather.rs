//! From the parts of a run to one roster of all their files.
//!
//! The records go to a temporary journal as they are read. So, as in a warm run, memory holds only those that a rule
//! across files concerns, and a report reads only the columns that it shows.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::agreement::{self, Given};
use super::part::{self, About, Reader, Row};
use crate::audit::entry::{PathPacker, SharedPath, SharedStr};
use crate::audit::{Depth, Record};
use crate::base::threads::in_chunks;
use crate::corpus::found::{Found, Route, sort_by_path};
use crate::corpus::journal::{Journal, Stored};
use crate::corpus::roster::{Origin, Roster, Slot};
use crate::files::Memory;

/// By file, its records other than the one in the roster. They were made in other contexts.
pub type Alternatives = FxHashMap<OsString, Vec<Arc<Record>>>;

/// A file as one share saw it, or as all the shares so far did.
struct Gathered {
    path: SharedStr,
    file: SharedPath,
    route: Route,
    is_reported: bool,
    /// The place of its policy among the outlines of its part, and later among those of all the parts.
    policy: usize,
    /// It is empty if the only record is on disk.
    records: Vec<Arc<Record>>,
    /// The first record of its first row.
    stored: Option<Stored>,
}

/// Gives what the first share says of the run, and all the files.
pub fn read(parts: &[PathBuf]) -> anyhow::Result<(About, Roster, Alternatives)> {
    let program = part::program()?;
    let read = in_chunks(parts.len(), 1, |some| {
        let mut journal = Some(Journal::default());
        Vec::from_iter(parts[some].iter().map(|file| read_part(file, program, &mut journal)))
    });
    let (given, rows): (Vec<Given<'_>>, Vec<Vec<Gathered>>) = read.into_iter().flatten().unzip();
    agreement::require(&given)?;
    let count = rows.iter().map(Vec::len).sum();
    let mut read: Vec<_> = given.into_iter().zip(rows).collect();
    read.sort_by_key(|(given, _)| given.share.map(|share| share.number));

    let (mut files, mut places) = (Vec::<Gathered>::with_capacity(count), HashTable::<u32>::with_capacity(count));
    let (mut first, mut policies, mut projects) = (None, Vec::new(), FxHashMap::default());
    let hash = |it: &Gathered| FxBuildHasher.hash_one(it.file.as_os_str());
    for (given, rows) in read {
        let (mut about, earlier_policies) = (given.about?, policies.len());
        for outline in about.outlines.drain(..) {
            policies.push(outline.into_policy(&mut projects)?);
        }
        for mut row in rows {
            row.policy = row.policy.saturating_add(earlier_policies);
            if row.policy >= policies.len() {
                bail!("{} is damaged", given.file.display());
            }
            let is_same = |place: &u32| files[*place as usize].file.as_os_str() == row.file.as_os_str();
            match places.entry(hash(&row), is_same, |place| hash(&files[*place as usize])) {
                Entry::Occupied(known) => files[*known.get() as usize].join(row),
                Entry::Vacant(new) => {
                    new.insert(files.len() as u32);
                    files.push(row);
                }
            }
        }
        first.get_or_insert(about);
    }
    drop(places);
    sort_by_path(&mut files, |file| &file.path);

    let (mut roster, mut alternatives) = (Roster::new(Arc::new(Memory::new())), Alternatives::default());
    roster.slots.extend(files.into_iter().map(|it| {
        let Gathered { path, file, route, is_reported, policy, mut records, stored } = it;
        alternatives.extend((records.len() > 1).then(|| (file.as_os_str().into(), records.split_off(1))));
        let origin = if is_reported { Origin::Named } else { Origin::Includer };
        let found = Found { path, file, policy: policies[policy].clone(), route };
        let mut slot = Slot::new(found, origin, (records.pop(), stored));
        slot.fresh = true;
        slot
    }));
    Ok((first.context("no part is given")?, roster, alternatives))
}

/// A journal that cannot be written is dropped, and the records stay in memory from then on.
fn read_part<'a>(file: &'a Path, program: u64, journal: &mut Option<Journal>) -> (Given<'a>, Vec<Gathered>) {
    let (reader, mut gathered, mut paths) = (Reader::open(file), Vec::new(), PathPacker::default());
    let share = reader.as_ref().ok().map(|reader| reader.share);
    let take = |mut rows: Vec<Row>| {
        rows.retain(|row| !row.records.is_empty());
        // Nothing is read again here, so what a record rests on would only take up room.
        let records = rows.iter_mut().flat_map(|row| &mut row.records).filter_map(Arc::get_mut);
        records.for_each(|record| record.dependencies = Vec::new());
        let stored = journal.as_mut().and_then(|journal| store(&mut rows, journal));
        journal.take_if(|_| stored.is_none());
        let mut stored = stored.into_iter().flatten();
        rows.iter().for_each(|row| paths.push(&row.path, &row.records[0].file));
        gathered.extend(paths.drain().zip(rows).map(|(paths, row)| Gathered::new(paths, row, stored.next())));
    };
    let about = reader.and_then(|reader| reader.rows(program, take));
    gathered.shrink_to_fit();
    (Given { file, share, about }, gathered)
}

/// Writes the first record of each row.
fn store(rows: &mut [Row], journal: &mut Journal) -> Option<Vec<Stored>> {
    let mut stored = Vec::with_capacity(rows.len());
    for row in rows {
        if journal.add(Arc::get_mut(row.records.first_mut()?)?).ok()? {
            stored.extend(journal.flush().ok()?);
        }
    }
    stored.extend(journal.flush().ok()?);
    Some(stored)
}

impl Gathered {
    fn new((path, file): (SharedStr, SharedPath), row: Row, stored: Option<Stored>) -> Self {
        let Row { target, is_reported, outline, mut records, .. } = row;
        match stored.as_ref() {
            Some(stored) if records.len() == 1 && stored.outcome().stands_alone => records = Vec::new(),
            Some(stored) => {
                records.first_mut().and_then(Arc::get_mut).into_iter().for_each(|it| it.facts = stored.facts())
            }
            None => {}
        }
        let route = Route::new(target.map(PathBuf::from), None);
        Self { path, file, route, is_reported, policy: outline, records, stored }
    }

    /// Adds what a later share saw of the same file.
    fn join(&mut self, mut other: Self) {
        for it in [&mut *self, &mut other].into_iter().filter(|it| it.records.is_empty()) {
            it.records.extend(it.stored.as_ref().and_then(Stored::load));
        }
        if other.is_reported && !self.is_reported {
            (self.path, self.is_reported) = (other.path, true);
        }
        self.records.extend(other.records);
        // A share that knows a file as a member knows all its corpora, so that is the record to start from.
        self.records.sort_by_key(|record| (record.depth == Depth::Survey, Reverse(record.context.corpora().count())));
    }
}
