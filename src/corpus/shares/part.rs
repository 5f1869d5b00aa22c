//! The file that a share writes.
//!
//! Its first line is `teiscope-part VERSION K/N PROGRAM`. Frames follow, each with its length and checksum: one
//! [`About`], and then for each block of files their [`Row`]s and their [`View`]s. Only the first line is the same in
//! every release, since all the parts of a run must come from one program anyway.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Share;
use super::view::View;
use crate::audit::Record;
use crate::base::rule::Explanation;
use crate::files::{Disk, FileSystem};
use crate::settings::PortablePolicy;

const MAGIC: &str = "teiscope-part ";
const VERSION: u32 = 1;

/// What a share says of its run as a whole.
#[derive(Serialize, Deserialize)]
pub struct About {
    /// The current folder of the share.
    pub folder: OsString,
    /// A hash of the paths of all the files of the run.
    pub list: u64,
    /// A hash of the command's options, which only the first share writes in full.
    pub options_hash: u64,
    pub options: Vec<u8>,
    /// The settings, schemas and other files that several shares may have read, each with a hash of what it held.
    pub inputs: Vec<(OsString, Option<u64>)>,
    pub outlines: Vec<PortablePolicy>,
    pub explanations: Vec<Explanation>,
    pub blocks: usize,
}

/// One file as one share saw it.
#[derive(Serialize, Deserialize)]
pub struct Row {
    pub path: String,
    /// Where it leads, if it is a symbolic link.
    pub target: Option<OsString>,
    pub is_reported: bool,
    /// The place of its policy in [`About::outlines`].
    pub outline: usize,
    /// In the context that it had there, and in those that other shares may give it.
    pub records: Vec<Arc<Record>>,
}

pub fn is_part(file: &Path) -> bool {
    Disk.read_start(file, MAGIC.len()).is_ok_and(|start| start == MAGIC.as_bytes())
}

/// Tells this program from other builds, and is the same for every copy of it. Linkers put an id of the build near the
/// start of the file, so the rest need not be read.
pub fn program() -> anyhow::Result<u64> {
    let hash = |file: PathBuf| Ok(xxh3_64_with_seed(&Disk.read_start(&file, 1 << 20)?, Disk.metadata(&file)?.size));
    std::env::current_exe().and_then(hash).context("cannot read teiscope's own program, to tell which build it is")
}

pub fn write_first_line(share: Share, program: u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{MAGIC}{VERSION} {share} {program:016x}")
}

/// Encodes and compresses a value, and puts its length and checksum before it.
pub fn frame(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut packer = DeflateEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&postcard::to_stdvec(value).map_err(io::Error::other)?)?;
    let packed = packer.finish()?;
    Ok([[packed.len() as u64, xxh3_64(&packed)].map(u64::to_le_bytes).as_flattened(), &packed].concat())
}

/// A part that is being read. Each of its errors completes a sentence about the file.
pub struct Reader {
    pub share: Share,
    program: String,
    input: BufReader<Box<dyn Read>>,
}

impl Reader {
    /// Reads the first line.
    pub fn open(file: &Path) -> anyhow::Result<Self> {
        if Disk.exists(file) && !Disk.is_file(file) {
            bail!("is not a file");
        }
        Self::new(Disk.open(file).map_err(unreadable)?)
    }

    fn new(input: Box<dyn Read>) -> anyhow::Result<Self> {
        let (mut input, mut line) = (BufReader::new(input), Vec::new());
        input.by_ref().take(200).read_until(b'\n', &mut line).map_err(unreadable)?;
        if !line.ends_with(b"\n") && line.iter().zip(MAGIC.as_bytes()).all(|(one, other)| one == other) {
            bail!("is cut short");
        }
        let line = String::from_utf8_lossy(&line);
        let words = line.strip_prefix(MAGIC).context("is not a part as `check --shard` writes it")?.split_whitespace();
        match words.collect::<Vec<_>>()[..] {
            [version, ..] if version != VERSION.to_string() => {
                bail!("has version {version}, and this teiscope reads only version {VERSION}")
            }
            [_, share, program] => {
                Ok(Self { share: share.parse().ok().context(DAMAGED)?, program: program.into(), input })
            }
            _ => bail!(DAMAGED),
        }
    }

    /// Reads the rest, and hands over each block of rows.
    pub fn rows(mut self, program: u64, mut receive: impl FnMut(Vec<Row>)) -> anyhow::Result<About> {
        if u64::from_str_radix(&self.program, 16) != Ok(program) {
            bail!("was made by another build of teiscope than this one");
        }
        let about: About = unpacked(&self.frame()?)?;
        for _ in 0..about.blocks {
            receive(unpacked(&self.frame()?)?);
            self.frame()?;
        }
        if !self.input.fill_buf()?.is_empty() {
            bail!("has something after its end");
        }
        Ok(about)
    }

    /// The same for the views, of a part whose rows have been read before.
    pub fn views(mut self, mut receive: impl FnMut(Vec<View>)) -> anyhow::Result<()> {
        self.frame()?;
        while !self.input.fill_buf()?.is_empty() {
            self.frame()?;
            receive(unpacked(&self.frame()?)?);
        }
        Ok(())
    }

    fn frame(&mut self) -> anyhow::Result<Vec<u8>> {
        let (mut head, mut packed) = ([[0; 8]; 2], Vec::new());
        self.input.read_exact(head.as_flattened_mut()).ok().context("is cut short")?;
        let [length, sum] = head.map(u64::from_le_bytes);
        self.input.by_ref().take(length).read_to_end(&mut packed).context("cannot be read")?;
        match xxh3_64(&packed) == sum {
            true => Ok(packed),
            false if (packed.len() as u64) < length => bail!("is cut short"),
            false => bail!(DAMAGED),
        }
    }
}

const DAMAGED: &str = "is damaged";

fn unreadable(error: io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot be read: {}", error.kind())
}

fn unpacked<T: DeserializeOwned>(packed: &[u8]) -> anyhow::Result<T> {
    let mut bytes = Vec::new();
    DeflateDecoder::new(packed).read_to_end(&mut bytes).ok().context(DAMAGED)?;
    postcard::from_bytes(&bytes).ok().context(DAMAGED)
}

/// The fuzz target: reads a part. No change gets past a checksum, so the bytes are also read as the content of a frame.
#[cfg(any(test, feature = "fuzz"))]
pub fn fuzz(bytes: &[u8]) -> bool {
    drop(postcard::from_bytes::<About>(bytes));
    drop(postcard::from_bytes::<Vec<Row>>(bytes));
    let open = || Reader::new(Box::new(io::Cursor::new(bytes.to_vec())));
    drop(open().and_then(|reader| reader.rows(0, drop)));
    open().and_then(|reader| reader.views(drop)).is_ok()
}
