//! From the paths that the user gave to the files to read.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use rustc_hash::FxHashSet;

use crate::settings::{Policy, Project, Projects};

#[derive(Clone)]
pub struct Found {
    pub path: String,
    /// Absolute. Its folders are no symbolic links, but it may be one.
    pub file: PathBuf,
    /// Where it leads, if it is a symbolic link.
    pub target: Option<PathBuf>,
    pub policy: Arc<Policy>,
    /// Why it is not to be read.
    pub obstacle: Option<String>,
}

impl Found {
    /// The paths by which others may know it.
    pub fn names(&self) -> impl Iterator<Item = &Path> {
        [&self.file].into_iter().chain(&self.target).map(PathBuf::as_path)
    }
}

/// A PATH argument.
#[derive(Clone, Debug)]
pub struct Root {
    given: PathBuf,
    pub real: PathBuf,
    pub is_folder: bool,
}

impl Root {
    pub fn all(paths: &[PathBuf]) -> anyhow::Result<Vec<Self>> {
        if paths.is_empty() {
            Ok(vec![Self::new(Path::new("."))?])
        } else {
            paths.iter().map(|it| Self::new(it)).collect()
        }
    }

    pub fn new(given: &Path) -> anyhow::Result<Self> {
        let unusable = |error: std::io::Error| match error.kind() {
            std::io::ErrorKind::NotFound => anyhow!("there is no file or folder {}", given.display()),
            _ => anyhow!("cannot read {}: {error}", given.display()),
        };
        given.symlink_metadata().map_err(unusable)?;
        let is_folder = given.is_dir();
        let real = match (given.parent(), given.file_name()) {
            (Some(folder), Some(name)) if !is_folder => {
                dunce::canonicalize(Path::new(".").join(folder)).map(|it| it.join(name))
            }
            _ => dunce::canonicalize(given),
        };
        Ok(Self { given: given.into(), real: real.map_err(unusable)?, is_folder })
    }

    pub fn folder(&self) -> &Path {
        if self.is_folder { &self.real } else { self.real.parent().unwrap_or(&self.real) }
    }
}

/// A path as it is shown. Bytes that are not UTF-8 are written out, so that two such names stay two.
pub fn shown(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    if cfg!(windows) { text.replace('\\', "/") } else { text }
}

pub struct Discovery<'a> {
    pub projects: &'a mut Projects,
    pub no_ignore: bool,
    /// Our own folders, should they lie in the corpus.
    pub own: [&'a Path; 2],
    pub notes: Vec<String>,
}

#[derive(Default)]
struct Gathered {
    found: Vec<Found>,
    folders: FxHashSet<PathBuf>,
}

