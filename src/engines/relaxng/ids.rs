//! IDs and references to them, by the rules of RELAX NG DTD Compatibility: an attribute's role follows from its name
//! and that of its element, wherever the element stands.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::datatype::IdRole;
use super::leaves::Leaves;
use super::pattern::Pattern;
use super::rules::{DANGLING_IDREF, DUPLICATE_ID};
use crate::base::phrase::quoted;
use crate::xml::{Attribute, Document, Fault, Name, Node, chars};

/// The role of an attribute whose content is `value`.
pub fn role_of(leaves: &Leaves, value: Pattern) -> Option<IdRole> {
    match value {
        Pattern::Data(datatype, _) => leaves.datatypes[datatype as usize].kind().id_role(),
        Pattern::Value(literal) => leaves.literals[literal as usize].kind().id_role(),
        _ => None,
    }
}

/// Finds the IDs that are used twice and, unless the document is a `fragment`, the references that lead nowhere.
pub fn check(automaton: &mut Automaton<'_>, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
    let candidates = &automaton.leaves.id_attributes;
    if candidates.is_empty() {
        return;
    }
    let mut ids: FxHashMap<&str, Node<'_>> = FxHashMap::default();
    let mut references = Vec::new();
    let mut is_whole = !fragment;
    for element in document.root().descendant_elements() {
        is_whole &= !element.is_stand_in();
        for attribute in element.attributes().filter(|it| candidates.contains(&it.name()) && !element.is_stand_in()) {
            // A value with the wrong number of tokens has been reported against its datatype.
            let value = chars::trim(attribute.value());
            let is_one_token = !value.is_empty() && !value.contains(chars::is_space);
            match role(automaton, element.name(), attribute.name()) {
                Some(IdRole::Id) if is_one_token => match ids.entry(value) {
                    Entry::Occupied(first) => faults.push(duplicate(attribute, value, *first.get())),
                    Entry::Vacant(vacant) => drop(vacant.insert(element)),
                },
                Some(IdRole::Reference) if is_one_token => references.push(attribute),
                Some(IdRole::References) => references.push(attribute),
                _ => {}
            }
        }
    }
    // The ID may lie in a part of the whole that is not here.
    if !is_whole || automaton.is_exhausted() {
        return;
    }
    for attribute in references {
        let missing = chars::tokens(attribute.value()).filter(|token| !ids.contains_key(token));
        faults.extend(missing.map(|token| dangling(attribute, token)));
    }
}

/// The role on which all definitions of the element agree. Jing refuses a schema in which they differ, as many
/// published ones do; here such an attribute is held to its datatype alone.
fn role(automaton: &mut Automaton<'_>, element: Name, attribute: Name) -> Option<IdRole> {
    let content = automaton.element(automaton.leaves.any_element, element).content;
    let definitions = automaton.attribute(content, attribute).leaves;
    let (leaves, patterns) = (automaton.leaves, automaton.patterns());
    let mut roles = patterns
        .branches(definitions)
        .iter()
        .map(|id| role_of(leaves, patterns.get(leaves.content(patterns.get(*id)))));
    let first = roles.next()?;
    first.filter(|_| roles.all(|role| role == first))
}

/// The fault of an ID that the element `first` has already.
pub fn duplicate(attribute: Attribute<'_>, id: &str, first: Node<'_>) -> Fault {
    let source = first.span().source;
    let file = first.document().source(source).path().file_name().filter(|_| source != attribute.span().source);
    let file = file.map(|name| format!(" of {}", name.display())).unwrap_or_default();
    let help = format!(
        "The <{}> on line {}{file} has it already. Give one of them another.",
        first.written_name(),
        first.line()
    );
    Fault::new(&DUPLICATE_ID, attribute, format!("the ID {} is used twice", quoted(id)))
        .related(first.start_tag(), "the other element with this id")
        .help(help)
}

/// The fault of a reference to an ID that no element has.
pub fn dangling(attribute: Attribute<'_>, id: &str) -> Fault {
    let (name, element) = (attribute.written_name(), attribute.owner().written_name());
    Fault::new(&DANGLING_IDREF, attribute, format!("@{name} on <{element}> refers to the unknown ID {}", quoted(id)))
        .subject(id)
        .help("Correct the reference, or give that ID to the element that it means.".to_owned())
}
