//! Zip archives, seen as folders and read in place.

mod contents;
mod names;

use std::io::{Cursor, Error, Read, Result};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use self::contents::Contents;
#[cfg(any(test, feature = "fuzz"))]
pub use self::contents::fuzz;
use super::{Clock, Disk, FileSystem, Kind, Metadata, Stamp, Walk, WalkOptions, resolve_lenient};
use crate::base::memo::locked;

/// The disk, on which some archives are folders. Any other archive stays a file, so no document can lead into one.
///
/// An archive that cannot be read stays a file too, and opening it gives the cause. It is then reported like any
/// unreadable document, and the run goes on.
#[derive(Debug)]
pub struct Archives {
    /// By resolved path, with what each held when it last had this stamp.
    loaded: FxHashMap<PathBuf, Mutex<Option<(Stamp, Loaded)>>>,
}

/// The error says why the archive cannot be read.
type Loaded = std::result::Result<Arc<Contents>, String>;

/// Where a path leads.
enum Place {
    Disk,
    /// With the absolute path, which starts with the archive's resolved one.
    Inside(Arc<Contents>, PathBuf),
    /// An archive that cannot be read, with the cause.
    Unreadable(PathBuf, String),
}

impl Archives {
    /// Opens as folders the archives that these paths name or lead into; `None` if there are none.
    pub fn named_in(paths: &[PathBuf]) -> Option<Self> {
        let is_archive =
            |path: &&Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("zip")) && Disk.is_file(path);
        let archives = paths.iter().filter_map(|path| Disk.resolve(path.ancestors().find(is_archive)?).ok());
        let loaded: FxHashMap<_, _> = archives.map(|archive| (archive, Mutex::default())).collect();
        (!loaded.is_empty()).then_some(Self { loaded })
    }

    /// Why the archive that a path names or leads into cannot be read, if that is so.
    pub fn error_of(&self, path: &Path) -> Option<String> {
        self.load(self.archive_of(&resolve_lenient(&Disk, path).ok()?)?)?.err()
    }

    /// The contents of an archive, read again whenever it has changed. `None` if it is no longer a file.
    fn load(&self, archive: &Path) -> Option<Loaded> {
        let metadata = Disk.metadata(archive).ok().filter(|it| it.kind == Kind::File)?;
        let (stamp, mut known) = (Stamp::from(&metadata), locked(self.loaded.get(archive)?));
        if known.as_ref().is_none_or(|(known, _)| *known != stamp) {
            let clock = Clock::start_after([stamp].into_iter());
            let loaded = Contents::read(archive, metadata).map(Arc::new);
            let is_sure = clock.stamp(&Disk, archive) == stamp;
            *known = Some((if is_sure { stamp } else { clock.unsure() }, loaded));
        }
        known.as_ref().map(|(_, loaded)| loaded.clone())
    }

    fn place(&self, path: &Path) -> Result<Place> {
        let is_plain = self.archive_of(path).is_some() && !path.components().any(|it| it == Component::ParentDir);
        let Ok(path) = (if is_plain { Ok(path.into()) } else { resolve_lenient(&Disk, path) }) else {
            return Ok(Place::Disk);
        };
        let Some((archive, loaded)) = self.archive_of(&path).and_then(|it| Some((it, self.load(it)?))) else {
            return Ok(Place::Disk);
        };
        match loaded {
            Ok(contents) => Ok(Place::Inside(contents, path)),
            Err(cause) if archive == path => Ok(Place::Unreadable(path, cause)),
            Err(cause) => Err(Error::other(cause)),
        }
    }
}

impl FileSystem for Archives {
    fn metadata(&self, path: &Path) -> Result<Metadata> {
        match self.place(path)? {
            Place::Disk => Disk.metadata(path),
            Place::Inside(contents, path) => contents.own_metadata(&contents.resolve(&path)?),
            // Its size must not be taken for that of a document which is past the limit.
            Place::Unreadable(archive, _) => Ok(Metadata { size: 0, ..Disk.metadata(&archive)? }),
        }
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        match self.place(path)? {
            Place::Inside(contents, inside) if !Disk.is_link(path) => contents.own_metadata(&inside),
            Place::Unreadable(..) if !Disk.is_link(path) => self.metadata(path),
            _ => Disk.own_metadata(path),
        }
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        Disk.link_target(link).or_else(|error| match self.place(link)? {
            Place::Inside(contents, link) => contents.link_target(&link),
            _ => Err(error),
        })
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        match self.place(path)? {
            Place::Inside(contents, path) => contents.resolve(&path),
            _ => Disk.resolve(path),
        }
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        match self.place(path)? {
            Place::Disk => Disk.open(path),
            Place::Inside(contents, path) => Ok(Box::new(Cursor::new(contents.unpack(&path, u64::MAX)?))),
            Place::Unreadable(_, cause) => Err(Error::other(cause)),
        }
    }

    fn read_start(&self, path: &Path, length: usize) -> Result<Vec<u8>> {
        match self.place(path)? {
            Place::Disk => Disk.read_start(path, length),
            Place::Inside(contents, path) => contents.unpack(&path, length as u64),
            Place::Unreadable(_, cause) => Err(Error::other(cause)),
        }
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        match self.place(folder)? {
            Place::Inside(contents, folder) => Ok(Box::new(contents.walk(&folder, options)?.into_iter())),
            _ => Disk.walk(folder, options),
        }
    }

    fn archive_of<'a>(&self, resolved: &'a Path) -> Option<&'a Path> {
        resolved.ancestors().find(|it| self.loaded.contains_key(*it))
    }
}
