//! The records that no document has claimed yet.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::page::{Page, Row, Stored, file_hash};
use crate::audit::Record;
use crate::audit::entry::FactsBlock;

/// A document's record in memory, on disk, or both. With neither, the document has not been read.
pub type Known = (Option<Arc<Record>>, Option<Stored>);

/// Records are claimed in about the order in which they were written, so this many rows on either side of the last are
/// tried first. A look into the table would miss the processor's cache twice.
const NEARBY: u32 = 6;

#[derive(Default)]
pub struct Unclaimed {
    pages: Vec<Arc<Page>>,
    /// The latest record of each file, by the hash of its path, as a row among those of all the pages.
    latest: HashTable<u32>,
    /// For each page, a bit for each of those rows that has not been taken.
    open: Vec<u64>,
    /// The row that was taken last.
    last: u32,
    others: FxHashMap<OsString, Known>,
}

fn place(number: u32) -> (usize, usize) {
    (number as usize / FactsBlock::ROWS, number as usize % FactsBlock::ROWS)
}

fn row_of(pages: &[Arc<Page>], number: u32) -> &Row {
    let (page, row) = place(number);
    &pages[page].rows[row]
}

impl Unclaimed {
    /// `pages` are in the order in which they were written. The records that do not stand alone are loaded.
    pub(super) fn of(pages: Vec<Arc<Page>>) -> Self {
        let mut latest: HashTable<u32> = HashTable::with_capacity(pages.iter().map(|page| page.rows.len()).sum());
        let file_of = |number: &u32| row_of(&pages, *number).file;
        let mut tied = Vec::new();
        for (page, first) in pages.iter().zip((0..u32::MAX).step_by(FactsBlock::ROWS)) {
            for &file in &page.gone {
                _ = latest.find_entry(file, |number| file_of(number) == file).map(|known| known.remove());
            }
            for (row, number) in page.rows.iter().zip(first..) {
                latest.entry(row.file, |number| file_of(number) == row.file, file_of).insert(number);
                tied.extend((!page.outcome(row).stands_alone).then_some(number));
            }
        }
        tied.retain(|number| latest.find_entry(file_of(number), |it| it == number).map(|it| it.remove()).is_ok());
        let load = |number: u32| {
            let (page, row) = place(number);
            let stored = pages[page].stored(row);
            let record = stored.load()?;
            Some((record.file.clone().into(), (Some(record), Some(stored))))
        };
        let others = tied.into_par_iter().with_min_len(FactsBlock::ROWS).filter_map(load).collect();
        let mut open = vec![0; pages.len()];
        latest.iter().copied().map(place).for_each(|(page, row)| open[page] |= 1 << row);
        Self { pages, latest, open, last: 0, others }
    }

    pub fn len(&self) -> usize {
        self.open.iter().map(|rows| rows.count_ones() as usize).sum::<usize>() + self.others.len()
    }

    pub fn add(&mut self, file: &Path, known: Known) {
        self.others.insert(file.into(), known);
    }

    /// Takes out the record of a file. Two paths with one hash do no harm, since the stamp of one file is not that of the other.
    pub fn take(&mut self, file: &Path) -> Known {
        let in_memory = if self.others.is_empty() { None } else { self.others.remove(file.as_os_str()) };
        let known = in_memory.unwrap_or_else(|| (None, self.take_stored(file_hash(file))));
        if known.1.as_ref().is_some_and(Stored::is_lost) { Known::default() } else { known }
    }

    fn take_stored(&mut self, file: u64) -> Option<Stored> {
        let is_it = |number: &u32| {
            let (page, row) = place(*number);
            self.open.get(page).is_some_and(|rows| rows & 1 << row != 0) && self.pages[page].rows[row].file == file
        };
        let mut nearby = self.last.saturating_sub(NEARBY)..self.last.saturating_add(NEARBY);
        self.last = nearby.find(is_it).or_else(|| self.latest.find(file, is_it).copied())?;
        let (page, row) = place(self.last);
        self.open[page] &= !(1 << row);
        Some(self.pages[page].stored(row))
    }

    /// Those in memory.
    pub fn records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.others.values().filter_map(|(record, _)| record.as_ref())
    }

    /// Visits their files, mostly in order, less those whose paths are not UTF-8.
    pub fn each_file(&self, mut visit: impl FnMut(&Path)) {
        self.pages.iter().zip(&self.open).for_each(|(page, rows)| page.each_file(*rows, &mut visit));
        self.others.keys().map(Path::new).for_each(visit);
    }

    /// The hashes of the files of those on disk.
    pub(super) fn hashes(&self) -> impl Iterator<Item = u64> {
        let others = self.others.values().filter_map(|(_, stored)| Some(stored.as_ref()?.row().file));
        let pages = self.pages.iter().zip(&self.open).filter(|(_, rows)| **rows != 0);
        pages.flat_map(|(page, rows)| page.rows_among(*rows).map(|row| page.rows[row].file)).chain(others)
    }
}
