//! All that a request about one document may consult.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::buffers::Buffer;
use super::client::Client;
use super::places::Places;
use super::shelf::{Shelf, Shelved};
use super::workspace::{Corpus, Verdicts};
use crate::checks::schema::Guide;
use crate::xml::{Document, Draft};

/// As many includers as a member inherits from. It also ends a cycle.
const DEEPEST: usize = 32;

pub struct Scene<'a> {
    pub buffer: &'a Buffer,
    pub client: &'a Client,
    pub corpus: &'a Corpus,
    pub verdicts: &'a Verdicts,
    pub shelf: &'a Shelf,
    pub places: Places<'a>,
    pub is_cancelled: &'a dyn Fn() -> bool,
    pub draft: OnceCell<Option<Draft>>,
    pub around: OnceCell<Around>,
}

/// The files that include a document, from the innermost outward.
pub struct Around {
    files: Vec<Arc<Shelved>>,
    /// Corpora within corpora, as one tree.
    nested: Option<Document>,
}

impl Scene<'_> {
    pub fn text(&self) -> &str {
        self.buffer.text.as_str()
    }

    /// The tree of the text as it is, well-formed or not.
    pub fn draft(&self) -> Option<&Draft> {
        self.draft.get_or_init(|| self.shelf.policy.project.reader.read_draft(&self.buffer.file, self.text())).as_ref()
    }

    pub fn around(&self) -> &Around {
        self.around.get_or_init(|| Around::new(self.verdicts.includer(&self.buffer.file), self.verdicts, self.shelf))
    }

    pub fn guide(&self) -> Option<Guide> {
        Some(self.shelf.guides()?.guide(&self.draft()?.document, self.around().documents()))
    }

    /// The file that a path in this document leads to.
    pub fn resolve(&self, path: &str) -> Option<PathBuf> {
        self.shelf.policy.project.reader.access.resolve(&self.buffer.file, path).ok()
    }
}

impl Around {
    pub fn new(includer: Option<&Path>, verdicts: &Verdicts, shelf: &Shelf) -> Self {
        let includers = std::iter::successors(includer, |file| verdicts.includer(file)).take(DEEPEST);
        let files: Vec<Arc<Shelved>> = includers.map_while(|file| shelf.document(file)).collect();
        let mut inward = files.iter().rev().map(|file| &file.document);
        let nested = inward.next().and_then(|outermost| {
            let corpora = inward.filter(|inner| inner.root_element().name().local() == "teiCorpus");
            corpora.fold(None, |outer, inner| Some(inner.within(outer.as_ref().unwrap_or(outermost)).0))
        });
        Self { files, nested }
    }

    pub fn files(&self) -> &[Arc<Shelved>] {
        &self.files
    }

    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.files.iter().map(|file| &file.document)
    }

    /// The tree from which the document takes ids and prefixes.
    pub fn tree(&self) -> Option<&Document> {
        self.nested.as_ref().or(self.documents().last())
    }
}

/// Reads ahead what the first requests about a document will need.
pub fn prepare(file: &Path, verdicts: &Verdicts, shelf: &Shelf) -> Option<()> {
    let (project, around) = (&shelf.policy.project, Around::new(verdicts.includer(file), verdicts, shelf));
    let document = project.reader.read(file).document.ok()?;
    shelf.guides()?.guide(&document, around.documents()).descriptions();
    let registers = project.registers.files.iter().filter_map(|file| shelf.document(file));
    around.files.into_iter().chain(registers).for_each(|file| _ = file.anchors());
    Some(())
}
