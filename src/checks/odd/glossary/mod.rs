//! What a grammar says of each element that a document can use.

mod model;
mod walk;

use rustc_hash::FxHashMap;

use self::model::{Model, Names};
use super::flatten::flatten;
use crate::base::phrase::{clipped, nearest, quoted};
use crate::base::rule::Defect;
use crate::engines::relaxng::Parts;
use crate::xml::{Document, Fault, Name, chars};

/// Help that described more values than this would bury the finding.
const MOST_MEANINGS: usize = 8;

/// The elements of a grammar, with their descriptions, content and attributes.
#[derive(Clone, Default)]
pub struct Glossary {
    /// In the order of their names.
    pub elements: Vec<ElementEntry>,
    by_name: FxHashMap<Name, usize>,
    wildcards: Vec<Names>,
}

/// An element, with all its definitions taken together.
#[derive(Clone)]
pub struct ElementEntry {
    pub name: Name,
    pub description: Option<String>,
    /// The order and number of its children, for each definition.
    pub models: Vec<String>,
    pub children: Vec<Name>,
    pub holds_text: bool,
    /// It may hold elements that the grammar does not name.
    pub holds_any: bool,
    pub parents: Vec<Name>,
    pub is_root: bool,
    pub attributes: Vec<AttributeEntry>,
    pub has_any_attribute: bool,
}

/// An attribute of one element.
#[derive(Clone)]
pub struct AttributeEntry {
    pub name: Name,
    pub description: Option<String>,
    pub is_required: bool,
    pub default: Option<String>,
    /// Those of XML Schema that its value may have.
    pub datatypes: Vec<String>,
    /// It takes several values, with spaces between them.
    pub is_list: bool,
    /// It takes none but the listed values.
    pub is_closed: bool,
    /// Each with its description.
    pub values: Vec<(String, Option<String>)>,
}

impl Glossary {
    pub fn of(parts: &Parts) -> Self {
        // Only a grammar that the validator refuses as well cannot be flattened.
        let Ok(grammar) = flatten(parts) else { return Self::default() };
        let mut model = Model::default();
        let start = model.read(&grammar, "");
        let mut glossary = walk::glossary(&model, &start);
        glossary.elements.sort_by_cached_key(|element| order(element.name));
        glossary.by_name = glossary.elements.iter().enumerate().map(|(index, element)| (element.name, index)).collect();
        for index in 0..glossary.elements.len() {
            let element = &mut glossary.elements[index];
            element.attributes.sort_by_cached_key(|attribute| order(attribute.name));
            element.children.sort_by_key(|child| glossary.by_name.get(child));
            element.children.dedup();
            let name = element.name;
            for child in element.children.clone().iter().filter_map(|child| glossary.by_name.get(child)) {
                glossary.elements[*child].parents.push(name);
            }
        }
        glossary
    }

    pub fn element(&self, name: Name) -> Option<&ElementEntry> {
        self.elements.get(*self.by_name.get(&name)?)
    }

    /// The element with this name as a user or the index writes it. A name with a prefix is not one of TEI's.
    pub fn named(&self, name: &str) -> Option<&ElementEntry> {
        let (is_foreign, local) =
            name.split_once(':').map_or((false, name), |(prefix, local)| (prefix != "tei", local));
        let all = self.elements.iter().filter(|element| element.name.local() == local);
        let is_tei = |element: &&ElementEntry| element.name.namespace() == crate::tei::NAMESPACE;
        all.clone().find(|element| is_tei(element) != is_foreign).or_else(|| all.clone().next().filter(|_| !is_foreign))
    }

    /// Whether a wildcard of the grammar admits the element.
    pub fn takes_as_any(&self, name: Name) -> bool {
        self.wildcards.iter().any(|names| names.admits(name))
    }

