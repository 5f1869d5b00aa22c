//! What a reading records of the files that it has included.

use std::ops::Range;
use std::path::PathBuf;

use crate::xml::Position;

/// An XML file that a document brings in by XInclude, directly or through a fragment.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Include {
    /// Its absolute path, with symbolic links resolved; or the URL of a stored copy, which is no document of the
    /// corpus.
    #[serde(with = "crate::xml::path_bytes")]
    pub file: PathBuf,
    /// It is a whole member of a corpus, for which the tree has a stand-in and which is checked as a document of its
    /// own.
    pub member: bool,
    /// For a member, the id of the element that holds its stand-in.
    pub holder: u32,
    /// Its root element is brought in, and not only what pointers select.
    pub whole: bool,
    /// The elements of it that are brought in. There are none if it is malformed, or was only searched for an id.
    pub elements: Vec<IncludedElement>,
}

/// An included element, with all that it holds.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct IncludedElement {
    /// Where it is written in the included file.
    pub bytes: Range<u32>,
    /// Where the `xi:include` that leads to it starts and ends in the including document's own file.
    pub include: (Position, Position),
}

impl Include {
    /// A part of which nothing has been brought in yet.
    pub(super) fn part(file: PathBuf) -> Self {
        Self { file, member: false, holder: 0, whole: false, elements: Vec::new() }
    }
}
