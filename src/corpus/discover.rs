//! From the paths that the user gave to the files to read.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use rustc_hash::{FxHashMap, FxHashSet};

use super::found::{Found, FoundList, Route, is_below, shown, shown_beside, sort_by_path};
use super::includers::Includers;
use super::journal::Unclaimed;
use super::surroundings::Surroundings;
use super::unapplied;
use crate::files::{FileSystem, Kind, WalkOptions, Walked, advice_on_missing, existing_spelling};
use crate::settings::{Project, Projects};

/// Gives the paths below a folder as they are shown.
struct Naming<'a> {
    folder: &'a Path,
    shown_as: &'a Path,
    /// The start of every such path, and of what is shown for it.
    starts: Option<(String, String)>,
}

impl<'a> Naming<'a> {
    fn new(folder: &'a Path, shown_as: &'a Path) -> Self {
        let start = folder.join("").into_os_string().into_string().ok();
        Self { folder, shown_as, starts: start.zip(shown(&shown_as.join("_")).strip_suffix('_').map(String::from)) }
    }

    fn path(&self, file: &Path) -> PathBuf {
        self.shown_as.join(file.strip_prefix(self.folder).unwrap_or(file))
    }

    /// Taking a path apart by its components would cost as much as finding the file.
    fn shown<'b>(&self, file: &'b Path) -> Cow<'b, str> {
        let quickly = |(start, shown): &(String, String)| {
            let file = file.to_str()?;
            let rest = file.strip_prefix(start)?;
            let is_its_end = start.ends_with(shown);
            Some(if is_its_end { file[start.len() - shown.len()..].into() } else { [shown, rest].concat().into() })
        };
        let name: Cow<'_, str> =
            self.starts.as_ref().and_then(quickly).unwrap_or_else(|| shown(&self.path(file)).into());
        if cfg!(windows) { name.replace('\\', "/").into() } else { name }
    }
}

/// A PATH argument.
#[derive(Clone, Debug)]
pub struct Root {
    given: PathBuf,
    pub real: PathBuf,
    pub is_folder: bool,
    is_link: bool,
}

impl Root {
    /// Resolves the arguments. With none, the one root is the current folder.
    pub fn all(files: &dyn FileSystem, paths: &[PathBuf]) -> anyhow::Result<Vec<Self>> {
        if paths.is_empty() {
            Ok(vec![Self::new(files, Path::new("."))?])
        } else {
            let mut folders = FxHashMap::default();
            paths.iter().map(|it| Self::among(files, it, &mut folders)).collect()
        }
    }

    pub fn new(files: &dyn FileSystem, given: &Path) -> anyhow::Result<Self> {
        Self::among(files, given, &mut FxHashMap::default())
    }

    /// A shell names thousands of files in one folder, so `folders` keeps what each folder resolves to.
    fn among(files: &dyn FileSystem, given: &Path, folders: &mut FxHashMap<PathBuf, PathBuf>) -> anyhow::Result<Self> {
        let given = &existing_spelling(files, given);
        let unusable = |error: std::io::Error| match error.kind() {
            // To Windows, a wildcard that has matched nothing is an invalid name.
            std::io::ErrorKind::NotFound | std::io::ErrorKind::InvalidFilename => {
                anyhow!("there is no file or folder {}{}", given.display(), advice_on_missing(files, given))
            }
            _ => anyhow!("cannot read {}: {error}", given.display()),
        };
        let kind = files.own_metadata(given).map_err(unusable)?.kind;
        let is_link = kind == Kind::Link;
        let is_folder = kind == Kind::Folder || is_link && files.is_folder(given);
        let real = match (given.parent(), given.file_name()) {
            (Some(folder), Some(name)) if !is_folder => {
                if !folders.contains_key(folder) {
                    folders.insert(folder.into(), files.resolve(&Path::new(".").join(folder)).map_err(unusable)?);
                }
                folders[folder].join(name)
            }
            _ => files.resolve(given).map_err(unusable)?,
        };
        Ok(Self { given: given.into(), real, is_folder, is_link })
    }

    /// The path as it was given, unless there is plainly no symbolic link on it.
    pub(super) fn linked_path(&self) -> Option<&Path> {
        let is_direct = !self.is_link && std::path::absolute(&self.given).is_ok_and(|path| path == self.real);
        (!is_direct).then_some(&self.given)
    }

    /// What the paths of the files in this folder start with.
    fn shown_as(&self) -> &Path {
        if self.given == Path::new(".") { Path::new("") } else { &self.given }
    }

    /// The folder itself, or that of the file.
    pub fn folder(&self) -> &Path {
        if self.is_folder { &self.real } else { self.real.parent().unwrap_or(&self.real) }
    }
}

