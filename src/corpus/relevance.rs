//! Which changed paths matter to a corpus, and can they alter which files belong to it?

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Corpus;
use super::found::is_below;
use super::roster::Slot;
use crate::files::Kind;

/// Past this many paths at once, as in a switch of branches, it is quicker to look at everything.
const PATH_LIMIT: usize = 200;

impl Corpus {
    /// The folders whose documents, at any depth, are the corpus.
    pub(super) fn trees(&self) -> impl Iterator<Item = &Path> {
        let given = self.roots.iter().filter(|root| root.is_folder).map(|root| &root.real);
        given.chain(&self.surroundings.linked).map(PathBuf::as_path)
    }

    /// Every document, and every file or link on which a verdict or the list of documents rests.
    pub(super) fn followed(&self) -> impl Iterator<Item = &Path> {
        let documents = self.roster.slots.iter().flat_map(Slot::names);
        let others = self.projects.consulted().iter().chain(&self.surroundings.links);
        documents.chain(self.dependencies()).chain(others.map(PathBuf::as_path))
    }

    /// The files to look at again, or `None` if what belongs to the corpus may have changed.
    pub(super) fn narrow(&self, paths: FxHashSet<PathBuf>) -> Option<FxHashSet<OsString>> {
        let is_noise = |path: &PathBuf| {
            path.starts_with(&self.request.home.cache)
                || path.parent().is_some_and(|folder| folder.components().any(|it| it.as_os_str() == ".git"))
                || self.roster.report.as_ref() == Some(path)
        };
        let paths: Vec<PathBuf> = paths.into_iter().filter(|path| !is_noise(path)).collect();
        let reshapes = paths.len() > PATH_LIMIT || paths.iter().any(|path| self.may_reshape(path));
        (!reshapes).then(|| paths.into_iter().map(OsString::from).collect())
    }

    fn may_reshape(&self, path: &Path) -> bool {
        let files = &self.request.files;
        let kind = files.own_metadata(path).ok().map(|it| it.kind);
        if let Some(place) = self.roster.place_of(path.as_os_str()) {
            return kind != Some(Kind::File) || !self.roster.slots[place].is_reported;
        }
        let in_tree = self.trees().any(|tree| tree == path || is_below(path, tree));
        let is_searched = path.parent().is_some_and(|folder| self.surroundings.searched.contains(folder));
        let is_taken = || self.projects.policies().any(|it| it.project.takes(path));
        let is_xml =
            || path.extension().is_some_and(|it| ["xml", "tei", "odd"].iter().any(|xml| it.eq_ignore_ascii_case(xml)));
        let has_registers = || self.projects.policies().any(|it| !it.project.settings.registers.is_empty());
        let may_join = || match kind {
            Some(Kind::Folder | Kind::Link) => true,
            Some(_) if is_taken() => true,
            _ => has_registers() && is_xml(),
        };
        self.projects.consulted().iter().any(|file| file == path)
            || self.surroundings.links.contains(path)
            || self.roots.iter().any(|root| root.real == path)
            || [".gitignore", ".git", crate::settings::FILE_NAME].iter().any(|name| path.ends_with(name))
            || (in_tree || is_searched) && may_join()
            || kind != Some(Kind::File) && self.followed().any(|file| is_below(file, path))
    }
}
