//! Files of blocks, each a few rows stored column by column, so that one column can be read without the others.
//!
//! A block starts with the length and the checksum of each column. A column is its cells end to end, then where each
//! cell ends, then how many there are. Nothing is mapped: what has been read takes no memory once it has been used.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The bytes of a length, and of a length with a checksum.
const LENGTH: usize = size_of::<u32>();
const HEADING: usize = LENGTH + size_of::<u64>();

static FAILURES: AtomicUsize = AtomicUsize::new(0);

/// How often a column of a block that was known to be sound could not be read later, in this process.
pub fn failures() -> usize {
    FAILURES.load(Ordering::Relaxed)
}

/// A column that is being written.
#[derive(Clone, Default)]
pub struct Column {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Column {
    pub fn push(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.bytes = postcard::to_extend(value, std::mem::take(&mut self.bytes)).map_err(io::Error::other)?;
        self.ends.push(self.bytes.len());
        Ok(())
    }

    /// Adds a cell that is encoded already.
    pub fn push_bytes(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        [&0].into_iter().chain(&self.ends).zip(&self.ends).map(|(start, end)| &self.bytes[*start..*end])
    }

    fn write(&self, out: &mut Vec<u8>) -> io::Result<()> {
        out.extend_from_slice(&self.bytes);
        for length in self.ends.iter().chain([&self.ends.len()]) {
            out.extend(length_bytes(*length)?);
        }
        Ok(())
    }
}

fn length_bytes(length: usize) -> io::Result<[u8; LENGTH]> {
    u32::try_from(length).map(u32::to_le_bytes).map_err(io::Error::other)
}

/// A column that has been read.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    bytes: &'a [u8],
    ends: &'a [[u8; LENGTH]],
}

impl<'a> Cells<'a> {
    #[inline]
    fn new(column: &'a [u8]) -> Option<Self> {
        let (rest, count) = column.split_last_chunk()?;
        let (bytes, ends) = rest.split_at(rest.len().checked_sub(u32::from_le_bytes(*count) as usize * LENGTH)?);
        Some(Self { bytes, ends: ends.as_chunks().0 })
    }

    #[inline]
    pub fn get(self, row: usize) -> Option<&'a [u8]> {
        let end = |row: usize| self.ends.get(row).map(|end| u32::from_le_bytes(*end) as usize);
        self.bytes.get(row.checked_sub(1).map_or(Some(0), end)?..end(row)?)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.ends.len()).filter_map(move |row| self.get(row))
    }
}

/// A file of blocks. It stays open, so that it can be read even after another process has removed it.
pub struct BlockFile {
    file: File,
    /// Seeds the checksums, so that a file that was written with another seed counts as damaged.
    seed: u64,
    /// Tells it from every other of this process.
    serial: u64,
    size: AtomicU64,
    is_damaged: AtomicBool,
}

impl BlockFile {
    /// To be appended to, `file` must be open for appending, and nothing else may write to it.
    pub fn new(file: File, seed: u64) -> io::Result<Arc<Self>> {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let (size, serial) = (file.metadata()?.len().into(), SERIALS.fetch_add(1, Ordering::Relaxed));
        Ok(Arc::new(Self { file, seed, serial, size, is_damaged: false.into() }))
    }

    /// Whether a column of it could not be read after all.
    pub fn is_damaged(&self) -> bool {
        self.is_damaged.load(Ordering::Relaxed)
    }

    pub fn append(self: &Arc<Self>, columns: &[Column]) -> io::Result<Block> {
        let mut bytes = vec![0; columns.len() * HEADING];
        for (number, column) in columns.iter().enumerate() {
            let start = bytes.len();
            column.write(&mut bytes)?;
            let (length, sum) = (length_bytes(bytes.len() - start)?, xxh3_64_with_seed(&bytes[start..], self.seed));
            bytes[number * HEADING..][..HEADING].copy_from_slice(&[&length[..], &sum.to_le_bytes()].concat());
        }
        (&self.file).write_all(&bytes)?;
        let start = self.size.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        Ok(Block { is_verified: true.into(), ..self.block(start, &bytes[..columns.len() * HEADING]) })
    }

    /// Its blocks, which are not yet known to be sound, and whether nothing comes after them.
    pub fn blocks(self: &Arc<Self>, columns: usize) -> (Vec<Block>, bool) {
        let (size, mut headings) = (self.size.load(Ordering::Relaxed), vec![0; columns * HEADING]);
        let (mut blocks, mut start) = (Vec::new(), 0);
        while read_at(&self.file, &mut headings, start).is_ok() {
            let block = self.block(start, &headings);
            let is_sound = |column: &Extent| column.length as usize >= LENGTH && column.bytes().end <= size;
            if !block.columns.iter().all(is_sound) {
                break;
            }
            start = block.bytes_from(0).end;
            blocks.push(block);
        }
        (blocks, start == size)
    }

    fn block(self: &Arc<Self>, start: u64, headings: &[u8]) -> Block {
        let mut next = start + headings.len() as u64;
        let columns = headings.as_chunks::<HEADING>().0.iter().map(|&[a, b, c, d, ref sum @ ..]| {
            let length = u32::from_le_bytes([a, b, c, d]);
            next += u64::from(length);
            Extent { start: next - u64::from(length), length, sum: u64::from_le_bytes(*sum) }
        });
        Block { file: self.clone(), columns: columns.collect(), is_verified: false.into(), is_damaged: false.into() }
    }
}

