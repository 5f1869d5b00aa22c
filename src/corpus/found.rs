//! The files that discovery finds, and their paths as they are shown.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::audit::entry::{PathPacker, SharedPath, SharedStr};
use crate::settings::Policy;

/// A file to read. There may be millions, so it is small.
#[derive(Clone)]
pub struct Found {
    /// As it is shown.
    pub path: SharedStr,
    /// Absolute. Its folders are no symbolic links, but it may be one.
    pub file: SharedPath,
    pub policy: Arc<Policy>,
    pub route: Route,
}

impl Found {
    /// The paths by which others may know it.
    pub fn names(&self) -> impl Iterator<Item = &Path> {
        [&*self.file].into_iter().chain(self.route.target())
    }
}

/// What lies between a path and the content of its file. For an ordinary file, which is the default, nothing does.
#[derive(Clone, Default)]
pub struct Route(Option<Box<Detour>>);

#[derive(Clone)]
struct Detour {
    target: Option<PathBuf>,
    obstacle: Option<String>,
}

impl Route {
    pub fn new(target: Option<PathBuf>, obstacle: Option<String>) -> Self {
        Self((target.is_some() || obstacle.is_some()).then(|| Box::new(Detour { target, obstacle })))
    }

    /// Where the path leads, if it is a symbolic link.
    pub fn target(&self) -> Option<&Path> {
        self.0.as_ref()?.target.as_deref()
    }

    /// Why the file is not to be read.
    pub fn obstacle(&self) -> Option<&str> {
        self.0.as_ref()?.obstacle.as_deref()
    }
}

/// Collects files, and packs their paths.
#[derive(Default)]
pub struct FoundList {
    found: Vec<Found>,
    paths: PathPacker,
    /// The rest of each file whose paths are in the packer.
    pending: Vec<(Arc<Policy>, Route)>,
}

impl FoundList {
    pub fn with_capacity(files: usize) -> Self {
        Self { found: Vec::with_capacity(files), ..Self::default() }
    }

    pub fn push(&mut self, path: &str, file: &Path, policy: Arc<Policy>, route: Route) {
        self.paths.push(path, file);
        self.pending.push((policy, route));
        if self.paths.is_full() {
            self.pack();
        }
    }

    /// The files in the order in which they were added.
    pub fn into_vec(mut self) -> Vec<Found> {
        self.pack();
        self.found
    }

    fn pack(&mut self) {
        let packed = self.paths.drain().zip(self.pending.drain(..));
        self.found.extend(packed.map(|((path, file), (policy, route))| Found { path, file, policy, route }));
    }
}

/// A stable sort. Paths lie all over memory, so they are first sorted by a copy of the bytes after those that all of
/// them share.
pub fn sort_by_path<T: Send + Sync>(items: &mut [T], path: impl Fn(&T) -> &str + Sync) {
    let first = items.first().map_or("", &path).as_bytes();
    let shared = items.iter().fold(first.len(), |shared, item| {
        let (start, path) = (&first[..shared], path(item).as_bytes());
        if path.starts_with(start) {
            shared
        } else {
            start.iter().zip(path).take_while(|(one, other)| one == other).count()
        }
    });
    let key = |item: &T| {
        let (mut key, rest) = ([[0; 8]; 2], &path(item).as_bytes()[shared..]);
        let length = rest.len().min(size_of_val(&key));
        key.as_flattened_mut()[..length].copy_from_slice(&rest[..length]);
        (u64::from_be_bytes(key[0]), u64::from_be_bytes(key[1]))
    };
    items.par_sort_by_cached_key(key);
    let alike = items.par_chunk_by_mut(|one, other| key(one) == key(other)).filter(|alike| alike.len() > 1);
    alike.for_each(|alike| alike.par_sort_by(|one, other| path(one).cmp(path(other))));
}

/// A path as it is shown. Bytes that are not UTF-8 are written out, so that two such names stay two.
pub fn shown(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    if cfg!(windows) { text.replace('\\', "/") } else { text }
}

/// How to show `file`, so that its path starts at the same folder as that of `known` does.
pub fn shown_beside(known: &Found, file: &Path) -> String {
    let mut path = PathBuf::from(&*known.path);
    for folder in known.file.ancestors().skip(1) {
        if matches!(path.components().next_back(), Some(Component::Normal(_))) {
            path.pop();
        } else {
            path.push("..");
        }
        if let Ok(rest) = file.strip_prefix(folder) {
            return shown(&path.join(rest));
        }
    }
    shown(file)
}

/// As `Path::starts_with` for a path strictly below, and many times as fast.
pub fn is_below(path: &Path, folder: &Path) -> bool {
    let rest = path.as_os_str().as_encoded_bytes().strip_prefix(folder.as_os_str().as_encoded_bytes());
    rest.and_then(<[u8]>::first).is_some_and(|next| std::path::is_separator(char::from(*next)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_sorted_as_strings_are() {
        let long =
            ["c/a folder with a long name/b.xml", "c/a folder with a long name/a.xml", "c/a folder", "c/é", "c/è"];
        for mut paths in [Vec::new(), vec!["c/a"], vec!["c/é", "c/è", "c/"], long.into(), [&long[..], &["b"]].concat()]
        {
            let count = paths.len();
            sort_by_path(&mut paths, |path| path);
            assert!(paths.is_sorted() && paths.len() == count, "{paths:?}");
        }
    }
}
