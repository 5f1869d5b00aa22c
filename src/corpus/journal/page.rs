//! The records of a few documents as one block of columns, and the little of them that stays in memory.

use std::io;
use std::mem::swap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::audit::entry::{Entry, Facts, FactsBlock, Finding, LazyFacts, Ledger, SharedPath, SharedStr, Status};
use crate::audit::near_miss::Categories;
use crate::audit::{Dependency, Depth, Record};
use crate::base::columns::{Block, BlockFile, Column};
use crate::base::digest::hash_of;
use crate::base::memo::locked;
use crate::files::Stamp;

/// The columns after those of the facts. Up to [`ROWS`] each has a cell for each document.
const PATHS: usize = Facts::COLUMNS;
const CATEGORIES: usize = PATHS + 1;
/// All that no other column holds.
const RECORDS: usize = PATHS + 2;
/// The columns from here on are read when the journal is loaded.
const ROWS: usize = PATHS + 3;
const OUTCOMES: usize = PATHS + 4;
/// The hashes of the files whose earlier records are void.
const GONE: usize = PATHS + 5;
/// One cell with the sum of the categories of all the rows.
const SUM: usize = PATHS + 6;
pub const COLUMNS: usize = PATHS + 7;

/// To read one cell is to read its whole column, so a page of large records has few.
const PAGE_BYTES: usize = 256 << 10;
/// How many different outcomes are remembered, so that pages can share them.
const OUTCOMES_KEPT: usize = 1024;

pub fn file_hash(file: &Path) -> u64 {
    xxh3_64(file.as_os_str().as_encoded_bytes())
}

/// What is in memory of each document.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Row {
    #[serde(with = "postcard::fixint::le")]
    pub file: u64,
    #[serde(with = "postcard::fixint::le")]
    stamp: u64,
    #[serde(with = "postcard::fixint::le")]
    pub key: u64,
    /// [`Record::root_id_hash`], or 0.
    #[serde(with = "postcard::fixint::le")]
    pub root_id: u64,
    words: u32,
    /// The number of its outcome among those of the page.
    outcome: u8,
}

/// The parts of a record that are always needed, and that many documents have alike.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub policy: Option<u64>,
    pub day: Option<u64>,
    pub depth: Depth,
    pub stands_alone: bool,
    pub status: Status,
    /// The result of [`Facts::write`].
    pub facts: Arc<Facts>,
    pub checked: Checked,
}

/// What the checks of a document read and found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Checked {
    pub dependencies: Vec<Dependency>,
    pub ledger: Arc<Ledger>,
    pub findings: Arc<[Finding]>,
    pub echoes: Arc<[Finding]>,
}

/// What is left out of a cell of [`RECORDS`].
#[derive(Default)]
struct Parts(Checked, LazyFacts, Categories);

impl Parts {
    fn swap_with(&mut self, record: &mut Record) {
        let Self(Checked { dependencies, ledger, findings, echoes }, facts, categories) = self;
        swap(dependencies, &mut record.dependencies);
        swap(ledger, &mut record.ledger);
        swap(findings, &mut record.findings);
        swap(echoes, &mut record.echoes);
        swap(facts, &mut record.facts);
        swap(categories, &mut record.categories);
    }
}

