//! Whom and what a document mentions, and the entries that it holds for people, places, organisations and works.

mod entries;
mod gather;
mod mentions;
mod naming;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::entries::{entry, is_entry};
pub use self::gather::Gatherer;
pub use self::mentions::{Site, sites};
pub use self::naming::{kind_of_name, spelling};
use crate::xml::{Position, path_bytes};

/// What sort of thing a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum NameKind {
    Person,
    Place,
    Org,
    Work,
    Other,
}

impl NameKind {
    pub const ALL: [Self; 5] = [Self::Person, Self::Place, Self::Org, Self::Work, Self::Other];

    pub fn name(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Place => "place",
            Self::Org => "org",
            Self::Work => "work",
            Self::Other => "other",
        }
    }

    /// For a heading.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Person => "People",
            Self::Place => "Places",
            Self::Org => "Organisations",
            Self::Work => "Works",
            Self::Other => "Other names",
        }
    }

    /// This kind, or the other if this one is [`NameKind::Other`].
    pub fn or(self, other: Self) -> Self {
        if self == Self::Other { other } else { self }
    }
}

/// All that is kept of one document's names. Like mentions are counted, and not listed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Names {
    pub mentions: Vec<Mention>,
    /// Its own entries, and those in other files that its mentions lead to.
    pub entries: Vec<NameEntry>,
    /// The id of its root. Some projects keep one person or work to a file, and point to that.
    pub root_id: Option<Arc<str>>,
}

/// The mentions in one document that have the same pointer or, where they have none, the same kind and text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mention {
    /// The [`Site::key`] of each site that it counts.
    pub key: u64,
    pub kind: NameKind,
    pub target: Target,
    pub count: u32,
    /// All of them only say who made the file, or stand within entries, as a birthplace does.
    pub is_incidental: bool,
    pub spellings: Vec<(Arc<str>, u32)>,
}

/// What a mention points to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    Unlinked,
    /// The number of one of the document's [`Names::entries`].
    Entry(u32),
    /// No entry was found from this document. Another file of the corpus may have one with the id.
    Open {
        pointer: Arc<str>,
        id: Option<Arc<str>>,
    },
}

/// What a name stands for, as it is declared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NameEntry {
    /// Empty for a whole file.
    pub id: Arc<str>,
    pub kind: NameKind,
    pub label: Arc<str>,
    /// `None` for the document's own.
    pub file: Option<OtherFile>,
    pub position: Position,
    pub standing: Standing,
}

/// Why an element counts as an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standing {
    /// An item of a list of people, places or the like, which is worth knowing of even if nobody mentions it.
    Listed,
    /// A character of a play, who is not the one of the same name in another play.
    Role,
    /// Some other element, which counts only once a name points to it.
    Incidental,
}

/// The file of an entry that is not in the document itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OtherFile(#[serde(with = "path_bytes")] std::path::PathBuf);

impl OtherFile {
    pub fn path(&self) -> &Path {
        &self.0
    }
}
