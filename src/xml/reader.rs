//! From a file to a document, with all that it brings in.

use std::ops::Range;
use std::path::{Path, PathBuf};

use url::Url;

use super::include::Members;
use super::trail::Trail;
use super::{Access, Document, Fault, Malformed, Position, Source, include, parse, remote_url};
use crate::files::FileSystem;

/// An XML file that a document brings in by XInclude, directly or through a fragment.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Include {
    /// Absolute, with symbolic links resolved; or the URL of a stored copy, which is no document of the corpus.
    #[serde(with = "super::path_bytes")]
    pub file: PathBuf,
    /// A whole member of a corpus, for which the tree has a stand-in and which is checked as a document of its own.
    pub member: bool,
    /// For a member, the id of the element that holds its stand-in.
    pub holder: u32,
    /// Its root element is brought in, and not only what pointers select.
    pub whole: bool,
    /// The elements of it that are brought in. There are none if it is malformed, or was only searched for an id.
    pub stretches: Vec<Stretch>,
}

/// An included element, with all that it holds.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Stretch {
    /// In the included file.
    pub bytes: Range<u32>,
    /// Where the `xi:include` that leads to it starts and ends in the including document's own file.
    pub include: (Position, Position),
}

impl Include {
    /// A part of which nothing has been brought in yet.
    pub(super) fn part(file: PathBuf) -> Self {
        Self { file, member: false, holder: 0, whole: false, stretches: Vec::new() }
    }
}

pub struct Reading {
    pub document: Result<Document, Malformed>,
    /// What was wrong but left a tree: unknown entities, failed includes.
    pub faults: Vec<Fault>,
    /// Every other file that was read or looked for, and the links on the way. Members are among them, since one may
    /// go or cease to be one, but nothing else of their content matters.
    pub dependencies: Vec<PathBuf>,
    /// The remote files that were wanted, and that neither a mapping nor the store had.
    pub unstored: Vec<Url>,
    /// In the order of their includes. Only a member that is included twice is here twice.
    pub includes: Vec<Include>,
}

#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub access: Access,
    pub xinclude: bool,
}

impl Reader {
    pub fn files(&self) -> &dyn FileSystem {
        self.access.files()
    }

    /// The members of a corpus that are in files of their own are left as stand-ins.
    pub fn read(&self, path: &Path) -> Reading {
        self.read_with(Members::StandIns, |trail| parse::read(path, trail))
    }

    /// A corpus as one tree, with the content of all its members.
    pub fn read_expanded(&self, path: &Path) -> Reading {
        self.read_with(Members::Expanded, |trail| parse::read(path, trail))
    }

    /// Reads this text as if it were the file at `path`.
    pub fn read_text(&self, path: &Path, text: String) -> Reading {
        self.read_with(Members::StandIns, |trail| parse::parse(Source::new(path, text).into(), trail))
    }

    fn read_with(
        &self,
        members: Members,
        parse: impl FnOnce(&mut Trail<'_>) -> Result<Document, Malformed>,
    ) -> Reading {
        let mut trail = Trail::new(Some(&self.access));
        let mut includes = Vec::new();
        let mut document = parse(&mut trail);
        if self.xinclude {
            document = document.and_then(|written| include::expand(written, members, &mut trail, &mut includes));
        }
        let Trail { mut faults, mut dependencies, .. } = trail;
        if document.is_err() {
            faults.clear();
        }
        dependencies.sort_unstable();
        dependencies.dedup();
        let remote = dependencies.extract_if(.., |file| remote_url(file).is_some());
        let unstored = remote.filter(|url| !self.access.files_and_copies().exists(url));
        let unstored = unstored.filter_map(|url| remote_url(&url)).collect();
        Reading { document, faults, dependencies, unstored, includes }
    }
}
