//! Flags, settings and overrides, resolved into what is demanded of a file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{anyhow, bail};

use super::file::Level;
use super::{FILE_NAME, Flags, Home, Project, build_identity};
use crate::base::digest::hash_of;
use crate::base::rule::{Selection, Severity, covers};
use crate::checks::profile::{self, Profiles};
use crate::checks::schema::{SchemaOptions, remote, split_choice};
use crate::files::{FileSystem, advice_on_missing, existing_spelling, links_on};
use crate::xml::Refusal;

/// All that is demanded of a file: profiles, schemas, rules and severities. Files under the same overrides share one.
pub struct Policy {
    pub project: Arc<Project>,
    pub profiles: Profiles,
    pub schema_options: SchemaOptions,
    pub selection: Selection,
    pub(super) severities: BTreeMap<String, Severity>,
    /// Changes whenever anything here does, so that a cached verdict is never taken for another policy's.
    pub fingerprint: u64,
    /// The symbolic links on the way to the schemas that it names.
    pub(super) links: Vec<PathBuf>,
}

/// A policy in the making. The settings, each override and the flags are applied to it in that order.
#[derive(Default)]
struct Layered {
    profiles: Vec<String>,
    editorial_models: Vec<String>,
    schemas: Option<Vec<String>>,
    phase: Option<String>,
    selection: Selection,
    severities: BTreeMap<String, Severity>,
    links: Vec<PathBuf>,
}

impl Layered {
    fn add_rules(&mut self, select: &[String], ignore: &[String], levels: &BTreeMap<String, Level>) {
        if !select.is_empty() {
            self.selection.select = select.to_vec();
            self.selection.ignore.retain(|ignored| !select.contains(ignored));
        }
        for (selector, level) in levels {
            self.severities.retain(|earlier, _| !covers(selector, earlier));
            self.selection.ignore.retain(|ignored| ignored != selector);
            match level.severity() {
                Some(severity) => drop(self.severities.insert(selector.clone(), severity)),
                None => self.selection.ignore.push(selector.clone()),
            }
        }
        self.selection.ignore.extend_from_slice(ignore);
    }

    /// Selects these rules in addition to those that are selected already.
    fn widen(&mut self, select: &[String]) {
        let Selection { select: selected, ignore } = &mut self.selection;
        ignore.retain(|ignored| !select.iter().any(|selector| covers(ignored, selector)));
        if !selected.is_empty() {
            selected.extend_from_slice(select);
        }
    }

    fn add_profiles(&mut self, profiles: &[String], editorial_models: &[String], base: &Path) {
        let located = |name: &String| {
            let is_file = name.contains(['/', '\\']) || name.to_lowercase().ends_with(".toml");
            if is_file { base.join(name).to_string_lossy().into_owned() } else { name.clone() }
        };
        self.profiles.extend(profiles.iter().map(located));
        self.editorial_models.extend_from_slice(editorial_models);
    }

    fn set_schemas(
        &mut self,
        schemas: &[String],
        phase: Option<&String>,
        locate: impl Fn(&str, &mut Vec<PathBuf>) -> anyhow::Result<String>,
    ) -> anyhow::Result<()> {
        if !schemas.is_empty() {
            self.schemas = Some(located(schemas, &mut self.links, locate)?);
        }
        self.phase = phase.cloned().or(self.phase.take());
        Ok(())
    }
}

