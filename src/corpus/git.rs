//! Questions to git. None of them opens a connection.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, bail};

use crate::base::memo::locked;
use crate::xml::FILE_SIZE;

/// A hook is run with these set for its own repository, and they would mislead git in a submodule.
const LOCAL_VARIABLES: [&str; 5] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX"];

const DEEPEN: &str = "Fetch the history with `git fetch --unshallow`. In GitHub Actions, give the checkout \
    `fetch-depth: 0`; in GitLab CI, set `GIT_DEPTH: 0`.";
const FETCH_BRANCH: &str = "A branch that the clone lacks is fetched with `git fetch origin NAME:NAME`.";

const UNTRACKED: [&str; 4] = ["ls-files", "--others", "--exclude-standard", "-z"];
const IGNORED: [&str; 6] = ["ls-files", "--others", "--ignored", "--directory", "--exclude-standard", "-z"];

/// With these, an index of our own passes over no file, writes nothing beside the repository's, and runs no hook.
const OWN_INDEX: [&str; 4] =
    ["core.ignoreStat=false", "core.sparseCheckout=false", "core.splitIndex=false", "core.hooksPath=/dev/null"];

/// The top folder of a work tree.
#[derive(Clone, Copy)]
pub struct Repository<'a>(pub &'a Path);

/// What a commit has at a path, with its id.
pub enum Object {
    File(String),
    Link(String),
    Folder,
    Submodule(String),
}

impl Repository<'_> {
    /// The commit at which the history of `HEAD` left that of `reference`.
    pub fn merge_base(self, reference: &str) -> anyhow::Result<String> {
        let place = self.0.display();
        let commit = self.known_commit(reference)?;
        match self.line(&["merge-base", &commit, "HEAD"])? {
            Some(base) => Ok(base),
            None if self.is_shallow() => {
                bail!("{place} is a shallow clone, and lacks the commit where HEAD left `{reference}`\n{DEEPEN}")
            }
            None => bail!("HEAD and `{reference}` have no commit in common in {place}"),
        }
    }

    /// The id of the commit that has this name, or advice on how to get it.
    pub fn known_commit(self, reference: &str) -> anyhow::Result<String> {
        if let Some(commit) = self.commit(reference)? {
            return Ok(commit);
        }
        let remote = format!("origin/{reference}");
        let remedy = match self.commit(&remote) {
            Ok(Some(_)) => format!("Did you mean `{remote}`?"),
            _ if self.is_shallow() => format!("This is a shallow clone. {DEEPEN}\n{FETCH_BRANCH}"),
            _ => FETCH_BRANCH.into(),
        };
        bail!("git knows no commit `{reference}` in {}\n{remedy}", self.0.display())
    }

    /// The id of the commit that has this name, if there is one.
    pub fn commit(self, name: &str) -> anyhow::Result<Option<String>> {
        self.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{name}^{{commit}}")])
    }

    fn is_shallow(self) -> bool {
        self.line(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|answer| answer.as_deref() == Some("true"))
    }

    /// The repository that has this one as a submodule.
    pub fn superproject(self) -> Option<PathBuf> {
        let printed = self.output(&["rev-parse", "--show-superproject-working-tree"]).ok()??;
        printed.strip_suffix(b"\n").map(path_of)
    }

    /// All that a commit holds, by absolute path.
    pub fn tree(self, commit: &str) -> anyhow::Result<BTreeMap<PathBuf, Object>> {
        let entry = |line: &[u8]| {
            let (about, name) = line.split_at(memchr::memchr(b'\t', line)?);
            let about = str::from_utf8(about).ok()?;
            let id = about.rsplit(' ').next()?.to_owned();
            let object = match about.split(' ').next()? {
                "040000" => Object::Folder,
                "120000" => Object::Link(id),
                "160000" => Object::Submodule(id),
                _ => Object::File(id),
            };
            Some((self.0.join(path_of(&name[1..])), object))
        };
        Ok(self.list(&["ls-tree", "-r", "-t", "-z", commit])?.split(|byte| *byte == 0).filter_map(entry).collect())
    }

    /// The paths at which the work tree differs from a commit, untracked ones included. A submodule is named alone.
    pub fn changed(self, commit: &str) -> anyhow::Result<Vec<PathBuf>> {
        let options = ["--name-only", "--no-renames", "--no-ext-diff", "--ignore-submodules=dirty", "-z", commit, "--"];
        let by = |command: &str| self.paths(&[&[command][..], &options].concat());
        // `diff` compares contents, which a partial clone may lack. `diff-index` also names what was only touched.
        let edited = by("diff").or_else(|_| by("diff-index"))?;
        Ok([edited, self.paths(&UNTRACKED)?].concat())
    }

    /// The untracked files and folders that git ignores.
    pub fn ignored(self) -> anyhow::Result<Vec<PathBuf>> {
        self.paths(&IGNORED)
    }

    /// As [`Repository::changed`] and [`Repository::ignored`], by way of an index of our own. The repository's may
    /// hide a change, and `git diff` would refresh it.
    pub fn changed_and_ignored_by_content(self, commit: &str) -> anyhow::Result<[Vec<PathBuf>; 2]> {
        let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
        let git = |arguments: &[&str]| {
            let settings = OWN_INDEX.into_iter().flat_map(|setting| ["-c", setting]);
            let mut command = self.command(&settings.chain(arguments.iter().copied()).collect::<Vec<_>>());
            let printed = output_of(command.env("GIT_INDEX_FILE", scratch.path().join("index")))?;
            printed.with_context(|| format!("`git {}` failed", arguments.join(" ")))
        };
        git(&["read-tree", "--no-recurse-submodules", commit])?;
        git(&["update-index", "-q", "--refresh"])?;
        let edited = git(&["diff-files", "--name-only", "--no-renames", "--ignore-submodules=dirty", "-z"])?;
        Ok([[edited, git(&UNTRACKED)?].concat(), git(&IGNORED)?].map(|list| self.paths_in(&list)))
    }

    pub fn blobs(self) -> Blobs {
        Blobs { repository: self.0.into(), process: Mutex::default() }
    }

    fn paths(self, arguments: &[&str]) -> anyhow::Result<Vec<PathBuf>> {
        Ok(self.paths_in(&self.list(arguments)?))
    }

    fn paths_in(self, list: &[u8]) -> Vec<PathBuf> {
        list.split(|byte| *byte == 0).filter(|it| !it.is_empty()).map(|name| self.0.join(path_of(name))).collect()
    }

    fn list(self, arguments: &[&str]) -> anyhow::Result<Vec<u8>> {
        self.output(arguments)?.with_context(|| format!("`git {}` failed", arguments.join(" ")))
    }

    fn line(self, arguments: &[&str]) -> anyhow::Result<Option<String>> {
        Ok(self.output(arguments)?.map(|printed| String::from_utf8_lossy(&printed).trim().into()))
    }

    fn output(self, arguments: &[&str]) -> anyhow::Result<Option<Vec<u8>>> {
        output_of(&mut self.command(arguments))
    }

    fn command(self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        // A repository's configuration can name a monitor to run, or have `diff` list files that were only touched.
        command.args(["-c", "core.fsmonitor=false", "-c", "diff.autoRefreshIndex=true", "--no-optional-locks"]);
        // A partial clone would fetch what it lacks. Older versions of git know only the second of these.
        command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
        LOCAL_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
        command.args(arguments).current_dir(self.0);
        command
    }
}

