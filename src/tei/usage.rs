//! How often a file uses each element, attribute and value.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::lookup::is_native;
use crate::xml::{Document, EXAMPLES_NAMESPACE, Node, NodeId, QualifiedName, Site, Span, XINCLUDE_NAMESPACE, chars};

/// TEI elements go by local name and others by `prefix:name`; attributes go by their written name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UsageKey {
    Element(String),
    Child {
        parent: String,
        child: String,
    },
    Attribute {
        element: String,
        attribute: String,
    },
    /// A whole value, as [`normal_value`] gives it.
    Value {
        element: String,
        attribute: String,
        value: String,
    },
}

/// Counts for what is written in the document's own file, header included.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub counts: Vec<(UsageKey, u32)>,
}

impl Usage {
    pub fn of(document: &Document) -> Self {
        let document = document.as_written();
        let mut tally = Tally::default();
        // Each open element's end and label.
        let mut open: Vec<(NodeId, usize)> = Vec::new();
        for element in document.root().written_elements() {
            while open.pop_if(|(end, _)| *end <= element.id()).is_some() {}
            let label = tally.add(open.last().map(|(_, label)| *label), element);
            open.push((element.end(), label));
        }
        Self { counts: tally.into_counts() }
    }

    /// The counts of elements alone, which cost much less.
    pub fn elements(document: &Document) -> BTreeMap<String, u32> {
        let mut spellings: FxHashMap<QualifiedName, (Node<'_>, u32)> = FxHashMap::default();
        for element in document.as_written().root().written_elements() {
            spellings.entry(element.qualified_name()).or_insert((element, 0)).1 += 1;
        }
        let mut counts = BTreeMap::new();
        spellings.into_values().for_each(|(first, count)| *counts.entry(label_of(first).into()).or_default() += count);
        counts
    }
}

/// Numbers each distinct string, so that counting never touches one.
#[derive(Default)]
struct Labels {
    numbers: FxHashMap<String, usize>,
    strings: Vec<String>,
}

impl Labels {
    fn number(&mut self, label: Cow<'_, str>) -> usize {
        self.numbers.get(&*label).copied().unwrap_or_else(|| {
            self.numbers.insert(label.to_string(), self.strings.len());
            self.strings.push(label.into_owned());
            self.strings.len() - 1
        })
    }
}

#[derive(Default)]
struct Tally<'d> {
    labels: Labels,
    /// For a parent's label and a child: the child's label and its count.
    children: FxHashMap<(Option<usize>, QualifiedName), (usize, u32)>,
    attribute_labels: FxHashMap<QualifiedName, usize>,
    /// By the labels of the element and the attribute.
    values: FxHashMap<(usize, usize, Cow<'d, str>), u32>,
}

impl<'d> Tally<'d> {
    fn add(&mut self, parent: Option<usize>, element: Node<'d>) -> usize {
        let labels = &mut self.labels;
        let (label, count) = self
            .children
            .entry((parent, element.qualified_name()))
            .or_insert_with(|| (labels.number(label_of(element)), 0));
        *count += 1;
        for attribute in element.attributes().filter(|attribute| attribute.is_written()) {
            let name = self.attribute_labels.entry(attribute.qualified_name());
            let name = *name.or_insert_with(|| labels.number(attribute.written_name()));
            *self.values.entry((*label, name, normal_value(attribute.value()))).or_default() += 1;
        }
        *label
    }

    fn into_counts(self) -> Vec<(UsageKey, u32)> {
        let string = |label: usize| self.labels.strings[label].clone();
        let mut elements: BTreeMap<usize, u32> = BTreeMap::new();
        let mut children: BTreeMap<(usize, usize), u32> = BTreeMap::new();
        for (&(parent, _), &(child, count)) in &self.children {
            *elements.entry(child).or_default() += count;
            if let Some(parent) = parent {
                *children.entry((parent, child)).or_default() += count;
            }
        }
        let mut counts = Vec::with_capacity(2 * children.len() + 2 * self.values.len());
        counts.extend(elements.into_iter().map(|(element, count)| (UsageKey::Element(string(element)), count)));
        for ((parent, child), count) in children {
            counts.push((UsageKey::Child { parent: string(parent), child: string(child) }, count));
        }
        let mut attributes: FxHashMap<(usize, usize), u32> = FxHashMap::default();
        for ((element, attribute, value), count) in self.values {
            *attributes.entry((element, attribute)).or_default() += count;
            let (element, attribute, value) = (string(element), string(attribute), value.into_owned());
            counts.push((UsageKey::Value { element, attribute, value }, count));
        }
        for ((element, attribute), count) in attributes {
            counts.push((UsageKey::Attribute { element: string(element), attribute: string(attribute) }, count));
        }
        counts
    }
}

/// An attribute's value as it is counted and compared: with white space collapsed, and in Unicode's form NFC.
pub fn normal_value(value: &str) -> Cow<'_, str> {
    let value = chars::collapse(value);
    if value.is_ascii() || is_nfc(&value) { value } else { value.nfc().collect::<String>().into() }
}