impl Policy {
    pub(super) fn new(
        files: &Arc<dyn FileSystem>,
        project: &Arc<Project>,
        overrides: &[usize],
        flags: &Flags,
        home: &Home,
    ) -> anyhow::Result<Self> {
        let (settings, base) = (&project.settings, project.base.as_path());
        let in_settings = |name: &str, links: &mut _| schema_in_settings(project, name, links);
        let mut layered = Layered::default();
        layered.add_profiles(&settings.profiles, &settings.editorial_models, base);
        layered.set_schemas(&settings.schemas, settings.phase.as_ref(), in_settings)?;
        layered.add_rules(&settings.select, &settings.ignore, &settings.severity);
        for part in overrides.iter().filter_map(|&index| settings.overrides.get(index)) {
            layered.add_profiles(&part.profiles, &part.editorial_models, base);
            layered.set_schemas(&part.schemas, part.phase.as_ref(), in_settings)?;
            layered.add_rules(&part.select, &part.ignore, &part.severity);
        }
        layered.add_profiles(&flags.profiles, &flags.editorial_models, Path::new(""));
        layered
            .set_schemas(&flags.schemas, flags.phase.as_ref(), |name, links| schema_in_flags(&**files, name, links))?;
        layered.add_rules(if flags.select_adds { &[] } else { &flags.select }, &flags.ignore, &BTreeMap::new());
        if flags.select_adds {
            layered.widen(&flags.select);
        }

        let defaults = match flags.default_schemas.as_slice() {
            [] => located(&settings.default_schemas, &mut layered.links, in_settings)?,
            names => located(names, &mut layered.links, |name, links| schema_in_flags(&**files, name, links))?,
        };
        let odd_source = match (&flags.odd_source, &settings.odd_source) {
            (Some(name), _) => Some(schema_in_flags(&**files, name, &mut layered.links)?),
            (None, name) => name.as_ref().map(|name| in_settings(name, &mut layered.links)).transpose()?,
        };
        if let Some(name) = odd_source.as_ref().filter(|name| !Path::new(name).is_absolute() && remote(name).is_none())
        {
            bail!("the ODD source {name} is neither a file nor a name such as p5 or p5@4.9.0");
        }
        let schema_options = SchemaOptions {
            replace: layered.schemas,
            defaults,
            odd_source,
            phase: layered.phase,
            group: flags.group.clone(),
            store: home.store.clone(),
        };
        let here = std::env::current_dir().unwrap_or_default();
        let load = || Profiles::load(files.clone(), &layered.profiles, &here, &layered.editorial_models);
        let contents = |profiles: &Profiles| -> Vec<Option<Vec<u8>>> {
            profiles.files().iter().map(|file| files.read(file, profile::LARGEST_FILE).ok()).collect()
        };
        // The files are fingerprinted before the load that is kept. If one is saved in between, the verdicts look
        // stale and are made again, whereas in the other order stale verdicts would look fresh.
        let first = load()?;
        let written = contents(&first);
        let profiles = if written.is_empty() { first } else { load()? };

        let Layered { selection, severities, links, .. } = layered;
        let reading =
            (build_identity(), &project.trusted, project.reader.xinclude, &project.registers.files, &schema_options);
        let routes = (&settings.schema_map, base, project.reader.access.routing_files());
        let fingerprint = hash_of((
            reading,
            &settings.fields,
            routes,
            &layered.profiles,
            written,
            &layered.editorial_models,
            &selection,
            &severities,
        ));
        Ok(Self { project: project.clone(), profiles, schema_options, selection, severities, fingerprint, links })
    }

    /// The most specific setting for the rule, or else its own severity.
    pub fn severity(&self, rule: &str, own: Severity) -> Severity {
        let set = self.severities.iter().filter(|(selector, _)| covers(selector, rule));
        set.max_by_key(|(selector, _)| selector.len()).map_or(own, |(_, severity)| *severity)
    }

    /// Every rule and family that the user has named.
    pub fn selectors(&self) -> impl Iterator<Item = &String> {
        self.selection.select.iter().chain(&self.selection.ignore).chain(self.severities.keys())
    }
}

/// The schemas that these names stand for; `none` stands for no schema.
fn located(
    names: &[String],
    links: &mut Vec<PathBuf>,
    locate: impl Fn(&str, &mut Vec<PathBuf>) -> anyhow::Result<String>,
) -> anyhow::Result<Vec<String>> {
    let located = |name: &String| {
        // What follows a `#` is the ident of a `schemaSpec`, unless it has a file's extension.
        let (file, choice) = split_choice(name, |whole| has_schema_extension(&whole.to_string_lossy()));
        Ok(locate(file, links)? + &choice.map(|ident| format!("#{ident}")).unwrap_or_default())
    };
    names.iter().filter(|name| *name != "none").map(located).collect()
}

fn has_schema_extension(name: &str) -> bool {
    let lower = name.to_lowercase();
    [".rng", ".rnc", ".sch", ".xsd", ".xml", ".odd"].iter().any(|extension| lower.ends_with(extension))
}

fn names_a_file(files: &dyn FileSystem, name: &str, base: &Path) -> bool {
    !name.contains("://")
        && (has_schema_extension(name) || name.contains(['/', '\\']) || files.is_file(&base.join(name)))
}

fn schema_in_flags(files: &dyn FileSystem, name: &str, links: &mut Vec<PathBuf>) -> anyhow::Result<String> {
    if !names_a_file(files, name, Path::new("")) {
        return Ok(name.into());
    }
    let path = existing_spelling(files, name.as_ref());
    links.extend(links_on(files, &path));
    let unreadable = |error| anyhow!("cannot read the schema {name}: {error}{}", advice_on_missing(files, &path));
    let file = files.resolve(&path).map_err(unreadable)?;
    Ok(file.to_string_lossy().into_owned())
}

/// Resolves a schema that the settings name. They may come from a stranger, so they can reach only the files that a
/// document can.
fn schema_in_settings(project: &Project, name: &str, links: &mut Vec<PathBuf>) -> anyhow::Result<String> {
    if !names_a_file(project.files(), name, &project.base) && !name.to_lowercase().starts_with("file:") {
        return Ok(name.into());
    }
    let settings = project.base.join(FILE_NAME);
    match project.reader.access.resolve_with_links(&settings, name, links) {
        Ok(file) | Err(Refusal::Missing(file)) => Ok(file.to_string_lossy().into_owned()),
        Err(refusal) => bail!("{}: cannot use the schema {name}: {refusal}", settings.display()),
    }
}
