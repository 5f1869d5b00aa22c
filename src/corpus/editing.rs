//! A corpus whose files are open in an editor.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Corpus, Request};
use crate::files::Overlay;

/// What an editor has done since the last edit.
pub struct Edit {
    /// It comes back in `Update::Edited`.
    pub number: u64,
    /// Each buffer that has changed, with the bytes that saving it would write. One that was closed has none.
    pub buffers: Vec<(PathBuf, Option<Arc<[u8]>>)>,
    /// The open documents. They are checked first, and even if a walk through the folders would pass them over.
    pub open: Vec<PathBuf>,
}

/// The buffers of an editor, laid over the files of a corpus.
pub struct Editing {
    /// It changes only between passes, since a stamp that is taken after a reading must stand for what was read.
    overlay: Arc<Overlay>,
    /// The paths of the request, before any open file was added.
    roots: Vec<PathBuf>,
    pub open: Vec<PathBuf>,
}

impl Editing {
    /// From now on the request reads through the buffers.
    pub fn new(request: &mut Request) -> Self {
        let overlay = Arc::new(Overlay::new(request.files.clone()));
        // Nothing that is read of a buffer may be cached.
        (request.files, request.cache) = (overlay.clone(), false);
        Self { overlay, roots: request.paths.clone(), open: Vec::new() }
    }

    /// Gives the files that have changed.
    pub fn apply(&mut self, edit: Edit) -> Vec<PathBuf> {
        self.open = edit.open;
        let apply = |(file, bytes): (PathBuf, Option<Arc<[u8]>>)| {
            match bytes {
                // It fails only where the editor could not save either, and then the place is read as it is.
                Some(bytes) => _ = self.overlay.write(&file, bytes),
                None => self.overlay.forget(&file),
            }
            file
        };
        edit.buffers.into_iter().map(apply).collect()
    }

    /// Names the open files in the request, if the corpus lacks one of them or names one that was closed. Tells
    /// whether it did, so that everything must be looked at.
    pub fn name_open_files(&self, request: &mut Request, corpus: Option<&mut Corpus>) -> bool {
        let is_reported = |file: &PathBuf| {
            let roster = corpus.as_ref().map(|corpus| &corpus.roster);
            roster.is_some_and(|it| it.place_of(file.as_os_str()).is_some_and(|place| it.slots[place].is_reported))
        };
        let is_wanted = |path: &PathBuf| self.roots.contains(path) || self.open.contains(path);
        if self.open.iter().all(is_reported) && request.paths.iter().all(is_wanted) {
            return false;
        }
        let others = self.open.iter().filter(|file| !self.roots.contains(file));
        request.paths = self.roots.iter().chain(others).cloned().collect();
        corpus.into_iter().for_each(|corpus| corpus.request.paths.clone_from(&request.paths));
        true
    }
}
