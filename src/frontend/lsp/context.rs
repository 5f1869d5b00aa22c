//! All that a request about one document may consult.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::buffers::Buffer;
use super::cache::{Cache, CachedDocument};
use super::client::Client;
use super::locations::Locations;
use super::verdicts::Verdicts;
use super::workspace::Corpus;
use crate::checks::schema::DocumentSchemas;
use crate::xml::{Document, Draft};

/// As many includers as a member inherits from. The limit also ends a cycle of includes.
const MOST_INCLUDERS: usize = 32;

/// The document of a request, and all that is known of its corpus. `draft` and `includers` are filled on first use.
pub struct RequestContext<'a> {
    pub buffer: &'a Buffer,
    pub client: &'a Client,
    pub corpus: &'a Corpus,
    pub verdicts: &'a Verdicts,
    pub cache: &'a Cache,
    pub locations: Locations<'a>,
    pub is_cancelled: &'a dyn Fn() -> bool,
    pub draft: OnceCell<Option<Draft>>,
    pub includers: OnceCell<Includers>,
}

/// The files that include a document, from the innermost outward.
pub struct Includers {
    files: Vec<Arc<CachedDocument>>,
    /// Corpora within corpora, as one tree.
    nested: Option<Document>,
}

impl RequestContext<'_> {
    pub fn text(&self) -> &str {
        self.buffer.text.as_str()
    }

    /// The tree of the text as it is, well-formed or not.
    pub fn draft(&self) -> Option<&Draft> {
        self.draft.get_or_init(|| self.cache.policy.project.reader.read_draft(&self.buffer.file, self.text())).as_ref()
    }

    pub fn includers(&self) -> &Includers {
        self.includers
            .get_or_init(|| Includers::new(self.verdicts.includer(&self.buffer.file), self.verdicts, self.cache))
    }

    /// The schemas that apply to the document.
    pub fn schemas(&self) -> Option<DocumentSchemas> {
        Some(self.cache.schema_cache()?.schemas(&self.draft()?.document, self.includers().documents()))
    }

    /// The file that a path in this document leads to.
    pub fn resolve(&self, path: &str) -> Option<PathBuf> {
        self.cache.policy.project.reader.access.resolve(&self.buffer.file, path).ok()
    }
}

impl Includers {
    pub fn new(includer: Option<&Path>, verdicts: &Verdicts, cache: &Cache) -> Self {
        let includers = std::iter::successors(includer, |file| verdicts.includer(file)).take(MOST_INCLUDERS);
        let files: Vec<Arc<CachedDocument>> = includers.map_while(|file| cache.document(file)).collect();
        let mut inward = files.iter().rev().map(|file| &file.document);
        let nested = inward.next().and_then(|outermost| {
            let corpora = inward.filter(|inner| inner.root_element().name().local() == "teiCorpus");
            corpora.fold(None, |outer, inner| Some(inner.within_corpus(outer.as_ref().unwrap_or(outermost)).0))
        });
        Self { files, nested }
    }

    pub fn files(&self) -> &[Arc<CachedDocument>] {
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
pub fn prepare(file: &Path, verdicts: &Verdicts, cache: &Cache) -> Option<()> {
    let (project, includers) = (&cache.policy.project, Includers::new(verdicts.includer(file), verdicts, cache));
    let document = project.reader.read(file).document.ok()?;
    cache.schema_cache()?.schemas(&document, includers.documents()).descriptions();
    let registers = project.registers.files.iter().filter_map(|file| cache.document(file));
    includers.files.into_iter().chain(registers).for_each(|file| _ = file.anchors());
    Some(())
}
