//! Follows a path through its symbolic links, one step at a time.

use std::io::{Error, Result};
use std::path::{Component, Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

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
        if links > MOST_LINKS {
            return Err(Error::other("too many levels of symbolic links"));
        }
        ahead = detour.join(steps.as_path());
    }
}
