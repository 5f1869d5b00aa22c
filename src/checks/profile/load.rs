//! Finds the profiles that are asked for, and those that they extend.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, bail, ensure};

use super::built_in::BUILT_IN;
use super::definition::Profile;
use super::table::is_version;
use super::wording::{did_you_mean, some_of};
use super::{Fit, Profiles, openedition, p5, proofing, read};
use crate::base::phrase::{nearest, printable, quoted};
use crate::base::saved_text;
use crate::files::{FileSystem, advice_on_missing, existing_spelling, links_on};

/// The size limit of a profile, in bytes.
pub const LARGEST_FILE: usize = 2 << 20;
const LONGEST_CHAIN: usize = 16;

/// Families of rules that teiscope has itself.
pub const RESERVED: [&str; 5] = ["xml", "tei", "schema", "schematron", "corpus"];

#[derive(Clone)]
pub struct Loaded {
    pub profile: Arc<Profile>,
    /// What followed `@` in its name.
    pub version: Option<String>,
}

/// Loads each profile once, after those that it extends.
#[derive(Default)]
pub struct Loader {
    pub loaded: Vec<Loaded>,
    pub links: Vec<PathBuf>,
    /// The profiles whose `extends` is being followed.
    chain: Vec<Arc<Profile>>,
}

impl Loader {
    /// Loads a profile by its built-in name, or by its path from `folder`.
    pub fn add(&mut self, files: &dyn FileSystem, request: &str, folder: &Path) -> anyhow::Result<()> {
        let (name, version) = request.split_once('@').map_or((request, None), |(name, version)| (name, Some(version)));
        if request == p5::NAME {
            return Ok(());
        }
        if request == proofing::NAME {
            if !self.loaded.iter().any(|loaded| loaded.profile.is_proofing()) {
                self.check_name(request).context("a profile of your own has the name of the built-in one")?;
                self.loaded.push(Loaded { profile: Arc::new(Profile::proofing()), version: None });
            }
            return Ok(());
        }
        if !Fit::PROFILES.contains(&name) {
            return self.add_file(files, request, folder);
        }
        ensure!(version.is_none_or(is_version), "the version in {} is not one such as 1.6.4", quoted(request));
        let profiles = BUILT_IN.iter().filter(|profile| profile.name == openedition::BASE || profile.name == name);
        for profile in profiles {
            let version = version.filter(|_| profile.name == name).map(String::from);
            match self.loaded.iter_mut().find(|loaded| loaded.profile.name == profile.name) {
                Some(Loaded { version: Some(known), .. })
                    if version.as_ref().is_some_and(|version| version != known) =>
                {
                    bail!("{request} and {name}@{known} cannot both be applied")
                }
                Some(loaded) => loaded.version = version.or(loaded.version.take()),
                None => self.loaded.push(Loaded { profile: profile.clone(), version }),
            }
        }
        Ok(())
    }

    fn add_file(&mut self, files: &dyn FileSystem, request: &str, folder: &Path) -> anyhow::Result<()> {
        // On Windows, merely looking at a network path opens a connection, unless the user works on a share already.
        let is_share = |path: &str| cfg!(windows) && path.replace('\\', "/").starts_with("//");
        let is_remote = request.contains("://") || is_share(request) && !is_share(&folder.to_string_lossy());
        ensure!(!is_remote, "the profile {} is not a local file", quoted(request));
        let path = existing_spelling(files, &folder.join(request));
        self.links.extend(links_on(files, &path));
        let file = files
            .resolve(&path)
            .ok()
            .filter(|file| files.is_file(file))
            .ok_or_else(|| not_found(files, request, &path))?;
        let is_it = |profile: &Profile| profile.file.as_ref() == Some(&file);
        if self.loaded.iter().any(|loaded| is_it(&loaded.profile)) {
            return Ok(());
        }
        if let Some(start) = self.chain.iter().position(|profile| is_it(profile)) {
            let names = self.chain[start..].iter().chain([&self.chain[start]]).map(|profile| profile.name.as_str());
            bail!("profiles extend each other in a circle: {}", names.collect::<Vec<_>>().join(" → "));
        }
        ensure!(self.chain.len() < LONGEST_CHAIN, "profiles extend each other more than {LONGEST_CHAIN} deep");

        let shown = printable(&path.to_string_lossy()).into_owned();
        let text = text_of(files, &file).with_context(|| format!("cannot read the profile {shown}"))?;
        let profile = Arc::new(Profile { file: Some(file.clone()), ..read::profile(&text, &path)? });
        self.chain.push(profile.clone());
        for (extended, line) in &profile.extends {
            let folder = path.parent().unwrap_or(folder);
            self.add(files, extended, folder).map_err(|error| anyhow!("{shown}:{line}: {error:#}"))?;
        }
        self.chain.pop();

        self.check_name(&profile.name).with_context(|| shown)?;
        self.loaded.push(Loaded { profile, version: None });
        Ok(())
    }

    fn known(&self) -> impl Iterator<Item = &Arc<Profile>> {
        BUILT_IN.iter().chain(self.loaded.iter().map(|loaded| &loaded.profile))
    }

    /// Fails if the name is reserved, or is that of another profile.
    pub fn check_name(&self, name: &str) -> anyhow::Result<()> {
        let is_taken = RESERVED.contains(&name) || self.known().any(|other| other.name == name);
        ensure!(!is_taken, "the name {} is taken; give the profile another name", quoted(name));
        Ok(())
    }

    /// Refuses an editorial model that no table knows.
    pub fn check_model(&self, model: &str) -> anyhow::Result<()> {
        let cells = self.known().flat_map(|profile| &profile.table.rows).flat_map(|row| &row.cells);
        let known: BTreeSet<&str> = cells.flat_map(|cell| cell.models()).collect();
        ensure!(known.contains(model), "{}", read::unknown("editorial model", model, known.iter().copied()));
        Ok(())
    }
}

fn text_of(files: &dyn FileSystem, file: &Path) -> anyhow::Result<String> {
    let bytes = files.read(file, LARGEST_FILE).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => anyhow!("it is larger than {} MB", LARGEST_FILE >> 20),
        _ => error.into(),
    })?;
    Ok(saved_text::decode(&bytes)?)
}

fn not_found(files: &dyn FileSystem, request: &str, path: &Path) -> anyhow::Error {
    let names = || Profiles::built_in().into_iter().map(|(name, _)| name);
    let with_extension = format!("{request}.toml");
    let remedy = match nearest(request.split('@').next().unwrap_or(request), names()) {
        _ if files.is_file(&path.with_extension("toml")) && path.extension().is_none() => {
            did_you_mean(Some(quoted(&with_extension)))
        }
        Some(meant) => did_you_mean(Some(quoted(meant))),
        None => format!("; give a file, or {}", some_of(names().map(String::from))),
    };
    let advice = advice_on_missing(files, path);
    anyhow!("{}{advice}", printable(&format!("there is no profile {}{remedy}", quoted(request))))
}
