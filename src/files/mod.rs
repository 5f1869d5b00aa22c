//! Access to the user's files. All that is read of them comes through [`FileSystem`].

mod archive;
mod atomic;
mod disk;
mod links;
mod memory;
mod overlay;
mod patched;
mod revision;
mod spelling;
mod stamp;
#[cfg(test)]
mod tests;

use std::io::{Error, ErrorKind, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use archive::Archives;
#[cfg(any(test, feature = "fuzz"))]
pub use archive::fuzz;
pub use atomic::write_atomically;
pub use disk::Disk;
pub use links::{links_from, links_on, resolve_lenient};
pub use memory::Memory;
pub use overlay::Overlay;
pub use patched::Patched;
pub use revision::Revision;
pub use spelling::{Lookalike, Lookalikes, advice_on_missing, existing_spelling, stored_spelling};
pub use stamp::{Clock, Stamp, Stamps};

/// Where documents, schemas, profiles and settings come from. A relative path starts at the current folder.
///
/// Dependencies are stamped through it, and those include entries of the schema store, which is always on disk. So one
/// that serves an archive or a revision must pass other paths on to the disk.
pub trait FileSystem: std::fmt::Debug + Send + Sync {
    /// Describes what a path leads to, through any symbolic links.
    fn metadata(&self, path: &Path) -> Result<Metadata>;

    /// Like [`FileSystem::metadata`], but describes the link itself if the path ends in one.
    fn own_metadata(&self, path: &Path) -> Result<Metadata>;

    /// What a symbolic link holds, as it is written there.
    fn link_target(&self, link: &Path) -> Result<PathBuf>;

    /// The absolute path of something that exists, with `.`, `..` and symbolic links resolved.
    fn resolve(&self, path: &Path) -> Result<PathBuf>;

    /// Opens whatever is there, and so may wait for ever on a pipe. [`FileSystem::read`] does not.
    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>>;

    /// Lists a resolved folder and all that is below it, in no set order. Links are listed and not followed.
    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>>;

    /// The archive that a resolved path is or lies in. Nothing there can be written.
    fn archive_of<'a>(&self, _resolved: &'a Path) -> Option<&'a Path> {
        None
    }

    fn exists(&self, path: &Path) -> bool {
        self.metadata(path).is_ok()
    }

    /// Whether the path leads to a regular file.
    fn is_file(&self, path: &Path) -> bool {
        self.metadata(path).is_ok_and(|it| it.kind == Kind::File)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.metadata(path).is_ok_and(|it| it.kind == Kind::Folder)
    }

    fn is_link(&self, path: &Path) -> bool {
        self.own_metadata(path).is_ok_and(|it| it.kind == Kind::Link)
    }

    /// The bytes of a regular file. One of more than `limit` bytes gives [`ErrorKind::FileTooLarge`].
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        self.read_known(path, &self.metadata(path)?, limit)
    }

    /// Like [`FileSystem::read`], for a caller that has the metadata already.
    fn read_known(&self, path: &Path, metadata: &Metadata, limit: usize) -> Result<Vec<u8>> {
        let size = metadata.size_of_regular()?;
        if size > limit as u64 {
            return Err(too_large(limit));
        }
        read_within(self.open(path)?, size as usize, limit)
    }

    /// At most the first `length` bytes of a regular file.
    fn read_start(&self, path: &Path, length: usize) -> Result<Vec<u8>> {
        self.metadata(path)?.size_of_regular()?;
        let mut bytes = Vec::with_capacity(length);
        self.open(path)?.take(length as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// The real file system, as a shared handle.
pub fn disk() -> Arc<dyn FileSystem> {
    Arc::new(Disk)
}

/// The folder that holds a file: `.` for a bare name, where [`Path::parent`] gives an empty path.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Reads all of the input, for which `size` bytes are reserved. More than `limit` bytes give
/// [`ErrorKind::FileTooLarge`].
pub fn read_within(input: impl Read, size: usize, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size + 1);
    input.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

fn too_large(limit: usize) -> Error {
    Error::new(ErrorKind::FileTooLarge, format!("the file is past the size limit of {} MB", limit >> 20))
}

/// The type of an entry of a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    /// A pipe, a socket or a device.
    Other,
}

/// What a file system tells of an entry without reading it. Times are in nanoseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: Kind,
    pub size: u64,
    pub modified: i64,
    /// Unix's ctime, which no program can set. On other systems it equals `modified`.
    pub changed: i64,
    /// Tells this file from another of the same size and times, where the system can.
    pub inode: u64,
}

impl Metadata {
    /// Fails unless this is a regular file. It is asked before opening, since opening a pipe waits for a writer.
    fn size_of_regular(&self) -> Result<u64> {
        if self.kind == Kind::File { Ok(self.size) } else { Err(Error::other("it is not a regular file")) }
    }
}

/// What [`FileSystem::walk`] leaves out.
#[derive(Clone)]
pub struct WalkOptions {
    /// Whether to pass over what is hidden, and on disk what git ignores.
    pub ignores: bool,
    /// Whether the folder is in a git repository, so that ignore files above it count too.
    pub in_git: bool,
    /// Says which folders and links to pass over. It is not asked about regular files.
    pub skips: Arc<dyn Fn(&Path) -> bool + Send + Sync>,
}

pub type Walk<'a> = Box<dyn Iterator<Item = Walked> + 'a>;

/// One result of [`FileSystem::walk`].
#[derive(Debug, PartialEq, Eq)]
pub enum Walked {
    Entry(PathBuf, Kind),
    /// A folder that could not be listed, and why.
    Unlisted(PathBuf, ErrorKind),
}
