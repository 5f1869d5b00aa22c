//! Files as they were at an earlier time, told by how they differed from today's.

use std::io::{Cursor, Error, ErrorKind, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::follow;
use super::{FileSystem, Kind, Memory, Metadata, Walk, WalkOptions, Walked};
use crate::base::memo::Memo;

type Load = Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync>;

/// Today's file system with the changes since a commit taken back. A file that has not changed keeps its stamp, so what
/// was learnt from it holds here too.
///
/// The paths given to its own methods are absolute, and their folders are no symbolic links.
pub struct Revision {
    today: Arc<dyn FileSystem>,
    /// The paths at and below which `former` answers in place of `today`.
    changed: FxHashSet<PathBuf>,
    /// What was at the changed paths. Its files are empty, and `contents` loads the few that are asked for.
    former: Memory,
    contents: FxHashMap<PathBuf, Load>,
    unavailable: OnceLock<PathBuf>,
    resolved_folders: Memo<PathBuf, Option<PathBuf>>,
}

impl std::fmt::Debug for Revision {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Revision").field("changed", &self.changed).finish_non_exhaustive()
    }
}

impl Revision {
    pub fn new(today: Arc<dyn FileSystem>) -> Self {
        let (changed, former, contents, unavailable, resolved_folders) = Default::default();
        Self { today, changed, former, contents, unavailable, resolved_folders }
    }

    /// Says that today's file or folder was not there.
    pub fn had_nothing(&mut self, path: &Path) {
        self.changed.insert(path.into());
    }

    /// Says that a file was here, whose content `load` gives.
    pub fn had_file(&mut self, file: &Path, load: impl Fn() -> Result<Vec<u8>> + Send + Sync + 'static) {
        self.changed.insert(file.into());
        self.former.write(file, "");
        self.contents.insert(file.into(), Box::new(load));
    }

    /// Says that a symbolic link was here.
    pub fn had_link(&mut self, link: &Path, target: PathBuf) {
        self.changed.insert(link.into());
        self.former.link(link, target);
    }

    /// Says that something else was here, of which nothing can be learnt.
    pub fn had_unknown(&mut self, path: &Path) {
        self.changed.insert(path.into());
        self.unavailable.get_or_init(|| path.into());
    }

    /// Whether what is at this path was added, removed or altered.
    pub fn differs_at(&self, path: &Path) -> bool {
        self.is_changed(path) && (self.today.own_metadata(path).is_ok() || self.former.own_metadata(path).is_ok())
    }

    /// The first file whose earlier content was needed, and could not be had.
    pub fn unavailable(&self) -> Option<&Path> {
        self.unavailable.get().map(PathBuf::as_path)
    }

    fn is_changed(&self, real: &Path) -> bool {
        real.ancestors().any(|it| self.changed.contains(it))
    }

    /// Asks about a path whose folders are resolved. A folder that has gone with its files is not among the changed.
    fn ask<T>(&self, real: &Path, question: impl Fn(&dyn FileSystem) -> Result<T>) -> Result<T> {
        if self.is_changed(real) {
            return question(&self.former);
        }
        question(&*self.today).or_else(|error| question(&self.former).map_err(|_| error))
    }

    fn follow_from(&self, start: &Path, path: &Path) -> Result<PathBuf> {
        follow(start, path, |step| {
            let is_link = self.ask(step, |files| files.own_metadata(step))?.kind == Kind::Link;
            is_link.then(|| self.ask(step, |files| files.link_target(step))).transpose()
        })
    }

    /// The resolved folder of a path, and its last step.
    fn split(&self, path: &Path) -> Result<(PathBuf, PathBuf)> {
        let path = std::path::absolute(path)?;
        let (folder, name) = path.parent().zip(path.file_name()).unwrap_or((&path, "".as_ref()));
        let resolve = || {
            let real = self.follow_from(Path::new(""), folder).ok()?;
            // The system's own spelling may differ in case.
            Some(if self.is_changed(&real) { real } else { self.today.resolve(&real).unwrap_or(real) })
        };
        Ok((self.resolved_folders.get(folder.into(), resolve).ok_or(ErrorKind::NotFound)?, name.into()))
    }

    /// The path with its folders resolved, but not its last step.
    fn own_path(&self, path: &Path) -> Result<PathBuf> {
        self.split(path).map(|(folder, name)| folder.components().chain(name.components()).collect())
    }
}

impl FileSystem for Revision {
    fn archive_of<'a>(&self, resolved: &'a Path) -> Option<&'a Path> {
        self.today.archive_of(resolved)
    }

    fn metadata(&self, path: &Path) -> Result<Metadata> {
        let real = self.resolve(path)?;
        self.ask(&real, |files| files.own_metadata(&real))
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        let own = self.own_path(path)?;
        self.ask(&own, |files| files.own_metadata(&own))
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        let own = self.own_path(link)?;
        self.ask(&own, |files| files.link_target(&own))
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        self.split(path).and_then(|(folder, name)| self.follow_from(&folder, &name))
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        let real = self.resolve(path)?;
        match self.contents.get(&real) {
            Some(load) => {
                let bytes = load().inspect_err(|_| _ = self.unavailable.set(real))?;
                Ok(Box::new(Cursor::new(bytes)))
            }
            None if self.is_changed(&real) => Err(Error::from(ErrorKind::IsADirectory)),
            None => self.today.open(&real),
        }
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        if self.is_changed(folder) || !self.today.exists(folder) {
            return self.former.walk(folder, options);
        }
        let is_same = |(Walked::Entry(path, _) | Walked::Unlisted(path, _)): &Walked| !self.is_changed(path);
        let former = self.former.walk(folder, options).into_iter().flatten().filter(move |walked| !is_same(walked));
        Ok(Box::new(self.today.walk(folder, options)?.filter(is_same).chain(former)))
    }
}
