//! The one order in which every reference is resolved: the mappings, the catalogs, then the store.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use url::Url;

use super::catalog::Catalogs;
use super::store::Store;
use crate::base::memo::Memo;
use crate::files::{Disk, Stamp};
use crate::xml::{Access, Identifier, Locator, Reader, Source};

/// Where one project's references lead.
pub struct Routes {
    catalogs: Catalogs,
    store: Store,
    /// By the file of an entry and its stamp, since the store may be filled while a corpus is watched.
    copies: Memo<(PathBuf, Stamp), Option<Arc<Source>>>,
}

impl Routes {
    /// Gives `access` these routes, or fails if a catalog does not load. A mapping is a URL or the start of one, and
    /// the local file or folder that stands for it.
    pub fn add_to(
        access: Access,
        mappings: &[(String, PathBuf)],
        catalogs: &[PathBuf],
        store: &Path,
    ) -> anyhow::Result<Access> {
        let catalogs = Catalogs::load(mappings, catalogs, &Reader { access: access.clone(), xinclude: false })?;
        Ok(access.with_locator(Arc::new(Self { catalogs, store: Store::open(store), copies: Memo::default() })))
    }
}

impl Locator for Routes {
    fn routing_files(&self) -> Option<&[PathBuf]> {
        (!self.catalogs.is_empty()).then_some(&self.catalogs.files)
    }

    fn mapped_url(&self, identifier: Identifier<'_>, written: &str, absolute: &Url) -> Option<Url> {
        self.catalogs.lookup(identifier, &[written, absolute.as_str()])
    }

    fn stored(&self, url: &Url, consulted: &mut Vec<PathBuf>) -> Option<Arc<Source>> {
        let file = self.store.path(url);
        consulted.push(file.clone());
        let stamp = Stamp::of(&Disk, &file);
        self.copies.get((file, stamp), || {
            let part = self.store.entry(url).ok()??.part(url)?;
            // The store may be a copy from elsewhere, and must not pass a text off as a local file's.
            let base = super::names::remote(&part.base)?;
            Some(Arc::new(Source::new(base.as_str(), part.text.clone())))
        })
    }
}
