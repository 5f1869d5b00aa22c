//! The state of one reading: which other files it may read, and what it has gathered on its way through them.

use std::path::{Path, PathBuf};

use super::{Access, Fault, Identifier, Refusal, Site};
use crate::base::phrase::{clipped, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::base::shell;
use crate::files::{FileSystem, Lookalike, Memory};

/// What to do about a remote file that the store lacks.
pub fn advice_on_unstored(url: &str) -> String {
    format!(
        "Run `teiscope schema fetch {}`. Without a network, get a copy and run `teiscope schema add FILE --as` with \
         that address.",
        shell::word(url)
    )
}

pub const NOT_FOLLOWED: Rule = Rule {
    id: "xml/not-followed",
    layer: Layer::Xml,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "An include, an entity file or a DTD was not read, so part of the document is unchecked.",
    explanation: "Documents may come from strangers. teiscope contacts a URL that a document names only when you \
        ask, and outside the project it reads only relative references to files with an XML, DTD or schema \
        extension.\n\nDownload what is remote once, or map it to a local copy in teiscope.toml or a catalog:\n\n    \
        teiscope schema fetch PATH\n\nFor a local file that you trust, name its folder:\n\n    \
        teiscope check --allow-path /srv/authority",
};

/// It is handed down to whatever reads a DTD, an entity or an include for one document.
pub struct ReadState<'a> {
    /// It is `None` when no other file is to be read.
    access: Option<&'a Access>,
    /// The files that were read or looked for. Remote files are among them, by their URLs.
    pub dependencies: Vec<PathBuf>,
    pub faults: Vec<Fault>,
}

impl<'a> ReadState<'a> {
    pub fn new(access: Option<&'a Access>) -> Self {
        Self { access, dependencies: Vec::new(), faults: Vec::new() }
    }

    pub fn files(&self) -> &'a dyn FileSystem {
        static NO_FILES: Memory = Memory::new();
        self.access.map_or(&NO_FILES, Access::files_and_copies)
    }

    pub(super) fn evaluator(&self) -> Option<super::PointerEvaluator> {
        self.access?.evaluator
    }

    pub(super) fn shared(&self) -> Option<&'a super::shared::Shared> {
        self.access?.shared.as_deref()
    }

    /// Resolves the reference of an include.
    pub fn resolve(&mut self, base: &Path, href: &str) -> Result<PathBuf, Refusal> {
        self.resolve_as(Identifier::Uri, base, href)
    }

    /// Resolves a reference by the mappings, the catalogs and the store. Notes the files that decide where it leads,
    /// and the file if it was looked for in vain.
    pub fn resolve_as(&mut self, identifier: Identifier<'_>, base: &Path, href: &str) -> Result<PathBuf, Refusal> {
        let access = self.access.ok_or_else(|| Refusal::Remote(href.into()))?;
        let resolved = access.locate(identifier, base, href, &mut self.dependencies);
        self.dependencies.extend(resolved.as_ref().err().and_then(Refusal::path).map(Into::into));
        resolved
    }

    /// For a reference that was refused, the file of nearly that name.
    pub fn lookalike(&mut self, refusal: &Refusal) -> Option<Lookalike> {
        let Refusal::Missing(path) = refusal else { return None };
        self.access?.lookalike(path, &mut self.dependencies)
    }
}

/// The fault for a reference that teiscope chose not to follow. It is `None` if the document is to blame, as for a
/// missing file.
pub fn not_followed(refusal: &Refusal, href: &str, site: impl Into<Site>) -> Option<Fault> {
    let (message, help) = match refusal {
        Refusal::Remote(url) if super::remote_url(url.as_ref()).is_some() => {
            ("it is remote, and not in the store".into(), advice_on_unstored(&clipped(url.as_ref(), 300)))
        }
        Refusal::Remote(_) => ("it is remote".into(), "Map it to a local copy, in teiscope.toml or a catalog.".into()),
        Refusal::Untrusted(path) => {
            let folder = shell::word(&path.parent().unwrap_or(path).to_string_lossy());
            (refusal.to_string(), format!("If you trust it, run again with --allow-path {folder}"))
        }
        Refusal::Missing(_) | Refusal::NotAFile(_) | Refusal::OutsideArchive(_) => return None,
    };
    let (message, help): (String, String) = (message, help);
    Some(
        Fault::new(&NOT_FOLLOWED, site, format!("{} was not read: {message}", quoted(href)))
            .subject(href)
            .help(help)
            .unchecked(),
    )
}
