//! Which elements, attributes and values a corpus uses, by their expanded names.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::glossary::Glossary;
use crate::tei::NAMESPACE;
use crate::xml::{Document, EXAMPLES_NAMESPACE, Name, Node, XINCLUDE_NAMESPACE, XML_NAMESPACE, chars};

/// An attribute with more values than this has no list worth reporting, and no more are kept.
const MOST_VALUES: usize = 200;

/// A corpus that can be gone through more than once.
pub trait Documents {
    /// Does some work on each document, on any thread, and hands over each result on this one.
    fn each<T: Send>(&self, work: impl Fn(&Document) -> T + Sync, take: impl FnMut(T)) -> anyhow::Result<()>;
}

/// The counts of all elements and attributes in some documents.
#[derive(Default)]
pub struct Census {
    pub documents: usize,
    pub(super) roots: FxHashSet<Name>,
    pub(super) elements: FxHashMap<Name, ElementUse>,
}

#[derive(Default)]
pub(super) struct ElementUse {
    pub tally: Frequency,
    pub attributes: FxHashMap<Name, AttributeUse>,
    pub children: FxHashSet<Name>,
    pub has_text: bool,
}

#[derive(Default)]
pub(super) struct AttributeUse {
    pub tally: Frequency,
    /// Only some of them, if there are more than [`MOST_VALUES`].
    values: BTreeMap<String, usize>,
}

#[derive(Default)]
pub(super) struct Frequency {
    pub count: usize,
    pub documents: usize,
    /// The first in the alphabet of the prefixes that it is written with.
    pub prefix: Option<String>,
}

/// An element, or an attribute of one, that is allowed or used.
pub struct Row {
    pub name: String,
    pub is_attribute: bool,
    pub is_allowed: bool,
    pub count: usize,
    pub documents: usize,
}

impl Frequency {
    fn note(&mut self, prefix: &str) {
        (self.count, self.documents) = (self.count + 1, 1);
        if self.prefix.is_none() && !prefix.is_empty() {
            self.prefix = Some(prefix.into());
        }
    }

    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.documents += other.documents;
        self.prefix = self.prefix.take().into_iter().chain(other.prefix).min();
    }
}

impl AttributeUse {
    /// Its values with their counts, or `None` if there are too many.
    pub fn values(&self) -> Option<&BTreeMap<String, usize>> {
        Some(&self.values).filter(|values| values.len() <= MOST_VALUES)
    }

    fn note(&mut self, value: &str, count: usize) {
        if let Some(known) = self.values.get_mut(value) {
            *known += count;
        } else if self.values.len() <= MOST_VALUES {
            self.values.insert(value.into(), count);
        }
    }
}

impl Census {
    /// Counts what is written in each file, so that an included one counts once.
    pub fn of_files(documents: &impl Documents) -> anyhow::Result<Self> {
        Self::of_all(documents, |document| {
            let is_expanded = !std::ptr::eq(document, document.as_written());
            Self::of(document.as_written(), |node| is_expanded && node.name().namespace() == XINCLUDE_NAMESPACE)
        })
    }

    pub(super) fn of_all(documents: &impl Documents, count: impl Fn(&Document) -> Self + Sync) -> anyhow::Result<Self> {
        let mut census = Self::default();
        documents.each(count, |one| census.merge(one))?;
        Ok(census)
    }

    /// Counts one document. An element that `is_left_out` is skipped with all that it holds.
    pub(super) fn of(document: &Document, is_left_out: impl Fn(Node<'_>) -> bool) -> Self {
        let mut census = Self { documents: 1, ..Self::default() };
        census.roots.insert(document.root_element().name());
        let mut after = document.root().id();
        for element in document.root().written_elements() {
            if element.id() < after {
                continue;
            }
            if is_left_out(element) {
                after = element.end();
                continue;
            }
            let usage = census.elements.entry(element.name()).or_default();
            usage.tally.note(element.prefix());
            usage.children.extend(element.child_elements().filter(|child| !child.is_unread()).map(Node::name));
            usage.has_text |= element.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
            for attribute in element.attributes() {
                let usage = usage.attributes.entry(attribute.name()).or_default();
                usage.tally.note(attribute.prefix());
                usage.note(&chars::collapse(attribute.value()), 1);
            }
        }
        census
    }

    fn merge(&mut self, other: Self) {
        self.documents += other.documents;
        self.roots.extend(other.roots);
        for (name, other) in other.elements {
            let own = self.elements.entry(name).or_default();
            own.tally.merge(other.tally);
            own.children.extend(other.children);
            own.has_text |= other.has_text;
            for (name, other) in other.attributes {
                let own = own.attributes.entry(name).or_default();
                own.tally.merge(other.tally);
                other.values.iter().for_each(|(value, count)| own.note(value, *count));
            }
        }
    }

    /// A row for each element that the grammar allows or the corpus uses, followed by rows for its attributes.
    pub fn compared_with(&self, glossary: &Glossary) -> Vec<Row> {
        let mut rows = BTreeMap::new();
        let (nothing, no_tally) = (ElementUse::default(), Frequency::default());
        let allowed = glossary.elements.iter().map(|element| element.name);
        for name in allowed.chain(self.elements.keys().copied()).collect::<FxHashSet<_>>() {
            let (entry, usage) = (glossary.element(name), self.elements.get(&name).unwrap_or(&nothing));
            let is_any = entry.is_none() && glossary.takes_as_any(name);
            let element = label(name, NAMESPACE, &usage.tally);
            let mut add = |attribute: String, is_allowed, tally: &Frequency| {
                let key = (element.to_lowercase(), name.local(), name.namespace(), attribute.clone());
                let name = if attribute.is_empty() { element.clone() } else { format!("{element}/@{attribute}") };
                rows.insert(
                    key,
                    Row {
                        name,
                        is_attribute: !attribute.is_empty(),
                        is_allowed,
                        count: tally.count,
                        documents: tally.documents,
                    },
                );
            };
            add(String::new(), entry.is_some() || is_any, &usage.tally);
            let allowed = entry.into_iter().flat_map(|entry| &entry.attributes).map(|attribute| attribute.name);
            for name in allowed.chain(usage.attributes.keys().copied()) {
                let tally = usage.attributes.get(&name).map_or(&no_tally, |usage| &usage.tally);
                let is_listed = entry.is_some_and(|entry| entry.has_any_attribute || entry.attribute(name).is_some());
                add(label(name, "", tally), is_any || is_listed, tally);
            }
        }
        rows.into_values().collect()
    }
}

/// A name outside the usual namespace has the prefix that the corpus gives it, or else its namespace in braces.
fn label(name: Name, usual: &str, tally: &Frequency) -> String {
    match (name.namespace(), &tally.prefix) {
        (namespace, _) if namespace == usual || name.is(EXAMPLES_NAMESPACE, "egXML") => name.local().into(),
        (XML_NAMESPACE, _) => format!("xml:{}", name.local()),
        (_, Some(prefix)) => format!("{prefix}:{}", name.local()),
        (namespace, None) => format!("{{{namespace}}}{}", name.local()),
    }
}
