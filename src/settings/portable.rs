//! The part of a policy that the rules across files need, in a form that a share can send to `merge`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::file::Settings;
use super::registers::RegisterFiles;
use super::{Globs, Policy, Project};
use crate::base::rule::{Selection, Severity};
use crate::checks::profile::Profiles;
use crate::files::{FileSystem, Memory};
use crate::xml::{Access, Reader};

/// The hashes of the ids that a file offers.
type Ids = Box<[u64]>;

/// A policy without its schemas and profiles. Paths are `OsString`s, since serde refuses a `PathBuf` that is not UTF-8.
#[derive(Serialize, Deserialize)]
pub struct PortablePolicy {
    selection: Selection,
    severities: BTreeMap<String, Severity>,
    base: OsString,
    top: Option<OsString>,
    trusted: Vec<OsString>,
    register_patterns: Vec<String>,
    register_files: Vec<OsString>,
    other_files: Option<Vec<(OsString, Ids)>>,
}

impl PortablePolicy {
    /// `other_files` is the value of [`Project::other_files`], if it has been computed.
    pub fn of(policy: &Policy, other_files: Option<&[(PathBuf, Ids)]>) -> Self {
        let project = &policy.project;
        Self {
            selection: policy.selection.clone(),
            severities: policy.severities.clone(),
            base: project.base.clone().into(),
            top: project.top.clone().map(Into::into),
            trusted: project.trusted.iter().map(Into::into).collect(),
            register_patterns: project.settings.registers.patterns().to_vec(),
            register_files: project.registers.files.iter().map(Into::into).collect(),
            other_files: other_files.map(|all| all.iter().map(|(file, ids)| (file.into(), ids.clone())).collect()),
        }
    }

    /// A policy that checks nothing and reads no file. `projects` holds those made so far, by their top folders.
    pub fn into_policy(self, projects: &mut FxHashMap<Option<OsString>, Arc<Project>>) -> anyhow::Result<Arc<Policy>> {
        let files: Arc<dyn FileSystem> = Arc::new(Memory::new());
        let paths = |paths: Vec<OsString>| paths.into_iter().map(PathBuf::from).collect();
        let mut settings = Settings::default();
        settings.registers = Globs::new(self.register_patterns)?;
        let project = projects.entry(self.top.clone()).or_insert_with(|| {
            Arc::new(Project {
                base: self.base.into(),
                top: self.top.map(Into::into),
                settings,
                trusted: paths(self.trusted),
                reader: Reader { access: Access::new(files.clone(), []), xinclude: false },
                in_git: false,
                registers: RegisterFiles { files: paths(self.register_files), notes: Vec::new() },
                fields: Default::default(),
                other_files: Default::default(),
            })
        });
        if let Some(others) = self.other_files {
            project.other_files.get_or_init(|| others.into_iter().map(|(file, ids)| (file.into(), ids)).collect());
        }
        Ok(Arc::new(Policy {
            project: project.clone(),
            profiles: Profiles::load(files, &[], "".as_ref(), &[])?,
            schema_options: Default::default(),
            selection: self.selection,
            severities: self.severities,
            fingerprint: 0,
            links: Vec::new(),
        }))
    }
}
