//! Finds the project and the policy of each file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{anyhow, bail};
use rustc_hash::FxHashMap;

use super::file::{self, Settings};
use super::registers::RegisterFiles;
use super::{FILE_NAME, Flags, Home, Policy, Project};
use crate::checks::schema::Routes;
use crate::engines::xpath;
use crate::files::{FileSystem, existing_spelling, links_from};
use crate::tei::CustomFields;
use crate::xml::{Access, Reader};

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

    /// The project of `folder`, which is absolute and has its symbolic links resolved. The `given` folders that are in
    /// no project make one together, so that files named from a thousand folders still share their compiled schemas.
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
        let stored = |path: &String| existing_spelling(&*self.files, &base.join(path));
        let mut catalogs = self.flags.catalogs.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
        catalogs.extend(settings.catalogs.iter().map(stored));
        self.consulted.extend_from_slice(&catalogs);
        let mappings: Vec<_> = settings.schema_map.iter().map(|(url, local)| (url.clone(), stored(local))).collect();
        let access = Access::new(self.files.clone(), trusted.to_vec()).with_evaluator(xpath::xpointer);
        let access = Routes::add_to(access, &mappings, &catalogs, &self.home.store)?;
        self.consulted.extend_from_slice(access.routing_files());
        Ok(access)
    }

    /// The policy for one file of a project.
    pub fn policy(&mut self, project: &Arc<Project>, file: &Path) -> anyhow::Result<Arc<Policy>> {
        self.policy_with(project, project.overrides_for(file))
    }

    /// Loads what the settings name, even for overrides that match no file, so that every rule is known and every
    /// mistake is reported.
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

    /// The settings and profile files that the policies depend on, whether or not they exist, and the symbolic links
    /// that lead to them.
    pub fn consulted(&self) -> &[PathBuf] {
        &self.consulted
    }
}
