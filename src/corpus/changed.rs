//! What git says has changed, and which verdicts that may touch.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, anyhow, bail};
use rustc_hash::FxHashSet;

use super::Corpus;
use crate::audit::Record;
use crate::files::links_on;

impl Corpus {
    /// The documents that differ from a commit, or rest on a file that does. Files that git does not track yet count.
    pub fn affected_since(&self, reference: &str) -> anyhow::Result<FxHashSet<PathBuf>> {
        let mut changed = FxHashSet::default();
        let mut repositories = FxHashSet::default();
        for root in &self.roots {
            let repository = root.folder().ancestors().find(|folder| self.request.files.exists(&folder.join(".git")));
            let repository = repository
                .with_context(|| format!("--changed-since: {} is not in a git repository", root.real.display()))?;
            if repositories.insert(repository) {
                changed.extend(changed_in(repository, reference)?);
            }
        }
        // A document that is a symbolic link has changed if anything on the way to its text has.
        let linked = self.roster.slots.iter().map(|slot| &slot.found).filter(|found| found.target.is_some());
        let is_changed = |link: &&PathBuf| links_on(&*self.request.files, link).iter().any(|it| changed.contains(it));
        let links: Vec<PathBuf> = linked.map(|found| &found.file).filter(is_changed).cloned().collect();
        changed.extend(links);
        let settings_changed = self.projects.consulted().iter().any(|file| changed.contains(file));
        let is_touched = |record: &Record| {
            let mut files =
                record.dependencies.iter().map(|it| &it.file).chain(record.includes.iter().map(|it| &it.file));
            settings_changed || changed.contains(&record.file) || files.any(|file| changed.contains(file))
        };
        let mut affected: FxHashSet<PathBuf> =
            self.roster.records().filter(|it| is_touched(it)).map(|it| it.file.clone()).collect();

        // A part is checked by what includes it. A member inherits from its corpus, and shares ids with its fellows.
        let mut headers = FxHashSet::default();
        let mut parts = Vec::new();
        for record in self.roster.records().filter(|record| affected.contains(&record.file)) {
            let own_parts = || record.includes.iter().filter(|it| !it.member).map(|it| &it.file);
            if changed.contains(&record.file) || own_parts().any(|file| changed.contains(file)) {
                headers.insert(&record.file);
            }
            parts.extend(own_parts().cloned());
        }
        let members = self.roster.records().filter(|record| {
            let shares_ids = record.context.has_clashes() || !record.wanted_ids.is_empty();
            record.context.corpora().any(|it| headers.contains(&it.file) || shares_ids && affected.contains(&it.file))
        });
        parts.extend(members.map(|record| record.file.clone()));
        affected.extend(parts);
        Ok(affected)
    }
}

fn changed_in(repository: &Path, reference: &str) -> anyhow::Result<Vec<PathBuf>> {
    let commit =
        git(repository, &["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{reference}^{{commit}}")])?;
    let Ok(commit) = commit else {
        bail!(
            "--changed-since: git knows no commit `{reference}` in {}; a shallow clone may have to fetch it",
            repository.display()
        );
    };
    let commit = String::from_utf8_lossy(&commit);
    let edited = git(repository, &["diff", "--name-only", "--no-renames", "--no-ext-diff", "-z", commit.trim(), "--"])?;
    let new = git(repository, &["ls-files", "--others", "--exclude-standard", "-z"])?;
    let names = edited
        .and_then(|edited| Ok([edited, new?].concat()))
        .map_err(|said| anyhow!("--changed-since: git says: {said}"))?;
    Ok(names
        .split(|byte| *byte == 0)
        .filter(|name| !name.is_empty())
        .map(|name| repository.join(path_of(name)))
        .collect())
}

/// What git printed, or its complaint.
fn git(repository: &Path, arguments: &[&str]) -> anyhow::Result<Result<Vec<u8>, String>> {
    let mut command = Command::new("git");
    // A repository's own configuration can name a monitor to run.
    command.args(["-c", "core.fsmonitor=false", "--no-optional-locks"]).args(arguments).current_dir(repository);
    let output = command.stdin(Stdio::null()).output().context("--changed-since needs git, which could not be run")?;
    Ok(if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).trim().into())
    })
}

/// A path from a list that another program wrote.
pub fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    let name = <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).to_owned();
    #[cfg(not(unix))]
    let name = OsStr::new(&*String::from_utf8_lossy(bytes)).to_owned();
    name.into()
}
