//! Applies a DOCTYPE before parsing: reads its declarations, then writes entities and defaults into the text.

mod attributes;
mod declarations;
mod expansion;
mod shared;
mod standard;
mod subset;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::shared::Subset;
use super::diagnosis::ill_formed;
use super::limits::{self, Allowance};
use super::rewritten::Rewriter;
use super::trail::Trail;
use super::{Document, Fault, Name, Refusal, Source, Span, declaration};
use crate::base::phrase::clipped;
use crate::base::rule::{Defect, Layer, Rule, Severity};

pub const UNKNOWN_ENTITY: Rule = Rule {
    id: "xml/unknown-entity",
    layer: Layer::Xml,
    defect: Defect::UnreadEntity,
    severity: Severity::Warning,
    summary: "An entity is declared, if at all, in a DTD that could not be read.",
    explanation: "Where a DTD is remote or gone, the standard ISO and HTML names such as &eacute; still resolve. What \
        any other entity stands for cannot be known, so the rest of the document is checked without it.\n\nPut the \
        DTD where the DOCTYPE says, replace the reference by its text, or declare the entity in the DOCTYPE:\n\n    \
        <!ENTITY press \"The Mill Press\">",
};

pub const BROKEN_ENTITY: Rule = Rule {
    id: "xml/broken-entity",
    layer: Layer::Xml,
    defect: Defect::UnreadEntity,
    severity: Severity::Error,
    summary: "An entity is not declared, or its file cannot be read.",
    explanation: "The whole DTD was read and does not declare the entity, or it names a file that is missing or \
        cannot be decoded. The rest of the document is checked without it. Declare the entity, or correct its name \
        or path.",
};

pub const UNREAD_DTD: Rule = Rule {
    id: "xml/unread-dtd",
    layer: Layer::Xml,
    defect: Defect::UnreadEntity,
    severity: Severity::Warning,
    summary: "A local DTD or file of declarations is missing or faulty.",
    explanation: "teiscope reads a DTD for its entities and attribute defaults, and goes on without it, but many XML \
        tools stop there. Restore or mend the file, or delete the DOCTYPE if nothing needs it.",
};

/// The namespace of the element that holds the place of an entity whose content is not known.
const UNREAD: &str = "urn:teiscope:unread";

#[derive(Clone)]
enum Entity {
    Internal(Rc<str>),
    /// With the file that declares it.
    External {
        href: Rc<str>,
        base: Rc<Path>,
    },
    /// Data in another notation, such as an image.
    Unparsed,
}

/// Why an external part was not read.
enum Unread {
    Refused(Refusal),
    Faulty(String),
}

impl std::fmt::Display for Unread {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(formatter),
            Self::Faulty(reason) => reason.fmt(formatter),
        }
    }
}

type Outcome<T = ()> = Result<T, Box<Fault>>;

/// The text of a file less its declaration, and its path.
type Loaded = (Rc<str>, Rc<Path>);

/// An attribute's name, and its default as written.
type AttributeDefault = (String, String);

struct Dtd<'t, 'a> {
    trail: &'t mut Trail<'a>,
    /// The declarations that came before those in the three tables below.
    layers: Vec<std::sync::Arc<shared::Layer>>,
    general: FxHashMap<String, Entity>,
    parameters: FxHashMap<String, Entity>,
    /// For each element, the text of its ATTLIST declarations, which are read only if the element is used.
    attribute_lists: FxHashMap<String, Vec<String>>,
    defaults: FxHashMap<String, Rc<[AttributeDefault]>>,
    /// The first part that could not be read, in which anything may be declared.
    unread: Option<Rc<str>>,
    has_external_parts: bool,
    files: FxHashMap<PathBuf, Loaded>,
    /// The external parts, by base and reference, and whether each could be read.
    resolved: FxHashMap<(Rc<Path>, Rc<str>), Option<Loaded>>,
    allowance: Allowance,
    /// The entities being expanded, outermost first.
    open: Vec<String>,
    /// What is being read in the document's own file. Every fault is reported there.
    site: Span,
}

