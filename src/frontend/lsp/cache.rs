//! The schemas and the other documents that requests have read. Each is kept until one of its files changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::memo::locked;
use crate::base::words;
use crate::checks::schema::SchemaCache;
use crate::files::{Clock, Stamps};
use crate::settings::Policy;
use crate::tei::names::{self, NameKind, Site};
use crate::tei::pointers::Pointers;
use crate::xml::{Document, Node, Position, chars};

/// Past this much text, all documents are dropped.
const KEPT_TEXT: usize = 64 << 20;

/// What has been read for the documents of one policy.
pub struct Cache {
    pub policy: Arc<Policy>,
    schema_cache: Mutex<Option<Arc<SchemaCache>>>,
    pointers: Mutex<Option<Arc<(Pointers, Stamps)>>>,
    documents: Mutex<FxHashMap<PathBuf, Arc<CachedDocument>>>,
}

/// A parsed file, with the stamps that tell whether it is still current.
pub struct CachedDocument {
    pub document: Document,
    stamps: Stamps,
    anchors: OnceLock<Vec<Anchor>>,
}

/// An element that a pointer may lead to, or a name that a search may find.
pub struct Anchor {
    /// Empty for a mere mention.
    pub id: Box<str>,
    pub label: Arc<str>,
    pub element: &'static str,
    pub kind: NameKind,
    pub position: Position,
    /// The id and the label, as [`Search`] compares them.
    pub folded: Box<str>,
}

/// Finds what has all the words that were typed, without case or accents.
pub struct Search(Vec<String>);

impl Cache {
    pub fn new(policy: Arc<Policy>) -> Self {
        Self { policy, schema_cache: Mutex::default(), pointers: Mutex::default(), documents: Mutex::default() }
    }

    /// The compiled schemas, or `None` if one that the user has named cannot be read. The diagnostics report that.
    pub fn schema_cache(&self) -> Option<Arc<SchemaCache>> {
        let mut kept = locked(&self.schema_cache);
        let new = || SchemaCache::new(&self.policy.schema_options, self.policy.project.reader.access.clone()).ok();
        *kept = kept.take().filter(|schema_cache| schema_cache.is_current()).or_else(|| new().map(Arc::new));
        kept.clone()
    }

    /// Calls `follow` with the pointer resolver. It must return its result and the files that it has consulted.
    pub fn with_pointers<T>(&self, follow: impl FnOnce(&Pointers) -> (T, Vec<PathBuf>)) -> T {
        let project = &self.policy.project;
        let new = || {
            let stamps = new_stamps();
            stamps.record(project.files(), &project.registers.files);
            Arc::new((Pointers::new(project.reader.clone()).with_registers(project.registers.files.clone()), stamps))
        };
        let kept =
            locked(&self.pointers).clone().filter(|kept| kept.1.are_current(project.files())).unwrap_or_else(new);
        *locked(&self.pointers) = Some(kept.clone());
        let (result, consulted) = follow(&kept.0);
        kept.1.record(project.files(), &consulted);
        result
    }

    pub fn document(&self, file: &Path) -> Option<Arc<CachedDocument>> {
        let reader = &self.policy.project.reader;
        let kept = locked(&self.documents).get(file).cloned();
        if let Some(kept) = kept.filter(|kept| kept.stamps.are_current(reader.files())) {
            return Some(kept);
        }
        let stamps = new_stamps();
        stamps.record(reader.files(), &[file.into()]);
        let mut reading = reader.read(file);
        // A change in a member does not change the tree of its corpus, which has only a stand-in for it.
        let members: FxHashSet<&PathBuf> = reading.includes.iter().filter(|it| it.member).map(|it| &it.file).collect();
        reading.dependencies.retain(|dependency| !members.contains(dependency));
        stamps.record(reader.files(), &reading.dependencies);
        let cached = Arc::new(CachedDocument { document: reading.document.ok()?, stamps, anchors: OnceLock::new() });
        let mut documents = locked(&self.documents);
        if documents.values().map(|kept| kept.document.source(0).text().len()).sum::<usize>() > KEPT_TEXT {
            documents.clear();
        }
        documents.insert(file.into(), cached.clone());
        Some(cached)
    }
}

fn new_stamps() -> Stamps {
    Stamps::new(Clock::start_after(std::iter::empty()))
}

impl CachedDocument {
    pub fn anchors(&self) -> &[Anchor] {
        self.anchors.get_or_init(|| Anchor::all_in(&self.document))
    }
}

impl Anchor {
    pub fn all_in(document: &Document) -> Vec<Self> {
        let mut elements: Vec<Node<'_>> = document.ids().filter_map(|id| document.element_by_id(id)).collect();
        elements.sort_unstable_by_key(|element| element.id());
        elements.into_iter().map(Self::of).collect()
    }

    pub fn of(element: Node<'_>) -> Self {
        let entry = names::entry(element);
        Self::new(element, id_of(element).unwrap_or(&entry.id), entry.label.clone(), entry.kind)
    }

    pub fn of_mention(site: Site<'_>) -> Self {
        Self::new(site.element, "", site.spelling.into(), site.kind)
    }

    fn new(element: Node<'_>, id: &str, label: Arc<str>, kind: NameKind) -> Self {
        let (position, folded) = (element.document().locate(element.span()).0, words::folded(&format!("{id} {label}")));
        Self { id: id.into(), label, element: element.name().local(), kind, position, folded: folded.into() }
    }
}

/// `xml:id`, or what a DTD declares as an id.
pub fn id_of(element: Node<'_>) -> Option<&str> {
    let declared = || element.attributes().find(|attribute| attribute.is_declared_id());
    element.attribute("xml:id").or_else(declared).map(|id| chars::trim(id.value()))
}

impl Search {
    pub fn new(typed: &str) -> Self {
        Self(words::folded(typed).split_whitespace().map(String::from).collect())
    }

    pub fn finds(&self, folded: &str) -> bool {
        self.0.iter().all(|word| folded.contains(word))
    }
}
