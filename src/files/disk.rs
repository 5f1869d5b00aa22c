//! The file system of the machine.

#![expect(clippy::disallowed_methods, reason = "this is the implementation that the others stand in for")]

use std::io::{Read, Result};
use std::path::{Path, PathBuf};

use super::stamp::nanoseconds;
use super::{FileSystem, Kind, Metadata, Walk, WalkOptions, Walked};

/// The [`FileSystem`] that asks the operating system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl FileSystem for Disk {
    fn metadata(&self, path: &Path) -> Result<Metadata> {
        Ok(Metadata::from(&path.metadata()?))
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        Ok(Metadata::from(&path.symlink_metadata()?))
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        link.read_link()
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        let real = dunce::canonicalize(path)?;
        Ok(if cfg!(windows) { without_verbatim_prefix(&real).unwrap_or(real) } else { real })
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        folder.read_dir()?;
        let WalkOptions { ignores, in_git, skips } = options.clone();
        let mut builder = ignore::WalkBuilder::new(folder);
        builder.standard_filters(ignores).ignore(false);
        // Outside a repository a .gitignore still says what its folder's owner wants, but those above it do not.
        builder.require_git(in_git).parents(in_git && ignores).git_global(in_git && ignores);
        builder.filter_entry(move |entry| entry.file_type().is_some_and(|it| it.is_file()) || !skips(entry.path()));
        Ok(Box::new(builder.build().filter_map(|item| match item {
            Ok(entry) => {
                let kind = entry.file_type().map_or(Kind::Other, Kind::from);
                Some(Walked::Entry(entry.into_path(), kind))
            }
            Err(error) => unlisted(&error),
        })))
    }
}

/// dunce leaves Windows' prefix `\\?\` on long paths and on those of network shares. People should not see it, and with
/// it a file would not count as lying in a folder that has none. The standard library adds it again where it is needed.
fn without_verbatim_prefix(real: &Path) -> Option<PathBuf> {
    let rest = real.to_str()?.strip_prefix(r"\\?\")?;
    let plain = PathBuf::from(rest.strip_prefix(r"UNC\").map_or_else(|| rest.into(), |share| format!(r"\\{share}")));
    // Without the prefix, Windows takes some names for others, such as one that ends in a dot.
    std::path::absolute(&plain).is_ok_and(|read| read.as_os_str() == plain.as_os_str()).then_some(plain)
}

/// The folder that an error of the walk is about. One that has gone meanwhile is left out.
fn unlisted(error: &ignore::Error) -> Option<Walked> {
    match error {
        ignore::Error::WithDepth { err, .. } => unlisted(err),
        ignore::Error::WithPath { path, err } if path.is_dir() => {
            Some(Walked::Unlisted(path.clone(), err.io_error()?.kind()))
        }
        _ => None,
    }
}

impl From<std::fs::FileType> for Kind {
    fn from(kind: std::fs::FileType) -> Self {
        match kind {
            _ if kind.is_file() => Self::File,
            _ if kind.is_dir() => Self::Folder,
            _ if kind.is_symlink() => Self::Link,
            _ => Self::Other,
        }
    }
}

impl From<&std::fs::Metadata> for Metadata {
    fn from(metadata: &std::fs::Metadata) -> Self {
        let modified = metadata.modified().map_or(0, nanoseconds);
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            let seconds = metadata.ctime().saturating_mul(super::stamp::SECOND);
            (seconds.saturating_add(metadata.ctime_nsec()), metadata.ino())
        };
        #[cfg(not(unix))]
        let (changed, inode) = (modified, 0);
        Self { kind: metadata.file_type().into(), size: metadata.len(), modified, changed, inode }
    }
}