/// A page that is being written.
#[derive(Default)]
pub struct Draft {
    columns: [Column; COLUMNS],
    /// The hashes of the cells of [`OUTCOMES`].
    outcomes: Vec<u128>,
    rows: usize,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.columns.iter().all(|column| column.size() == 0)
    }

    pub fn is_full(&self) -> bool {
        self.rows == FactsBlock::ROWS || self.columns.iter().map(Column::size).sum::<usize>() >= PAGE_BYTES
    }

    /// Leaves the record as it was.
    pub fn add(&mut self, record: &mut Record) -> io::Result<()> {
        let mut parts = Parts::default();
        parts.swap_with(record);
        let written = self.columns[RECORDS].push(record);
        let checked = parts.0.clone();
        parts.swap_with(record);
        written?;
        self.columns[PATHS].push(&record.file.to_str())?;
        self.columns[CATEGORIES].push(&record.categories)?;
        let outcome = Outcome {
            policy: record.policy,
            day: record.day,
            depth: record.depth,
            stands_alone: record.stands_alone(),
            status: record.ledger.status(&record.findings),
            facts: record.facts.write(&mut self.columns)?.into(),
            checked,
        };
        let row = Row {
            file: file_hash(&record.file),
            stamp: hash_of(record.stamp),
            key: record.key,
            root_id: record.root_id_hash().unwrap_or(0),
            words: record.facts.words(),
            outcome: 0,
        };
        self.add_row(row, &postcard::to_stdvec(&outcome).map_err(io::Error::other)?)
    }

    /// Tells whether the record could be read. If not, nothing is added.
    pub fn copy(&mut self, stored: &Stored) -> io::Result<bool> {
        let cell = |column, row: u8| stored.page.block().read(column, |cells| cells.get(row.into()).map(Vec::from));
        let cells: Option<Vec<Vec<u8>>> = (0..ROWS).map(|column| cell(column, stored.row)).collect();
        let Some((cells, outcome)) = cells.zip(cell(OUTCOMES, stored.row().outcome)) else { return Ok(false) };
        self.columns.iter_mut().zip(cells).for_each(|(column, cell)| column.push_bytes(&cell));
        self.add_row(*stored.row(), &outcome).map(|()| true)
    }

    fn add_row(&mut self, row: Row, outcome: &[u8]) -> io::Result<()> {
        let hash = xxh3_128(outcome);
        let number = self.outcomes.iter().position(|known| *known == hash).unwrap_or_else(|| {
            self.columns[OUTCOMES].push_bytes(outcome);
            self.outcomes.push(hash);
            self.outcomes.len() - 1
        });
        self.rows += 1;
        self.columns[ROWS].push(&Row { outcome: number as u8, ..row })
    }

    pub fn add_gone(&mut self, file: u64) {
        self.columns[GONE].push_bytes(&file.to_le_bytes());
    }

    pub fn append_to(mut self, file: &Arc<BlockFile>) -> io::Result<Block> {
        let sum = Categories::sum(self.columns[CATEGORIES].cells().filter_map(|cell| postcard::from_bytes(cell).ok()));
        self.columns[SUM].push(&sum)?;
        file.append(&self.columns)
    }
}

/// Reads pages, and lets them share the outcomes that they have alike.
#[derive(Default)]
pub struct PageReader {
    outcomes: Outcomes,
    buffer: Vec<u8>,
}

impl PageReader {
    /// Reads only what stays in memory, so the other columns may yet turn out to be damaged.
    pub fn read(&mut self, block: Block) -> Option<Arc<Page>> {
        let tail = block.tail(ROWS, &mut self.buffer)?;
        let mut rows = Vec::with_capacity(FactsBlock::ROWS);
        for cell in tail.cells(ROWS)?.iter() {
            rows.push(postcard::from_bytes(cell).ok()?);
        }
        let outcomes: Box<[_]> =
            tail.cells(OUTCOMES)?.iter().map(|it| self.outcomes.read(it)).collect::<Option<_>>()?;
        let gone = tail.cells(GONE)?.iter().filter_map(|cell| cell.try_into().ok()).map(u64::from_le_bytes).collect();
        let all_rows = u64::MAX.unbounded_shr(u64::BITS - rows.len() as u32);
        let sum = Mutex::new((all_rows, postcard::from_bytes(tail.cells(SUM)?.get(0)?).ok()?));
        let facts = FactsBlock::new(block, outcomes.iter().map(|outcome| outcome.facts.clone()).collect());
        Some(Arc::new(Page { facts, rows: rows.into(), outcomes, gone, sum }))
    }
}

/// The outcomes that have lately been read, by the hashes of their cells.
#[derive(Default)]
struct Outcomes(FxHashMap<u128, Arc<Outcome>>);

