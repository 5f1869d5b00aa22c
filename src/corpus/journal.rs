//! Records on disk. Each process appends checksummed blocks to a file of its own, and the later record of a document
//! wins. A record says what it rests on, so any that is lost, old or out of order only means that a file is read again.

#![expect(clippy::disallowed_methods, reason = "the journal is teiscope's own")]

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::audit::Record;
use crate::settings::build_identity;

const RECORDS_IN_BLOCK: usize = 256;
const BLOCKS_IN_BATCH: usize = 32;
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
            let mut reader = Blocks::open(file);
            // A few blocks at a time, so that the file is never in memory beside its records.
            while let batch @ [_, ..] = reader.by_ref().take(BLOCKS_IN_BATCH).collect::<Vec<_>>().as_slice() {
                let decoded: Vec<_> = batch.par_iter().map(|(sum, block)| decode(*sum, block)).collect();
                damaged |= decoded.iter().any(Option::is_none);
                for record in decoded.into_iter().flatten().flatten() {
                    held += 1;
                    records.insert(record.file.clone().into(), record);
                }
            }
            damaged |= reader.unread > 0;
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

/// The blocks of a file, each with the checksum that it should have.
struct Blocks {
    file: Option<File>,
    unread: u64,
}

impl Blocks {
    fn open(path: &Path) -> Self {
        let size = path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Self { file: size.and_then(|_| File::open(path).ok()), unread: size.unwrap_or_default() }
    }
}

impl Iterator for Blocks {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut file = self.file.take()?;
        let mut head = [[0; 8]; 2];
        file.read_exact(head.as_flattened_mut()).ok()?;
        let [length, sum] = head.map(u64::from_le_bytes);
        let unread = self.unread.checked_sub(length)?.checked_sub(size_of_val(&head) as u64)?;
        let mut block = Vec::with_capacity(usize::try_from(length).ok()?);
        Read::take(&file, length).read_to_end(&mut block).ok()?;
        (self.file, self.unread) = (Some(file), unread);
        Some((sum, block))
    }
}

fn decode(sum: u64, block: &[u8]) -> Option<Vec<Arc<Record>>> {
    (xxh3_64_with_seed(block, build_identity()) == sum).then(|| postcard::from_bytes(block).ok())?
}