/// One search for the files of a corpus.
pub struct Discovery<'a> {
    pub projects: &'a mut Projects,
    pub no_ignore: bool,
    /// Our own folders, should they lie in the corpus.
    pub own: [&'a Path; 2],
    pub notes: Vec<String>,
    pub surroundings: Surroundings,
}

/// What the walks have met so far.
#[derive(Default)]
struct Gathered {
    found: FoundList,
    folders: FxHashSet<PathBuf>,
    settings_files: Vec<PathBuf>,
}

/// The folders of the roots, less those within another.
fn outermost(roots: &[Root]) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = roots.iter().map(|root| root.folder().into()).collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders
}

/// What [`Discovery::run`] would give if the roots held just the files of these records. It does not look whether
/// they do.
pub fn recalled(projects: &mut Projects, roots: &[Root], records: &Unclaimed) -> anyhow::Result<Vec<Found>> {
    let (given, mut folders) = (outermost(roots), Vec::new());
    for root in roots.iter().filter(|root| root.is_folder) {
        folders.push((projects.of(&root.real, &given)?, Naming::new(&root.real, root.shown_as())));
    }
    let (mut found, mut failure) = (FoundList::with_capacity(records.len()), None);
    records.each_file(|file| {
        let folder = folders.iter().find(|(_, naming)| is_below(file, naming.folder));
        if let Some((project, naming)) = folder.filter(|(project, _)| failure.is_none() && project.takes(file)) {
            match projects.policy(project, file) {
                Ok(policy) => found.push(&naming.shown(file), file, policy, Route::default()),
                Err(error) => failure = Some(error),
            }
        }
    });
    let mut found = failure.map_or(Ok(found.into_vec()), Err)?;
    sort_by_path(&mut found, |found| &found.path);
    Ok(found)
}

