//! From a file to a document, with all that it brings in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use url::Url;

use super::include::Members;
use super::read_state::ReadState;
use super::shared::{KnownMembers, Shared};
use super::{Access, Document, Fault, Include, Malformed, Source, include, parse, remote_url};
use crate::files::FileSystem;

/// All that came of reading one file.
pub struct Reading {
    pub document: Result<Document, Malformed>,
    /// The faults that still left a tree, such as unknown entities and failed includes.
    pub faults: Vec<Fault>,
    /// Every other file that was read or looked for, and the links on the way. Members are among them, since one may be
    /// deleted or cease to be a member, but the rest of their content does not matter.
    pub dependencies: Vec<PathBuf>,
    /// The remote files that were wanted, and that neither a mapping nor the store had.
    pub unstored: Vec<Url>,
    /// The included files, in the order of their includes. Only a member that is included twice is here twice.
    pub includes: Vec<Include>,
}

/// Reads documents with their entities and includes.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub access: Access,
    /// Whether includes are carried out.
    pub xinclude: bool,
}

impl Reader {
    /// The same reader for one run over many documents, in which it reads their DTDs and included files once.
    pub fn sharing(&self, known_members: Arc<KnownMembers>) -> Self {
        let mut reader = self.clone();
        reader.access.shared = Some(Arc::new(Shared::new(known_members)));
        reader
    }

    pub fn files(&self) -> &dyn FileSystem {
        self.access.files()
    }

    /// Reads a document. The members of a corpus that are in files of their own are left as stand-ins.
    pub fn read(&self, path: &Path) -> Reading {
        self.read_with(Members::StandIns, |state| parse::read(path, state))
    }

    /// Reads a corpus as one tree, with the content of all its members.
    pub fn read_expanded(&self, path: &Path) -> Reading {
        self.read_with(Members::Expanded, |state| parse::read(path, state))
    }

    /// Reads this text as if it were the file at `path`.
    pub fn read_text(&self, path: &Path, text: String) -> Reading {
        self.read_with(Members::StandIns, |state| parse::parse(Source::new(path, text).into(), state))
    }

    fn read_with(
        &self,
        members: Members,
        parse: impl FnOnce(&mut ReadState<'_>) -> Result<Document, Malformed>,
    ) -> Reading {
        let mut state = ReadState::new(Some(&self.access));
        let mut includes = Vec::new();
        let mut document = parse(&mut state);
        if self.xinclude {
            document = document.and_then(|written| include::expand(written, members, &mut state, &mut includes));
        }
        let ReadState { mut faults, mut dependencies, .. } = state;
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
