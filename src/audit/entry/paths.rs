//! The paths of documents. There may be millions, so neighbours share one allocation.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A slice of a string that others may share. It is smaller than a `String`, and cheap to clone.
#[derive(Clone, Default)]
pub struct SharedStr {
    text: Arc<String>,
    range: Range<u32>,
}

/// The same for the path of a file.
#[derive(Clone)]
pub struct SharedPath(Stored);

#[derive(Clone)]
enum Stored {
    Packed(SharedStr),
    Alone(Arc<PathBuf>),
}

/// Collects the paths of some documents, to be stored end to end.
#[derive(Default)]
pub struct PathPacker {
    text: String,
    pending: Vec<Pending>,
}

/// Where the paths of one document are in the text of a packer.
struct Pending {
    shown: Range<u32>,
    /// The error is a file whose path is not UTF-8, and so not in the text.
    file: Result<Range<u32>, PathBuf>,
}

impl PathPacker {
    /// One path keeps all its neighbours in memory, so there are not many of those.
    const BYTES: usize = 8000;

    /// Adds a path as it is shown, and its file. The first is most often the end of the second, and is then stored once.
    pub fn push(&mut self, shown: &str, file: &Path) {
        let mut append = |text: &str| {
            self.text.push_str(text);
            (self.text.len() - text.len()) as u32..self.text.len() as u32
        };
        let (shown, file) = match file.to_str() {
            Some(file) if file.ends_with(shown) => {
                let file = append(file);
                (file.end - shown.len() as u32..file.end, Ok(file))
            }
            Some(file) => (append(shown), Ok(append(file))),
            None => (append(shown), Err(file.into())),
        };
        self.pending.push(Pending { shown, file });
    }

    /// Whether it is time to [drain](PathPacker::drain) it.
    pub fn is_full(&self) -> bool {
        self.text.len() >= Self::BYTES
    }

    /// Takes out the paths, in the order in which they were added.
    pub fn drain(&mut self) -> impl Iterator<Item = (SharedStr, SharedPath)> {
        let text = Arc::new(self.text.as_str().to_owned());
        self.text.clear();
        self.pending.drain(..).map(move |Pending { shown, file }| {
            let slice = |range| SharedStr { text: text.clone(), range };
            (slice(shown), SharedPath(file.map(slice).map_or_else(|it| Stored::Alone(it.into()), Stored::Packed)))
        })
    }
}

impl SharedStr {
    pub fn as_str(&self) -> &str {
        &self.text[self.range.start as usize..self.range.end as usize]
    }
}

impl Deref for SharedStr {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl From<&str> for SharedStr {
    fn from(text: &str) -> Self {
        Self { range: 0..text.len() as u32, text: Arc::new(text.into()) }
    }
}

impl PartialEq for SharedStr {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Hash for SharedStr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for SharedStr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for SharedStr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl serde::Serialize for SharedStr {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl Deref for SharedPath {
    type Target = Path;

    fn deref(&self) -> &Path {
        match &self.0 {
            Stored::Packed(text) => Path::new(text.as_str()),
            Stored::Alone(file) => file,
        }
    }
}

impl Default for SharedPath {
    fn default() -> Self {
        Self(Stored::Packed(SharedStr::default()))
    }
}

impl From<&Path> for SharedPath {
    fn from(file: &Path) -> Self {
        Self(Stored::Alone(Arc::new(file.into())))
    }
}

impl<P: Deref<Target = Path>> PartialEq<P> for SharedPath {
    fn eq(&self, other: &P) -> bool {
        **self == **other
    }
}

impl PartialEq<SharedPath> for PathBuf {
    fn eq(&self, other: &SharedPath) -> bool {
        **self == **other
    }
}

impl fmt::Debug for SharedPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_paths_come_back_as_they_were() {
        #[cfg_attr(not(unix), expect(unused_mut))]
        let mut paths = vec![("é/a.xml", PathBuf::from("/c/é/a.xml")), ("../b.xml", "/b.xml".into()), ("", "/".into())];
        #[cfg(unix)]
        paths
            .insert(1, ("%FF.xml", <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"/\xff.xml").into()));
        let mut packer = PathPacker::default();
        for _ in 0..2 {
            paths.iter().for_each(|(shown, file)| packer.push(shown, file));
            let packed: Vec<_> = packer.drain().collect();
            assert_eq!(Vec::from_iter(packed.iter().map(|(shown, file)| (&**shown, file.to_path_buf()))), paths);
        }
    }
}