impl Discovery<'_> {
    /// Sorted by path, and each file once.
    pub fn run(&mut self, roots: &[Root]) -> anyhow::Result<Vec<Found>> {
        let given = outermost(roots);
        let mut gathered = Gathered::default();
        let mut projects: Vec<Arc<Project>> = Vec::new();
        for root in roots {
            let project = self.projects.of(root.folder(), &given)?;
            self.projects.load_all_profiles(&project)?;
            if !projects.iter().any(|known| Arc::ptr_eq(known, &project)) {
                self.notes.extend_from_slice(&project.registers.notes);
                projects.push(project.clone());
            }
            if root.is_folder {
                self.walk(&project, &root.real, root.shown_as(), &mut gathered)?;
            } else {
                let target = root.is_link.then(|| project.files().resolve(&root.real).ok()).flatten();
                let policy = self.projects.policy(&project, &root.real)?;
                gathered.found.push(&shown(&root.given), &root.real, policy, Route::new(target, None));
            }
        }
        let mut found = gathered.found.into_vec();
        for project in &projects {
            let is_whole = roots.iter().any(|root| root.real == project.base);
            self.notes.extend(unapplied::patterns(project, &found, is_whole)?);
        }
        if roots.len() > 1 || found.iter().any(|found| found.route.target().is_some()) {
            // Links come last, so that a file goes by its own name where that is in the corpus too.
            found.sort_by_key(|found| found.route.target().is_some());
            let mut seen: FxHashSet<OsString> = FxHashSet::default();
            found.retain(|found| seen.insert(found.route.target().unwrap_or(&found.file).into()));
        }
        sort_by_path(&mut found, |found| &found.path);
        self.notes.extend(unapplied::settings_files(&gathered.settings_files, &found));
        Ok(found)
    }

    /// The other files that may include some of those found. They are sought throughout a project. Where there is
    /// none, they are sought beside a file that was named, and in the folders from there up to the current one.
    pub fn includers(&mut self, roots: &[Root], found: &[Found], known: &mut Includers) -> anyhow::Result<Vec<Found>> {
        let mut places: Vec<(Arc<Project>, PathBuf)> = Vec::new();
        let mut seen = FxHashSet::default();
        for root in roots.iter().filter(|root| seen.insert((root.folder(), root.is_folder))) {
            let project = self.projects.of(root.folder(), &[])?;
            let here = project.files().resolve(Path::new(".")).ok().filter(|here| root.real.starts_with(here));
            let upward =
                root.folder().ancestors().take_while(|it| it.starts_with(here.as_deref().unwrap_or(root.folder())));
            let top = project.files().archive_of(root.folder()).or(project.top.as_deref());
            let folders: Vec<&Path> = match top {
                _ if !project.reader.xinclude => Vec::new(),
                Some(top) => vec![top],
                None => upward.filter(|_| !root.is_folder).collect(),
            };
            places.extend(folders.into_iter().map(|folder| (project.clone(), folder.into())));
        }
        let walked: Arc<FxHashSet<PathBuf>> =
            Arc::new(roots.iter().filter(|it| it.is_folder).map(|it| it.real.clone()).collect());
        places.retain(|(_, folder)| !walked.contains(folder));
        places.sort_by(|first, second| first.1.cmp(&second.1));
        places.dedup_by(|first, second| first.1 == second.1);
        let Some(((project, _), first)) = places.first().zip(found.first()) else { return Ok(Vec::new()) };

        // Most often the rest of the project has no candidate, and the documents may be very many.
        let named: LazyCell<FxHashSet<&Path>, _> = LazyCell::new(|| found.iter().flat_map(Found::names).collect());
        let mut candidates = FxHashMap::default();
        for (project, folder) in &places {
            let is_flat = project.top.is_none() && project.files().archive_of(folder).is_none();
            let (usual, walked) = (self.walk_options(project), walked.clone());
            let skips = usual.skips.clone();
            let options =
                WalkOptions { skips: Arc::new(move |it| is_flat || walked.contains(it) || skips(it)), ..usual };
            // What cannot be listed here was not asked for.
            for walked in project.files().walk(folder, &options).into_iter().flatten() {
                match walked {
                    Walked::Entry(file, Kind::File) if project.takes(&file) && !named.contains(&*file) => {
                        candidates.insert(file, project);
                    }
                    Walked::Entry(folder, Kind::Folder) => drop(self.surroundings.searched.insert(folder)),
                    _ => {}
                }
            }
        }
        let named = found.iter().flat_map(Found::names).take_while(|_| !candidates.is_empty());
        let includers = known.among(project.files(), candidates.keys().cloned().collect(), named);
        let mut list = FoundList::default();
        for file in includers {
            let policy = self.projects.policy(candidates[&file], &file)?;
            list.push(&shown_beside(first, &file), &file, policy, Route::default());
        }
        Ok(list.into_vec())
    }

    fn walk(
        &mut self,
        project: &Arc<Project>,
        folder: &Path,
        shown_as: &Path,
        gathered: &mut Gathered,
    ) -> anyhow::Result<()> {
        let options = self.walk_options(project);
        let given = folder;
        let mut pending = vec![(folder.to_path_buf(), shown_as.to_path_buf())];
        while let Some((folder, shown_as)) = pending.pop() {
            if gathered.folders.contains(&folder) {
                continue;
            }
            let naming = Naming::new(&folder, &shown_as);
            let walk = match project.files().walk(&folder, &options) {
                Ok(walk) => walk,
                Err(error) if folder == given => bail!("cannot read the folder {}: {error}", folder.display()),
                Err(error) => Box::new(std::iter::once(Walked::Unlisted(folder.clone(), error.kind()))),
            };
            for walked in walk {
                match walked {
                    Walked::Unlisted(path, cause) => {
                        let route = Route::new(None, Some(format!("this folder cannot be read: {cause}")));
                        gathered.found.push(&naming.shown(&path), &path, self.projects.policy(project, &path)?, route);
                    }
                    Walked::Entry(path, Kind::Folder) => drop(gathered.folders.insert(path)),
                    Walked::Entry(file, _) if unapplied::looks_like_settings(&file) => {
                        gathered.settings_files.push(file)
                    }
                    Walked::Entry(link, Kind::Link) => {
                        pending.extend(self.link(project, &link, naming.path(&link), gathered)?)
                    }
                    Walked::Entry(file, _) if project.takes(&file) => {
                        let policy = self.projects.policy(project, &file)?;
                        gathered.found.push(&naming.shown(&file), &file, policy, Route::default());
                    }
                    Walked::Entry(..) => {}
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
        self.surroundings.note_links(project.files(), link);
        // A link that leads nowhere is read, and so told as unreadable.
        let target = project.files().resolve(link).unwrap_or_else(|_| link.into());
        let is_trusted = project.trusted.iter().any(|folder| target.starts_with(folder));
        let refusal = "leads out of the project; --allow-path lets teiscope follow it";
        if project.files().is_folder(&target) {
            if is_trusted {
                self.surroundings.linked.push(target.clone());
                return Ok(Some((target, name)));
            }
            self.notes.push(format!("the link {} {refusal}", shown(&name)));
        } else if project.takes(link) {
            let obstacle = (!is_trusted).then(|| format!("this symbolic link {refusal}"));
            let policy = self.projects.policy(project, link)?;
            gathered.found.push(&shown(&name), link, policy, Route::new(Some(target), obstacle));
        }
        Ok(None)
    }

    fn walk_options(&self, project: &Arc<Project>) -> WalkOptions {
        let (in_git, project, own) = (project.in_git, project.clone(), self.own.map(Path::to_path_buf));
        let skips =
            move |path: &Path| path.ends_with(".git") || own.iter().any(|own| own == path) || project.excludes(path);
        WalkOptions { ignores: !self.no_ignore, in_git, skips: Arc::new(skips) }
    }
}
