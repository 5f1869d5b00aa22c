//! Replaces one file atomically, so that after a crash it is wholly old or wholly new.

#![expect(clippy::disallowed_methods, reason = "this is the one place where documents are written")]

use std::fs::{File, Metadata};
use std::io::{Error, Result, Write};
use std::path::{Path, PathBuf};

use super::{CHANGED, digest};
use crate::base::patch::Patch;
use crate::files::{Disk, FileSystem};
use crate::xml::FILE_SIZE;

/// The new content of a file, on disk beside it. It is removed if it is dropped before it is in place.
pub struct Staged {
    file: PathBuf,
    temporary: PathBuf,
    /// That of the file before it was read.
    seen: crate::files::Metadata,
}

impl Staged {
    /// Writes the patched content to `temporary`. `file` must be a resolved path, and hold the bytes whose digest is
    /// `old`.
    pub fn new(file: &Path, temporary: PathBuf, old: u128, patch: &Patch) -> Result<Self> {
        let seen = Disk.own_metadata(file)?;
        let bytes = Disk.read_known(file, &seen, 2 * FILE_SIZE)?;
        let is_same = Disk.resolve(file)? == file && digest(&bytes) == old;
        let new = is_same.then(|| patch.apply(&bytes)).flatten().ok_or_else(|| Error::other(CHANGED))?;
        let metadata = replaceable(file)?;
        let mut options = File::options();
        // Nobody else may read it until it has the permissions of the file.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut out = options.write(true).create_new(true).open(&temporary)?;
        let staged = Self { file: file.into(), temporary, seen };
        out.write_all(&new)?;
        #[cfg(unix)]
        unix::pass_on(file, &metadata, &out)?;
        out.set_permissions(metadata.permissions())?;
        out.sync_all()?;
        Ok(staged)
    }

    /// Renames the temporary file over the document, unless that has changed meanwhile.
    pub fn put_in_place(self) -> Result<()> {
        if Disk.own_metadata(&self.file)? != self.seen {
            return Err(Error::other(CHANGED));
        }
        std::fs::rename(&self.temporary, &self.file).map_err(|error| match error.raw_os_error() {
            // Windows says only that access is denied, or that sharing is violated.
            Some(5 | 32) if cfg!(windows) => Error::other("another program has it open, or its folder is protected"),
            _ => error,
        })
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.temporary);
    }
}

/// Fails for a file that is read-only or has a hard link. A rename would replace the first regardless, and would
/// separate the second from its other names.
fn replaceable(file: &Path) -> Result<Metadata> {
    let metadata = file.metadata()?;
    if metadata.permissions().readonly() {
        return Err(Error::other("it is read-only"));
    }
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::nlink(&metadata) > 1 {
        return Err(Error::other("it has a hard link, which replacing it would break"));
    }
    File::options().write(true).open(file)?;
    Ok(metadata)
}

/// Makes the names in a folder outlast a loss of power, where the system can.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    use super::*;

    /// Gives the new file the owner, the group and the extended attributes of the old. Access lists are among those.
    pub fn pass_on(old: &Path, metadata: &Metadata, new: &File) -> Result<()> {
        let (owners, own) = ((metadata.uid(), metadata.gid()), new.metadata()?);
        if owners != (own.uid(), own.gid()) {
            fchown(new, Some(owners.0), Some(owners.1))
                .map_err(|_| Error::other("it belongs to another user or group, and would not stay theirs"))?;
        }
        // A file system that has no attributes fails to list them.
        let names: Vec<_> = xattr::list(old).into_iter().flatten().collect();
        let inherited = new.list_xattr().into_iter().flatten().filter(|name| !names.contains(name));
        inherited.for_each(|name| _ = new.remove_xattr(name));
        for name in &names {
            let Some(value) = xattr::get(old, name)? else { continue };
            // The system sets some for itself, and lets nobody else.
            let is_systems = ["security.", "com.apple."].iter().any(|it| name.to_string_lossy().starts_with(it));
            new.set_xattr(name, &value).or_else(|error| if is_systems { Ok(()) } else { Err(error) })?;
        }
        Ok(())
    }
}
