//! What a tree lacks, and what that may hold.

use crate::tei::lookup::{header_of, is_any};
use crate::xml::{Document, Node, StandIn, XINCLUDE_NAMESPACE};

/// Content that is not in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    Include,
    /// An include that the user has asked to leave as it is.
    Unexpanded,
    Entity,
}

/// The first gap of a tree that may hold an id, and the first that may hold a `prefixDef`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unread {
    pub ids: Option<Gap>,
    pub prefixes: Option<Gap>,
}

impl Unread {
    pub fn of(document: &Document) -> Self {
        let mut unread = Self::default();
        for element in document.root().descendant_elements() {
            let Some(gap) = gap(element) else { continue };
            unread.ids.get_or_insert(gap);
            if may_declare_prefixes(element) {
                unread.prefixes = Some(gap);
                break;
            }
        }
        unread
    }
}

fn gap(element: Node<'_>) -> Option<Gap> {
    match element.stand_in() {
        Some(StandIn::Member) => None,
        Some(StandIn::UnreadEntity) => Some(Gap::Entity),
        Some(StandIn::FailedInclude) => (!stands_for_text(element)).then_some(Gap::Include),
        None => (element.name().is(XINCLUDE_NAMESPACE, "include") && element.value("parse") != Some("text"))
            .then_some(Gap::Unexpanded),
    }
}

/// A stand-in has no attributes, so this goes by how its include is written.
fn stands_for_text(stand_in: Node<'_>) -> bool {
    let span = stand_in.span();
    let written = stand_in.document().source(span.source).text().get(span.start as usize..span.end as usize);
    let tag = written.and_then(|written| written.split('>').next()).unwrap_or_default();
    tag.contains("parse=\"text\"") || tag.contains("parse='text'")
}

fn may_declare_prefixes(gap: Node<'_>) -> bool {
    gap.parent_element().is_none_or(|parent| {
        is_any(parent, &["teiHeader", "encodingDesc", "listPrefixDef"])
            || is_any(parent, &["TEI", "teiCorpus"]) && header_of(parent).is_none()
    })
}
