//! The files that includes lead to, each read once.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::xml::builder::Builder;
use crate::xml::limits::ExpansionBudget;
use crate::xml::read_state::ReadState;
use crate::xml::shared::CachedPart;
use crate::xml::{
    Document, Include, IncludedElement, Malformed, Node, Position, Refusal, Span, chars, encoding, file, parse,
};

/// An included file, parsed but with its own includes not yet carried out.
pub struct Part {
    pub document: Arc<Document>,
    /// Its number among the sources of the tree being built.
    pub source: u32,
    /// Its path, with symbolic links resolved.
    pub file: PathBuf,
}

/// Why an include could not be carried out.
#[derive(Clone)]
pub enum Failure {
    Refused(Refusal),
    /// The resource cannot be had, for this reason. XInclude then takes the fallback.
    ResourceError(String),
    /// An error that no fallback mends, with its reason and perhaps some help.
    FatalError(String, Option<String>),
    /// Other tools may be able to do this. It holds the reason why teiscope cannot, and some help.
    Unsupported(String, &'static str),
    /// An `xi:fallback` whose parent is no `xi:include`.
    StrayFallback,
    /// The file is malformed, for this reason. Its own verdict reports that.
    Malformed(String),
    /// It holds the include at which the cycle is reported, or `None` if another corpus reports it.
    Cycle(Option<Span>),
}

impl Failure {
    /// What we refuse to read may well be there for other tools, so its fallback would be the wrong thing to check.
    pub fn allows_fallback(&self) -> bool {
        matches!(
            self,
            Self::ResourceError(_)
                | Self::Refused(Refusal::Missing(_) | Refusal::NotAFile(_) | Refusal::OutsideArchive(_))
        )
    }
}

/// The files that the includes of one document have led to so far.
pub struct Files<'t, 'a> {
    pub state: &'t mut ReadState<'a>,
    /// Where each `href` leads from each source.
    resolved: FxHashMap<(u32, String), Result<PathBuf, Failure>>,
    parts: FxHashMap<PathBuf, Result<Rc<Part>, Failure>>,
    /// The files that have been included as text.
    texts: FxHashSet<PathBuf>,
    /// For each file that might be a member of a corpus, the name of its root if it is one.
    pub roots: FxHashMap<PathBuf, Option<&'static str>>,
    /// For each corpus looked into, the corpora that it includes.
    pub subcorpora: FxHashMap<PathBuf, Rc<[PathBuf]>>,
    pub includes: Vec<Include>,
    /// How many bytes the parts have together.
    pub size: usize,
    /// The place of each part in `includes`.
    numbers: FxHashMap<PathBuf, usize>,
}

impl<'t, 'a> Files<'t, 'a> {
    pub fn new(state: &'t mut ReadState<'a>, own: Rc<Part>) -> Self {
        Self {
            state,
            resolved: Default::default(),
            parts: [(own.file.clone(), Ok(own))].into_iter().collect(),
            texts: Default::default(),
            roots: Default::default(),
            subcorpora: Default::default(),
            includes: Vec::new(),
            size: 0,
            numbers: Default::default(),
        }
    }

    pub fn into_includes(self) -> Vec<Include> {
        self.includes
    }

    /// The file that an `href` in a part names.
    pub fn resolve(&mut self, from: &Part, href: &str) -> Result<PathBuf, Failure> {
        let resolve = || self.state.resolve(from.document.path(), href).map_err(Failure::Refused);
        self.resolved.entry((from.source, href.into())).or_insert_with(resolve).clone()
    }

    /// Reads an XML file, and makes it a source of the tree being built.
    pub fn part(&mut self, file: &Path, tree: &mut Builder, budget: &mut ExpansionBudget) -> Result<Rc<Part>, Failure> {
        if let Some(known) = self.parts.get(file) {
            return known.clone();
        }
        self.state.dependencies.push(file.into());
        self.numbers.insert(file.into(), self.includes.len());
        self.includes.push(Include::part(file.into()));
        let earlier = self.state.faults.len();
        let part = match read_cached(file, tree.document.path(), self.state) {
            Ok(document) => {
                let source = tree.document.sources.len() as u32;
                tree.document.sources.push(document.source(0).clone());
                self.size += document.source(0).text().len();
                budget.earn(document.source(0).text().len());
                self.state.faults[earlier..].iter_mut().for_each(|fault| fault.site.span.source = source);
                Ok(Rc::new(Part { document, source, file: file.into() }))
            }
            Err(malformed) if malformed.fault.defect == crate::base::rule::Defect::Unreadable => {
                Err(Failure::ResourceError(malformed.fault.message))
            }
            Err(malformed) => Err(Failure::Malformed(malformed.to_string())),
        };
        self.parts.insert(file.into(), part.clone());
        part
    }

    /// Notes that an element of a part was brought in, by way of this include in the document's own file.
    pub fn note_included(&mut self, part: &Part, element: Node<'_>, include: (Position, Position)) {
        let Some(known) = self.numbers.get(&part.file).and_then(|number| self.includes.get_mut(*number)) else {
            return;
        };
        let included = IncludedElement { bytes: element.span().start..element.span().end, include };
        known.whole |= element == part.document.root_element();
        if known.elements.last() != Some(&included) {
            known.elements.push(included);
        }
    }

    /// Reads a file that is included with `parse="text"`. `label` is the encoding that the include names.
    pub fn text(&mut self, file: &Path, label: Option<&str>, budget: &mut ExpansionBudget) -> Result<String, Failure> {
        let is_new = self.texts.insert(file.into());
        self.state.dependencies.extend(is_new.then(|| file.into()));
        let bytes = file::read(self.state.files(), file)
            .map_err(|error| Failure::ResourceError(file::fault(&error).message))?;
        if is_new {
            budget.earn(bytes.len());
        }
        // Reading counts even if decoding fails, which bounds how often that can be asked for.
        let text = budget.spend(bytes.len()).then(|| encoding::decode_plain(&bytes, label)).flatten();
        let help = "Name the file's encoding in @encoding; without that it is read as UTF-8.";
        text.filter(|text| text.chars().all(chars::is_char))
            .ok_or_else(|| Failure::FatalError("it cannot be decoded to XML characters".into(), Some(help.into())))
    }
}

/// Like [`parse::read`], but cached. `user` is the document that includes the file.
fn read_cached(file: &Path, user: &Path, state: &mut ReadState<'_>) -> Result<Arc<Document>, Malformed> {
    let Some(shared) = state.shared() else { return parse::read(file, state).map(Arc::new) };
    let part = shared.parts.get(file.into(), user, || {
        let (faults, dependencies) = (state.faults.len(), state.dependencies.len());
        let document = parse::read(file, state).map(Arc::new);
        let size = match &document {
            Ok(document) => document.source(0).text().len().max(document.root_element().least_size()),
            Err(malformed) => malformed.source.text().len(),
        };
        let (faults, dependencies) = (state.faults.split_off(faults), state.dependencies.split_off(dependencies));
        (Arc::new(CachedPart { document, faults, dependencies }), size)
    });
    state.faults.extend_from_slice(&part.faults);
    state.dependencies.extend_from_slice(&part.dependencies);
    part.document.clone()
}
