//! The list of entries of one zip archive, and the limits that guard against zip bombs.

#![expect(clippy::disallowed_methods, reason = "an archive is always on disk, and reading it needs `Seek`")]

use std::fs::File;
use std::io::{BufReader, Error, ErrorKind, Read, Result, Seek};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use zip::read::{Config, OwnedZipFileEntry};
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;
use zip::{SUPPORTED_COMPRESSION_METHODS, ZipReadOptions};

use super::names;
use crate::base::phrase::{quoted, thousands};
use crate::files::{FileSystem, Kind, Memory, Metadata, WalkOptions, Walked};

const MAX_ENTRIES: usize = 1_000_000;

/// An archive may unpack to this many bytes, plus [`MAX_GROWTH`] times its own size. Real corpora grow up to thirty
/// times. No entry yields more than it claims, so the claims are a bound on the work.
const ALLOWANCE: u64 = 512 << 20;
const MAX_GROWTH: u64 = 100;

/// No system takes a longer target for a symbolic link.
const MAX_LINK_TARGET: u64 = 4096;

/// The entries of an archive. The paths here are absolute, and start with that of the archive.
#[derive(Debug)]
pub struct Contents {
    archive: PathBuf,
    /// The archive's own. Its times are those of every entry, so a new archive leaves no entry's stamp as it was.
    metadata: Metadata,
    /// The folders and links, and the files without their content.
    outline: Memory,
    files: FxHashMap<PathBuf, OwnedZipFileEntry>,
    /// The files that other decodings of a name in an old code page lead to.
    aliases: FxHashMap<PathBuf, PathBuf>,
}

impl Contents {
    /// Reads the list of entries. The error is a clause that says why the archive cannot be used.
    pub fn read(archive: &Path, metadata: Metadata) -> std::result::Result<Self, String> {
        let file = File::open(archive).map_err(|error| format!("the archive cannot be opened: {}", error.kind()))?;
        Self::read_from(&mut BufReader::new(file), archive, metadata)
    }

    fn read_from(
        input: &mut (impl Read + Seek),
        archive: &Path,
        metadata: Metadata,
    ) -> std::result::Result<Self, String> {
        let entries = entries(input, metadata.size)?;
        let (outline, files, aliases) = Default::default();
        let mut contents = Self { archive: archive.into(), metadata, outline, files, aliases };
        contents.outline.create_folder(archive);
        entries.into_iter().try_for_each(|entry| contents.add(input, entry))?;
        Ok(contents)
    }

    fn add(&mut self, input: &mut (impl Read + Seek), entry: OwnedZipFileEntry) -> std::result::Result<(), String> {
        let name = names::decoded(entry.name_raw());
        let Some(path) = names::path_below(&self.archive, &name)? else { return Ok(()) };
        if entry.is_symlink() {
            let target = unpack(input, &entry, MAX_LINK_TARGET).map_err(|error| error.to_string())?;
            self.outline.link(&path, &*names::decoded(&target));
            return Ok(());
        }
        let decodings = names::other_decodings(entry.name_raw());
        let aliases = decodings.filter_map(|name| names::path_below(&self.archive, &name).ok().flatten());
        self.aliases.extend(aliases.map(|alias| (alias, path.clone())));
        self.outline.write(&path, "");
        // Programs differ in which of the two they take, so no verdict would be sure.
        let repeated = format!("the archive holds two files called {}", quoted(&name));
        self.files.insert(path, entry).map_or(Ok(()), |_| Err(repeated))
    }

    /// Like [`FileSystem::resolve`]. A link that leads out of the archive counts as broken.
    pub fn resolve(&self, path: &Path) -> Result<PathBuf> {
        if let Some((file, _)) = self.files.get_key_value(path) {
            return Ok(file.clone());
        }
        let real = self.outline.resolve(path).ok().filter(|real| real.starts_with(&self.archive));
        real.or_else(|| self.aliases.get(path).cloned()).ok_or_else(|| ErrorKind::NotFound.into())
    }