impl Discovery<'_> {
    /// Sorted by path, and each file once.
    pub fn run(&mut self, roots: &[Root]) -> anyhow::Result<Vec<Found>> {
        let mut given: Vec<PathBuf> = roots.iter().map(|root| root.folder().into()).collect();
        given.sort();
        given.dedup_by(|inner, outer| inner.starts_with(outer));
        let mut gathered = Gathered::default();
        for root in roots {
            let project = self.projects.of(root.folder(), &given)?;
            self.projects.load_all_profiles(&project)?;
            if root.is_folder {
                let shown_as = if root.given == Path::new(".") { Path::new("") } else { &root.given };
                self.walk(&project, &root.real, shown_as, &mut gathered)?;
            } else {
                let target = root.real.is_symlink().then(|| dunce::canonicalize(&root.real).ok()).flatten();
                gathered.found.push(Found { target, ..self.found(&project, root.real.clone(), &root.given, None)? });
            }
        }
        let mut found = gathered.found;
        if roots.len() > 1 || found.iter().any(|found| found.target.is_some()) {
            // Links come last, so that a file goes by its own name where that is in the corpus too.
            found.sort_by_key(|found| found.target.is_some());
            let mut seen: FxHashSet<OsString> = FxHashSet::default();
            found.retain(|found| seen.insert(found.target.as_ref().unwrap_or(&found.file).into()));
        }
        found.sort_by(|first, second| first.path.cmp(&second.path));
        Ok(found)
    }

    fn walk(
        &mut self,
        project: &Arc<Project>,
        folder: &Path,
        shown_as: &Path,
        gathered: &mut Gathered,
    ) -> anyhow::Result<()> {
        if let Err(error) = folder.read_dir() {
            bail!("cannot read the folder {}: {error}", folder.display());
        }
        let mut pending = vec![(folder.to_path_buf(), shown_as.to_path_buf())];
        while let Some((folder, shown_as)) = pending.pop() {
            if gathered.folders.contains(&folder) {
                continue;
            }
            let name = |file: &Path| shown_as.join(file.strip_prefix(&folder).unwrap_or(file));
            for item in self.walker(project, &folder) {
                let entry = match item {
                    Ok(entry) => entry,
                    Err(error) => {
                        if let Some((path, cause)) = unlisted(&error) {
                            let obstacle = Some(format!("this folder cannot be read: {cause}"));
                            gathered.found.push(self.found(project, path.into(), &name(path), obstacle)?);
                        }
                        continue;
                    }
                };
                let (is_folder, is_link) =
                    entry.file_type().map_or((false, false), |it| (it.is_dir(), it.is_symlink()));
                let file = entry.into_path();
                if is_folder {
                    gathered.folders.insert(file);
                } else if is_link {
                    pending.extend(self.link(project, &file, name(&file), gathered)?);
                } else if project.takes(&file) {
                    let name = name(&file);
                    gathered.found.push(self.found(project, file, &name, None)?);
                }
            }
        }
        Ok(())
    }

    /// Gives the folder to walk, if the link leads to one.
    fn link(
        &mut self,
        project: &Arc<Project>,
        link: &Path,
        name: PathBuf,
        gathered: &mut Gathered,
    ) -> anyhow::Result<Option<(PathBuf, PathBuf)>> {
        // A link that leads nowhere is read, and so told as unreadable.
        let target = dunce::canonicalize(link).unwrap_or_else(|_| link.into());
        let is_trusted = project.trusted.iter().any(|folder| target.starts_with(folder));
        let refusal = "leads out of the project; --allow-path lets teiscope follow it";
        if target.is_dir() {
            if is_trusted {
                return Ok(Some((target, name)));
            }
            self.notes.push(format!("the link {} {refusal}", shown(&name)));
        } else if project.takes(link) {
            let obstacle = (!is_trusted).then(|| format!("this symbolic link {refusal}"));
            gathered.found.push(Found { target: Some(target), ..self.found(project, link.into(), &name, obstacle)? });
        }
        Ok(None)
    }

    fn walker(&self, project: &Arc<Project>, folder: &Path) -> ignore::Walk {
        let (project, own) = (project.clone(), self.own.map(Path::to_path_buf));
        let mut builder = ignore::WalkBuilder::new(folder);
        builder.standard_filters(!self.no_ignore).ignore(false);
        // Outside a repository a .gitignore still says what its folder's owner wants, but those above it do not.
        builder.require_git(project.in_git).parents(project.in_git && !self.no_ignore);
        builder.git_global(project.in_git && !self.no_ignore);
        builder.filter_entry(move |entry| {
            let is_file = entry.file_type().is_some_and(|kind| kind.is_file());
            is_file
                || !(entry.file_name() == ".git"
                    || own.iter().any(|own| own == entry.path())
                    || project.excludes(entry.path()))
        });
        builder.build()
    }

    fn found(
        &mut self,
        project: &Arc<Project>,
        file: PathBuf,
        name: &Path,
        obstacle: Option<String>,
    ) -> anyhow::Result<Found> {
        Ok(Found { path: shown(name), policy: self.projects.policy(project, &file)?, file, target: None, obstacle })
    }
}

/// The folder that could not be listed, and why. One that has gone meanwhile is no loss.
fn unlisted(error: &ignore::Error) -> Option<(&Path, std::io::ErrorKind)> {
    match error {
        ignore::Error::WithDepth { err, .. } => unlisted(err),
        ignore::Error::WithPath { path, err } if path.is_dir() => Some((path, err.io_error()?.kind())),
        _ => None,
    }
}