/// What git printed, or `None` if it exits with 1, which is how it says that there is no such thing.
fn output_of(git: &mut Command) -> anyhow::Result<Option<Vec<u8>>> {
    let output = git.stdin(Stdio::null()).output().context("git could not be run")?;
    match output.status.code() {
        Some(0) => Ok(Some(output.stdout)),
        Some(1) => Ok(None),
        _ => bail!("git says: {}", String::from_utf8_lossy(&output.stderr).trim()),
    }
}

/// The contents of a repository's files, from one process that is started when the first is asked for.
pub struct Blobs {
    repository: PathBuf,
    process: Mutex<Option<(Child, BufReader<ChildStdout>)>>,
}

impl Blobs {
    pub fn read(&self, id: &str) -> io::Result<Vec<u8>> {
        let lacking = || io::Error::other("git does not have its content");
        let mut process = locked(&self.process);
        let (child, answers) = match &mut *process {
            Some(started) => started,
            None => {
                let mut command = Repository(&self.repository).command(&["cat-file", "--batch"]);
                let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
                let answers = BufReader::new(child.stdout.take().ok_or_else(lacking)?);
                process.insert((child, answers))
            }
        };
        child.stdin.as_mut().ok_or_else(lacking)?.write_all(format!("{id}\n").as_bytes())?;
        // The answer is `ID missing`, or `ID blob SIZE` and the content, each with a line end.
        let (mut heading, mut content) = (String::new(), Vec::new());
        answers.read_line(&mut heading)?;
        let size: u64 = heading.split_whitespace().nth(2).and_then(|size| size.parse().ok()).ok_or_else(lacking)?;
        let kept = answers.take(size.min(FILE_SIZE as u64 + 1)).read_to_end(&mut content)? as u64;
        let skipped = io::copy(&mut answers.take(size + 1 - kept), &mut io::sink())?;
        if kept + skipped <= size || content.starts_with(b"version https://git-lfs") {
            Err(lacking())
        } else {
            Ok(content)
        }
    }
}

impl Drop for Blobs {
    fn drop(&mut self) {
        // Waiting closes its input, at which it ends.
        if let Some((mut child, _)) = locked(&self.process).take() {
            _ = child.wait();
        }
    }
}

/// A path from a list that another program wrote.
pub fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    let name = <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).to_owned();
    #[cfg(not(unix))]
    let name = OsStr::new(&*String::from_utf8_lossy(bytes)).to_owned();
    name.into()
}
