//! Finds what is not where its reference says: the files that mappings and catalogs name, and stored copies of remote
//! files.
//!
//! A stored copy goes by its URL wherever a file goes by its path, so its own references stay relative to that URL.

use std::io::{Cursor, Error, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use url::Url;

use super::{Source, declaration, markup};
use crate::base::digest::hash_of;
use crate::base::memo::locked;
use crate::files::{FileSystem, Kind, Metadata, Walk, WalkOptions};

/// What sort of reference is looked up, which decides the entries of a catalog that answer first.
#[derive(Clone, Copy, Debug)]
pub enum Identifier<'a> {
    /// The reference of a schema, an include or `doc()`.
    Uri,
    /// The system identifier of a DTD or an entity, with the public one if it has any.
    External(Option<&'a str>),
}

/// The user's mappings and catalogs, and the store.
pub trait Locator: Send + Sync {
    /// The catalogs that were read or looked for, or `None` if there is no mapping or catalog at all.
    fn routing_files(&self) -> Option<&[PathBuf]>;

    /// The URL that a mapping or a catalog gives for a reference, which is passed as it is written and as an absolute
    /// URL.
    fn mapped_url(&self, identifier: Identifier<'_>, written: &str, absolute: &Url) -> Option<Url>;

    /// The store's copy, whose path is the URL that it came from. Adds the file that was looked in to `consulted`.
    fn stored(&self, url: &Url, consulted: &mut Vec<PathBuf>) -> Option<Arc<Source>>;
}

/// The path as a URL, if it is that of a remote file.
pub fn remote_url(path: &Path) -> Option<Url> {
    let text = path.to_str().filter(|text| text.starts_with("http://") || text.starts_with("https://"))?;
    Url::parse(text).ok()
}

/// The user's files, and beside them the stored copies that references have led to.
pub(super) struct FilesWithCopies {
    pub locator: Arc<dyn Locator>,
    under: Arc<dyn FileSystem>,
    copies: Mutex<FxHashMap<PathBuf, Arc<Source>>>,
    has_copies: AtomicBool,
}

impl FilesWithCopies {
    pub fn new(locator: Arc<dyn Locator>, under: Arc<dyn FileSystem>) -> Self {
        Self { locator, under, copies: Mutex::default(), has_copies: AtomicBool::new(false) }
    }

    /// The file system to read from. Most runs meet no stored copy, and go to the user's files directly.
    pub fn files(&self) -> &dyn FileSystem {
        if self.has_copies.load(Ordering::Acquire) { self } else { &*self.under }
    }

    /// The path under which the stored copy of a remote file can now be read. One that the store lacks is added to
    /// `consulted` by its URL.
    pub fn stored(&self, url: &Url, consulted: &mut Vec<PathBuf>) -> Option<PathBuf> {
        let Some(copy) = self.locator.stored(url, consulted) else {
            locked(&self.copies).remove(Path::new(url.as_str()));
            consulted.push(url.as_str().into());
            return None;
        };
        locked(&self.copies).insert(copy.path().into(), copy.clone());
        self.has_copies.store(true, Ordering::Release);
        Some(copy.path().into())
    }

    fn copy(&self, path: &Path) -> Option<Arc<Source>> {
        remote_url(path).and_then(|_| locked(&self.copies).get(path).cloned())
    }
}

impl FileSystem for FilesWithCopies {
    fn archive_of<'a>(&self, resolved: &'a Path) -> Option<&'a Path> {
        self.under.archive_of(resolved)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata> {
        let Some(copy) = self.copy(path) else { return self.under.metadata(path) };
        let (size, inode) = (copy.text().len() as u64, hash_of(copy.text()));
        Ok(Metadata { kind: Kind::File, size, modified: 0, changed: 0, inode })
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        if self.copy(path).is_some() { self.metadata(path) } else { self.under.own_metadata(path) }
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        self.copy(link).map_or_else(|| self.under.link_target(link), |_| Err(Error::other("it is not a link")))
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        self.copy(path).map_or_else(|| self.under.resolve(path), |_| Ok(path.into()))
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        let Some(copy) = self.copy(path) else { return self.under.open(path) };
        Ok(Box::new(Cursor::new(declaring_utf8(copy.text()))))
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        self.under.walk(folder, options)
    }
}

impl std::fmt::Debug for FilesWithCopies {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Routed").field("under", &self.under).finish_non_exhaustive()
    }
}

/// The text with UTF-8 as its declared encoding. The store keeps text decoded, so the old declaration no longer holds.
fn declaring_utf8(text: &str) -> String {
    let declaration = text.split_inclusive('>').next().filter(|_| declaration::starts(text)).unwrap_or_default();
    let mut text = String::from(text);
    if let Some((_, label)) = markup::attributes(declaration).find(|(name, _)| *name == "encoding") {
        text.replace_range(label, "UTF-8");
    }
    text
}
