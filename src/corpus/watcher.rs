//! Turns the system's file events into "look at this path again".

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use notify::{Config, ErrorKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;

use super::Corpus;
use crate::files::Kind;

/// Past this many paths at once, as in a switch of branches, it is quicker to look at everything.
const PATH_LIMIT: usize = 200;

pub enum Signal {
    Path(PathBuf),
    /// Events were lost.
    Overflow,
    LimitReached,
}

pub struct Watcher {
    inner: RecommendedWatcher,
    /// With all that is below them.
    trees: Vec<PathBuf>,
    folders: FxHashSet<PathBuf>,
}

impl Watcher {
    /// Watches the folders that the user gave, and those that hold what was given.
    pub fn start(corpus: &Corpus, signals: Sender<Signal>) -> notify::Result<Self> {
        // Our own reading must raise no events, and a link must not lead the watch out of the corpus.
        let config = Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        let inner = RecommendedWatcher::new(
            move |event| signals_of(event).into_iter().for_each(|it| _ = signals.send(it)),
            config,
        )?;
        let mut watcher = Self { inner, trees: Vec::new(), folders: FxHashSet::default() };
        for root in corpus.roots.iter().filter(|root| root.is_folder) {
            watcher.inner.watch(&root.real, RecursiveMode::Recursive)?;
            watcher.trees.push(root.real.clone());
        }
        watcher.cover(corpus)?;
        Ok(watcher)
    }

    /// Also watches the folders of what the verdicts rest on outside the trees. Gives the files newly covered, which
    /// may have changed before they were.
    pub fn cover(&mut self, corpus: &Corpus) -> notify::Result<Vec<PathBuf>> {
        let roots = corpus.roots.iter().map(|root| &root.real);
        let files = roots.chain(corpus.projects.consulted()).map(PathBuf::as_path).chain(corpus.files());
        let outside: FxHashSet<&OsStr> =
            files.filter(|file| !self.trees.iter().any(|tree| is_below(file, tree))).map(Path::as_os_str).collect();
        let mut added = FxHashSet::default();
        let mut covered = Vec::new();
        for file in outside.into_iter().map(Path::new) {
            let Some(folder) =
                file.ancestors().skip(1).find(|it| self.folders.contains(*it) || corpus.request.files.is_folder(it))
            else {
                continue;
            };
            if self.folders.insert(folder.into()) {
                match self.inner.watch(folder, RecursiveMode::NonRecursive) {
                    Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => return Err(error),
                    // A folder far above the corpus may be closed to us.
                    _ => added.insert(folder),
                };
            }
            covered.extend(added.contains(folder).then(|| file.into()));
        }
        Ok(covered)
    }

    /// Whether the path is itself a folder that is watched, whose watch may have gone with it.
    pub fn hangs_on(&self, path: &Path) -> bool {
        self.folders.contains(path) || self.trees.iter().any(|tree| tree == path)
    }
}

fn signals_of(event: notify::Result<notify::Event>) -> Vec<Signal> {
    match event {
        Ok(event) if event.need_rescan() => vec![Signal::Overflow],
        Ok(event) => event.paths.into_iter().map(Signal::Path).collect(),
        Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => vec![Signal::LimitReached],
        Err(_) => vec![Signal::Overflow],
    }
}

/// As `Path::starts_with` for a path strictly below, and many times as fast.
fn is_below(path: &Path, folder: &Path) -> bool {
    let rest = path.as_os_str().as_encoded_bytes().strip_prefix(folder.as_os_str().as_encoded_bytes());
    rest.and_then(<[u8]>::first).is_some_and(|next| std::path::is_separator(char::from(*next)))
}

impl Corpus {
    /// Every document, and every file on which a verdict rests.
    fn files(&self) -> impl Iterator<Item = &Path> {
        let dependencies = self.roster.records().flat_map(|record| &record.dependencies).map(|it| it.file.as_path());
        self.roster.slots.iter().flat_map(|slot| slot.found.names()).chain(dependencies)
    }

    /// The files to look at again, or `None` if what belongs to the corpus may have changed.
    pub(super) fn narrow(&self, paths: FxHashSet<PathBuf>) -> Option<FxHashSet<OsString>> {
        let is_noise = |path: &PathBuf| {
            path.starts_with(&self.request.home.cache) || path.components().any(|it| it.as_os_str() == ".git")
        };
        let paths: Vec<PathBuf> = paths.into_iter().filter(|path| !is_noise(path)).collect();
        let reshapes = paths.len() > PATH_LIMIT || paths.iter().any(|path| self.may_reshape(path));
        (!reshapes).then(|| paths.into_iter().map(OsString::from).collect())
    }

    fn may_reshape(&self, path: &Path) -> bool {
        let files = &self.request.files;
        if self.roster.place_of(path.as_os_str()).is_some() {
            return !files.own_metadata(path).is_ok_and(|it| it.kind == Kind::File);
        }
        let in_tree = self.roots.iter().any(|root| root.real == path || is_below(path, &root.real));
        let may_join = || {
            files.is_folder(path)
                || self.projects.policies().any(|it| it.project.takes(path)) && files.own_metadata(path).is_ok()
        };
        self.projects.consulted().iter().any(|file| file == path)
            || path.ends_with(".gitignore")
            || in_tree && may_join()
            || !files.is_file(path) && self.files().any(|file| is_below(file, path))
    }
}
