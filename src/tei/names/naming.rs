//! What kind of name an element is, and how it is spelt. Entries and mentions both need that.

use super::NameKind;
use crate::base::phrase::clipped;
use crate::tei::lookup::{is, is_native, value};
use crate::tei::text::words_without;
use crate::xml::{Node, chars};

/// Anything longer is a passage, and is known by its start.
const WIDEST: usize = 120;
/// What a name may hold that is no part of it.
const DETAILS: [&str; 3] = ["location", "geo", "idno"];

/// The kind of an element that is a name even if it points nowhere.
pub fn kind_of_name(element: Node<'_>) -> Option<NameKind> {
    let kind = match element.name().local() {
        "persName" | "persname" => NameKind::Person,
        "placeName" | "placename" | "geogName" => NameKind::Place,
        "orgName" => NameKind::Org,
        "title" => NameKind::Work,
        "objectName" | "eventName" => NameKind::Other,
        "name" if element.parent().is_some_and(|it| is(it, "respStmt")) && value(element, "type").is_none() => {
            NameKind::Person
        }
        "name" | "rs" => value(element, "type").map_or(NameKind::Other, kind_of_type),
        _ => return None,
    };
    (element.is_element() && is_native(element)).then_some(kind)
}

/// Projects choose their own values, but mostly from these words.
fn kind_of_type(value: &str) -> NameKind {
    let value = value.to_ascii_lowercase();
    let kind = |word| match word {
        "person" | "persons" | "pers" | "per" | "people" | "persname" => Some(NameKind::Person),
        "place" | "places" | "loc" | "location" | "city" | "country" | "placename" => Some(NameKind::Place),
        "org" | "organisation" | "organization" | "institution" | "orgname" => Some(NameKind::Org),
        "work" | "works" | "title" | "bibl" | "book" => Some(NameKind::Work),
        _ => None,
    };
    value.split(|it: char| !it.is_ascii_alphabetic()).find_map(kind).unwrap_or(NameKind::Other)
}

/// An element's words on one line.
pub fn spelling(element: Node<'_>) -> String {
    let is_plain = element.children().all(|child| !child.is_element());
    let text = element.text().trim_ascii_start();
    let words = if is_plain {
        chars::collapse(&text[..text.floor_char_boundary(2000)])
    } else {
        words_without(element, &DETAILS).into()
    };
    clipped(&words, WIDEST).into_owned()
}
