//! Follows a path through its symbolic links, one step at a time.

use std::io::{Error, Result};
use std::path::{Component, Path, PathBuf};

use super::{FileSystem, Kind};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The symbolic links that a path goes through, any of which may be retargeted. If there are any, the final target
/// comes last, whether or not it exists.
pub fn links_on(files: &dyn FileSystem, path: &Path) -> Vec<PathBuf> {
    std::path::absolute(path).map(|path| links_from(files, Path::new(""), &path)).unwrap_or_default()
}

/// Like [`links_on`] for an absolute path, but skips the steps that it shares with a `resolved` one.
pub fn links_from(files: &dyn FileSystem, resolved: &Path, path: &Path) -> Vec<PathBuf> {
    let shared = resolved.ancestors().find_map(|start| Some((start, path.strip_prefix(start).ok()?)));
    let (start, rest) = shared.unwrap_or((Path::new(""), path));
    let (mut links, mut last) = (Vec::new(), PathBuf::new());
    _ = follow(start, rest, |step| {
        last = step.into();
        let is_link = files.own_metadata(step)?.kind == Kind::Link;
        links.extend(is_link.then(|| step.into()));
        is_link.then(|| files.link_target(step)).transpose()
    });
    links.extend((!links.is_empty()).then_some(last));
    links
}

/// Like [`FileSystem::resolve`], but the path need not exist.
pub fn resolve_lenient(files: &dyn FileSystem, path: &Path) -> Result<PathBuf> {
    files.resolve(path).or_else(|error| {
        let way = follow(Path::new(""), &std::path::absolute(path)?, |step| Ok(files.link_target(step).ok()))?;
        // The part that exists has the system's own spelling, which may differ in case.
        let from_existing = |part: &Path| {
            let (real, rest) = (files.resolve(part).ok()?, way.strip_prefix(part).ok()?);
            Some(real.components().chain(rest.components()).collect())
        };
        way.ancestors().find_map(from_existing).ok_or(error)
    })
}

/// Where `path` leads from the resolved folder `start`. `link_at` is given each step with its folders resolved; it
/// answers with the target if that is a link, and with an error if the way ends there.
pub fn follow(start: &Path, path: &Path, mut link_at: impl FnMut(&Path) -> Result<Option<PathBuf>>) -> Result<PathBuf> {
    let (mut reached, mut ahead, mut links) = (start.to_path_buf(), path.to_path_buf(), 0);
    loop {
        let mut steps = ahead.components();
        let mut detour = PathBuf::new();
        match steps.next() {
            None => return Ok(reached),
            Some(Component::CurDir) => {}
            Some(Component::ParentDir) => drop(reached.pop()),
            Some(root @ (Component::Prefix(_) | Component::RootDir)) => reached.push(root),
            Some(Component::Normal(name)) => {
                reached.push(name);
                if let Some(target) = link_at(&reached)? {
                    reached.pop();
                    (detour, links) = (target, links + 1);
                }
            }
        }
        if links > MAX_LINKS {
            return Err(Error::other("too many levels of symbolic links"));
        }
        ahead = detour.join(steps.as_path());
    }
}
