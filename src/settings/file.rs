//! The format of `teiscope.toml`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{anyhow, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use super::Globs;
use crate::base::phrase::{listed, nearest};
use crate::base::rule::Severity;
use crate::base::saved_text;
use crate::files::{FileSystem, Kind};
use crate::xml::Source;

const VERSION: i64 = 1;
const SIZE_LIMIT: usize = 1 << 20;

/// A value in the `[severity]` table: a severity, or `off`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Info,
    Off,
}

impl Level {
    pub fn severity(self) -> Option<Severity> {
        match self {
            Self::Error => Some(Severity::Error),
            Self::Warning => Some(Severity::Warning),
            Self::Info => Some(Severity::Info),
            Self::Off => None,
        }
    }
}

/// The contents of `teiscope.toml`, as `docs/settings.md` describes them.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    #[serde(rename = "version")]
    _version: i64,
    pub include: Globs,
    pub exclude: Globs,
    pub registers: Globs,
    #[serde(deserialize_with = "paths")]
    pub profiles: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub editorial_models: Vec<String>,
    #[serde(deserialize_with = "paths")]
    pub schemas: Vec<String>,
    #[serde(deserialize_with = "paths")]
    pub default_schemas: Vec<String>,
    pub odd_source: Option<String>,
    pub phase: Option<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub select: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub ignore: Vec<String>,
    pub severity: BTreeMap<String, Level>,
    pub xinclude: Option<bool>,
    #[serde(deserialize_with = "paths")]
    pub catalogs: Vec<String>,
    #[serde(deserialize_with = "path_map")]
    pub schema_map: BTreeMap<String, String>,
    /// XPath expressions, by the names of the fields that they define.
    pub fields: BTreeMap<String, String>,
    #[serde(rename = "override")]
    pub overrides: Vec<Override>,
}

/// An `[[override]]`: settings for some files. `schemas`, `phase` and `select` replace earlier values, and the other
/// keys add to them.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Override {
    pub files: Globs,
    #[serde(default, deserialize_with = "paths")]
    pub profiles: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub editorial_models: Vec<String>,
    #[serde(default, deserialize_with = "paths")]
    pub schemas: Vec<String>,
    pub phase: Option<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub select: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub ignore: Vec<String>,
    #[serde(default)]
    pub severity: BTreeMap<String, Level>,
}

/// Reads one of teiscope's TOML files, however it was saved. An error gives the line and a suggestion.
pub fn read<T: DeserializeOwned>(files: &dyn FileSystem, path: &Path) -> anyhow::Result<T> {
    let unreadable = |error: std::io::Error| anyhow!("cannot read {}: {error}", path.display());
    let metadata = files.metadata(path).map_err(unreadable)?;
    if metadata.kind != Kind::File || metadata.size > SIZE_LIMIT as u64 {
        bail!("{}: settings must be a regular file of at most 1 MB", path.display());
    }
    let bytes = files.read_known(path, &metadata, SIZE_LIMIT).map_err(unreadable)?;
    let text = saved_text::decode(&bytes).map_err(|error| anyhow!("{}: {error}", path.display()))?;
    parse(&Source::new(path, text))
}

fn parse<T: DeserializeOwned>(source: &Source) -> anyhow::Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<i64>,
    }
    let path = source.path().display();
    let located = |error: toml::de::Error| {
        let position = source.position(error.span().map_or(0, |span| span.start as u32));
        anyhow!("{path}:{}:{}: {}", position.line, position.column, reworded(error.message()))
    };
    match toml::from_str::<Versioned>(source.text()).map_err(located)?.version {
        None | Some(VERSION) => toml::from_str(source.text()).map_err(located),
        Some(other) => {
            bail!("{path}: this is version {other} of the format, and this teiscope reads version {VERSION}")
        }
    }
}

/// Rewords serde's message for an unknown key or value, which has the unknown name and then the known ones in
/// backticks.
fn reworded(message: &str) -> String {
    let what = match message.split('`').next() {
        Some("unknown field ") => "key",
        Some("unknown variant ") => "value",
        _ if message.contains("escape") => return format!("{}; in a path, write / for \\", message.trim()),
        _ => return message.trim().replace('\n', "; "),
    };
    let mut names = message.split('`').skip(1).step_by(2);
    let found = names.next().unwrap_or_default();
    let known: Vec<&str> = names.collect();
    match nearest(found, known.iter().copied()) {
        Some(meant) => format!("unknown {what} `{found}`; did you mean `{meant}`?"),
        None => format!("unknown {what} `{found}`; it can be {}", listed(known, "or")),
    }
}

impl<'de> Deserialize<'de> for Globs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(one_or_many(deserializer)?).map_err(serde::de::Error::custom)
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected text in quotes, or a list such as [\"a\", \"b\"]")]
    enum OneOrMany {
        One(String),
        Many(Vec<String>),
    }
    Ok(match OneOrMany::deserialize(deserializer)? {
        OneOrMany::One(value) => vec![value],
        OneOrMany::Many(values) => values,
    })
}

/// Settings travel between systems, so a backslash separates folders on all of them.
fn paths<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(one_or_many(deserializer)?.iter().map(|path| path.replace('\\', "/")).collect())
}

fn path_map<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, String>, D::Error> {
    let map = BTreeMap::<String, String>::deserialize(deserializer)?;
    Ok(map.into_iter().map(|(key, path)| (key, path.replace('\\', "/"))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> anyhow::Result<Settings> {
        parse(&Source::new("teiscope.toml", text.into()))
    }

    fn mistake(text: &str) -> String {
        parsed(text).unwrap_err().to_string()
    }

    #[test]
    fn a_mistake_has_its_line_and_a_suggestion() {
        assert_eq!(mistake("\nexlude = []"), "teiscope.toml:2:1: unknown key `exlude`; did you mean `exclude`?");
        assert!(mistake("[severity]\ntei = 'warnign'").ends_with("unknown value `warnign`; did you mean `warning`?"));
        assert!(mistake("[[override]]\nfiles = 'a'\nprofile = 'b'").ends_with("did you mean `profiles`?"));
        assert!(mistake("exclude = ['a[']").starts_with("teiscope.toml:1:11: "));
    }

    #[test]
    fn a_later_format_is_named_before_its_keys_are() {
        assert!(mistake("version = 2\nnovelty = true").contains("version 2 of the format"));
    }

    #[test]
    fn every_example_in_the_template_is_valid() {
        assert!(parsed(crate::settings::TEMPLATE).unwrap().profiles.is_empty());
        let examples: Vec<&str> = crate::settings::TEMPLATE
            .lines()
            .filter_map(|line| line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')))
            .collect();
        let settings = parsed(&examples.join("\n")).unwrap();
        assert_eq!((settings.profiles.len(), settings.overrides.len(), settings.schema_map.len()), (2, 1, 1));
    }
}
