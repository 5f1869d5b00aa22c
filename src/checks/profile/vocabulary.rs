//! The facts of `assets/vocabulary.txt`: which elements TEI has, and what each may hold.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::tei::NAMESPACE;
use crate::xml::{Name, XML_NAMESPACE, chars};

pub static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../../assets/vocabulary.txt")));

/// The elements and attributes of P5, without their order or their descriptions.
pub struct Vocabulary {
    /// The TEI releases whose union this is.
    pub releases: Vec<&'static str>,
    pub elements: Vec<Element>,
    /// The attributes that any element has, each with its name as it is written.
    pub attribute_names: FxHashMap<Name, &'static str>,
    /// The position in `elements` for each [`Name::index`].
    positions: Vec<Option<u16>>,
}

pub struct Element {
    pub name: Name,
    pub module: &'static str,
    pub attributes: Vec<AttributeFacts>,
    pub required: Vec<AttributeFacts>,
    position: usize,
    /// Whether it may hold each element, by the index of that, and last whether it may hold text.
    content: Vec<bool>,
}

/// An attribute of one element.
#[derive(Clone, Copy)]
pub struct AttributeFacts {
    pub name: Name,
    /// With its prefix.
    pub written: &'static str,
    pub list: bool,
    pub datatype: Datatype,
    required: bool,
}

/// How the `tei` profile checks the value of an attribute.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Datatype {
    Unchecked,
    Date,
    Language,
    /// The only values, parted by `|`.
    Closed(&'static str),
}

impl Vocabulary {
    fn parse(table: &'static str) -> Self {
        let mut lines = table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let releases = lines.next().unwrap_or_default().split(' ').collect();
        let rows: Vec<[&str; 4]> = lines
            .map(|line| line.split('\t'))
            .map(|mut fields| std::array::from_fn(|_| fields.next().unwrap_or_default()))
            .collect();
        let names = rows.iter().map(|[name, ..]| *name).chain(["#text"]);
        let position_of: FxHashMap<&str, usize> = names.zip(0..).collect();

        let mut vocabulary =
            Self { releases, elements: Vec::new(), attribute_names: FxHashMap::default(), positions: Vec::new() };
        for (position, &[name, module, attribute_items, content_items]) in rows.iter().enumerate() {
            let (mut attributes, mut content) = (Vec::new(), vec![false; position_of.len()]);
            for item in chars::tokens(attribute_items) {
                if let Some(earlier) = item.strip_prefix('^') {
                    attributes.clone_from(&vocabulary.elements[position_of[earlier]].attributes);
                } else if let Some(removed) = item.strip_prefix('-').map(AttributeFacts::parse) {
                    attributes.retain(|attribute| attribute.name != removed.name);
                } else {
                    let added = AttributeFacts::parse(item);
                    vocabulary.attribute_names.insert(added.name, added.written);
                    attributes.push(added);
                }
            }
            for item in chars::tokens(content_items) {
                match item.strip_prefix('^') {
                    Some(earlier) => content.clone_from(&vocabulary.elements[position_of[earlier]].content),
                    None => content[position_of[item.trim_start_matches('-')]] = !item.starts_with('-'),
                }
            }
            let name = Name::new(NAMESPACE, name);
            let required = attributes.iter().filter(|attribute| attribute.required).copied().collect();
            vocabulary.positions.resize(vocabulary.positions.len().max(name.index() + 1), None);
            vocabulary.positions[name.index()] = Some(position as u16);
            vocabulary.elements.push(Element { name, module, attributes, required, position, content });
        }
        vocabulary
    }

    pub fn element(&self, name: Name) -> Option<&Element> {
        self.positions.get(name.index())?.map(|position| &self.elements[usize::from(position)])
    }

    /// Whether any element has the attribute.
    pub fn has_attribute(&self, name: Name) -> bool {
        self.attribute_names.contains_key(&name)
    }

    pub fn is_list(&self, element: Name, attribute: Name) -> bool {
        self.element(element).and_then(|element| element.attribute(attribute)).is_some_and(|facts| facts.list)
    }

    pub fn element_names(&self) -> impl Iterator<Item = &'static str> {
        self.elements.iter().map(|element| element.name.local())
    }
}

/// Whether TEI gives the element this attribute, and not as a list.
pub fn takes_one_value(element: Name, attribute: Name) -> bool {
    VOCABULARY.element(element).and_then(|element| element.attribute(attribute)).is_some_and(|facts| !facts.list)
}

impl Element {
    pub fn attribute(&self, name: Name) -> Option<&AttributeFacts> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn allows(&self, child: &Self) -> bool {
        self.content[child.position]
    }

    pub fn allows_text(&self) -> bool {
        self.content.last() == Some(&true)
    }
}

impl AttributeFacts {
    fn parse(item: &'static str) -> Self {
        let (marked, datatype) = match item.split_at(item.find(['=', '~']).unwrap_or(item.len())) {
            (marked, "~date") => (marked, Datatype::Date),
            (marked, "~language") => (marked, Datatype::Language),
            (marked, values) => (marked, values.strip_prefix('=').map_or(Datatype::Unchecked, Datatype::Closed)),
        };
        let written = marked.trim_end_matches(['!', '*']);
        let (namespace, local) = written.strip_prefix("xml:").map_or(("", written), |local| (XML_NAMESPACE, local));
        let name = Name::new(namespace, local);
        Self { name, written, list: marked.contains('*'), datatype, required: marked.contains('!') }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_may_be_the_difference_from_an_earlier_one() {
        let vocabulary = Vocabulary::parse("1.0\na\tcore\tn when~date\t#text b\nb\tcore\t^a -n n!*=x|y\t^a -#text a\n");
        let [a, b] = ["a", "b"].map(|name| vocabulary.element(Name::new(NAMESPACE, name)).unwrap());
        assert!(a.allows_text() && a.allows(b) && !a.allows(a) && a.required.is_empty());
        assert!(!b.allows_text() && b.allows(b) && b.allows(a));
        let n = b.required[0];
        assert!(n.written == "n" && n.list && n.datatype == Datatype::Closed("x|y") && b.attributes.len() == 2);
    }

    #[test]
    fn the_table_unites_old_and_new_releases() {
        let module = |name| VOCABULARY.element(Name::new(NAMESPACE, name)).map(|element| element.module);
        assert_eq!([module("charProp"), module("post"), module("egXML")], [Some("gaiji"), Some("cmc"), None]);
    }
}
