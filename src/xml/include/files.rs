//! The files that includes lead to, each read once.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::xml::builder::Builder;
use crate::xml::limits::Allowance;
use crate::xml::trail::Trail;
use crate::xml::{Document, Include, Node, Position, Refusal, Span, Stretch, chars, encoding, file, shared};

/// A file as it is written.
pub struct Part {
    pub document: Arc<Document>,
    /// Its number among the sources of the tree being built.
    pub source: u32,
    /// With symbolic links resolved.
    pub file: PathBuf,
}

#[derive(Clone)]
pub enum Failure {
    Refused(Refusal),
    /// The resource is not there to be had, which is what a fallback is for.
    Unavailable(String),
    /// A reason, and perhaps some help.
    Faulty(String, Option<String>),
    /// What other tools may be able to do: why it was not done here, and some help.
    Unsupported(String, &'static str),
    /// An `xi:fallback` whose parent is no `xi:include`.
    StrayFallback,
    /// With the reason. The file has a verdict of its own, which reports that.
    Malformed(String),
    /// With the include at which the cycle is reported, unless another corpus reports it.
    Cycle(Option<Span>),
}

impl Failure {
    /// What we refuse to read may well be there for other tools, so its fallback would be the wrong thing to check.
    pub fn allows_fallback(&self) -> bool {
        matches!(
            self,
            Self::Unavailable(_)
                | Self::Refused(Refusal::Missing(_) | Refusal::NotAFile(_) | Refusal::OutsideArchive(_))
        )
    }
}

pub struct Files<'t, 'a> {
    pub trail: &'t mut Trail<'a>,
    resolved: FxHashMap<(u32, String), Result<PathBuf, Failure>>,
    parts: FxHashMap<PathBuf, Result<Rc<Part>, Failure>>,
    texts: FxHashSet<PathBuf>,
    /// For each file looked at as a possible member, its root if that is a member's.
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
    pub fn new(trail: &'t mut Trail<'a>, own: Rc<Part>) -> Self {
        Self {
            trail,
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

    pub fn resolve(&mut self, from: &Part, href: &str) -> Result<PathBuf, Failure> {
        let resolve = || self.trail.resolve(from.document.path(), href).map_err(Failure::Refused);
        self.resolved.entry((from.source, href.into())).or_insert_with(resolve).clone()
    }

    /// Reads an XML file, and makes it a source of the tree being built.
    pub fn part(&mut self, file: &Path, tree: &mut Builder, allowance: &mut Allowance) -> Result<Rc<Part>, Failure> {
        if let Some(known) = self.parts.get(file) {
            return known.clone();
        }
        self.trail.dependencies.push(file.into());
        self.numbers.insert(file.into(), self.includes.len());
        self.includes.push(Include::part(file.into()));
        let earlier = self.trail.faults.len();
        let part = match shared::part(file, tree.document.path(), self.trail) {
            Ok(document) => {
                let source = tree.document.sources.len() as u32;
                tree.document.sources.push(document.source(0).clone());
                self.size += document.source(0).text().len();
                allowance.earn(document.source(0).text().len());
                self.trail.faults[earlier..].iter_mut().for_each(|fault| fault.site.span.source = source);
                Ok(Rc::new(Part { document, source, file: file.into() }))
            }
            Err(malformed) if malformed.fault.defect == crate::base::rule::Defect::Unreadable => {
                Err(Failure::Unavailable(malformed.fault.message))
            }
            Err(malformed) => Err(Failure::Malformed(malformed.to_string())),
        };
        self.parts.insert(file.into(), part.clone());
        part
    }

    /// Notes that an element of a part is brought in by way of this include in the document's own file.
    pub fn note_stretch(&mut self, part: &Part, element: Node<'_>, include: (Position, Position)) {
        let Some(known) = self.numbers.get(&part.file).and_then(|number| self.includes.get_mut(*number)) else {
            return;
        };
        let stretch = Stretch { bytes: element.span().start..element.span().end, include };
        known.whole |= element == part.document.root_element();
        if known.stretches.last() != Some(&stretch) {
            known.stretches.push(stretch);
        }
    }

    pub fn text(&mut self, file: &Path, label: Option<&str>, allowance: &mut Allowance) -> Result<String, Failure> {
        let is_new = self.texts.insert(file.into());
        self.trail.dependencies.extend(is_new.then(|| file.into()));
        let bytes =
            file::read(self.trail.files(), file).map_err(|error| Failure::Unavailable(file::fault(&error).message))?;
        if is_new {
            allowance.earn(bytes.len());
        }
        // Reading counts even if decoding fails, which bounds how often that can be asked for.
        let text = allowance.spend(bytes.len()).then(|| encoding::decode_plain(&bytes, label)).flatten();
        let help = "Name the file's encoding in @encoding; without that it is read as UTF-8.";
        text.filter(|text| text.chars().all(chars::is_char))
            .ok_or_else(|| Failure::Faulty("it cannot be decoded to XML characters".into(), Some(help.into())))
    }
}
