//! From the parts of a run to the verdicts that a single run would have given.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::{Context as _, bail, ensure};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gather::{self, Alternatives};
use super::part::Reader;
use super::view::{self, Lines, View};
use crate::audit::entry::UsageRow;
use crate::audit::{Context, Depth, Membership, Record};
use crate::base::columns;
use crate::base::memo::locked;
use crate::corpus::Snapshot;
use crate::corpus::roster::Roster;
use crate::files::Memory;

/// Each round settles one more level of inclusion.
const ROUND_LIMIT: usize = 200;

/// The parts of a run, made whole.
pub struct Merged {
    /// It has no index, and its policies read no file.
    pub snapshot: Snapshot,
    /// The current folder of the shares.
    pub folder: PathBuf,
    /// As the shares were given them.
    pub options: Vec<u8>,
    parts: Vec<PathBuf>,
}

impl Merged {
    pub fn read(parts: &[PathBuf]) -> anyhow::Result<Self> {
        crate::corpus::start_workers();
        let (about, mut roster, alternatives) = gather::read(parts)?;
        choose_records(&mut roster, alternatives)?;
        let snapshot = Snapshot::of(&mut roster, Arc::new(about.explanations.into()));
        let temporary = std::env::temp_dir();
        ensure!(columns::failures() == 0, "a temporary file in {} could not be read; merge again", temporary.display());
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

/// Gives each file the record that was made in the context that all the others give it.
fn choose_records(roster: &mut Roster, mut alternatives: Alternatives) -> anyhow::Result<()> {
    let (mut membership, alone) = (Membership::default(), Context::default());
    for _ in 0..ROUND_LIMIT {
        let contexts = roster.contexts(&mut membership);
        let (mut has_changed, mut unmatched) = (false, None);
        for place in Vec::from_iter(roster.slots.active().map(|(place, _)| place)) {
            let (slot, context) = (&mut roster.slots[place], contexts.get(&place).unwrap_or(&alone));
            // Nothing counts but the ids of a member that is only the fellow of one that is reported.
            let is_fellow = |record: &Record| record.depth == Depth::Survey && !slot.is_reported;
            let fits = |record: &Record| is_fellow(record) || record.context.checks_as(context);
            let Some(record) = slot.record.as_mut().filter(|record| !fits(record)) else { continue };
            match alternatives.get_mut(record.file.as_os_str()).into_iter().flatten().find(|other| fits(other)) {
                Some(other) => {
                    std::mem::swap(record, other);
                    has_changed = true;
                }
                None => unmatched = unmatched.or(Some(place)),
            }
        }
        match unmatched {
            _ if has_changed => continue,
            Some(place) => bail!(
                "the parts cannot be merged: no share has checked {} as all the documents that include it demand\n\
                 If files were edited while the shares ran, run them all again. Otherwise check this corpus in one run.",
                roster.slots[place].path()
            ),
            None => {}
        }
        for (place, context) in contexts {
            roster.slots[place].record.as_mut().and_then(Arc::get_mut).into_iter().for_each(|it| it.move_to(&context));
        }
        return Ok(());
    }
    bail!("the parts cannot be merged: they contradict one another on what includes what; run them all again")
}
