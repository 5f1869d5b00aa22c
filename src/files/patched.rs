//! Files as they would be once patches were written. Only the patches are held in memory.

use std::io::{Cursor, Error, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FileSystem, Metadata, Stamp, Walk, WalkOptions};
use crate::base::digest::hash_of;
use crate::base::patch::Patch;

/// A file system with patches applied. The stamp of a patched file stands for its patch, so what is read through this
/// must not be cached on disk.
#[derive(Debug)]
pub struct Patched {
    under: Arc<dyn FileSystem>,
    /// By resolved path, each with the metadata of the file as it would be.
    patches: FxHashMap<PathBuf, (Arc<Patch>, Metadata)>,
    /// The stamps of the files before patching. A path with any other stamp has no patch, and need not be resolved.
    stamps: FxHashSet<Stamp>,
}

impl Patched {
    /// Each patch comes with the resolved path of its file, and the metadata that the file had when it was read.
    pub fn new<'a>(
        under: Arc<dyn FileSystem>,
        patches: impl Iterator<Item = (&'a Path, Metadata, Arc<Patch>)>,
    ) -> Self {
        let mut patched = Self { under, patches: FxHashMap::default(), stamps: FxHashSet::default() };
        for (file, old, patch) in patches {
            let (size, inode) = (old.size.saturating_add_signed(patch.growth()), hash_of(&patch));
            patched.stamps.insert(Stamp::from(&old));
            patched.patches.insert(file.into(), (patch, Metadata { size, inode, ..old }));
        }
        patched
    }

    fn patch(&self, path: &Path, metadata: &Metadata) -> Option<&(Arc<Patch>, Metadata)> {
        self.stamps.get(&Stamp::from(metadata))?;
        self.patches.get(path).or_else(|| self.patches.get(&self.under.resolve(path).ok()?))
    }
}

impl FileSystem for Patched {
    fn metadata(&self, path: &Path) -> Result<Metadata> {
        self.under.metadata(path).map(|old| self.patch(path, &old).map_or(old, |(_, new)| *new))
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        self.under.own_metadata(path).map(|old| self.patch(path, &old).map_or(old, |(_, new)| *new))
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        self.under.link_target(link)
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        self.under.resolve(path)
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        let metadata = self.under.metadata(path)?;
        let Some((patch, _)) = self.patch(path, &metadata) else { return self.under.open(path) };
        let old = self.under.read_known(path, &metadata, metadata.size as usize)?;
        Ok(Box::new(Cursor::new(patch.apply(&old).ok_or_else(|| Error::other("it has changed meanwhile"))?)))
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        self.under.walk(folder, options)
    }

    fn archive_of<'a>(&self, resolved: &'a Path) -> Option<&'a Path> {
        self.under.archive_of(resolved)
    }
}
