//! The project that a path belongs to: its settings, and how far its documents are trusted.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{anyhow, bail};
use rustc_hash::FxHashMap;

use super::file::{self, Settings};
use super::registers::RegisterFiles;
use super::{FILE_NAME, Flags, Home, Policy};
use crate::checks::schema::Routes;
use crate::engines::xpath;
use crate::files::{FileSystem, as_meant, links_from};
use crate::tei::CustomFields;
use crate::xml::{Access, Reader};

#[derive(Debug)]
pub struct Project {
    /// The folder of `teiscope.toml`, to which its paths and patterns are relative.
    pub base: PathBuf,
    /// The nearest folder with `teiscope.toml` or `.git`, if there is one.
    pub top: Option<PathBuf>,
    pub settings: Settings,
    /// The project's own folder, then those of `--allow-path`.
    pub trusted: Vec<PathBuf>,
    pub reader: Reader,
    pub in_git: bool,
    pub registers: RegisterFiles,
    pub fields: CustomFields,
    /// The files that are not being checked, each with the hashes of the ids that it could offer as a register.
    /// They are read only if a pointer is dead.
    pub other_files: OnceLock<Vec<(PathBuf, Box<[u64]>)>>,
}

impl Project {
    pub fn files(&self) -> &dyn FileSystem {
        self.reader.files()
    }

    /// Whether a file that a folder holds is one to read.
    pub fn takes(&self, file: &Path) -> bool {
        let extension = file.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        let include = &self.settings.include;
        (has_usual_extension(file) || include.names_extension(extension))
            && (include.is_empty() || include.matches(self.relative(file)))
            && !self.excludes(file)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        !self.settings.exclude.is_empty() && self.settings.exclude.matches(self.relative(path))
    }

    fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.base).unwrap_or(path)
    }

    fn overrides_for(&self, file: &Path) -> Vec<usize> {
        let overrides = self.settings.overrides.iter().enumerate();
        overrides.filter(|(_, it)| it.files.matches(self.relative(file))).map(|(index, _)| index).collect()
    }
}

/// Whether a file is read without any setting that asks for it.
pub fn has_usual_extension(file: &Path) -> bool {
    file.extension().is_some_and(|it| ["xml", "tei"].iter().any(|usual| it.eq_ignore_ascii_case(usual)))
}

/// Loads each project and each policy once. To see changed settings, make a new one.
pub struct Projects {
    files: Arc<dyn FileSystem>,
    flags: Flags,
    home: Home,
    by_folder: FxHashMap<PathBuf, Arc<Project>>,
    policies: FxHashMap<(usize, Vec<usize>), Arc<Policy>>,
    /// Every settings file that was read or looked for.
    consulted: Vec<PathBuf>,
}

impl Projects {
    pub fn new(files: Arc<dyn FileSystem>, flags: &Flags, home: &Home) -> anyhow::Result<Self> {
        let mut flags = flags.clone();
        for path in &mut flags.allowed_paths {
            match files.resolve(path) {
                Ok(real) => *path = real,
                Err(error) => bail!("--allow-path {}: {error}", path.display()),
            }
        }
        let (by_folder, policies, consulted) = Default::default();
        Ok(Self { files, flags, home: home.clone(), by_folder, policies, consulted })
    }

