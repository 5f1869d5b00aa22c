//! Files, folders and links that exist only in memory.

use std::collections::BTreeMap;
use std::io::{Cursor, Error, ErrorKind, Read, Result};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::links::follow;
use super::{FileSystem, Kind, Metadata, Walk, WalkOptions, Walked};
use crate::base::memo::locked;

/// A file system that can be changed while it is shared. Its walk passes over hidden files, but reads no `.gitignore`.
#[derive(Debug, Default)]
pub struct Memory(Mutex<Tree>);

#[derive(Debug, Default)]
struct Tree {
    /// By resolved path.
    nodes: BTreeMap<PathBuf, Node>,
    /// Counts the changes. It stands in for the time, so that no stamp ever has to settle.
    version: i64,
}

#[derive(Clone, Debug)]
struct Node {
    content: Content,
    version: i64,
}

#[derive(Clone, Debug)]
enum Content {
    File(Arc<[u8]>),
    Folder,
    Link(PathBuf),
}

impl Node {
    fn metadata(&self) -> Metadata {
        let (kind, size) = match &self.content {
            Content::File(bytes) => (Kind::File, bytes.len() as u64),
            Content::Folder => (Kind::Folder, 0),
            Content::Link(_) => (Kind::Link, 0),
        };
        Metadata { kind, size, modified: self.version, changed: self.version, inode: 0 }
    }
}

impl Tree {
    fn node(&self, real: &Path) -> Result<&Node> {
        self.nodes.get(real).ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        follow(Path::new(""), &std::path::absolute(path)?, |step| match &self.node(step)?.content {
            Content::Link(target) => Ok(Some(target.clone())),
            _ => Ok(None),
        })
    }

    /// The path with its folders resolved, but not its last step.
    fn own_path(&self, path: &Path) -> Result<PathBuf> {
        let path = std::path::absolute(path)?;
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => Ok(self.resolve(folder)?.join(name)),
            _ => self.resolve(&path),
        }
    }

    fn put(&mut self, real: &Path, content: Content) {
        self.version += 1;
        for folder in real.ancestors().skip(1) {
            if self.nodes.contains_key(folder) {
                break;
            }
            self.nodes.insert(folder.into(), Node { content: Content::Folder, version: self.version });
        }
        self.nodes.insert(real.into(), Node { content, version: self.version });
    }
}

impl Memory {
    pub const fn new() -> Self {
        Self(Mutex::new(Tree { nodes: BTreeMap::new(), version: 0 }))
    }

    /// Makes or replaces a file, and the folders that it needs. The path is absolute and goes through no link.
    pub fn write(&self, file: &Path, bytes: impl AsRef<[u8]>) {
        locked(&self.0).put(file, Content::File(bytes.as_ref().into()));
    }

    pub fn create_folder(&self, folder: &Path) {
        locked(&self.0).put(folder, Content::Folder);
    }

    /// Makes a symbolic link, or retargets one.
    pub fn link(&self, link: &Path, target: impl Into<PathBuf>) {
        locked(&self.0).put(link, Content::Link(target.into()));
    }

    /// Removes a file, a link or a whole folder.
    pub fn remove(&self, path: &Path) {
        locked(&self.0).nodes.retain(|other, _| !other.starts_with(path));
    }
}

#[cfg(any(test, feature = "fuzz"))]
impl Memory {
    /// An absolute path on any system, in a folder that is not on disk.
    pub fn path(name: &str) -> PathBuf {
        std::path::absolute(Path::new("/in memory").join(name)).unwrap().components().collect()
    }
}

impl FileSystem for Memory {
    fn metadata(&self, path: &Path) -> Result<Metadata> {
        let tree = locked(&self.0);
        tree.node(&tree.resolve(path)?).map(Node::metadata)
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        let tree = locked(&self.0);
        tree.node(&tree.own_path(path)?).map(Node::metadata)
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        let tree = locked(&self.0);
        match &tree.node(&tree.own_path(link)?)?.content {
            Content::Link(target) => Ok(target.clone()),
            _ => Err(ErrorKind::InvalidInput.into()),
        }
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        locked(&self.0).resolve(path)
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        let tree = locked(&self.0);
        match &tree.node(&tree.resolve(path)?)?.content {
            Content::File(bytes) => Ok(Box::new(Cursor::new(bytes.clone()))),
            _ => Err(Error::from(ErrorKind::IsADirectory)),
        }
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        let tree = locked(&self.0);
        tree.node(folder)?;
        let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let (mut walked, mut skipped) = (Vec::new(), None);
        // What is in a folder sorts right after it.
        for (path, node) in tree.nodes.range(folder.to_path_buf()..).take_while(|(path, _)| path.starts_with(folder)) {
            let kind = node.metadata().kind;
            if skipped.is_some_and(|skipped| path.starts_with(skipped)) {
                continue;
            }
            if path != folder && (options.ignores && is_hidden(path) || kind != Kind::File && (options.skips)(path)) {
                skipped = Some(path);
            } else {
                walked.push(Walked::Entry(path.clone(), kind));
            }
        }
        Ok(Box::new(walked.into_iter()))
    }
}