/// Where a column is in its file, and its checksum.
#[derive(Clone, Copy)]
struct Extent {
    start: u64,
    length: u32,
    sum: u64,
}

impl Extent {
    fn bytes(self) -> Range<u64> {
        self.start..self.start + u64::from(self.length)
    }
}

/// Where the columns of some rows are.
pub struct Block {
    pub file: Arc<BlockFile>,
    columns: Box<[Extent]>,
    /// It was written by this process, or has been [verified](Block::verify).
    is_verified: AtomicBool,
    is_damaged: AtomicBool,
}

/// The last columns of a block, which have been read together and are sound.
pub struct Tail<'a> {
    block: &'a Block,
    /// Where `bytes` start in the file.
    start: u64,
    bytes: &'a [u8],
}

impl<'a> Tail<'a> {
    pub fn cells(&self, column: usize) -> Option<Cells<'a>> {
        Cells::new(self.column(self.block.columns.get(column)?)?)
    }

    fn column(&self, extent: &Extent) -> Option<&'a [u8]> {
        self.bytes.get(usize::try_from(extent.start.checked_sub(self.start)?).ok()?..)?.get(..extent.length as usize)
    }
}

/// A column as it was last read by this thread, with the serial of its file and its start there.
#[derive(Default)]
struct Recent {
    place: Option<(u64, u64)>,
    bytes: Vec<u8>,
}

thread_local! {
    /// By the number of the column. Rows are mostly asked for in order, but neighbours may lie in two blocks.
    static RECENT: RefCell<Vec<[Recent; 2]>> = RefCell::default();
}

impl Block {
    fn bytes_from(&self, column: usize) -> Range<u64> {
        let end = self.columns.last().map_or(0, |last| last.bytes().end);
        self.columns.get(column).map_or(end, |first| first.start)..end
    }

    /// Reads the columns from `first` on into a buffer. `None` if any of them is not as it was written.
    pub fn tail<'a>(&'a self, first: usize, buffer: &'a mut Vec<u8>) -> Option<Tail<'a>> {
        let Range { start, end } = self.bytes_from(first);
        let length = usize::try_from(end - start).ok()?;
        buffer.resize(buffer.len().max(length), 0);
        read_at(&self.file.file, &mut buffer[..length], start).ok()?;
        let tail = Tail { block: self, start, bytes: &buffer[..length] };
        let sum = |extent| tail.column(extent).map(|bytes| xxh3_64_with_seed(bytes, self.file.seed));
        self.columns.iter().skip(first).all(|extent| sum(extent) == Some(extent.sum)).then_some(tail)
    }

    /// Whether every column is as it was written. If not, the block counts as damaged from now on.
    pub fn verify(&self, buffer: &mut Vec<u8>) -> bool {
        let is_sound = self.tail(0, buffer).is_some();
        if is_sound { &self.is_verified } else { &self.is_damaged }.store(true, Ordering::Relaxed);
        !self.is_damaged()
    }

    /// Whether it, or its whole file, has been found damaged.
    pub fn is_damaged(&self) -> bool {
        self.is_damaged.load(Ordering::Relaxed) || self.file.is_damaged()
    }

    /// What `read` makes of a column; it must not read another. With `None`, the block counts as damaged from now on.
    /// If it was sound before, something has changed the file, which then counts as damaged as a whole.
    pub fn read<T>(&self, column: usize, read: impl FnOnce(Cells<'_>) -> Option<T>) -> Option<T> {
        let value = RECENT.with_borrow_mut(|recent| {
            let extent = self.columns.get(column)?;
            if recent.len() <= column {
                recent.resize_with(column + 1, Default::default);
            }
            let ([latest, earlier], place) = (&mut recent[column], Some((self.file.serial, extent.start)));
            if latest.place != place {
                std::mem::swap(latest, earlier);
            }
            if latest.place != place {
                latest.place = None;
                latest.bytes.resize(extent.length as usize, 0);
                read_at(&self.file.file, &mut latest.bytes, extent.start).ok()?;
                (xxh3_64_with_seed(&latest.bytes, self.file.seed) == extent.sum).then_some(())?;
                latest.place = place;
            }
            read(Cells::new(&latest.bytes)?)
        });
        if value.is_none() {
            self.is_damaged.store(true, Ordering::Relaxed);
            if self.is_verified.load(Ordering::Relaxed) {
                self.file.is_damaged.store(true, Ordering::Relaxed);
                FAILURES.fetch_add(1, Ordering::Relaxed);
            }
        }
        value
    }

    pub fn cell<T: DeserializeOwned>(&self, column: usize, row: usize) -> Option<T> {
        self.read(column, |cells| postcard::from_bytes(cells.get(row)?).ok())
    }
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], start: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, start)
}

#[cfg(windows)]
fn read_at(file: &File, bytes: &mut [u8], start: u64) -> io::Result<()> {
    let mut done = 0;
    while done < bytes.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut bytes[done..], start + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            length => done += length,
        }
    }
    Ok(())
}
