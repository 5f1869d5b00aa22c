//! The places outside the folders of a corpus where a change can matter to it.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::files::{FileSystem, links_on};
use crate::settings::Project;

/// What discovery has looked at, besides the folders that the user gave.
#[derive(Default)]
pub struct Surroundings {
    /// The folders to which symbolic links have led the walk.
    pub linked: Vec<PathBuf>,
    /// The links that lead to the paths given or that the walk has met, and where they end.
    pub links: FxHashSet<PathBuf>,
    /// The folders in which a new or changed file may be a register, or include a document.
    pub searched: FxHashSet<PathBuf>,
}

impl Surroundings {
    /// Notes the links on the way to a path, any of which may come to lead elsewhere.
    pub fn note_links(&mut self, files: &dyn FileSystem, path: &Path) {
        self.links.extend(links_on(files, path));
    }

    /// Notes the folders of the registers, and those at which their patterns start.
    pub fn note_registers(&mut self, project: &Project) {
        let start = |pattern: &String| {
            let steps = pattern.split('/').take_while(|step| !step.contains(['*', '?', '[', '{']));
            let start = steps.fold(project.base.clone(), |path, step| path.join(step));
            start.ancestors().filter(|it| project.files().is_folder(it)).find_map(|it| project.files().resolve(it).ok())
        };
        self.searched.extend(project.settings.registers.patterns().iter().filter_map(start));
        self.searched.extend(project.registers.files.iter().filter_map(|file| file.parent()).map(PathBuf::from));
    }
}
