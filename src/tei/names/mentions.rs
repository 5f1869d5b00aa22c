//! Which elements are mentions.

use super::NameKind;
use super::entries::{is_entry, is_own_name, kind_of_entry};
use super::naming::{kind_of_name, spelling};
use crate::base::digest::hash_of;
use crate::tei::lookup::{is, is_any, is_native};
use crate::xml::{Attribute, Document, Node, chars};

/// The parts of a header whose names are those of the file's makers.
const CREDITS: [&str; 9] = [
    "respStmt",
    "editor",
    "funder",
    "sponsor",
    "principal",
    "editionStmt",
    "publicationStmt",
    "encodingDesc",
    "revisionDesc",
];

/// One mention where it is written.
pub struct Site<'d> {
    pub element: Node<'d>,
    pub kind: NameKind,
    /// `@ref`, `@key` or `@who`.
    pub pointer: Option<Attribute<'d>>,
    /// The same for all the sites of a document that mean the same.
    pub key: u64,
    /// What shows the name: the element, or a speech's speaker.
    pub shown: Option<Node<'d>>,
    pub spelling: String,
}

/// The mentions written in a document's own file, header included.
pub fn sites(document: &Document) -> impl Iterator<Item = Site<'_>> {
    document.root().written_elements().filter(|element| element.is_own()).filter_map(site)
}

fn site(element: Node<'_>) -> Option<Site<'_>> {
    let is_speech = matches!(element.name().local(), "sp" | "u");
    let (kind, pointer) = match is_speech {
        true => (NameKind::Person, Some(filled(element, "who").filter(|_| is_native(element))?)),
        false => (kind_of_name(element).or_else(|| kind_when_linked(element))?, link(element)),
    };
    if is_own_name(element) || pointer.is_none() && !stands_alone(element, kind) {
        return None;
    }
    let shown = if is_speech { element.child_elements().take(2).find(|it| is(*it, "speaker")) } else { Some(element) };
    let spelling = shown.map(spelling).unwrap_or_default();
    let key = match pointer {
        Some(pointer) => hash_of((pointer.name().local(), pointer.value(), element.value("key"))),
        None if spelling.is_empty() => return None,
        None => hash_of((kind, &spelling)),
    };
    Some(Site { element, kind, pointer, key, shown, spelling })
}

impl Site<'_> {
    /// Whether it only says who made or published the file, or stands within an entry.
    pub fn is_incidental(&self) -> bool {
        let above = || std::iter::once(self.element).chain(self.element.ancestors()).take(8);
        above().any(is_entry) || above().any(|it| is(it, "teiHeader")) && above().any(|it| is_any(it, &CREDITS))
    }
}

fn kind_when_linked(element: Node<'_>) -> Option<NameKind> {
    let kind = match element.name().local() {
        "author" | "editor" | "principal" | "actor" | "forename" | "surname" | "addName" | "signed" => NameKind::Person,
        "settlement" | "district" | "region" | "country" | "bloc" | "origPlace" | "pubPlace" => NameKind::Place,
        "repository" | "institution" | "publisher" | "funder" | "sponsor" | "affiliation" => NameKind::Org,
        _ => return None,
    };
    (is_native(element) && link(element).is_some()).then_some(kind)
}

fn link(element: Node<'_>) -> Option<Attribute<'_>> {
    filled(element, "ref").or_else(|| filled(element, "key"))
}

fn filled<'d>(element: Node<'d>, name: &str) -> Option<Attribute<'d>> {
    element.attribute(name).filter(|attribute| !matches!(chars::trim(attribute.value()), "" | "#"))
}

/// Whether a name with no pointer is a mention of its own: not a part or a wrapper of another, and not the title of
/// the document or of something that it cites.
fn stands_alone(element: Node<'_>, kind: NameKind) -> bool {
    let is_alike = |other: NameKind| other == kind || other == NameKind::Other || kind == NameKind::Other;
    let named = |node: Node<'_>| kind_of_name(node).or_else(|| kind_when_linked(node));
    let is_whole =
        |outer: Node<'_>, inner: Node<'_>| chars::trim(outer.text()).len() == chars::trim(inner.text()).len();
    let is_part = element.parent_element().is_some_and(|outer| {
        let is_phrase = is_any(outer, &["rs", "title"]) && !is_whole(outer, element);
        named(outer).is_some_and(|outer| is_alike(outer) && !is_phrase)
    });
    let is_linked = |child: Node<'_>| link(child).is_some();
    let adds_nothing = |child: Node<'_>| {
        is_linked(child) || !(child.is_text() || child.is_element()) || !child.text().contains(char::is_alphanumeric)
    };
    let is_wrapper = element.child_elements().any(is_linked) && element.children().all(adds_nothing);
    let is_cited = |above: Node<'_>| is(above, "teiHeader") || kind_of_entry(above) == Some(NameKind::Work);
    !(is_part || is_wrapper || is(element, "title") && element.ancestors().any(is_cited))
}
