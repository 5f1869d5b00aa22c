//! The loader through which the engines read files. It notes what a compilation or a validation depends on.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use url::Url;

use super::entry::{Entry, Part};
use super::form::{Opened, Parsed};
use super::names::extension;
use super::problem::{Problem, unreadable};
use super::resolver::{Place, Resolver, Traced};
use super::resource;
use crate::checks::odd::DEFAULT_SOURCE;
use crate::xml::{Document, FILE_SIZE, Loader, Resource, Source, XINCLUDE_NAMESPACE};

/// Serves one compilation, or one document.
pub struct TracingLoader<'a> {
    resolver: &'a Resolver,
    /// The schema at work, which has already passed the trust rule or was exempt from it.
    root: Option<&'a Place>,
    /// The encoding that the declaration of that schema gives it.
    charset: Option<&'a str>,
    notes: RefCell<Notes>,
}

/// The files that a loader has read or looked for, and the problems that it has met.
#[derive(Default)]
pub struct Notes {
    pub files: Vec<PathBuf>,
    pub problems: Vec<Problem>,
    pub read_clock: bool,
    /// The store's entries opened so far, among whose parts a URL is sought first.
    entries: Vec<Arc<Entry>>,
    /// A rule may ask for the same document at every node.
    documents: FxHashMap<Place, Result<Resource<Document>, Problem>>,
    places: FxHashMap<(String, String), Result<Place, Problem>>,
}

impl<'a> TracingLoader<'a> {
    pub fn new(resolver: &'a Resolver, root: Option<&'a Place>) -> Self {
        Self { resolver, root, charset: None, notes: RefCell::default() }
    }

    pub fn with_charset(self, charset: Option<&'a str>) -> Self {
        Self { charset, ..self }
    }

    /// The text of the schema at work in the declared charset, unless the file states an encoding of its own.
    fn in_charset(&self, place: &Place) -> Option<Source> {
        let (Place::File(path), Some(label)) = (place, self.charset.filter(|_| self.root == Some(place))) else {
            return None;
        };
        let bytes = self.resolver.files().read(path, FILE_SIZE).ok()?;
        let declaration = bytes.split(|byte| *byte == b'>').next().filter(|_| bytes.starts_with(b"<?xml"));
        let states_its_own = memchr::memmem::find(declaration.unwrap_or_default(), b"encoding").is_some();
        let (text, _, has_errors) = encoding_rs::Encoding::for_label(label.as_bytes())?.decode(&bytes);
        (!states_its_own && !has_errors).then(|| Source::new(path, text.into()))
    }

    pub fn finish(self) -> Notes {
        self.notes.into_inner()
    }

    /// The schema at work, if it is a DTD. That is read as a DOCTYPE would read it, with its parameter entities.
    pub fn dtd(&self) -> Option<Result<Opened, Problem>> {
        let place = self.root.filter(|place| matches!(extension(&place.uri()).as_str(), "dtd" | "ent" | "mod"))?;
        self.source(place).ok().filter(|source| resource::is_dtd(&source.uri, source.content.text()))?;
        let declarations = self.note(&self.resolver.dtd(place));
        Some(declarations.map(|declarations| Opened { form: Parsed::Dtd(declarations), release: None }))
    }

    fn note<T: Clone>(&self, traced: &Traced<T>) -> Result<T, Problem> {
        self.notes.borrow_mut().files.extend_from_slice(&traced.files);
        traced.result.clone()
    }

    fn place(&self, base: &str, href: &str) -> Result<Place, Problem> {
        if let Some(root) = self.root.filter(|root| href.is_empty() && root.uri() == base) {
            return Ok(root.clone());
        }
        if href == DEFAULT_SOURCE {
            return self.note(&self.resolver.odd_source());
        }
        let key = (base.to_owned(), href.to_owned());
        if let Some(place) = self.notes.borrow().places.get(&key) {
            return place.clone();
        }
        let place = self.note(&self.resolver.locate(base, href));
        self.notes.borrow_mut().places.insert(key, place.clone());
        place
    }

    fn part(&self, url: &Url) -> Result<Arc<Part>, Problem> {
        let own = self.root.and_then(|root| if let Place::Remote(root) = root { Some(root) } else { None });
        for holder in own.into_iter().chain([url]) {
            if let Some(part) = self.notes.borrow().entries.iter().find_map(|entry| entry.part(url)) {
                return Ok(part);
            }
            let entry = self.note(&self.resolver.entry(holder))?;
            let entries = &mut self.notes.borrow_mut().entries;
            if !entries.iter().any(|known| Arc::ptr_eq(known, &entry)) {
                entries.push(entry);
            }
        }
        let part = self.notes.borrow().entries.iter().find_map(|entry| entry.part(url));
        part.ok_or_else(|| Problem::unstored(url, "is not in the store"))
    }

    fn source(&self, place: &Place) -> Result<Resource<Source>, Problem> {
        match place {
            Place::Remote(url) => Ok(self.part(url)?.source()),
            Place::File(path) => {
                let source = self
                    .in_charset(place)
                    .map_or_else(|| Source::read(self.resolver.files(), path), Ok)
                    .map_err(|error| Problem::unusable(&place.label(), unreadable(error)));
                self.notes.borrow_mut().files.push(path.clone());
                Ok(Resource { uri: place.uri(), content: Arc::new(source?) })
            }
        }
    }

    fn tree(&self, place: Place) -> Result<Resource<Document>, Problem> {
        if let Some(known) = self.notes.borrow().documents.get(&place) {
            return known.clone();
        }
        let tree = match &place {
            Place::File(path) => {
                let decoded = self.in_charset(&place).and_then(|source| Document::from_source(source.into()).ok());
                let content = decoded.map_or_else(|| self.note(&self.resolver.document(path)), |it| Ok(Arc::new(it)));
                content.map(|content| Resource { uri: place.uri(), content })
            }
            Place::Remote(url) => self
                .part(url)
                .and_then(|part| part.document().map_err(|reason| Problem::unusable(url.as_str(), reason))),
        };
        self.notes.borrow_mut().documents.insert(place, tree.clone());
        tree
    }

    fn report(&self, problem: Problem) -> String {
        let brief = problem.in_brief();
        let problems = &mut self.notes.borrow_mut().problems;
        if problems.len() < MAX_PROBLEMS && !problems.contains(&problem) {
            problems.push(problem);
        }
        brief
    }
}

/// The most problems that are kept, since a rule may try a different URL at every node.
const MAX_PROBLEMS: usize = 100;

impl Loader for TracingLoader<'_> {
    fn note_clock(&self) {
        self.notes.borrow_mut().read_clock = true;
    }

    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        self.place(base, href).and_then(|place| self.source(&place)).map_err(|problem| self.report(problem))
    }

    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        self.place(base, href).and_then(|place| self.tree(place)).map_err(|problem| self.report(problem))
    }

    fn expanded(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        let plain = self.document(base, href)?;
        let includes =
            || plain.content.root().descendant_elements().any(|it| it.name().is(XINCLUDE_NAMESPACE, "include"));
        match self.place(base, href) {
            Ok(Place::File(path)) if plain.content.binds(XINCLUDE_NAMESPACE) && includes() => {
                let content = self.note(&self.resolver.expanded(&path)).map_err(|problem| self.report(problem))?;
                Ok(Resource { uri: plain.uri, content })
            }
            _ => Ok(plain),
        }
    }
}
