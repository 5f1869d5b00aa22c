//! Applies a DOCTYPE before parsing: reads its declarations, then writes entities and defaults into the text.

mod attributes;
mod content;
mod declarations;
mod expansion;
mod files;
mod literals;
mod shared;
mod standard;
mod subset;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::expansion::Expansions;
use self::files::Files;
pub use self::shared::{Merged, Subset};
use super::diagnosis::ill_formed;
use super::doctype::Doctype;
use super::limits::{self, Allowance};
use super::rewritten::Rewriter;
use super::trail::Trail;
use super::{Document, Fault, Name, Refusal, Source, Span, StandIn, declaration};
use crate::base::phrase::clipped;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const UNKNOWN_ENTITY: Rule = Rule {
    id: "xml/unknown-entity",
    layer: Layer::Xml,
    defect: Defect::UnreadEntity,
    severity: Severity::Warning,
    mends: Mends::None,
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
    mends: Mends::None,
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
    mends: Mends::None,
    summary: "A local DTD or file of declarations is missing or faulty.",
    explanation: "teiscope goes on without the DTD, so the document is at best partial, but many XML tools stop \
        there. Restore or mend the file, or delete the DOCTYPE if nothing needs it.",
};

/// The namespace of the element that holds the place of an entity whose content is not known.
const UNREAD: &str = "urn:teiscope:unread";

#[derive(Clone)]
enum Entity {
    Internal(Arc<str>),
    External {
        href: Address,
        base: Base,
    },
    /// Data in another notation, such as an image.
    Unparsed,
}

/// The identifiers of an external part. As text it is the system identifier.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Address {
    system: Arc<str>,
    public: Option<Arc<str>>,
}

impl Address {
    fn new(system: &str, public: Option<&str>) -> Self {
        Self { system: system.into(), public: public.map(Into::into) }
    }

    fn identifier(&self) -> super::Identifier<'_> {
        super::Identifier::External(self.public.as_deref())
    }
}

impl std::ops::Deref for Address {
    type Target = str;

    fn deref(&self) -> &str {
        &self.system
    }
}

/// Why an external part was not read.
enum Unread {
    Refused(Refusal),
    Faulty(String),
}

impl Unread {
    fn advice(&self, trail: &mut Trail<'_>) -> Option<String> {
        if let Self::Refused(refusal) = self { trail.lookalike(refusal).map(|it| it.advice) } else { None }
    }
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
type Loaded = (Arc<str>, Arc<Path>);

/// The file in which a declaration stands.
type Base = Arc<Path>;

struct Dtd<'t, 'a> {
    trail: &'t mut Trail<'a>,
    source: &'t Source,
    /// The document says `standalone="yes"`.
    is_standalone: bool,
    /// In a standalone document, the entities that its DOCTYPE itself declares.
    own_entities: FxHashSet<String>,
    /// The declarations that came before those of `current`.
    layers: Vec<Arc<shared::Layer>>,
    current: shared::Layer,
    /// Empty until the whole DOCTYPE has been read.
    merged: Arc<Merged>,
    /// The first part that could not be read, in which anything may be declared.
    unread: Option<Arc<str>>,
    has_external_parts: bool,
    /// The fault that is being returned is a declaration in SGML.
    met_sgml: bool,
    files: Files,
    expansions: Expansions,
    allowance: Allowance,
    /// The entities being expanded, outermost first.
    open: Vec<String>,
    /// What is being read in the document's own file. Every fault is reported there.
    site: Span,
}

/// What is left to do once the text to which a DOCTYPE was applied has been parsed.
pub struct Applied {
    doctype: Doctype,
    merged: Arc<Merged>,
    has_stand_ins: bool,
}

/// Removes the DOCTYPE at the offset `start` and applies it to what follows.
pub fn apply(source: &Source, start: usize, text: &mut Rewriter<'_>, trail: &mut Trail<'_>) -> Outcome<Applied> {
    let whole = source.text();
    let mut dtd = Dtd {
        trail,
        source,
        is_standalone: declaration::value(whole, "standalone") == Some("yes"),
        own_entities: Default::default(),
        layers: Vec::new(),
        current: Default::default(),
        merged: Default::default(),
        unread: None,
        has_external_parts: false,
        met_sgml: false,
        files: Default::default(),
        expansions: Default::default(),
        allowance: Allowance::new(whole.len()),
        open: Vec::new(),
        site: Span::own(start..start + "<!DOCTYPE".len()),
    };
    let head = dtd.read_head(whole)?;
    let end = dtd.read_subsets(whole, &head)?;
    dtd.merged = dtd.merge();
    let (merged, unread) = (dtd.merged.clone(), dtd.unread.as_deref().map(Into::into));
    // The space keeps the parser from taking what follows for the start of the file.
    text.replace(start..end, " ");
    let has_stand_ins = dtd.expand(text, end)?;
    let doctype = Doctype {
        name: head.name.into(),
        span: Span::own(start..head.name_end),
        system_id: head.id.system.map(Into::into),
        unread,
        declarations: merged.declarations.clone(),
    };
    Ok(Applied { doctype, merged, has_stand_ins })
}

impl Applied {
    /// Marks the stand-ins for unread entities and the attributes that are ids or refer to them, and hands over the DOCTYPE.
    pub fn finish(self, document: &mut Document) {
        if self.has_stand_ins {
            let name = Name::new(UNREAD, "entity");
            let stand_ins = document.nodes.iter_mut().filter(|node| node.name == name);
            stand_ins.for_each(|node| node.stand_in = Some(StandIn::UnreadEntity));
        }
        let effects = &self.merged.effects;
        if effects.values().any(|effects| !effects.ids.is_empty() || !effects.idrefs.is_empty()) {
            let mut marks = Vec::new();
            for element in document.root().descendant_elements().filter(|element| element.attributes().len() > 0) {
                let Some(effects) = effects.get(&*element.written_name()) else { continue };
                for attribute in element.attributes() {
                    let name = attribute.written_name();
                    marks.push((attribute.index, effects.ids.contains(&*name), effects.idrefs.contains(&*name)));
                }
            }
            for (index, is_id, is_idref) in marks {
                let attribute = &mut document.attributes[index as usize];
                (attribute.is_declared_id, attribute.is_declared_idref) = (is_id, is_idref);
            }
        }
        document.doctype = Some(self.doctype);
    }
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
}