    fn add(&mut self, mut new: ElementEntry) {
        let index = *self.by_name.entry(new.name).or_insert(self.elements.len());
        let attributes = std::mem::take(&mut new.attributes);
        if let Some(known) = self.elements.get_mut(index) {
            known.description = known.description.take().or(new.description);
            known.models.extend(new.models);
            known.children.extend(new.children);
            known.holds_text |= new.holds_text;
            known.holds_any |= new.holds_any;
            known.is_root |= new.is_root;
            known.has_any_attribute |= new.has_any_attribute;
            for attribute in &mut known.attributes {
                attribute.is_required &= attributes.iter().any(|other| other.name == attribute.name);
            }
        } else {
            self.elements.push(new);
        }
        let element = &mut self.elements[index];
        for new in attributes {
            match element.attributes.iter_mut().find(|known| known.name == new.name) {
                Some(known) => known.merge(new),
                None => element
                    .attributes
                    .push(AttributeEntry { is_required: new.is_required && element.models.len() == 1, ..new }),
            }
        }
    }
}

fn order(name: Name) -> (String, &'static str, &'static str) {
    (name.local().to_lowercase(), name.local(), name.namespace())
}

impl ElementEntry {
    pub fn attribute(&self, name: Name) -> Option<&AttributeEntry> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// The attribute that a user or the index calls so, with whatever prefix its namespace has there.
    pub fn attribute_named(&self, name: &str) -> Option<&AttributeEntry> {
        let local = name.rsplit(':').next();
        let is_foreign = |it: &&AttributeEntry| !it.name.namespace().is_empty() && Some(it.name.local()) == local;
        self.attributes.iter().find(|it| it.label() == name).or_else(|| self.attributes.iter().find(is_foreign))
    }

    /// Takes descriptions from another entry for the same element: all of them, or those that this one lacks.
    pub fn describe_from(&mut self, other: &Self, replace: bool) {
        let take = |own: &mut Option<String>, other: &Option<String>| {
            if other.is_some() && (replace || own.is_none()) {
                own.clone_from(other);
            }
        };
        take(&mut self.description, &other.description);
        for own in &mut self.attributes {
            let Some(other) = other.attribute(own.name) else { continue };
            take(&mut own.description, &other.description);
            for (value, description) in &mut own.values {
                other.values.iter().filter(|(known, _)| known == value).for_each(|(_, other)| take(description, other));
            }
        }
    }
}

impl AttributeEntry {
    /// Its name, with the prefix `xml` where that belongs to it.
    pub fn label(&self) -> String {
        self.name.with_xml_prefix()
    }

    fn merge(&mut self, mut other: Self) {
        self.is_required &= other.is_required;
        self.is_closed &= other.is_closed;
        other.values.retain(|(value, _)| self.values.iter().all(|(known, _)| known != value));
        self.values.extend(other.values);
    }
}

/// For a fault of an invalid value, help that describes the value that was probably meant, or else each allowed value.
pub fn meanings<'g>(document: &Document, fault: &Fault, glossary: impl FnOnce() -> &'g Glossary) -> Option<String> {
    let (node, name) = fault.site.node.zip(fault.site.attribute).filter(|_| fault.defect == Defect::InvalidValue)?;
    let given = document.node(node).attribute_named(name)?;
    // Of an element with several definitions, not every value need be allowed here.
    let element = glossary().element(given.owner().name()).filter(|element| element.models.len() == 1)?;
    let values = &element.attribute(name).filter(|attribute| attribute.is_closed)?.values;
    let listed = || values.iter().map(|(value, _)| &**value);
    let wrong = chars::tokens(given.value()).find(|token| listed().all(|value| value != *token));
    let meant = wrong.and_then(|wrong| nearest(wrong, listed()));
    let shown = values.iter().filter(|(value, _)| meant.is_none_or(|meant| meant == value));
    let described: Vec<String> = shown
        .filter_map(|(value, description)| Some((value, description.as_ref()?)))
        .map(|(value, description)| format!("{}: {}", quoted(value), clipped(description.trim_end_matches('.'), 100)))
        .collect();
    match described.len() {
        0 => None,
        1..=MOST_MEANINGS => Some(format!("The ODD says of {}.", described.join("; of "))),
        _ => {
            Some(format!("`teiscope explain {}/@{}` says what each means.", element.name.local(), given.written_name()))
        }
    }
}
