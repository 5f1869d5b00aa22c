//! The validity constraints of XML 1.0 that patterns do not hold: ids, entities, fixed values, empty elements,
//! namespace declarations, prefixes, and those on the declarations themselves.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::Lowered;
use crate::base::phrase::quoted;
use crate::base::rule::Defect;
use crate::engines::relaxng::ids::{dangling, duplicate};
use crate::engines::relaxng::rules::{BREACHED_DTD, INVALID_VALUE, MISSING_ATTRIBUTE, UNKNOWN_ATTRIBUTE};
use crate::xml::doctype::{
    AttributeDeclaration, AttributeType, ContentModel, Declarations, ElementDeclaration, Presence,
};
use crate::xml::{Attribute, Document, Fault, Node, chars};

/// Adds the faults that the grammar cannot find. The IDREFs of a `fragment` are not followed.
pub fn check(
    document: &Document,
    declarations: &Declarations,
    lowered: &Lowered,
    fragment: bool,
    faults: &mut Vec<Fault>,
) {
    let mut walk = Walk { declarations, ids: FxHashMap::default(), references: Vec::new(), faults };
    let (mut elements, mut attributes) = (FxHashMap::default(), FxHashMap::default());
    let mut is_whole = !fragment;
    for element in document.root().descendant_elements() {
        is_whole &= !element.is_stand_in();
        if element.is_stand_in() {
            continue;
        }
        let find = || declarations.elements.get(*lowered.declared.get(&*element.written_name())?);
        let Some(declared) = *elements.entry(element.qualified_name()).or_insert_with(find) else {
            walk.faults.extend(lowered.names.contains(&element.name()).then(|| other_prefix(element)));
            continue;
        };
        walk.element(element, declared);
        for attribute in element.attributes() {
            let find =
                || declarations.attributes_of(&declared.name).iter().find(|it| *it.name == *attribute.written_name());
            if let Some(declared) =
                *attributes.entry((element.qualified_name(), attribute.qualified_name())).or_insert_with(find)
            {
                walk.attribute(attribute, declared);
            }
        }
    }
    // The id may lie in a part of the whole that is not here.
    for attribute in walk.references.into_iter().filter(|_| is_whole) {
        let missing = chars::tokens(attribute.value()).filter(|id| chars::is_name(id) && !walk.ids.contains_key(id));
        walk.faults.extend(missing.map(|id| dangling(attribute, id)));
    }
}

struct Walk<'a, 'd> {
    declarations: &'a Declarations,
    ids: FxHashMap<&'d str, Node<'d>>,
    references: Vec<Attribute<'d>>,
    faults: &'a mut Vec<Fault>,
}

