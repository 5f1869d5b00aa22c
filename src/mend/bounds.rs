//! Which files may be written? Those that the user has named, and no others.

use std::path::{Path, PathBuf};

use anyhow::bail;
use rustc_hash::FxHashSet;

use super::relative_path;
use crate::corpus::{Request, Root};
use crate::files::FileSystem;
use crate::settings::{Project, Projects};

/// The files and folders that may be written to.
pub struct Bounds {
    roots: Vec<Root>,
    named: FxHashSet<PathBuf>,
}

impl Bounds {
    /// With no paths, the bounds are the current folder.
    pub fn new(files: &dyn FileSystem, paths: &[PathBuf]) -> anyhow::Result<Self> {
        let roots = Root::all(files, paths)?;
        Ok(Self { named: roots.iter().map(|root| root.real.clone()).collect(), roots })
    }

    /// The real path of a document, if that is within bounds. A symbolic link that was itself named stands for its
    /// target, unless that is outside the project, since a shell's wildcard may have matched a stranger's link.
    pub(super) fn admit(&self, project: &Project, file: &Path) -> Option<PathBuf> {
        let real = project.files().resolve(file).ok()?;
        let is_named_link = self.named.contains(file) && project.trusted.iter().any(|it| real.starts_with(it));
        (is_named_link || real.ancestors().any(|it| self.named.contains(it))).then_some(real)
    }

    /// Fails if any of the paths is in an archive.
    pub fn refuse_archives(&self, files: &dyn FileSystem) -> anyhow::Result<()> {
        match self.roots.iter().find_map(|root| files.archive_of(&root.real)) {
            Some(archive) => bail!(
                "{} is an archive, and teiscope does not write into those; unpack it first",
                relative_path(files, archive).display()
            ),
            None => Ok(()),
        }
    }

    /// The request for all the documents that may point into the named ones: their projects, or else their folders.
    pub fn widened(&self, request: Request) -> anyhow::Result<Request> {
        let mut projects = Projects::new(request.files.clone(), &request.flags, &request.home)?;
        let mut around = Vec::new();
        for root in self.roots.iter().filter(|root| request.files.archive_of(&root.real).is_none()) {
            around.push(projects.of(root.folder(), &[])?.top.clone().unwrap_or_else(|| root.folder().into()));
        }
        around.retain(|folder| !self.named.contains(folder));
        around.sort_unstable();
        around.dedup();
        let mut paths = request.paths.clone();
        paths.extend((paths.is_empty() && !around.is_empty()).then(|| ".".into()));
        paths.extend(around.iter().map(|folder| relative_path(&*request.files, folder)));
        Ok(Request { paths, ..request })
    }
}
