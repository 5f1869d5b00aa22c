//! Is this file a register: little else than a list of persons, places, works or terms?

use crate::tei::lookup::{is, is_any};
use crate::xml::Document;

/// The elements that are declared once in order to be pointed to.
const ENTRIES: [&str; 26] = [
    "person",
    "personGrp",
    "persona",
    "place",
    "org",
    "event",
    "object",
    "nym",
    "bibl",
    "biblStruct",
    "biblFull",
    "witness",
    "item",
    "entry",
    "taxonomy",
    "category",
    "interp",
    "rendition",
    "char",
    "glyph",
    "handNote",
    "scriptNote",
    "calendar",
    "castItem",
    "fs",
    "f",
];

/// How many elements a register may have around its entries, besides its header and one for each entry.
const FRAME: usize = 12;
/// Those of a document with no text to speak of: `TEI`, `text`, `body`, `div` and `p`.
const EMPTY_TEXT: usize = 5;

/// The ids in the entries of a register. An ordinary document has none, whatever lists it has beside its text.
pub fn register_ids(document: &Document) -> Vec<&str> {
    let (mut entries, mut listed, mut others) = (Vec::new(), 0, 0);
    let mut pending = vec![(document.root_element(), false)];
    // Each entry has an id, so an ordinary text shows itself long before its end.
    let most_others = FRAME + document.ids().count();
    while let Some((element, in_header)) = pending.pop() {
        if others > most_others {
            return Vec::new();
        }
        if element.attribute("xml:id").is_some() && is_any(element, &ENTRIES) {
            entries.push(element);
            listed += usize::from(!in_header);
        } else if !(in_header && is(element, "msDesc")) {
            let in_header = in_header || is(element, "teiHeader");
            others += usize::from(!in_header);
            pending.extend(element.child_elements().map(|child| (child, in_header)));
        }
    }
    if others > if listed == 0 { EMPTY_TEXT } else { FRAME + listed } {
        return Vec::new();
    }
    entries.into_iter().flat_map(|entry| entry.descendants_and_self()).filter_map(|it| it.value("xml:id")).collect()
}
