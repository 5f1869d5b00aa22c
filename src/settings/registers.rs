//! Which files the setting `registers` names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;

use super::{FILE_NAME, Globs};
use crate::base::phrase::{quoted, thousands};
use crate::files::{FileSystem, Kind, WalkOptions, Walked, existing_spelling};

/// The number of registers is limited, since the record of a document with a dead pointer lists them all as
/// dependencies.
const MOST: usize = 2_000;

/// The files in which a project keeps its lists of persons, places and the like.
#[derive(Debug, Default)]
pub struct RegisterFiles {
    /// Absolute, and sorted.
    pub files: Vec<PathBuf>,
    /// A warning for each pattern that matches no file.
    pub notes: Vec<String>,
}

impl RegisterFiles {
    /// `trusted` are the folders that may be searched, since settings may be a stranger's.
    pub fn find(patterns: &Globs, base: &Path, files: &dyn FileSystem, trusted: &[PathBuf]) -> anyhow::Result<Self> {
        let settings = base.join(FILE_NAME);
        let mut found = Self::default();
        for pattern in patterns.patterns() {
            let (matched, hint) = match matching(pattern, base, files, trusted)? {
                Some(matched) => (matched, ""),
                None => (Vec::new(), " in the project; --allow-path lets teiscope look outside it"),
            };
            if matched.is_empty() {
                found.notes.push(format!(
                    "{}: the register {} matches no file{hint}",
                    settings.display(),
                    quoted(pattern)
                ));
            }
            found.files.extend(matched);
        }
        found.files.sort_unstable();
        found.files.dedup();
        if found.files.len() > MOST {
            bail!("{}: `registers` is past the limit of {} files", settings.display(), thousands(MOST));
        }
        Ok(found)
    }
}

/// The files that a pattern matches, or `None` if it leads out of the trusted folders. Only the folder that the pattern
/// starts with is walked.
fn matching(
    pattern: &str,
    base: &Path,
    files: &dyn FileSystem,
    trusted: &[PathBuf],
) -> anyhow::Result<Option<Vec<PathBuf>>> {
    let pattern = &if pattern.starts_with("..\\") { pattern.replace('\\', "/") } else { pattern.into() };
    let literal = pattern.trim_end_matches('/').split(['*', '?', '[', '{', '\\']).next().unwrap_or_default();
    let (start, rest) = literal.rfind('/').map_or(("", pattern.as_str()), |slash| pattern.split_at(slash));
    let Ok(folder) = files.resolve(&existing_spelling(files, &base.join(start.trim_start_matches('/')))) else {
        return Ok(Some(Vec::new()));
    };
    let is_trusted = |path: &Path| path.starts_with(base) || trusted.iter().any(|it| path.starts_with(it));
    if !is_trusted(&folder) {
        return Ok(None);
    }
    let glob = Globs::new(vec![rest.into()])?;
    let options = WalkOptions { ignores: false, in_git: false, skips: Arc::new(|path| path.ends_with(".git")) };
    let is_xml = |file: &Path| {
        file.extension().is_some_and(|it| ["xml", "tei", "odd"].iter().any(|xml| it.eq_ignore_ascii_case(xml)))
    };
    let matched = files.walk(&folder, &options).into_iter().flatten().filter_map(|walked| match walked {
        Walked::Entry(file, Kind::File | Kind::Link)
            if is_xml(&file) && glob.matches(file.strip_prefix(&folder).ok()?) =>
        {
            files.resolve(&file).ok().filter(|real| is_trusted(real) && files.is_file(real))
        }
        _ => None,
    });
    Ok(Some(matched.collect()))
}