    /// `folder` is absolute, with its symbolic links resolved. The `given` folders that are in no project make one
    /// together, so that files named from a thousand folders still share their compiled schemas.
    pub fn of(&mut self, folder: &Path, given: &[PathBuf]) -> anyhow::Result<Arc<Project>> {
        if let Some(project) = self.by_folder.get(folder) {
            return Ok(project.clone());
        }
        let base = folder.ancestors().find(|folder| {
            self.consulted.push(folder.join(FILE_NAME));
            self.files.exists(&folder.join(FILE_NAME))
        });
        let repository = folder.ancestors().find(|folder| self.files.exists(&folder.join(".git")));
        let nearest = base.into_iter().chain(repository).max_by_key(|top| top.as_os_str().len());
        let top = nearest.unwrap_or(Path::new(""));
        if !self.by_folder.contains_key(top) {
            self.consulted
                .extend(base.into_iter().flat_map(|base| links_from(&*self.files, base, &base.join(FILE_NAME))));
            let settings: Settings =
                base.map(|base| file::read(&*self.files, &base.join(FILE_NAME))).transpose()?.unwrap_or_default();
            let mut trusted = nearest.map_or_else(|| given.to_vec(), |top| vec![top.into()]);
            trusted.extend_from_slice(&self.flags.allowed_paths);
            let xinclude = !self.flags.no_xinclude && settings.xinclude != Some(false);
            let base = PathBuf::from(base.unwrap_or(top));
            let reader = Reader { access: self.access(&settings, &base, &trusted)?, xinclude };
            let registers = RegisterFiles::find(&settings.registers, &base, &*self.files, &trusted)?;
            let fields = CustomFields::new(&settings.fields)
                .map_err(|mistake| anyhow!("{}: {mistake}", base.join(FILE_NAME).display()))?;
            let (in_git, other_files) = (repository.is_some(), OnceLock::new());
            let project = Project {
                base,
                top: nearest.map(PathBuf::from),
                settings,
                trusted,
                reader,
                in_git,
                registers,
                fields,
                other_files,
            };
            self.by_folder.insert(top.into(), Arc::new(project));
        }
        let project = self.by_folder[top].clone();
        self.by_folder.insert(folder.into(), project.clone());
        Ok(project)
    }

    /// The files that a project's references may lead to, and the routes that they take.
    fn access(&mut self, settings: &Settings, base: &Path, trusted: &[PathBuf]) -> anyhow::Result<Access> {
        let stored = |path: &String| as_meant(&*self.files, &base.join(path));
        let mut catalogs = self.flags.catalogs.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
        catalogs.extend(settings.catalogs.iter().map(stored));
        self.consulted.extend_from_slice(&catalogs);
        let mappings: Vec<_> = settings.schema_map.iter().map(|(url, local)| (url.clone(), stored(local))).collect();
        let access = Access::new(self.files.clone(), trusted.to_vec()).with_selector(xpath::xpointer);
        let access = Routes::add_to(access, &mappings, &catalogs, &self.home.store)?;
        self.consulted.extend_from_slice(access.routing_files());
        Ok(access)
    }

    pub fn policy(&mut self, project: &Arc<Project>, file: &Path) -> anyhow::Result<Arc<Policy>> {
        self.policy_with(project, project.overrides_for(file))
    }

    /// Loads what the settings name, also for overrides that no file comes under, so that every rule is known and
    /// every mistake is told.
    pub fn load_all_profiles(&mut self, project: &Arc<Project>) -> anyhow::Result<()> {
        self.policy_with(project, Vec::new())?;
        (0..project.settings.overrides.len()).try_for_each(|index| self.policy_with(project, vec![index]).map(drop))
    }

    fn policy_with(&mut self, project: &Arc<Project>, overrides: Vec<usize>) -> anyhow::Result<Arc<Policy>> {
        let key = (Arc::as_ptr(project).addr(), overrides);
        if let Some(policy) = self.policies.get(&key) {
            return Ok(policy.clone());
        }
        let policy = Policy::new(&self.files, project, &key.1, &self.flags, &self.home)?;
        self.consulted.extend(policy.profiles.files());
        self.consulted.extend(policy.profiles.links.iter().chain(&policy.links).cloned());
        Ok(self.policies.entry(key).or_insert(Arc::new(policy)).clone())
    }

    pub fn policies(&self) -> impl Iterator<Item = &Arc<Policy>> {
        self.policies.values()
    }

    /// The settings and profile files on which the policies rest, whether or not they exist, and the links on the way.
    pub fn consulted(&self) -> &[PathBuf] {
        &self.consulted
    }
}
