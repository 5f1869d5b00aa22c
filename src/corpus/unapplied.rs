//! Settings that have no effect on a run, though their author will think that they do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::found::{Found, shown_beside};
use crate::base::phrase::{counted, listed, quoted};
use crate::files::{WalkOptions, Walked};
use crate::settings::{FILE_NAME, Globs, Project};

/// How many files one note names.
const NAMED: usize = 5;

/// Whether a file is named as settings are, or nearly: Windows ignores letter case, and Notepad adds `.txt`.
pub fn looks_like_settings(file: &Path) -> bool {
    let name = file.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    name.strip_suffix(".txt").unwrap_or(name).eq_ignore_ascii_case(FILE_NAME)
}

/// A note on each of these settings files that lies above documents to which it was not applied.
pub fn settings_files(candidates: &[PathBuf], found: &[Found]) -> Vec<String> {
    let Some(first) = found.first().filter(|_| !candidates.is_empty()) else { return Vec::new() };
    let name = |file: &Path| shown_beside(first, file);
    let (proper, misnamed): (Vec<_>, Vec<_>) = candidates.iter().partition(|file| file.ends_with(FILE_NAME));
    let mut notes: Vec<String> = misnamed
        .into_iter()
        .filter(|file| !first.policy.project.files().exists(&file.with_file_name(FILE_NAME)))
        .map(|file| format!("{} was passed over: settings must be named {FILE_NAME}", name(file)))
        .collect();

    let mut folders: FxHashSet<&Path> = proper.into_iter().filter_map(|file| file.parent()).collect();
    let mut passed = Vec::new();
    for found in found {
        let below_base = found.file.ancestors().skip(1).take_while(|folder| *folder != found.policy.project.base);
        passed.extend(below_base.filter(|folder| folders.remove(folder)).map(|it| name(&it.join(FILE_NAME))));
    }
    if !passed.is_empty() {
        let verb = if passed.len() == 1 { "was" } else { "were" };
        let more = passed.len().checked_sub(NAMED).filter(|more| *more > 0).map(|more| counted(more, "other"));
        let names = listed(passed.into_iter().take(NAMED).chain(more), "and");
        notes.push(format!(
            "{names} {verb} passed over: settings are looked for from PATH upward, so give the folder as PATH to apply them"
        ));
    }
    notes
}

/// A note on each pattern of the project that matches nothing. `is_whole` says that all of the project was walked.
pub fn patterns(project: &Arc<Project>, found: &[Found], is_whole: bool) -> anyhow::Result<Vec<String>> {
    let settings = &project.settings;
    let overrides = settings.overrides.iter().map(|it| ("override", &it.files));
    let keys = [("include", &settings.include), ("exclude", &settings.exclude)].into_iter().chain(overrides);
    let all: Vec<(&str, &String)> = keys.flat_map(|(key, it)| it.patterns().iter().map(move |it| (key, it))).collect();
    let globs = Globs::new(all.iter().map(|(_, pattern)| (*pattern).clone()).collect())?;

    let own = found.iter().filter(|it| Arc::ptr_eq(&it.policy.project, project)).map(|it| &*it.file);
    let unread = unmatched(&globs, (0..all.len()).collect(), &project.base, own);
    let is_there = |index: &usize| {
        let path = Path::new(all[*index].1);
        path.is_relative() && project.files().exists(&project.base.join(path)) && globs.matching(path).contains(index)
    };
    let mut absent: Vec<usize> = unread.iter().copied().filter(|index| !is_there(index)).collect();
    if !absent.is_empty() {
        let options = WalkOptions { ignores: false, in_git: false, skips: Arc::new(|path| path.ends_with(".git")) };
        let walk = project.files().walk(&project.base, &options).into_iter().flatten();
        let paths = walk.map(|(Walked::Entry(path, _) | Walked::Unlisted(path, _))| path);
        absent = unmatched(&globs, absent, &project.base, paths);
    }

    let note = |index: usize| {
        let (key, pattern) = all[index];
        let problem = if absent.contains(&index) {
            format!("matches nothing{}", cause(project, pattern))
        } else if key == "include" && is_whole {
            "matches no file that is read: what it matches is excluded, hidden, ignored by git, or not .xml or .tei"
                .into()
        } else {
            return None;
        };
        Some(format!("{}: the {key} pattern {} {problem}", project.base.join(FILE_NAME).display(), quoted(pattern)))
    };
    Ok(unread.into_iter().filter_map(note).collect())
}

/// Those of the pending patterns that match none of the paths. It looks no further than it must.
fn unmatched(
    globs: &Globs,
    mut pending: Vec<usize>,
    base: &Path,
    mut paths: impl Iterator<Item = impl AsRef<Path>>,
) -> Vec<usize> {
    while !pending.is_empty()
        && let Some(path) = paths.next()
    {
        let relative = path.as_ref().strip_prefix(base).ok().filter(|it| !it.as_os_str().is_empty());
        let matched = relative.map(|it| globs.matching(it)).unwrap_or_default();
        pending.retain(|index| !matched.contains(index));
    }
    pending
}

fn cause(project: &Project, pattern: &str) -> String {
    let literal = pattern.split(['*', '?', '[', '{']).next().unwrap_or_default();
    if pattern.starts_with('!') {
        "; a pattern cannot be negated, so use include and exclude together".into()
    } else if pattern.starts_with("..") || Path::new(pattern).starts_with(&project.base) {
        "; a pattern starts at the folder of the settings, and stays within it".into()
    } else if pattern.contains(char::is_control) {
        "; in double quotes a backslash starts an escape, so part folders with /".into()
    } else {
        let lookalike =
            project.reader.access.lookalike(&project.base.join(literal.replace('\\', "/")), &mut Vec::new());
        lookalike.map(|it| format!(". {}", it.advice)).unwrap_or_default()
    }
}
