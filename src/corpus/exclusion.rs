//! Which of the paths that were named would a run on their whole project pass over?

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Request, Root};
use crate::files::{WalkOptions, Walked};
use crate::settings::{Project, Projects};

impl Request {
    /// Its paths, less those that the settings exclude, and those that are hidden or that git ignores.
    pub fn paths_not_excluded(&self) -> anyhow::Result<Vec<PathBuf>> {
        let mut projects = Projects::new(self.files.clone(), &self.flags, &self.home)?;
        let roots: Vec<Root> = self.paths.iter().map(|it| Root::new(&*self.files, it)).collect::<Result<_, _>>()?;
        let mut by_top: FxHashMap<PathBuf, (Arc<Project>, Vec<&Root>)> = FxHashMap::default();
        for root in &roots {
            let project = projects.of(root.folder(), &[])?;
            let top = project.top.clone().unwrap_or_else(|| root.folder().into());
            by_top.entry(top).or_insert((project, Vec::new())).1.push(root);
        }
        let mut kept: FxHashSet<&Path> = FxHashSet::default();
        for (top, (project, roots)) in by_top {
            let reached = self.reached(&project, &top, &roots);
            // An unusual extension is no exclusion, unless `include` says which files count.
            let is_taken =
                |root: &Root| root.is_folder || project.settings.include.is_empty() || project.takes(&root.real);
            let is_kept = |root: &&Root| {
                root.real == top || reached(&root.real) && !project.excludes(&root.real) && is_taken(root)
            };
            kept.extend(roots.into_iter().filter(is_kept).map(|root| &*root.real));
        }
        Ok(self
            .paths
            .iter()
            .zip(&roots)
            .filter(|(_, root)| kept.contains(&*root.real))
            .map(|it| it.0.clone())
            .collect())
    }

    /// Tells whether a walk from the top comes to a root. It enters only the folders on the way to them.
    fn reached(&self, project: &Arc<Project>, top: &Path, roots: &[&Root]) -> impl Fn(&Path) -> bool + use<> {
        let ways: FxHashSet<PathBuf> = roots.iter().flat_map(|root| root.real.ancestors()).map(PathBuf::from).collect();
        let (in_git, project) = (project.in_git, project.clone());
        let skips = Arc::new(move |path: &Path| !ways.contains(path) || project.excludes(path));
        let walk = self.files.walk(top, &WalkOptions { ignores: !self.flags.no_ignore, in_git, skips });
        let (mut listed, mut unlisted) =
            (FxHashSet::default(), Vec::from_iter(walk.is_err().then(|| top.to_path_buf())));
        for walked in walk.into_iter().flatten() {
            match walked {
                Walked::Entry(path, _) => drop(listed.insert(path)),
                Walked::Unlisted(folder, _) => unlisted.push(folder),
            }
        }
        move |path| listed.contains(path) || unlisted.iter().any(|folder| path.starts_with(folder))
    }
}