/// The name under which an element is counted. One of another namespace that is written without a prefix is given
/// one, so that an example's `p` is never taken for TEI's.
pub fn label_of(element: Node<'_>) -> Cow<'_, str> {
    if is_native(element) {
        return element.name().local().into();
    }
    if !element.prefix().is_empty() {
        return element.written_name();
    }
    let prefix = match element.name().namespace() {
        "" => "none".into(),
        EXAMPLES_NAMESPACE => "teix".into(),
        "http://relaxng.org/ns/structure/1.0" => "rng".into(),
        "http://purl.oclc.org/dsdl/schematron" => "sch".into(),
        XINCLUDE_NAMESPACE => "xi".into(),
        other => {
            let mut parts = other.rsplit(|character: char| !character.is_alphanumeric());
            parts.find(|part| part.starts_with(char::is_alphabetic) && *part != "ns").unwrap_or("other").to_lowercase()
        }
    };
    format!("{prefix}:{}", element.name().local()).into()
}

impl UsageKey {
    /// The places that this key counts, in document order.
    pub fn occurrences(&self, document: &Document) -> Vec<Site> {
        let written = document.as_written();
        let mut sites: Vec<Site> = written.root().descendant_elements().filter_map(|node| self.site(node)).collect();
        if !std::ptr::eq(written, document) {
            let own = document.root().descendant_elements().filter(|node| node.is_own());
            let expanded: FxHashMap<Span, NodeId> = own.map(|node| (node.span(), node.id())).collect();
            for site in &mut sites {
                site.node = site.node.and_then(|node| expanded.get(&written.node(node).span()).copied());
            }
        }
        sites
    }

    fn site(&self, node: Node<'_>) -> Option<Site> {
        let is = |node: Node<'_>, label: &str| label.ends_with(node.name().local()) && label_of(node) == label;
        let find = |element: &str, name: &str| {
            let mut attributes = is(node, element).then(|| node.attributes())?;
            attributes.find(|attribute| attribute.is_written() && attribute.written_name() == name)
        };
        match self {
            Self::Element(element) => is(node, element).then(|| node.into()),
            Self::Child { parent, child } => {
                (is(node, child) && is(node.parent_element()?, parent)).then(|| node.into())
            }
            Self::Attribute { element, attribute } => find(element, attribute).map(Site::from),
            Self::Value { element, attribute, value } => {
                find(element, attribute).filter(|found| normal_value(found.value()) == *value).map(Site::from)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    #[test]
    fn counts_by_meaning_and_finds_what_it_counts() {
        let document = tei("<p rend=' a  b'/><t:p xmlns:t='http://www.tei-c.org/ns/1.0' rend='a b' xml:id='x'/>
            <egXML xmlns='http://www.tei-c.org/ns/Examples'><p/></egXML><svg xmlns='http://www.w3.org/2000/svg'/>");
        let usage = Usage::of(&document);
        let (element, attribute) = (String::from("p"), String::from("rend"));
        for expected in [
            (UsageKey::Element("p".into()), 2),
            (UsageKey::Element("teix:p".into()), 1),
            (UsageKey::Element("svg:svg".into()), 1),
            (UsageKey::Child { parent: "TEI".into(), child: "p".into() }, 2),
            (UsageKey::Attribute { element: element.clone(), attribute: "xml:id".into() }, 1),
            (UsageKey::Value { element, attribute, value: "a b".into() }, 2),
        ] {
            assert!(usage.counts.contains(&expected), "{expected:?}");
        }
        for (key, count) in &usage.counts {
            assert_eq!(key.occurrences(&document).len(), *count as usize, "{key:?}");
        }
    }

    #[test]
    fn p4_elements_go_by_their_names() {
        let usage = Usage::of(&Document::parse("a", "<TEI.2><p/></TEI.2>").unwrap());
        assert!(usage.counts.contains(&(UsageKey::Element("p".into()), 1)));
    }
}
