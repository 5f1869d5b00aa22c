//! Finds where a reference leads, and reads what is there. Every answer is kept for the run, with the files that it
//! depends on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use url::Url;

use super::entry::Entry;
use super::names;
use super::problem::{Problem, file_name, unreadable};
use super::store::Store;
use crate::base::memo::Memo;
use crate::base::rule::Severity;
use crate::files::{FileSystem, links_on};
use crate::xml::doctype::{Declarations, Doctype};
use crate::xml::{Access, Document, Identifier, Reader, Refusal};

/// The most text that is kept, since rules that open every document of a corpus would otherwise fill the memory.
const MAX_KEPT_TEXT: usize = 256 << 20;

/// Where a schema or one of its parts is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    File(PathBuf),
    Remote(Url),
}

impl Place {
    pub fn uri(&self) -> String {
        match self {
            Self::File(path) => file_url(path).map(String::from).unwrap_or_default(),
            Self::Remote(url) => url.to_string(),
        }
    }

    /// A key that is equal for two spellings of one place.
    pub fn identity(&self) -> String {
        match self {
            Self::File(_) => self.uri(),
            Self::Remote(url) => names::key(url).into(),
        }
    }

    /// How messages name it: a file by its name alone, and anything remote by its URL.
    pub fn label(&self) -> String {
        match self {
            Self::File(path) => file_name(path),
            Self::Remote(url) => url.to_string(),
        }
    }
}

pub fn file_url(path: &Path) -> Option<Url> {
    Url::from_file_path(std::path::absolute(path).ok()?).ok()
}

/// An outcome, and the files that were read or looked for on the way to it.
pub struct Traced<T> {
    pub result: Result<T, Problem>,
    pub files: Vec<PathBuf>,
}

impl<T> Traced<T> {
    pub fn shared(result: Result<T, Problem>, files: Vec<PathBuf>) -> Arc<Self> {
        Arc::new(Self { result, files })
    }
}

/// Locates and reads schemas and their parts. The workers share it.
pub struct Resolver {
    reader: Reader,
    store: Store,
    /// By the folder of the base, and the reference.
    places: Memo<(String, String), Arc<Traced<Place>>>,
    entries: Memo<PathBuf, Arc<Traced<Arc<Entry>>>>,
    documents: Memo<PathBuf, Arc<Traced<Arc<Document>>>>,
    expanded: Memo<PathBuf, Arc<Traced<Arc<Document>>>>,
    /// The file, URL or short name of the specifications for an ODD that names none.
    pub odd_source: Option<String>,
    kept_text: AtomicUsize,
    /// The files that decide where references lead: catalogs, and symbolic links to the user's schemas.
    pub routing_files: Vec<PathBuf>,
}

impl Resolver {
    pub fn new(store: &Path, access: Access) -> Self {
        let (store, routing_files) = (Store::open(store), access.routing_files().to_vec());
        let reader = Reader { access, xinclude: false };
        let (places, entries, documents, expanded, kept_text) = Default::default();
        Self { reader, store, places, entries, documents, expanded, odd_source: None, kept_text, routing_files }
    }

    pub fn files(&self) -> &dyn FileSystem {
        self.reader.files()
    }

    /// Locates a schema that the user has named. The trust rule does not apply to it.
    pub fn locate_given(&mut self, name: &str) -> Result<Place, Problem> {
        let url = names::remote(name).or_else(|| Url::parse(name).ok().filter(|url| url.scheme() == "file"));
        let url = url.or_else(|| file_url(Path::new(name))).ok_or_else(|| Problem::unreachable(name))?;
        let url = self.reader.access.mapped_url(Identifier::Uri, url.as_str(), &url).unwrap_or(url);
        if names::is_web(&url) {
            return self.entry(&url).result.clone().map(|_| Place::Remote(url));
        }
        let path = url.to_file_path().map_err(|()| Problem::unreachable(name))?;
        match self.files().resolve(&path) {
            Ok(real) if self.files().is_file(&real) => {
                let links = links_on(self.files(), &path);
                self.routing_files.extend(links);
                Ok(Place::File(real))
            }
            Ok(_) => Err(Problem::refused(&Refusal::NotAFile(path))),
            Err(_) => {
                let lookalike = self.reader.access.lookalike(&path, &mut Vec::new());
                Err(Problem::refused(&Refusal::Missing(path)).with_advice(lookalike.map(|it| it.advice)))
            }
        }
    }

    /// Where `href` leads from the absolute URL `base`, by the catalogs first and under the trust rule.
    pub fn locate(&self, base: &str, href: &str) -> Arc<Traced<Place>> {
        let is_own = href.is_empty() || href.starts_with(['#', '?']);
        let folder = base.rsplit_once('/').filter(|_| !is_own).map_or(base, |(folder, _)| folder);
        self.places.get((folder.into(), href.into()), || {
            let mut files = Vec::new();
            let found = self.find(base, href, &mut files);
            files.extend(match &found {
                Ok(Place::File(path)) => Some(path.clone()),
                Ok(Place::Remote(_)) => None,
                Err(refusal) => refusal.path().map(PathBuf::from),
            });
            files.dedup();
            let found = found.map_err(|refusal| {
                let lookalike = refusal.path().and_then(|path| self.reader.access.lookalike(path, &mut files));
                let further_up = || match &refusal {
                    Refusal::Missing(path) => self.reader.access.further_up(href, path, &mut files),
                    _ => None,
                };
                Problem::refused(&refusal).with_advice(lookalike.map(|it| it.advice).or_else(further_up))
            });
            Traced::shared(found, files)
        })
    }

