//! The files of a corpus as they were at an earlier commit, from git.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;

use super::Root;
use super::git::{Object, Repository, path_of};
use crate::files::{FileSystem, Revision, links_on};
use crate::xml::FILE_SIZE;

/// Which commit a reference stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Point {
    /// The one at which `HEAD` left it. Git's index is trusted to know which files have changed since.
    MergeBase,
    /// The one that it names. Every file is compared by its content.
    Commit,
}

/// The differences between the work tree and a commit.
pub struct History {
    pub files: Revision,
    /// The files and folders that git ignores, and so cannot say anything of.
    pub ignored: FxHashSet<PathBuf>,
    /// The tracked files that a changed `.gitignore` hides from a walk, or no longer does.
    pub hidden_or_shown: Vec<PathBuf>,
    point: Point,
    today: Arc<dyn FileSystem>,
    /// Those compared so far, submodules included.
    repositories: FxHashSet<PathBuf>,
}

impl History {
    /// Compares each repository that holds one of the roots with the commit that `reference` stands for there.
    pub fn at(point: Point, reference: &str, roots: &[Root], today: &Arc<dyn FileSystem>) -> anyhow::Result<Self> {
        let mut nearest = Vec::new();
        for root in roots {
            let repository = root.folder().ancestors().find(|folder| today.exists(&folder.join(".git")));
            nearest.push(repository.with_context(|| format!("{} is not in a git repository", root.real.display()))?);
        }
        nearest.sort_unstable();
        nearest.dedup();
        let (ignored, hidden_or_shown, repositories) = Default::default();
        let files = Revision::new(today.clone());
        let mut history = Self { files, ignored, hidden_or_shown, point, today: today.clone(), repositories };
        for repository in nearest {
            let repository = history.repository_of_reference(repository);
            if !history.repositories.contains(&repository) {
                let repository = Repository(&repository);
                let commit = match point {
                    Point::MergeBase => repository.merge_base(reference)?,
                    Point::Commit => repository.known_commit(reference)?,
                };
                history.compare(repository, &commit)?;
            }
        }
        Ok(history)
    }

    /// Where a path leads into a submodule, a commit is still named in the repository that the user stands in.
    fn repository_of_reference(&self, repository: &Path) -> PathBuf {
        let here = self.today.resolve(Path::new(".")).unwrap_or_default();
        let mut outer = repository.to_path_buf();
        while !here.starts_with(&outer) {
            let above = Repository(&outer).superproject().and_then(|it| self.today.resolve(&it).ok());
            match above.filter(|above| outer.starts_with(above) && *above != outer) {
                Some(above) => outer = above,
                None => return repository.into(),
            }
        }
        outer
    }

    fn compare(&mut self, repository: Repository<'_>, commit: &str) -> anyhow::Result<()> {
        self.repositories.insert(repository.0.into());
        let (tree, blobs) = (repository.tree(commit)?, Arc::new(repository.blobs()));
        let [changed, ignored] = match self.point {
            Point::MergeBase => [repository.changed(commit)?, repository.ignored()?],
            Point::Commit => repository.changed_and_ignored_by_content(commit)?,
        };
        self.ignored.extend(ignored);
        for path in changed {
            if path.ends_with(".gitignore") {
                let former = if let Some(Object::File(id)) = tree.get(&path) { blobs.read(id).ok() } else { None };
                self.compare_ignore_file(&path, &former.unwrap_or_default(), &tree);
            }
            match tree.get(&path) {
                Some(Object::File(id)) => {
                    let (blobs, id) = (blobs.clone(), id.clone());
                    self.files.had_file(&self.as_on_disk(&path), move || blobs.read(&id));
                }
                Some(Object::Link(id)) => match blobs.read(id) {
                    Ok(target) => self.files.had_link(&path, path_of(&target)),
                    Err(_) => self.files.had_unknown(&path),
                },
                Some(Object::Submodule(_)) if self.is_checked_out(&path) => {}
                Some(Object::Submodule(_)) if self.is_empty_folder(&path) => {}
                Some(Object::Submodule(_)) => self.files.had_unknown(&path),
                Some(Object::Folder) | None => {
                    let new_folders =
                        path.ancestors().skip(1).take_while(|it| *it != repository.0 && !tree.contains_key(*it));
                    self.files.had_nothing(&self.as_on_disk(new_folders.last().unwrap_or(&path)));
                }
            }
        }
        for (path, object) in &tree {
            if let Object::Submodule(commit) = object
                && self.is_checked_out(path)
            {
                if Repository(path).commit(commit)?.is_none() {
                    bail!(
                        "the submodule {} lacks the commit {commit}, at which it was\n\
                         If it is a shallow clone, fetch its history with `git fetch --unshallow` in that folder.",
                        path.display()
                    );
                }
                self.compare(Repository(path), commit)?;
            }
        }
        Ok(())
    }

    fn is_checked_out(&self, submodule: &Path) -> bool {
        !self.today.is_link(submodule) && self.today.exists(&submodule.join(".git"))
    }

    /// That is how git leaves a submodule that is not checked out, and nothing of it is seen then or now.
    fn is_empty_folder(&self, path: &Path) -> bool {
        let options = crate::files::WalkOptions { ignores: false, in_git: false, skips: Arc::new(|_| false) };
        !self.today.is_link(path) && self.today.walk(path, &options).is_ok_and(|mut walk| walk.nth(1).is_none())
    }

    /// The disk may spell a name in another case than git does, or with its accents decomposed.
    fn as_on_disk(&self, path: &Path) -> PathBuf {
        let real = self.today.resolve(path).ok();
        real.filter(|real| real != path && links_on(&*self.today, path).is_empty()).unwrap_or_else(|| path.into())
    }

    fn compare_ignore_file(&mut self, file: &Path, former: &[u8], tree: &BTreeMap<PathBuf, Object>) {
        let folder = file.parent().unwrap_or(file);
        let rules = |text: &[u8]| {
            let mut builder = GitignoreBuilder::new(folder);
            String::from_utf8_lossy(text).lines().for_each(|line| _ = builder.add_line(None, line));
            builder.build().unwrap_or_else(|_| Gitignore::empty())
        };
        let both = [rules(former), rules(&self.today.read(file, FILE_SIZE).unwrap_or_default())];
        let differs = |path: &&PathBuf| {
            let [then, now] = both.each_ref().map(|it| it.matched_path_or_any_parents(path, false));
            (then.is_ignore(), then.is_whitelist()) != (now.is_ignore(), now.is_whitelist())
        };
        let below = tree.range(folder.to_path_buf()..).map(|(path, _)| path).take_while(|it| it.starts_with(folder));
        self.hidden_or_shown.extend(below.filter(|path| *path != folder).filter(differs).cloned());
    }
}
