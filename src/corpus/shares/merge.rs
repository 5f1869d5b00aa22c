//! From the parts of a run to the verdicts that a single run would have given.

use std::cmp::Reverse;
use std::collections::hash_map;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::{Context as _, bail};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::agreement::{self, Given};
use super::part::{self, Reader, Row};
use super::view::{self, Lines, View};
use crate::audit::entry::UsageRow;
use crate::audit::{self, Audited, Context, Depth, Membership, Record, Unloaded};
use crate::base::memo::locked;
use crate::corpus::Snapshot;
use crate::files::Memory;
use crate::settings::Policy;

/// Each round settles one more level of inclusion.
const ROUND_LIMIT: usize = 200;

pub struct Merged {
    /// It has no index, and its policies read no file.
    pub snapshot: Snapshot,
    /// The current folder of the shares.
    pub folder: PathBuf,
    /// As the shares were given them.
    pub options: Vec<u8>,
    parts: Vec<PathBuf>,
}

/// One file, with its records from every part. The first is the one in use.
struct Gathered {
    row: Row,
    policy: Arc<Policy>,
}

impl Gathered {
    fn record(&self) -> &Record {
        &self.row.records[0]
    }
}

impl Merged {
    pub fn read(parts: &[PathBuf]) -> anyhow::Result<Self> {
        crate::corpus::start_workers();
        let program = part::program()?;
        let (given, rows): (Vec<Given<'_>>, Vec<Vec<Row>>) = parts.par_iter().map(|file| read(file, program)).unzip();
        agreement::require(&given)?;
        let mut read: Vec<_> = given.into_iter().zip(rows).collect();
        read.sort_by_key(|(given, _)| given.share.map(|share| share.number));

        let (mut files, mut places, mut projects) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
        let mut first = None;
        for (given, rows) in read {
            let mut about = given.about?;
            let policies = about.outlines.drain(..).map(|outline| outline.into_policy(&mut projects));
            let policies: Vec<Arc<Policy>> = policies.collect::<anyhow::Result<_>>()?;
            for row in rows {
                let (Some(record), Some(policy)) = (row.records.first(), policies.get(row.outline)) else {
                    bail!("{} is damaged", given.file.display());
                };
                match places.entry(OsString::from(&record.file)) {
                    hash_map::Entry::Occupied(known) => join(&mut files[*known.get()], row),
                    hash_map::Entry::Vacant(new) => {
                        new.insert(files.len());
                        files.push(Gathered { row, policy: policy.clone() });
                    }
                }
            }
            first.get_or_insert(about);
        }
        let about = first.context("no part is given")?;
        let snapshot = Snapshot { explanations: about.explanations.into(), ..judge(files, places)? };
        Ok(Self { snapshot, folder: about.folder.into(), options: about.options, parts: parts.into() })
    }

    /// Reads the parts again for what only some reports need. It adds to `files` a stand-in for each document that has
    /// findings, with the lines of those, and gives the use of elements.
    pub fn restore(&self, files: &Memory) -> anyhow::Result<Vec<UsageRow>> {
        let entries = &self.snapshot.entries;
        let places: FxHashMap<_, usize> = entries.iter().map(|entry| entry.file.as_os_str()).zip(0..).collect();
        let (lines, usage) = (FxHashMap::<usize, Lines>::default(), FxHashMap::<String, (u64, u32)>::default());
        let gathered = Mutex::new((lines, usage, vec![false; entries.len()]));
        let take = |views: Vec<View>| {
            let (lines, usage, is_counted) = &mut *locked(&gathered);
            for view in views {
                let Some(&place) = places.get(&*view.file) else { continue };
                if !entries[place].findings.is_empty() && !view.lines.is_empty() {
                    lines.entry(place).or_default().extend(view.lines);
                }
                if !std::mem::replace(&mut is_counted[place], true) {
                    for (name, count) in view.elements {
                        let (uses, documents) = usage.entry(name).or_default();
                        (*uses, *documents) = (*uses + u64::from(count), *documents + 1);
                    }
                }
            }
        };
        self.parts.par_iter().try_for_each(|file| {
            let read = Reader::open(file).and_then(|reader| reader.views(take));
            read.with_context(|| format!("{} has changed while it was being merged", file.display()))
        })?;
        let (lines, usage, _) = std::mem::take(&mut *locked(&gathered));
        lines.into_iter().for_each(|(place, lines)| files.write(&entries[place].file, view::file_of(&lines)));
        let row = |(name, (count, documents))| UsageRow { name, count, documents, resembles: None };
        let mut usage: Vec<UsageRow> = usage.into_iter().map(row).collect();
        UsageRow::sort(&mut usage);
        Ok(usage)
    }
}

fn read(file: &Path, program: u64) -> (Given<'_>, Vec<Row>) {
    let (reader, mut rows) = (Reader::open(file), Vec::new());
    let share = reader.as_ref().ok().map(|reader| reader.share);
    let take = |mut block: Vec<Row>| {
        // Nothing is read again here, so what a record rests on would only take up memory.
        let records = block.iter_mut().flat_map(|row| &mut row.records).filter_map(Arc::get_mut);
        records.for_each(|record| record.dependencies = Vec::new());
        rows.append(&mut block);
    };
    let about = reader.and_then(|reader| reader.rows(program, take));
    (Given { file, share, about }, rows)
}

fn join(known: &mut Gathered, row: Row) {
    if row.is_reported && !known.row.is_reported {
        (known.row.path, known.row.is_reported) = (row.path, true);
    }
    known.row.records.extend(row.records);
    // A share that knows a file as a member knows all its corpora, so that is the record to start from.
    known.row.records.sort_by_key(|record| (record.depth == Depth::Survey, Reverse(record.context.corpora().count())));
}

/// `places` holds every file, with its place in `files`.
fn judge(mut files: Vec<Gathered>, mut places: FxHashMap<OsString, usize>) -> anyhow::Result<Snapshot> {
    files.par_sort_by(|first, second| first.row.path.cmp(&second.row.path));
    for (place, file) in files.iter().enumerate() {
        places.get_mut(file.record().file.as_os_str()).into_iter().for_each(|known| *known = place);
        places.extend(file.row.target.clone().map(|target| (target, place)));
    }
    let find = |file: &Path| places.get(file.as_os_str()).copied();
    choose_records(&mut files, find)?;

    let audited = files.iter().map(|file| {
        let Gathered { row: Row { path, is_reported, .. }, policy } = file;
        Some(Audited { path, record: file.record(), policy, is_reported: *is_reported })
    });
    let audited: Vec<Option<Audited<'_>>> = audited.collect();
    let added = audit::across(&audited, find, &Unloaded { categories: Vec::new(), files: &|_| Vec::new() });
    let mut snapshot = Snapshot::default();
    // Each record is freed as its entry is made.
    for (place, file) in files.into_iter().enumerate().filter(|(_, file)| file.row.is_reported) {
        let audited = Audited { path: &file.row.path, record: file.record(), policy: &file.policy, is_reported: true };
        if snapshot.policies.last().is_none_or(|(_, policy)| !Arc::ptr_eq(policy, &file.policy)) {
            snapshot.policies.push((snapshot.entries.len(), file.policy.clone()));
        }
        snapshot.entries.push(audited.entry(added.get(&place).map_or(&[], Vec::as_slice)).into());
    }
    Ok(snapshot)
}

/// Puts first, for each file, the record that was made in the context that all the others give it.
fn choose_records(files: &mut [Gathered], find: impl Fn(&Path) -> Option<usize> + Copy) -> anyhow::Result<()> {
    let (mut membership, alone) = (Membership::default(), Context::default());
    for _ in 0..ROUND_LIMIT {
        let contexts = membership.contexts(&files.iter().map(|file| Some(file.record())).collect::<Vec<_>>(), find);
        let (mut has_changed, mut unmatched) = (false, None);
        for (place, Gathered { row, .. }) in files.iter_mut().enumerate() {
            let context = contexts.get(&place).unwrap_or(&alone);
            // Nothing counts but the ids of a member that is only the fellow of one that is reported.
            let is_fellow = |record: &Record| record.depth == Depth::Survey && !row.is_reported;
            let fits = |record: &Arc<Record>| is_fellow(record) || record.context.checks_as(context);
            match row.records.iter().position(fits) {
                Some(0) => {}
                Some(other) => (_, has_changed) = (row.records.swap(0, other), true),
                None => unmatched = unmatched.or(Some(place)),
            }
        }
        match unmatched {
            _ if has_changed => continue,
            Some(place) => bail!(
                "the parts cannot be merged: no share has checked {} as all the documents that include it demand\n\
                 If files were edited while the shares ran, run them all again. Otherwise check this corpus in one run.",
                files[place].row.path
            ),
            None => {}
        }
        for (place, context) in contexts {
            files[place].row.records.first_mut().and_then(Arc::get_mut).into_iter().for_each(|it| it.move_to(&context));
        }
        return Ok(());
    }
    bail!("the parts cannot be merged: they contradict one another on what includes what; run them all again")
}
