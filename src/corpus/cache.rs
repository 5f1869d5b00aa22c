//! The folder in the cache that belongs to a corpus.

#![expect(clippy::disallowed_methods, reason = "the cache is teiscope's own")]

use std::ffi::OsString;
use std::hash::Hash;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::Request;
use super::discover::Root;
use crate::base::digest::hash_of;
use crate::files::write_atomically;

/// Lists the corpus's paths, so that the folder can go when they have.
const ROOTS: &str = "roots";
const RECORDS: &str = "records-";

/// Verdicts are kept for this many sets of flags, so that trying another schema does not cost the usual ones.
const FLAG_SETS: usize = 4;

/// The paths of the journal and of the index for one request.
pub struct Cache {
    folder: PathBuf,
    pub records: PathBuf,
    pub shards: PathBuf,
}

fn name_for(value: impl Hash) -> String {
    format!("{:016x}", hash_of(value))
}

fn real_paths(roots: &[Root]) -> Vec<OsString> {
    let mut paths: Vec<OsString> = roots.iter().map(|root| root.real.clone().into()).collect();
    paths.sort();
    paths.dedup();
    paths
}

impl Cache {
    /// `None` for a list of files, which is seldom the same twice.
    pub fn of(request: &Request, roots: &[Root]) -> Option<Self> {
        let folder = request.home.cache.join(name_for(real_paths(roots)));
        let flags = &request.flags;
        let records = folder.join(format!("{RECORDS}{}", name_for(flags)));
        let shards = folder.join(format!("shards-{}", name_for((flags.no_xinclude, &flags.allowed_paths))));
        (request.cache && roots.iter().any(|root| root.is_folder)).then_some(Self { folder, records, shards })
    }

    /// Makes the folder ready for writing, and clears away what is no longer of use.
    pub fn prepare(&self, roots: &[Root]) -> std::io::Result<()> {
        let listed = postcard::to_stdvec(&real_paths(roots)).map_err(std::io::Error::other)?;
        std::fs::create_dir_all(&self.records)?;
        let is_listed = || std::fs::read(self.folder.join(ROOTS)).is_ok_and(|bytes| bytes == listed);
        if !is_listed() {
            // On Windows this fails while another process that has just written the same is still at the file.
            let written = write_atomically(&self.folder.join(ROOTS), |file| file.write_all(&listed));
            written.or_else(|error| if is_listed() { Ok(()) } else { Err(error) })?;
        }
        let is_records =
            |path: &PathBuf| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(RECORDS));
        let mut others: Vec<PathBuf> =
            children(&self.folder).filter(|path| is_records(path) && *path != self.records).collect();
        others.sort_by_cached_key(|path| std::cmp::Reverse(path.metadata().and_then(|it| it.modified()).ok()));
        let corpora = self.folder.parent().into_iter().flat_map(children).filter(|path| is_orphan(path));
        // What cannot be removed now is tried again at the next start.
        others.into_iter().skip(FLAG_SETS - 1).chain(corpora).for_each(|path| _ = std::fs::remove_dir_all(path));
        Ok(())
    }
}

impl Request {
    /// Whether an earlier run has left verdicts for these paths and flags.
    pub fn has_cached_verdicts(&self) -> bool {
        let cache = Root::all(&*self.files, &self.paths).ok().and_then(|roots| Cache::of(self, &roots));
        cache.is_some_and(|cache| children(&cache.records).next().is_some())
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().map(|child| child.path())
}

/// Whether a folder of the cache is that of a corpus that no longer exists.
fn is_orphan(folder: &Path) -> bool {
    let is_ours = folder
        .file_name()
        .and_then(|name| name.to_str())
        .is_some_and(|name| name.len() == 16 && u64::from_str_radix(name, 16).is_ok());
    let listed =
        std::fs::read(folder.join(ROOTS)).ok().and_then(|bytes| postcard::from_bytes::<Vec<OsString>>(&bytes).ok());
    is_ours
        && match listed {
            Some(roots) => roots.iter().any(|root| Path::new(root).try_exists().is_ok_and(|exists| !exists)),
            // Another process may be making it this moment.
            None => folder
                .metadata()
                .and_then(|it| it.modified())
                .is_ok_and(|time| time.elapsed().is_ok_and(|age| age.as_secs() > 60)),
        }
}

/// Deletes what is cached of a corpus. Tells whether there was anything.
pub fn clear(request: &Request) -> anyhow::Result<bool> {
    let Some(cache) = Cache::of(request, &Root::all(&*request.files, &request.paths)?).filter(|it| it.folder.exists())
    else {
        return Ok(false);
    };
    std::fs::remove_dir_all(&cache.folder).with_context(|| format!("cannot delete {}", cache.folder.display()))?;
    Ok(true)
}