    fn find(&self, base: &str, href: &str, links: &mut Vec<PathBuf>) -> Result<Place, Refusal> {
        let unreachable = || Refusal::Remote(href.into());
        let base = Url::parse(base).map_err(|_| unreachable())?;
        // As a URL, the drive of `C:\a.rng` would be a scheme.
        let has_drive = base.scheme() == "file" && matches!(href.as_bytes(), [_, b':', b'/' | b'\\', ..]);
        let joined = if cfg!(windows) && has_drive { base.join(&format!("file:///{href}")) } else { base.join(href) };
        let joined = joined.map(names::without_fragment).map_err(|_| unreachable())?;
        let stand_in = self.reader.access.mapped_url(Identifier::Uri, href, &joined);
        let url = stand_in.as_ref().unwrap_or(&joined);
        if names::is_web(url) {
            return Ok(Place::Remote(url.clone()));
        }
        // On Windows, even looking at a file of another machine opens a connection.
        let is_local = url.scheme() == "file" && (url.host().is_none() || url.host() == base.host());
        let named = url.to_file_path().ok().filter(|_| is_local).ok_or_else(unreachable)?;
        let access = &self.reader.access;
        let found = if stand_in.is_some() || href.is_empty() || href.starts_with('#') {
            access.resolve_file(&named, links)
        } else {
            let from = base.to_file_path().ok().filter(|_| base.scheme() == "file");
            access.resolve_with_links(from.as_ref().unwrap_or(&named), href, links)
        };
        found.map(Place::File)
    }

    /// Where the specifications are for an ODD that names none. A file that the user names is read wherever it lies.
    pub fn odd_source(&self) -> Arc<Traced<Place>> {
        let name = self.odd_source.as_deref().unwrap_or("p5");
        match names::remote(name) {
            Some(url) => self.locate(url.as_str(), url.as_str()),
            None if self.files().is_file(name.as_ref()) => {
                Traced::shared(Ok(Place::File(name.into())), vec![name.into()])
            }
            None => Traced::shared(Err(Problem::refused(&Refusal::Missing(name.into()))), vec![name.into()]),
        }
    }

    /// A file with its includes expanded. An include that fails leaves a stand-in, and the caller decides whether that
    /// matters.
    pub fn expanded(&self, path: &Path) -> Arc<Traced<Arc<Document>>> {
        self.expanded.get(path.into(), || {
            let mut reader = self.reader.clone();
            reader.xinclude = true;
            let reading = reader.read_expanded(path);
            let document =
                reading.document.map_err(|malformed| Problem::unusable(&file_name(path), unreadable(malformed)));
            Traced::shared(document.map(Arc::new), reading.dependencies)
        })
    }

    /// The file in which the store keeps, or would keep, this URL.
    pub fn stored_at(&self, url: &Url) -> PathBuf {
        self.store.path(url)
    }

    pub fn entry(&self, url: &Url) -> Arc<Traced<Arc<Entry>>> {
        let path = self.store.path(url);
        self.entries.get(path.clone(), || {
            let entry = self.store.entry(url).and_then(|entry| entry.ok_or_else(|| "is not in the store".into()));
            Traced::shared(entry.map(Arc::new).map_err(|reason| Problem::unstored(url, reason)), vec![path])
        })
    }

    /// The declarations of a DTD that is named in some other way than by a DOCTYPE.
    pub fn dtd(&self, place: &Place) -> Traced<Arc<Declarations>> {
        let (uri, label) = (place.uri(), place.label());
        let (beside, href) = match place {
            Place::File(path) => (path.as_path(), uri.rsplit('/').next().unwrap_or_default().replace(':', "%3A")),
            Place::Remote(_) => (Path::new("_"), uri.clone()),
        };
        let reading = self.reader.read_text(beside, format!("<!DOCTYPE _ SYSTEM \"{href}\"><_/>"));
        let doctype = reading.document.as_ref().map(Document::doctype);
        let result = match (doctype, reading.unstored.first()) {
            (Err(malformed), _) => Err(Problem::uncompilable(&label, &malformed.fault.message)),
            (_, Some(url)) => Err(Problem::unstored(url, "is not in the store").within(&label)),
            (Ok(Some(Doctype { unread: Some(part), .. })), _) => Err(Problem::unread_dtd(&label, part)),
            (Ok(Some(doctype)), _) if !doctype.declarations.elements.is_empty() => Ok(doctype.declarations.clone()),
            _ => Err(Problem::unusable(&label, "declares no element")),
        };
        Traced { result, files: reading.dependencies }
    }

    /// A file as it is written. It fails unless all of it can be read.
    pub fn document(&self, path: &Path) -> Arc<Traced<Arc<Document>>> {
        let key = PathBuf::from(path);
        self.documents.get(key.clone(), || {
            let mut reading = self.reader.read(path);
            let lapse = reading.faults.iter().find(|fault| fault.unchecked || fault.severity == Severity::Error);
            let unstored = reading.unstored.first().filter(|_| lapse.is_some());
            let unstored = unstored.map(|url| Problem::unstored(url, "is not in the store").within(&file_name(path)));
            let document = match (reading.document, lapse) {
                (Err(malformed), _) => Err(unreadable(malformed)),
                (Ok(_), Some(fault)) => Err(format!("cannot be read in full: {}", fault.message)),
                (Ok(document), None) => Ok(Arc::new(document)),
            };
            let size = document.as_ref().map_or(0, |document| document.source(0).text().len());
            // The first is kept whatever its size.
            if self.kept_text.fetch_add(size, Ordering::Relaxed) > MAX_KEPT_TEXT {
                self.documents.forget(&key);
            }
            reading.dependencies.push(path.into());
            let problem = |reason| unstored.unwrap_or_else(|| Problem::unusable(&file_name(path), reason));
            Traced::shared(document.map_err(problem), reading.dependencies)
        })
    }
}
