//! What is at this path, and has it changed? All that is read of the user's files comes through [`FileSystem`].

mod archive;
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
pub use disk::Disk;
pub use links::{links_from, links_on, place_of};
pub use memory::Memory;
pub use overlay::Overlay;
pub use patched::Patched;
pub use revision::Revision;
pub use spelling::{Lookalike, Lookalikes, advice_on_missing, as_meant, as_stored};
pub use stamp::{Clock, Stamp, Stamps};

/// Where documents, schemas, profiles and settings come from. A relative path starts at the current folder.
///
/// Dependencies are stamped through it, and those include entries of the schema store, which is always on disk. So one
/// that serves an archive or a revision must pass other paths on to the disk.
pub trait FileSystem: std::fmt::Debug + Send + Sync {
    /// What a path leads to, through any symbolic links.
    fn metadata(&self, path: &Path) -> Result<Metadata>;

    /// The same, but of the link itself if the path ends in one.
    fn own_metadata(&self, path: &Path) -> Result<Metadata>;

    /// What a symbolic link holds, as it is written there.
    fn link_target(&self, link: &Path) -> Result<PathBuf>;

    /// The absolute path of something that exists, with `.`, `..` and symbolic links resolved.
    fn resolve(&self, path: &Path) -> Result<PathBuf>;

    /// Opens whatever is there, and so may wait for ever on a pipe. [`FileSystem::read`] does not.
    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>>;

    /// A resolved folder and all that is below it, in no set order. Links are listed and not followed.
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

    /// The same for a caller that has the file's metadata already.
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

/// The disk, to be shared.
pub fn disk() -> Arc<dyn FileSystem> {
    Arc::new(Disk)
}

/// Reads to the end, which is expected after `size` bytes, but never far past `limit`.
pub fn read_within(input: impl Read, size: usize, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size + 1);
    input.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

fn too_large(limit: usize) -> Error {
    Error::new(ErrorKind::FileTooLarge, format!("the file is past the size limit of {} MB", limit >> 20))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    /// A pipe, a socket or a device.
    Other,
}

/// Times are in nanoseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: Kind,
    pub size: u64,
    pub modified: i64,
    /// The time that no program can set, where the system has it.
    pub changed: i64,
    /// Tells this file from another of the same size and times, where the system can.
    pub inode: u64,
}

impl Metadata {
    /// Asked before opening, since opening a pipe waits for a writer.
    fn size_of_regular(&self) -> Result<u64> {
        if self.kind == Kind::File { Ok(self.size) } else { Err(Error::other("it is not a regular file")) }
    }
}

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

#[derive(Debug, PartialEq, Eq)]
pub enum Walked {
    Entry(PathBuf, Kind),
    /// A folder that could not be listed, and why.
    Unlisted(PathBuf, ErrorKind),
}
