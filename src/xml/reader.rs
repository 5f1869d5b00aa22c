//! From a file to a document, with all that it brings in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use url::Url;

use super::include::{Include, Members};
use super::shared::{KnownMembers, Shared};
use super::trail::Trail;
use super::{Access, Document, Fault, Malformed, Source, include, parse, remote_url};
use crate::files::FileSystem;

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
    /// The same reader for one run over many documents, in which it reads their DTDs and included files once.
    pub fn sharing(&self, known_members: Arc<KnownMembers>) -> Self {
        let mut reader = self.clone();
        reader.access.shared = Some(Arc::new(Shared::new(known_members)));
        reader
    }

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
