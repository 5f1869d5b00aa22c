//! The files that includes lead to, each read once.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::xml::builder::Builder;
use crate::xml::limits::Allowance;
use crate::xml::trail::Trail;
use crate::xml::{Document, Include, Refusal, chars, encoding, file, parse};

/// A file as it is written.
pub struct Part {
    pub document: Document,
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
    Unsupported,
    Cycle,
}

impl Failure {
    /// What we refuse to read may well be there for other tools, so its fallback would be the wrong thing to check.
    pub fn allows_fallback(&self) -> bool {
        matches!(self, Self::Unavailable(_) | Self::Refused(Refusal::Missing(_) | Refusal::NotAFile(_)))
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
        self.includes.push(Include { file: file.into(), member: false });
        let earlier = self.trail.faults.len();
        let part = match parse::read(file, self.trail) {
            Ok(document) => {
                let source = tree.document.sources.len() as u32;
                tree.document.sources.push(document.source(0).clone());
                allowance.earn(document.source(0).text().len());
                self.trail.faults[earlier..].iter_mut().for_each(|fault| fault.site.span.source = source);
                Ok(Rc::new(Part { document, source, file: file.into() }))
            }
            Err(malformed) if malformed.fault.defect == crate::base::rule::Defect::Unreadable => {
                Err(Failure::Unavailable(malformed.fault.message))
            }
            Err(malformed) => {
                Err(Failure::Faulty("it is malformed".into(), Some(format!("In that file, {malformed}."))))
            }
        };
        self.parts.insert(file.into(), part.clone());
        part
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
