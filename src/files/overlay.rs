//! Unsaved text, laid over other files as if it had been saved.

use std::io::{Error, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FileSystem, Memory, Metadata, Walk, WalkOptions, Walked, resolve_lenient};

/// A file system with buffers in place of some files. A buffer's stamp holds only within the process, so what is read
/// through an overlay must not be cached on disk.
#[derive(Debug)]
pub struct Overlay {
    under: Arc<dyn FileSystem>,
    /// By resolved path, so that every way to a file leads to its buffer.
    buffers: Memory,
}

impl Overlay {
    pub fn new(under: Arc<dyn FileSystem>) -> Self {
        Self { under, buffers: Memory::new() }
    }

    /// Sets the buffer of a file. Neither it nor its folders need exist. Fails where saving would: on a folder, or
    /// below a file.
    pub fn write(&self, file: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        let real = resolve_lenient(&*self.under, file)?;
        let names_folder = file.to_string_lossy().ends_with(std::path::is_separator) || file.file_name().is_none();
        if names_folder || self.is_folder(&real) {
            return Err(Error::other("it is a folder"));
        }
        if let Some(other) = real.ancestors().skip(1).find(|it| self.exists(it) && !self.is_folder(it)) {
            return Err(Error::other(format!("{} is not a folder", other.display())));
        }
        self.buffers.write(&real, bytes);
        Ok(())
    }

    /// Drops a buffer, so that the file is again what is saved.
    pub fn forget(&self, file: &Path) {
        if let Some(real) = self.buffered(file).filter(|real| self.buffers.is_file(real)) {
            self.buffers.remove(&real);
        }
    }

    /// The place of a buffer, or of a folder that exists only because a buffer lies in it.
    fn buffered(&self, path: &Path) -> Option<PathBuf> {
        let real = resolve_lenient(&*self.under, path).ok()?;
        (self.buffers.is_file(&real) || self.buffers.exists(&real) && !self.under.exists(path)).then_some(real)
    }
}

impl FileSystem for Overlay {
    fn archive_of<'a>(&self, resolved: &'a Path) -> Option<&'a Path> {
        self.under.archive_of(resolved)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata> {
        self.buffered(path).map_or_else(|| self.under.metadata(path), |real| self.buffers.metadata(&real))
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        if self.under.is_link(path) { self.under.own_metadata(path) } else { self.metadata(path) }
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        self.under.link_target(link)
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        self.under.resolve(path).or_else(|error| self.buffered(path).ok_or(error))
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        self.buffered(path).map_or_else(|| self.under.open(path), |real| self.buffers.open(&real))
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        let Ok(buffers) = self.buffers.walk(folder, options) else { return self.under.walk(folder, options) };
        let is_new = |walked: &Walked| matches!(walked, Walked::Entry(path, _) if !self.under.exists(path));
        let saved = self.under.exists(folder).then(|| self.under.walk(folder, options)).transpose()?;
        Ok(Box::new(saved.into_iter().flatten().chain(buffers.filter(is_new))))
    }
}
