//! Records on disk. Each process appends checksummed pages to a file of its own, and the later record of a document
//! wins. A record says what it rests on, so any that is lost, old or out of order only means that a file is read again.

#![expect(clippy::disallowed_methods, reason = "the journal is teiscope's own")]

mod page;
mod unclaimed;

use std::cmp::Reverse;
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use rayon::prelude::*;

use self::page::{COLUMNS, Draft, PageReader};
pub use self::page::{Outcome, Page, Stored};
pub use self::unclaimed::{Known, Unclaimed};
use crate::audit::Record;
use crate::base::columns::BlockFile;
use crate::settings::build_identity;

/// Past this many files, all but the fuller half are made one.
const FILE_LIMIT: usize = 16;
const DEAD_TOLERATED: usize = 64;

/// The default is a temporary journal, which the system removes when the process ends.
#[derive(Default)]
pub struct Journal {
    /// `None` if it is temporary.
    folder: Option<PathBuf>,
    /// Those that were loaded or written.
    volumes: Vec<Volume>,
    /// Whether the last of them is the one to write to.
    is_writing: bool,
    draft: Draft,
    reader: PageReader,
}

/// One file of the journal.
struct Volume {
    path: PathBuf,
    file: Option<Arc<BlockFile>>,
    /// How many records it holds, superseded ones included.
    held: usize,
    /// All of it was sound when it was loaded.
    is_whole: bool,
    /// The pages that were loaded, until [`Journal::verify`] has read them in full.
    unverified: Vec<Arc<Page>>,
}

impl Volume {
    fn load(path: PathBuf) -> Self {
        let file = path.is_file().then(|| BlockFile::new(File::open(&path).ok()?, build_identity()).ok()).flatten();
        let (blocks, is_whole) = file.as_ref().map(|file| file.blocks(COLUMNS)).unwrap_or_default();
        let count = blocks.len();
        let pages: Vec<_> = blocks.into_par_iter().map_init(PageReader::default, PageReader::read).collect();
        let pages: Vec<Arc<Page>> = pages.into_iter().flatten().collect();
        let held = pages.iter().map(|page| page.rows.len()).sum();
        Self { path, file, held, is_whole: is_whole && pages.len() == count, unverified: pages }
    }

    fn is_damaged(&self) -> bool {
        !self.is_whole || self.file.as_ref().is_none_or(|file| file.is_damaged())
    }

    fn holds(&self, stored: &Stored) -> bool {
        self.file.as_ref().is_some_and(|file| Arc::ptr_eq(file, &stored.page.block().file))
    }
}

impl Journal {
    /// Reads what stays in memory of each record. Until [`Journal::verify`] has run, the rest may be damaged.
    pub fn load(folder: PathBuf) -> (Self, Unclaimed) {
        let mut paths: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
        paths.sort();
        let volumes: Vec<Volume> = paths.into_iter().map(Volume::load).collect();
        let unclaimed = Unclaimed::of(volumes.iter().flat_map(|volume| &volume.unverified).cloned().collect());
        (Self { folder: Some(folder), volumes, ..Self::default() }, unclaimed)
    }

    /// Checks every byte that was loaded, so that no answer rests on what cannot be read later. The records of a
    /// damaged page are [lost](Stored::is_lost) from then on. Tells whether there is no such page.
    pub fn verify(&mut self) -> bool {
        let mut damaged = 0;
        for volume in &mut self.volumes {
            let pages = std::mem::take(&mut volume.unverified).into_par_iter();
            let are_sound = pages.map_init(Vec::new, |buffer, page| page.block().verify(buffer));
            let count = are_sound.filter(|is_sound| !is_sound).count();
            volume.is_whole &= count == 0;
            damaged += count;
        }
        damaged == 0
    }

    /// Adds a record, and leaves it as it was. Tells whether the page is full, so that a flush must come next.
    pub fn add(&mut self, record: &mut Record) -> io::Result<bool> {
        self.draft.add(record).map(|()| self.draft.is_full())
    }

    /// Writes the records that were added since the last flush, and gives them in the same order.
    pub fn flush(&mut self) -> io::Result<Vec<Stored>> {
        if self.draft.is_empty() {
            return Ok(Vec::new());
        }
        let own = self.volumes.last().filter(|last| self.is_writing && !last.is_damaged());
        let file = own.and_then(|own| own.file.clone()).map_or_else(|| self.create(), Ok)?;
        let written = std::mem::take(&mut self.draft).append_to(&file)?;
        let page = self.reader.read(written).ok_or(io::ErrorKind::InvalidData)?;
        self.volumes.last_mut().into_iter().for_each(|own| own.held += page.rows.len());
        Ok((0..page.rows.len()).map(|row| page.stored(row)).collect())
    }

    /// Notes that these records are of no document any more, so that the next start does not show them.
    pub fn forget(&mut self, unclaimed: &Unclaimed) -> io::Result<()> {
        unclaimed.hashes().for_each(|file| self.draft.add_gone(file));
        self.flush().map(drop)
    }

    fn create(&mut self) -> io::Result<Arc<BlockFile>> {
        let (path, file) = match &self.folder {
            Some(folder) => {
                let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros();
                let path = folder.join(format!("{now:016x}-{}", std::process::id()));
                std::fs::create_dir_all(folder)?;
                let file = File::options().read(true).append(true).create_new(true).open(&path)?;
                (path, file)
            }
            None => (PathBuf::new(), tempfile::Builder::new().append(true).tempfile()?.into_file()),
        };
        let file = BlockFile::new(file, build_identity())?;
        self.volumes.push(Volume { path, file: Some(file.clone()), held: 0, is_whole: true, unverified: Vec::new() });
        self.is_writing = true;
        Ok(file)
    }

    /// Whether there is anything for [`Journal::compact`] to do, with this many living records.
    pub fn is_untidy(&self, alive: usize) -> bool {
        self.volumes.len() > FILE_LIMIT
            || self.volumes.iter().any(Volume::is_damaged)
            || self.volumes.iter().map(|volume| volume.held).sum::<usize>() > 2 * alive + DEAD_TOLERATED
    }

    /// Moves the living records out of the files that are damaged, mostly dead, or small and many, and removes those.
    pub fn compact(&mut self, mut alive: Vec<&mut Stored>) -> io::Result<()> {
        let living = |volume: &Volume| alive.iter().filter(|stored| volume.holds(stored)).count();
        let mut ranked: Vec<_> = self.volumes.drain(..).map(|volume| (living(&volume), volume)).collect();
        ranked.sort_by_key(|(living, _)| Reverse(*living));
        let room = if ranked.len() > FILE_LIMIT { FILE_LIMIT / 2 } else { FILE_LIMIT };
        let mut old = Vec::new();
        for (living, volume) in ranked {
            let stays = self.volumes.len() < room && !volume.is_damaged() && 2 * living >= volume.held.max(1);
            if stays { &mut self.volumes } else { &mut old }.push(volume);
        }
        self.is_writing = false;
        alive.retain(|stored| old.iter().any(|volume| volume.holds(stored)));
        let (mut moving, mut copied) = (alive.into_iter().peekable(), Vec::new());
        while let Some(stored) = moving.next() {
            copied.extend(self.draft.copy(stored)?.then_some(stored));
            if self.draft.is_full() || moving.peek().is_none() {
                copied.drain(..).zip(self.flush()?).for_each(|(stored, new)| *stored = new);
            }
        }
        // Another process may have removed them already.
        old.iter().for_each(|volume| _ = std::fs::remove_file(&volume.path));
        Ok(())
    }
}
