//! Turns the system's file events into "look at this path again".

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use notify::event::ModifyKind;
use notify::{Config, ErrorKind, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;

use super::Corpus;
use super::found::is_below;
use crate::files::{FileSystem, links_on, resolve_lenient};

/// What the file events call for.
pub enum Signal {
    Path(PathBuf),
    /// Something may have changed before it was watched.
    Rescan,
    /// Events were lost.
    Overflow,
    /// The system allows no more watches.
    LimitReached,
}

/// Watches the folders that matter to a corpus, until it is dropped.
pub struct Watcher {
    inner: RecommendedWatcher,
    /// The folders that are watched with all that is below them.
    trees: Vec<PathBuf>,
    /// The folders that are watched without their subfolders.
    folders: FxHashSet<PathBuf>,
}

impl Watcher {
    pub fn start(corpus: &Corpus, baseline: Option<&Path>, signals: Sender<Signal>) -> notify::Result<Self> {
        // Our own reading must raise no events, and a link must not lead the watch out of the corpus.
        let config = Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        let files = corpus.request.files.clone();
        let mut closed = FxHashSet::default();
        let inner = RecommendedWatcher::new(
            move |event| signals_of(&*files, &mut closed, event).into_iter().for_each(|it| _ = signals.send(it)),
            config,
        )?;
        let mut watcher = Self { inner, trees: Vec::new(), folders: FxHashSet::default() };
        watcher.cover(corpus, baseline)?;
        Ok(watcher)
    }

    /// Watches the folders of the corpus, and those that hold what its verdicts rest on. Tells whether any is new.
    pub fn cover(&mut self, corpus: &Corpus, baseline: Option<&Path>) -> notify::Result<bool> {
        let (files, before) = (&corpus.request.files, self.trees.len() + self.folders.len());
        for tree in corpus.trees() {
            // An archive changes as one file, which the folder that holds it tells of.
            if !self.is_in_tree(tree) && files.is_folder(tree) && files.archive_of(tree).is_none() {
                self.inner.watch(tree, RecursiveMode::Recursive)?;
                self.trees.push(tree.into());
            }
        }
        let way_to = |file: &Path| [links_on(&**files, file), Vec::from_iter(resolve_lenient(&**files, file))].concat();
        let baseline = baseline.map(way_to).unwrap_or_default();
        let outside = corpus
            .trees()
            .chain(corpus.followed())
            .chain(baseline.iter().map(PathBuf::as_path))
            .filter(|it| !self.trees.iter().any(|tree| is_below(it, tree)));
        let folders = outside.filter_map(Path::parent).chain(corpus.surroundings.searched.iter().map(PathBuf::as_path));
        let folders: FxHashSet<&OsStr> = folders.map(Path::as_os_str).collect();
        // A watch stays with a folder that is moved, and only the folder that held it tells of the move.
        for folder in folders.into_iter().flat_map(|folder| Path::new(folder).ancestors()) {
            // To watch the top of a tree again would end the watch on what is below it.
            if !self.folders.contains(folder) && !self.is_in_tree(folder) && files.is_folder(folder) {
                self.folders.insert(folder.into());
                match self.inner.watch(folder, RecursiveMode::NonRecursive) {
                    Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => return Err(error),
                    // A folder far above the corpus may be closed to us.
                    _ => {}
                }
            }
        }
        Ok(self.trees.len() + self.folders.len() > before)
    }

    fn is_in_tree(&self, path: &Path) -> bool {
        self.trees.iter().any(|tree| tree == path || is_below(path, tree))
    }

    /// Whether the path is itself a folder that is watched, whose watch may have gone with it.
    pub fn is_watched_folder(&self, path: &Path) -> bool {
        self.folders.contains(path) || self.trees.iter().any(|tree| tree == path)
    }
}

/// `closed` holds the folders of a tree that could not be watched.
fn signals_of(
    files: &dyn FileSystem,
    closed: &mut FxHashSet<PathBuf>,
    event: notify::Result<notify::Event>,
) -> Vec<Signal> {
    match event {
        Ok(event) if event.need_rescan() => vec![Signal::Overflow],
        Ok(event) if event.paths.iter().any(|path| closed.contains(path)) => vec![Signal::Overflow],
        Ok(event) => {
            // Windows calls a folder modified whenever a file in it is, which has an event of its own.
            let is_echo = |path: &PathBuf| {
                let is_real_folder = || files.archive_of(path).is_none() && files.is_folder(path);
                cfg!(windows) && event.kind == EventKind::Modify(ModifyKind::Any) && is_real_folder()
            };
            event.paths.iter().filter(|path| !is_echo(path)).cloned().map(Signal::Path).collect()
        }
        Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => vec![Signal::LimitReached],
        // A new watcher would fail on the same folder, and so on without end. It is tried again when it changes.
        Err(error) if !error.paths.is_empty() => {
            closed.extend(error.paths);
            vec![Signal::Rescan]
        }
        Err(_) => vec![Signal::Overflow],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Memory;

    #[test]
    fn a_folder_that_cannot_be_watched_brings_a_new_watcher_only_when_it_changes() {
        let (folder, mut closed) = (Memory::path("closed"), FxHashSet::default());
        let mut signals = |event| signals_of(&Memory::new(), &mut closed, event);
        let denied = notify::Error::io(std::io::ErrorKind::PermissionDenied.into()).add_path(folder.clone());
        assert!(matches!(signals(Err(denied))[..], [Signal::Rescan]));
        assert!(matches!(signals(Ok(notify::Event::new(EventKind::Any).add_path(folder)))[..], [Signal::Overflow]));
    }
}
