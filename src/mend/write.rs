//! Writes a plan, and takes a write back. The record is on disk before any document is touched.

use std::collections::BTreeSet;
use std::io::Error;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use rayon::prelude::*;

use super::replace::{Staged, sync_folder};
use super::undo_log::{FileRecord, UndoLog, UndoRecord, WriteSummary};
use super::{CHANGED, Change, Plan, Unchanged, digest, relative_path};
use crate::files::{Disk, FileSystem};
use crate::settings::Home;
use crate::xml::FILE_SIZE;

/// Writes the plan, and returns the files that could not be written. If the plan [is whole](Plan::is_whole), one such
/// file makes it fail with nothing written.
pub fn write(plan: &Plan, title: &str, home: &Home) -> anyhow::Result<Vec<Unchanged>> {
    let item = |change: &Change| {
        let new = change.patch.apply(&change.read(&Disk)?).ok_or_else(|| Error::other(CHANGED))?;
        Ok(FileRecord { file: change.file.clone(), old: change.old, new: digest(&new), patch: change.patch.clone() })
    };
    let (mut items, mut paths, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for (change, item) in plan.changes.iter().zip(plan.changes.par_iter().map(item).collect::<Vec<_>>()) {
        match item {
            Ok(item) => (items.push(item), paths.push(&*change.path)).0,
            Err(error) => left.push(failure(&change.path, &error)),
        }
    }
    if let Some(first) = left.first().filter(|_| plan.is_whole) {
        bail!("{first}");
    }
    if items.is_empty() {
        return Ok(left);
    }
    let log = UndoLog::open(&home.undo)?;
    let mut record = log.begin(WriteSummary::new(title, &Disk.resolve(Path::new("."))?), items)?;
    let stage = |item: &FileRecord| Staged::new(&item.file, record.temporary(&item.file), item.old, &item.patch);
    let outcomes: Vec<std::io::Result<()>> = if plan.is_whole {
        let staged =
            record.items.par_iter().zip(&paths).map(|(item, path)| stage(item).map_err(|it| failure(path, &it)));
        match staged.collect::<Result<Vec<Staged>, Unchanged>>() {
            Ok(staged) => staged.into_iter().map(Staged::put_in_place).collect(),
            Err(first) => {
                record.items.clear();
                log.finish(&record, true)?;
                bail!("{first}");
            }
        }
    } else {
        record.items.par_iter().map(|item| stage(item)?.put_in_place()).collect()
    };
    left.extend(outcomes.iter().zip(paths).filter_map(|(outcome, path)| Some(failure(path, outcome.as_ref().err()?))));
    sync_folders(&record);
    let mut outcomes = outcomes.iter();
    record.items.retain(|_| outcomes.next().is_some_and(Result::is_ok));
    // An open record is closed by whoever comes next.
    _ = log.finish(&record, !left.is_empty());
    Ok(left)
}

fn failure(path: &str, error: &Error) -> Unchanged {
    let reason = if error.raw_os_error().is_some() {
        format!("it cannot be written: {}", error.kind())
    } else {
        error.to_string()
    };
    Unchanged::new(path, None, reason)
}

fn sync_folders(record: &UndoRecord) {
    let folders: BTreeSet<&Path> = record.items.iter().filter_map(|item| item.file.parent()).collect();
    folders.into_par_iter().for_each(sync_folder);
}

/// What an undo has done.
pub struct Undone {
    pub heading: WriteSummary,
    /// How many files have their old content again.
    pub restored: usize,
    pub left: Vec<Unchanged>,
}

/// The write that [`undo`] would take back, and its files.
pub fn last_write(within: &[PathBuf], home: &Home) -> anyhow::Result<(WriteSummary, Vec<PathBuf>)> {
    let scope = UndoScope::new(within)?;
    let record = scope.last(&UndoLog::open(&home.undo)?)?;
    let files = record.items.into_iter().filter(|item| scope.holds(item)).map(|item| relative_path(&Disk, &item.file));
    Ok((record.heading, files.collect()))
}

/// Takes back the last write within these paths, and only there. With no path, that is the whole of the last write
/// that was made in or from the current folder. It fails if that is not the `expected` one.
pub fn undo(within: &[PathBuf], expected: Option<&WriteSummary>, home: &Home) -> anyhow::Result<Undone> {
    let (scope, log) = (UndoScope::new(within)?, UndoLog::open(&home.undo)?);
    let mut record = scope.last(&log)?;
    if expected.is_some_and(|expected| *expected != record.heading) {
        bail!("there has been another write meanwhile");
    }
    log.reopen(&record)?;
    let restore = |item: &FileRecord| match state(item)? {
        State::Old => Ok(false),
        State::Later => Err(Error::other("it has been changed since, and that work would be lost")),
        State::New(bytes) => {
            let patch = item.patch.reversed();
            patch
                .apply(&bytes)
                .filter(|old| digest(old) == item.old)
                .ok_or_else(|| Error::other("its record is damaged"))?;
            Staged::new(&item.file, record.temporary(&item.file), item.new, &patch)?.put_in_place().map(|()| true)
        }
    };
    let outcomes: Vec<_> = record.items.par_iter().map(|item| scope.holds(item).then(|| restore(item))).collect();
    sync_folders(&record);
    let (mut undone, mut outcomes) =
        (Undone { heading: record.heading.clone(), restored: 0, left: Vec::new() }, outcomes.into_iter());
    record.items.retain(|item| match outcomes.next().flatten() {
        Some(Ok(was_new)) => {
            undone.restored += usize::from(was_new);
            false
        }
        Some(Err(error)) => {
            undone.left.push(failure(&relative_path(&Disk, &item.file).to_string_lossy(), &error));
            true
        }
        None => true,
    });
    record.heading.is_spent |= !undone.left.is_empty();
    _ = log.finish(&record, true);
    Ok(undone)
}

/// Whether a file is as it was before a write, as the write left it, or changed since.
enum State {
    Old,
    /// With its bytes.
    New(Vec<u8>),
    Later,
}

fn state(item: &FileRecord) -> std::io::Result<State> {
    match Disk.read(&item.file, 2 * FILE_SIZE).map(|bytes| (digest(&bytes), bytes)) {
        Ok((digest, _)) if digest == item.old => Ok(State::Old),
        Ok((digest, bytes)) if digest == item.new => Ok(State::New(bytes)),
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(error),
        _ => Ok(State::Later),
    }
}

/// Where an undo is to look, and to write.
struct UndoScope {
    /// Resolved. If none was given, it is the current folder.
    paths: Vec<PathBuf>,
    is_given: bool,
}

impl UndoScope {
    fn new(given: &[PathBuf]) -> anyhow::Result<Self> {
        let roots = crate::corpus::Root::all(&Disk, given)?;
        let paths = roots.iter().map(|root| Disk.resolve(&root.real)).collect::<Result<_, _>>()?;
        Ok(Self { paths, is_given: !given.is_empty() })
    }

    fn contains(&self, item: &FileRecord) -> bool {
        self.paths.iter().any(|path| item.file.starts_with(path))
    }

    fn holds(&self, item: &FileRecord) -> bool {
        !self.is_given || self.contains(item)
    }

    /// The latest write in this scope. One that an undo could not finish, because of later edits, is skipped for as
    /// long as none of its files can be restored.
    fn last(&self, log: &UndoLog) -> anyhow::Result<UndoRecord> {
        for number in log.numbers().context("cannot list the undo records")? {
            let record = log.read(number)?;
            let is_from_here = !self.is_given && self.paths.iter().any(|here| record.heading.was_in(here));
            let can_be_restored = |item: &FileRecord| self.holds(item) && matches!(state(item), Ok(State::New(_)));
            if (is_from_here || record.items.iter().any(|item| self.contains(item)))
                && (!record.heading.is_spent || record.items.iter().any(can_be_restored))
            {
                return Ok(record);
            }
        }
        bail!("there is nothing to undo here")
    }
}
