//! Records on disk. Each process appends checksummed blocks to a file of its own, and the later record of a document
//! wins. A record says what it rests on, so any that is lost, old or out of order only means that a file is read again.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::audit::Record;
use crate::settings::build_identity;

const RECORDS_IN_BLOCK: usize = 256;
const FILE_LIMIT: usize = 16;
const DEAD_TOLERATED: usize = 64;

pub struct Journal {
    folder: PathBuf,
    /// Those that were loaded or written.
    files: Vec<PathBuf>,
    own: Option<File>,
    /// How many records the files hold, superseded ones included.
    held: usize,
    damaged: bool,
    pending: Vec<Arc<Record>>,
}

impl Journal {
    pub fn load(folder: PathBuf) -> (Self, FxHashMap<OsString, Arc<Record>>) {
        let mut files: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
        files.sort();
        let (mut records, mut held, mut damaged) = (FxHashMap::default(), 0, false);
        for file in &files {
            let bytes = if file.is_file() { std::fs::read(file).unwrap_or_default() } else { Vec::new() };
            let (blocks, whole) = blocks(&bytes);
            let decoded: Vec<Option<Vec<Arc<Record>>>> =
                blocks.par_iter().map(|(sum, block)| decode(*sum, block)).collect();
            damaged |= !whole || decoded.iter().any(Option::is_none);
            for record in decoded.into_iter().flatten().flatten() {
                held += 1;
                records.insert(record.file.clone().into(), record);
            }
        }
        (Self { folder, files, own: None, held, damaged, pending: Vec::new() }, records)
    }

    pub fn add(&mut self, record: Arc<Record>) -> io::Result<()> {
        self.pending.push(record);
        if self.pending.len() < RECORDS_IN_BLOCK { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let records = std::mem::take(&mut self.pending);
        let payload = postcard::to_stdvec(&records).map_err(io::Error::other)?;
        let head = [payload.len() as u64, xxh3_64_with_seed(&payload, build_identity())].map(u64::to_le_bytes);
        let own = self.own.take().map_or_else(|| self.create(), Ok)?;
        self.own.insert(own).write_all(&[head.as_flattened(), &payload].concat())?;
        self.held += records.len();
        Ok(())
    }

    fn create(&mut self) -> io::Result<File> {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros();
        let path = self.folder.join(format!("{now:016x}-{}", std::process::id()));
        std::fs::create_dir_all(&self.folder)?;
        self.files.push(path.clone());
        File::options().append(true).create(true).open(path)
    }

    /// Writes the living records anew once most are dead, or the files are many.
    pub fn compact<'a>(&mut self, alive: impl Iterator<Item = &'a Arc<Record>> + Clone) -> io::Result<()> {
        if !self.damaged && self.files.len() <= FILE_LIMIT && self.held <= 2 * alive.clone().count() + DEAD_TOLERATED {
            return Ok(());
        }
        let old = std::mem::take(&mut self.files);
        (self.own, self.held, self.damaged) = (None, 0, false);
        alive.cloned().try_for_each(|record| self.add(record))?;
        self.flush()?;
        // Another process may have removed them already.
        old.iter().for_each(|file| _ = std::fs::remove_file(file));
        Ok(())
    }
}

/// A checksum, and the bytes that should have it.
type Block<'a> = (u64, &'a [u8]);

/// Also tells whether nothing is left over.
fn blocks(mut bytes: &[u8]) -> (Vec<Block<'_>>, bool) {
    fn first(bytes: &[u8]) -> Option<(Block<'_>, &[u8])> {
        let (length, rest) = bytes.split_first_chunk()?;
        let (sum, rest) = rest.split_first_chunk()?;
        let (block, rest) = rest.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
        Some(((u64::from_le_bytes(*sum), block), rest))
    }
    let mut blocks = Vec::new();
    while let Some((block, rest)) = first(bytes) {
        blocks.push(block);
        bytes = rest;
    }
    (blocks, bytes.is_empty())
}

fn decode(sum: u64, block: &[u8]) -> Option<Vec<Arc<Record>>> {
    (xxh3_64_with_seed(block, build_identity()) == sum).then(|| postcard::from_bytes(block).ok())?
}