impl Outcomes {
    fn read(&mut self, cell: &[u8]) -> Option<Arc<Outcome>> {
        let hash = xxh3_128(cell);
        if let Some(known) = self.0.get(&hash) {
            return Some(known.clone());
        }
        if self.0.len() == OUTCOMES_KEPT {
            self.0.clear();
        }
        Some(self.0.entry(hash).or_insert(postcard::from_bytes(cell).ok()?).clone())
    }
}

/// What is in memory of one block of the journal.
pub struct Page {
    facts: Arc<FactsBlock>,
    pub rows: Box<[Row]>,
    outcomes: Box<[Arc<Outcome>]>,
    /// The hashes of the files whose earlier records are void.
    pub gone: Box<[u64]>,
    /// The rows whose categories were last added up, a bit for each, and their sum.
    sum: Mutex<(u64, Arc<Categories>)>,
}

impl Page {
    pub fn block(&self) -> &Block {
        &self.facts.block
    }

    pub fn outcome(&self, row: &Row) -> &Arc<Outcome> {
        &self.outcomes[usize::from(row.outcome)]
    }

    pub fn stored(self: &Arc<Self>, row: usize) -> Stored {
        Stored { page: self.clone(), row: row as u8 }
    }

    /// Visits the files of the rows whose bits are set, less those whose paths are not UTF-8.
    pub fn each_file(&self, rows: u64, mut visit: impl FnMut(&Path)) {
        self.block().read(PATHS, |cells| {
            for row in self.rows_among(rows) {
                let file: Option<&str> = postcard::from_bytes(cells.get(row)?).ok()?;
                file.map(Path::new).into_iter().for_each(&mut visit);
            }
            Some(())
        });
    }

    /// The sum of the categories of the rows whose bits are set.
    pub fn categories(&self, rows: u64) -> Arc<Categories> {
        let mut sum = locked(&self.sum);
        if sum.0 != rows {
            let each = self.rows_among(rows).filter_map(|row| self.block().cell(CATEGORIES, row));
            *sum = (rows, Categories::sum(each).into());
        }
        sum.1.clone()
    }

    /// The numbers of the rows whose bits are set.
    pub fn rows_among(&self, bits: u64) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(move |row| bits & (1 << row) != 0)
    }
}

/// A record on disk.
#[derive(Clone)]
pub struct Stored {
    pub page: Arc<Page>,
    pub row: u8,
}

impl Stored {
    pub fn row(&self) -> &Row {
        &self.page.rows[usize::from(self.row)]
    }

    pub fn outcome(&self) -> &Arc<Outcome> {
        self.page.outcome(self.row())
    }

    pub fn has_stamp(&self, stamp: Stamp) -> bool {
        self.row().stamp == hash_of(stamp)
    }

    pub fn facts(&self) -> LazyFacts {
        self.page.facts.row(self.row, self.row().outcome, self.row().words)
    }

    /// The entry of a document that gets no finding from other files.
    pub fn entry(&self, path: SharedStr, file: SharedPath) -> Entry {
        let Outcome { status, checked: Checked { ledger, findings, echoes, .. }, .. } = &**self.outcome();
        let (ledger, findings, echoes) = (ledger.clone(), findings.clone(), echoes.clone());
        Entry { path, file, status: *status, facts: self.facts(), ledger, findings, echoes, member_of: None }
    }

    pub fn categories(&self) -> Option<Categories> {
        self.page.block().cell(CATEGORIES, self.row.into())
    }

    /// All of it but its facts, which stay on disk. `None` if it is lost.
    pub fn load(&self) -> Option<Arc<Record>> {
        let mut record = self.page.block().cell(RECORDS, self.row.into())?;
        Parts(self.outcome().checked.clone(), self.facts(), self.categories()?).swap_with(&mut record);
        Some(Arc::new(record))
    }

    /// Whether its page has been found damaged.
    pub fn is_lost(&self) -> bool {
        self.page.block().is_damaged()
    }
}
