//! P5's built-in vocabulary as glossary entries, for where no grammar is at hand. They have no descriptions.

use super::vocabulary::{AttributeFacts, Datatype, VOCABULARY};
use crate::checks::odd::{AttributeEntry, ElementEntry};
use crate::xml::Name;

/// What P5 allows in and on an element, if it has that element.
pub fn p5_entry(name: Name) -> Option<ElementEntry> {
    let element = VOCABULARY.element(name)?;
    let attribute = |facts: &AttributeFacts| {
        let closed = if let Datatype::Closed(values) = facts.datatype { Some(values) } else { None };
        AttributeEntry {
            name: facts.name,
            description: None,
            is_required: element.required.iter().any(|required| required.name == facts.name),
            default: None,
            datatypes: Vec::new(),
            is_list: facts.list,
            is_closed: closed.is_some(),
            values: closed.into_iter().flat_map(|values| values.split('|')).map(|it| (it.into(), None)).collect(),
        }
    };
    let mut attributes: Vec<AttributeEntry> = element.attributes.iter().map(attribute).collect();
    attributes.sort_by_cached_key(AttributeEntry::label);
    Some(ElementEntry {
        name,
        description: Some(format!("An element of the module {}.", element.module)),
        models: Vec::new(),
        children: VOCABULARY.elements.iter().filter(|child| element.allows(child)).map(|it| it.name).collect(),
        holds_text: element.allows_text(),
        holds_any: false,
        parents: VOCABULARY.elements.iter().filter(|parent| parent.allows(element)).map(|it| it.name).collect(),
        is_root: matches!(name.local(), "TEI" | "teiCorpus"),
        attributes,
        has_any_attribute: false,
    })
}

/// Whether P5 lets this attribute hold several values, with spaces between them.
pub fn is_list_in_p5(element: Name, attribute: Name) -> bool {
    VOCABULARY.is_list(element, attribute)
}
