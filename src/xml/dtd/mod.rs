//! Applies a DOCTYPE before parsing: reads its declarations, then writes entities and defaults into the text.

mod attributes;
mod content;
mod declarations;
mod expansion;
mod files;
mod literals;
mod shared;
mod subset;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::expansion::Expansions;
use self::files::Files;
use super::doctype::Doctype;
use super::dtd_data::{Base, DeclarationLayer, Entity, MergedDeclarations, OwnedExternalId};
use super::limits::{self, ExpansionBudget};
use super::malformed::ill_formed;
use super::read_state::ReadState;
use super::rewritten::Rewriter;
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
const UNREAD_NAMESPACE: &str = "urn:teiscope:unread";

/// Why a DTD or an external entity was not read.
enum LoadError {
    Refused(Refusal),
    /// The file is there but cannot be used, for this reason.
    Faulty(String),
}

impl LoadError {
    /// Help that names a file of nearly the same name, if the one that was asked for is missing.
    fn advice(&self, state: &mut ReadState<'_>) -> Option<String> {
        if let Self::Refused(refusal) = self { state.lookalike(refusal).map(|it| it.advice) } else { None }
    }
}

impl std::fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(formatter),
            Self::Faulty(reason) => reason.fmt(formatter),
        }
    }
}

/// An error here makes the document malformed.
type Result<T = (), E = Box<Fault>> = std::result::Result<T, E>;

/// The text of a file without its text declaration, and its path.
type LoadedFile = (Arc<str>, Arc<Path>);

/// Reads the DOCTYPE of one document, and then expands the references in that document.
struct DtdReader<'t, 'a> {
    state: &'t mut ReadState<'a>,
    source: &'t Source,
    /// The document says `standalone="yes"`.
    is_standalone: bool,
    /// In a standalone document, the entities that its DOCTYPE itself declares.
    own_entities: FxHashSet<String>,
    /// The declarations that were read before those of `current`, in order.
    layers: Vec<Arc<DeclarationLayer>>,
    current: DeclarationLayer,
    /// Empty until the whole DOCTYPE has been read.
    merged: Arc<MergedDeclarations>,
    /// The identifier of the first part that could not be read. Anything may have been declared there.
    unread: Option<Arc<str>>,
    /// There is an external subset or a parameter entity, so an undeclared entity is invalid and not ill-formed.
    has_external_parts: bool,
    /// The error that is being returned was caused by a declaration in SGML syntax.
    met_sgml: bool,
    files: Files,
    expansions: Expansions,
    budget: ExpansionBudget,
    /// The entities being expanded, outermost first.
    open_entities: Vec<String>,
    /// What is being read in the document's own file. Every fault is reported there.
    site: Span,
}

/// What a DOCTYPE must still add to the tree, once the rewritten text has been parsed.
pub struct AppliedDoctype {
    doctype: Doctype,
    merged: Arc<MergedDeclarations>,
    has_stand_ins: bool,
}

/// Removes the DOCTYPE at the offset `start` and applies it to what follows.
pub fn apply(
    source: &Source,
    start: usize,
    text: &mut Rewriter<'_>,
    state: &mut ReadState<'_>,
) -> Result<AppliedDoctype> {
    let whole = source.text();
    let mut dtd = DtdReader {
        state,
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
        budget: ExpansionBudget::new(whole.len()),
        open_entities: Vec::new(),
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
    Ok(AppliedDoctype { doctype, merged, has_stand_ins })
}

impl AppliedDoctype {
    /// Gives the document its DOCTYPE, and marks the stand-ins for unread entities and the ID and IDREF attributes.
    pub fn finish(self, document: &mut Document) {
        if self.has_stand_ins {
            let name = Name::new(UNREAD_NAMESPACE, "entity");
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

impl DtdReader<'_, '_> {
    fn ill_formed<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(ill_formed(self.site, message, ""))
    }

    /// Counts bytes that an entity adds against the limit on expansion.
    fn spend(&mut self, bytes: usize) -> Result {
        if self.budget.spend(bytes) {
            Ok(())
        } else {
            Err(limits::exceeded(self.site, "entities expand past the limit"))
        }
    }

    /// Notes that the entity of this reference is being expanded, and refuses recursion and deep nesting.
    fn enter(&mut self, reference: String) -> Result {
        if self.open_entities.contains(&reference) {
            return self.ill_formed(format!("the entity {} refers to itself", clipped(&reference, 60)));
        }
        if self.open_entities.len() == limits::NESTING {
            let message = format!("entities are nested past the depth limit of {}", limits::NESTING);
            return Err(limits::exceeded(self.site, message));
        }
        self.open_entities.push(reference);
        Ok(())
    }

    /// Does some work with this entity on the stack of open ones.
    fn within_entity<T>(&mut self, reference: String, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.enter(reference)?;
        let outcome = work(self);
        self.open_entities.pop();
        outcome
    }
}