/// Removes the DOCTYPE at the offset `doctype` and applies it to what follows. Tells whether the text now has
/// stand-ins for [`mark_unread_entities`].
pub fn apply(source: &Source, doctype: usize, text: &mut Rewriter<'_>, trail: &mut Trail<'_>) -> Outcome<bool> {
    let mut dtd = Dtd {
        trail,
        layers: Vec::new(),
        general: Default::default(),
        parameters: Default::default(),
        defaults: Default::default(),
        attribute_lists: Default::default(),
        unread: None,
        has_external_parts: false,
        files: Default::default(),
        resolved: Default::default(),
        allowance: Allowance::new(source.text().len()),
        open: Vec::new(),
        site: Span::own(doctype..doctype + "<!DOCTYPE".len()),
    };
    let end = dtd.read_doctype(source, doctype)?;
    // The space keeps the parser from taking what follows for the start of the file.
    text.replace(doctype..end, " ");
    expansion::expand(dtd, text, end)
}

pub fn mark_unread_entities(document: &mut Document) {
    let name = Name::new(UNREAD, "entity");
    document
        .nodes
        .iter_mut()
        .filter(|node| node.name == name)
        .for_each(|node| node.stand_in = Some(super::StandIn::UnreadEntity));
}

/// The fault of a reference that nothing could have declared.
pub fn undeclared(name: &str, span: Span) -> Box<Fault> {
    ill_formed(span, format!("the entity &{}; is not declared", clipped(name, 60)), &how_to_declare(name))
}

fn how_to_declare(name: &str) -> String {
    match standard::references(name) {
        Some(references) => {
            format!("XML itself knows only amp, lt, gt, quot and apos. Write the character, or {references}")
        }
        None => "Declare it in the DOCTYPE, or write &amp; if an ampersand is meant.".into(),
    }
}

impl Dtd<'_, '_> {
    fn ill_formed<T>(&self, message: impl Into<String>) -> Outcome<T> {
        Err(ill_formed(self.site, message, ""))
    }

    fn spend(&mut self, bytes: usize) -> Outcome {
        if self.allowance.spend(bytes) {
            Ok(())
        } else {
            Err(limits::exceeded(self.site, "entities expand past the limit"))
        }
    }

    /// Notes that an entity, named as it is referred to, is being expanded.
    fn enter(&mut self, reference: String) -> Outcome {
        if self.open.contains(&reference) {
            return self.ill_formed(format!("the entity {} refers to itself", clipped(&reference, 60)));
        }
        if self.open.len() == limits::NESTING {
            let message = format!("entities are nested past the depth limit of {}", limits::NESTING);
            return Err(limits::exceeded(self.site, message));
        }
        self.open.push(reference);
        Ok(())
    }

    fn within<T>(&mut self, reference: String, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.enter(reference)?;
        let outcome = work(self);
        self.open.pop();
        outcome
    }

    /// The content of an external part. `report` is called the first time that it cannot be read.
    fn load(&mut self, base: &Rc<Path>, href: &Rc<str>, report: impl FnOnce(&mut Self, Unread)) -> Option<Loaded> {
        let key = (base.clone(), href.clone());
        if let Some(known) = self.resolved.get(&key) {
            return known.clone();
        }
        let loaded = self.read_file(base, href).map_err(|reason| report(self, reason)).ok();
        self.resolved.insert(key, loaded.clone());
        loaded
    }

    fn read_file(&mut self, base: &Path, href: &str) -> Result<Loaded, Unread> {
        let path = self.trail.resolve(base, href).map_err(Unread::Refused)?;
        if let Some(loaded) = self.files.get(&path) {
            return Ok(loaded.clone());
        }
        self.trail.dependencies.push(path.clone());
        let source =
            Source::read(self.trail.files(), &path).map_err(|malformed| Unread::Faulty(malformed.to_string()))?;
        self.allowance.earn(source.text().len());
        let loaded: Loaded = (declaration::skip(source.text()).into(), path.as_path().into());
        self.files.insert(path, loaded.clone());
        Ok(loaded)
    }
}