    pub fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        let of_file = |entry: &OwnedZipFileEntry| Metadata { size: entry.size(), ..self.metadata };
        if let Some(entry) = self.files.get(path) {
            return Ok(of_file(entry));
        }
        match self.outline.own_metadata(path).map(|it| it.kind) {
            Ok(kind @ (Kind::Folder | Kind::Link)) => Ok(Metadata { kind, size: 0, ..self.metadata }),
            _ => self.file(path).map(of_file),
        }
    }

    pub fn link_target(&self, link: &Path) -> Result<PathBuf> {
        self.outline.link_target(link)
    }

    pub fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Vec<Walked>> {
        Ok(self.outline.walk(folder, options)?.collect())
    }

    /// At most the first `length` bytes of a file. Each call opens the archive, so that workers unpack side by side.
    pub fn unpack(&self, file: &Path, length: u64) -> Result<Vec<u8>> {
        let entry = self.file(file)?;
        unpack(&mut File::open(&self.archive)?, entry, length)
    }

    fn file(&self, path: &Path) -> Result<&OwnedZipFileEntry> {
        self.files.get(&self.resolve(path)?).ok_or_else(|| ErrorKind::IsADirectory.into())
    }
}

fn entries(input: &mut (impl Read + Seek), size: u64) -> std::result::Result<Vec<OwnedZipFileEntry>, String> {
    let mut start = Vec::new();
    let is_other_format = input.take(2).read_to_end(&mut start).is_ok() && start != b"PK";
    let mut list = ZipIterable::try_new(input, Config::default()).map_err(|error| match error {
        ZipError::UnsupportedArchive(_) => "the archive is split over several files; join them first",
        _ if size == 0 => "the archive is an empty file",
        _ if is_other_format => "it is not a zip archive",
        _ => "the archive is damaged or cut short: its list of contents is missing",
    })?;
    if list.len() > MAX_ENTRIES {
        return Err(format!("the archive is past the limit of {} entries", thousands(MAX_ENTRIES)));
    }
    let entries = list.files().and_then(|entries| entries.map(|entry| entry.map(Into::into)).collect());
    let entries: Vec<OwnedZipFileEntry> =
        entries.map_err(|_| "the archive is damaged: its list of contents is garbled")?;
    let total = |size_of: fn(&OwnedZipFileEntry) -> u64| entries.iter().map(size_of).fold(0, u64::saturating_add);
    if entries.iter().any(OwnedZipFileEntry::encrypted) {
        Err("the archive is encrypted; pack it again without a password".into())
    } else if total(OwnedZipFileEntry::size) > size.saturating_mul(MAX_GROWTH).saturating_add(ALLOWANCE) {
        Err(format!(
            "the archive is past the limit on its unpacked size, which is {} megabytes plus {MAX_GROWTH} times its own",
            ALLOWANCE >> 20
        ))
    } else if total(OwnedZipFileEntry::compressed_size) > size {
        Err("the archive is damaged: its entries overlap, or lie past its end".into())
    } else {
        Ok(entries)
    }
}

fn unpack(input: &mut (impl Read + Seek), entry: &OwnedZipFileEntry, length: u64) -> Result<Vec<u8>> {
    let damaged = || Error::other("the archive is damaged here: what it holds differs from its checksum or size");
    if !SUPPORTED_COMPRESSION_METHODS.contains(&entry.compression()) {
        return Err(Error::other("the archive packs it by another method than deflate; pack it the usual way"));
    }
    let reader = entry.as_ref().with_reader(input, ZipReadOptions::new()).map_err(|_| damaged())?;
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes).map_err(|_| damaged())?;
    Ok(bytes)
}

/// The fuzz target: lists and unpacks an archive. No name or link in it may lead out of it.
#[cfg(any(test, feature = "fuzz"))]
pub fn fuzz(bytes: &[u8]) -> bool {
    let (archive, mut input) = (Memory::path("a.zip"), std::io::Cursor::new(bytes));
    let metadata = Metadata { kind: Kind::File, size: bytes.len() as u64, modified: 0, changed: 0, inode: 0 };
    let Ok(contents) = Contents::read_from(&mut input, &archive, metadata) else { return false };
    let options = WalkOptions { ignores: false, in_git: false, skips: std::sync::Arc::new(|_| false) };
    for walked in contents.walk(&archive, &options).into_iter().flatten() {
        let Walked::Entry(path, _) = walked else { continue };
        assert!(contents.resolve(&path).iter().all(|real| real.starts_with(&archive)));
        drop(contents.own_metadata(&path));
        if let Ok(entry) = contents.file(&path) {
            assert!(unpack(&mut input, entry, u64::MAX).iter().all(|bytes| bytes.len() as u64 <= entry.size()));
        }
    }
    true
}
