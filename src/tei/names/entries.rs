//! Which elements are entries, and what each is called.

use std::sync::Arc;

use super::naming::{kind_of_name, spelling};
use super::{NameEntry, NameKind, Standing};
use crate::tei::lookup::{at, header_of, is, is_any, is_native, value};
use crate::xml::{Node, chars};

/// The kind of an element that declares somebody or something.
pub fn kind_of_entry(element: Node<'_>) -> Option<NameKind> {
    let kind = match element.name().local() {
        "person" | "persona" | "personGrp" => NameKind::Person,
        "place" => NameKind::Place,
        "org" => NameKind::Org,
        "event" | "object" | "nym" => NameKind::Other,
        "bibl" | "biblStruct" | "biblFull" => NameKind::Work,
        _ => return None,
    };
    is_native(element).then_some(kind)
}

/// `xml:id`, or the `id` of P4.
pub fn id_of(element: Node<'_>) -> Option<&str> {
    element.value("xml:id").or_else(|| element.value("id")).map(chars::trim).filter(|id| !id.is_empty())
}

/// Whether other documents may point to this element without naming its file.
pub fn is_entry(element: Node<'_>) -> bool {
    let is_item =
        || element.name().local() == "item" && element.children().take(8).any(|it| kind_of_name(it).is_some());
    (kind_of_entry(element).is_some() || is_item()) && id_of(element).is_some()
}

/// Any element that a name points to, as an entry of its own file.
pub fn entry(element: Node<'_>) -> NameEntry {
    // A pointer to the name of an entry means that entry.
    let owner = element.parent_element().filter(|owner| is_entry(*owner) && is_own_name(element));
    let element = owner.unwrap_or(element);
    let declared = kind_of_entry(element);
    let is_in_list = || element.parent().is_some_and(|list| is(list, "listBibl"));
    let standing = match declared {
        Some(NameKind::Work) if !is_in_list() => Standing::Incidental,
        Some(_) => Standing::Listed,
        None => Standing::Incidental,
    };
    let named = || std::iter::once(element).chain(element.children().take(8)).find_map(kind_of_name);
    let kind = declared.or_else(named).unwrap_or(NameKind::Other);
    let id: Arc<str> = id_of(element).unwrap_or_default().into();
    let label = label(element, kind).map_or_else(|| id.clone(), Arc::from);
    let position = element.document().locate(element.span()).0;
    NameEntry { id, kind, label, file: None, position, standing }
}

/// Whether this is what the entry around it is called, and so no mention.
pub fn is_own_name(element: Node<'_>) -> bool {
    let Some((owner, kind)) = element.parent_element().and_then(|owner| Some((owner, kind_of_entry(owner)?))) else {
        return false;
    };
    let is_linked = || element.value("ref").or(element.value("key")).is_some();
    naming_elements(kind).contains(&element.name().local()) && (id_of(owner).is_some() || !is_linked())
}

/// The best first.
fn naming_elements(kind: NameKind) -> &'static [&'static str] {
    match kind {
        NameKind::Person => &["persName", "name"],
        NameKind::Place => &["placeName", "geogName", "name", "settlement", "region", "country"],
        NameKind::Org => &["orgName", "name"],
        NameKind::Work => &["title"],
        NameKind::Other => &["eventName", "objectName", "name", "label", "head", "form", "term"],
    }
}

fn label(element: Node<'_>, kind: NameKind) -> Option<String> {
    if let Some(header) = header_of(element) {
        return at(header, "fileDesc/titleStmt/title").into_iter().map(spelling).find(|title| !title.is_empty());
    }
    let parts = element.child_elements().take(100);
    let wrappers = parts.clone().filter(|part| is_any(*part, &["analytic", "monogr", "titleStmt", "objectIdentifier"]));
    let parts = parts.chain(wrappers.flat_map(|wrapper| wrapper.child_elements().take(100)));
    let names = naming_elements(kind).iter().flat_map(|name| parts.clone().filter(move |part| is(*part, name)));
    let is_main =
        |name: &Node<'_>| matches!(value(*name, "type"), Some("main" | "reg" | "pref" | "preferred" | "display"));
    let candidates = names.clone().filter(is_main).chain(names).chain([element]);
    candidates.map(in_spoken_order).find(|label| !label.is_empty())
}

/// A name that is only a list of parts is read with its surname last.
fn in_spoken_order(name: Node<'_>) -> String {
    let has_words = name.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
    if has_words || !name.children().any(|part| is(part, "surname")) {
        return spelling(name);
    }
    let mut parts: Vec<Node<'_>> = name.child_elements().take(12).collect();
    parts.sort_by_key(|part| is_any(*part, &["nameLink", "surname", "genName"]));
    chars::collapse(&parts.into_iter().map(spelling).collect::<Vec<_>>().join(" ")).into_owned()
}