impl<'d> Walk<'_, 'd> {
    fn element(&mut self, element: Node<'d>, declared: &ElementDeclaration) {
        let is_unseen = |child: Node<'_>| !child.is_element() && (!child.is_text() || chars::is_blank(child.text()));
        if declared.content == ContentModel::Empty
            && element.first_child().is_some()
            && element.children().all(is_unseen)
        {
            let message = format!("<{}> must be empty, even of white space and comments", declared.name);
            let help = format!("Write <{}/>.", declared.name);
            self.faults.push(Fault::new(&BREACHED_DTD, element, message).defect(Defect::MisplacedText).help(help));
        }
        // An included element has the namespaces of another file, under another DOCTYPE or none.
        if element.is_own() && (element.declares_namespaces() || element.parent_element().is_none()) {
            self.namespaces(element, declared);
        }
    }

    /// Checks the namespace declarations of an element, which to a DTD are attributes.
    fn namespaces(&mut self, element: Node<'d>, declared: &ElementDeclaration) {
        let (tag, attributes) = (&declared.name, self.declarations.attributes_of(&declared.name));
        let is_new =
            |(prefix, uri): &(&str, &str)| element.parent().and_then(|it| it.namespace_of(prefix)) != Some(uri);
        for (prefix, uri) in element.namespaces().filter(is_new) {
            let name = if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") };
            let fault = match attributes.iter().find(|it| *it.name == name).map(|it| &it.presence) {
                None => Fault::new(&UNKNOWN_ATTRIBUTE, element, format!("@{name} is not allowed on <{tag}>")).help(format!(
                    "To a DTD it is an attribute like any other. Add <!ATTLIST {tag} {name} CDATA #IMPLIED> to the DOCTYPE."
                )),
                Some(Presence::Fixed(fixed)) if **fixed != *uri => not_fixed(element, &name, tag, (uri, fixed)),
                Some(_) => continue,
            };
            self.faults.push(fault.subject(format!("@{name}")));
        }
        for required in attributes.iter().filter(|it| it.presence == Presence::Required) {
            let prefix = required.name.strip_prefix("xmlns:").or((&*required.name == "xmlns").then_some(""));
            if prefix.is_some_and(|prefix| element.namespace_of(prefix).is_none()) {
                let message = format!("<{tag}> lacks the required attribute @{}", required.name);
                self.faults
                    .push(Fault::new(&MISSING_ATTRIBUTE, element, message).subject(format!("@{}", required.name)));
            }
        }
    }

    /// Checks fixed values, IDs and entity names. The grammar has reported any value that is not of its type.
    fn attribute(&mut self, attribute: Attribute<'d>, declared: &AttributeDeclaration) {
        let (owner, name) = (attribute.owner(), &declared.name);
        if let Presence::Fixed(fixed) = &declared.presence {
            let is_text = declared.kind == AttributeType::Cdata;
            let value = if is_text { attribute.value().into() } else { chars::collapse(attribute.value()) };
            if *value != **fixed {
                self.faults.push(not_fixed(attribute, name, &owner.written_name(), (&value, fixed)));
            }
        }
        match declared.kind {
            AttributeType::Id => match self.ids.entry(chars::trim(attribute.value())) {
                Entry::Occupied(first) => self.faults.push(duplicate(attribute, first.key(), *first.get())),
                Entry::Vacant(vacant) => drop(vacant.insert(owner)),
            },
            AttributeType::Idref if chars::tokens(attribute.value()).nth(1).is_some() => {}
            AttributeType::Idref | AttributeType::Idrefs => self.references.push(attribute),
            AttributeType::Entity | AttributeType::Entities if owner.is_own() => {
                let is_unknown =
                    |it: &&str| chars::is_name(it) && !self.declarations.unparsed_entities.contains_key(*it);
                for entity in chars::tokens(attribute.value()).filter(is_unknown) {
                    let tag = owner.written_name();
                    let message = format!("@{name} on <{tag}> names {}, which is no unparsed entity", quoted(entity));
                    let help = format!("Declare it in the DOCTYPE: <!ENTITY {entity} SYSTEM \"FILE\" NDATA NOTATION>.");
                    self.faults.push(Fault::new(&INVALID_VALUE, attribute, message).subject(entity).help(help));
                }
            }
            _ => {}
        }
    }
}

fn not_fixed(site: impl Into<crate::xml::Site>, name: &str, tag: &str, (value, fixed): (&str, &str)) -> Fault {
    Fault::new(&INVALID_VALUE, site, format!("@{name} on <{tag}> has the invalid value {}", quoted(value)))
        .help(format!("The DTD fixes it as {}.", quoted(fixed)))
}

/// The fault of an element that is declared only with another prefix.
fn other_prefix(element: Node<'_>) -> Fault {
    let message = format!("the DTD does not declare <{}> as it is written", element.written_name());
    let help = "A DTD knows no namespaces. Write the name with the prefix that the DTD gives it, or with none.";
    Fault::new(&BREACHED_DTD, element, message).defect(Defect::UnknownElement).help(help.to_owned())
}

/// What is wrong with the elements and attributes that are declared. Each completes a sentence about the DTD.
pub fn declaration_errors(declarations: &Declarations) -> Vec<String> {
    let (mut errors, mut seen) = (Vec::new(), FxHashSet::default());
    for ElementDeclaration { name, content } in &declarations.elements {
        if !seen.insert(name) {
            errors.push(format!("declares <{name}> twice"));
            continue;
        }
        if let ContentModel::Mixed(children) = content {
            let mut named = FxHashSet::default();
            let repeated = children.iter().find(|child| !named.insert(*child));
            errors.extend(repeated.map(|child| format!("names <{child}> twice in the mixed content of <{name}>")));
        }
        let mut ids = declarations.attributes_of(name).iter().filter(|it| it.kind == AttributeType::Id);
        let defaulted = ids.clone().find(|id| id.presence.supplied().is_some());
        errors.extend(defaulted.map(|id| format!("gives a default to the ID @{} of <{name}>", id.name)));
        errors.extend(ids.nth(1).map(|_| format!("gives <{name}> more than one ID attribute")));
    }
    errors
}

/// The errors about notations that unparsed entities use but nothing declares. These can differ between documents that
/// share all other declarations.
pub fn undeclared_notations(declarations: &Declarations) -> Vec<String> {
    let declared: FxHashSet<_> = declarations.notations.iter().collect();
    let mut missing: Vec<_> = declarations.unparsed_entities.values().filter(|it| !declared.contains(it)).collect();
    missing.sort_unstable();
    missing.dedup();
    missing.into_iter().map(|notation| format!("uses the notation {notation} without declaring it")).collect()
}
