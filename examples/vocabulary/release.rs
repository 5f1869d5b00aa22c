//! The facts of one release, read from its RELAX NG grammar.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Context;
use roxmltree::Node;

use crate::facts::{Attribute, Element};

const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";
const TEI: &str = "http://www.tei-c.org/ns/1.0";

/// A grammar names no modules, but defines their elements one module after another. These come first in each.
const MODULE_STARTS: [(&str, &str); 21] = [
    ("p", "core"),
    ("teiHeader", "header"),
    ("TEI", "textstructure"),
    ("g", "gaiji"),
    ("metDecl", "verse"),
    ("set", "drama"),
    ("scriptStmt", "spoken"),
    ("post", "cmc"),
    ("s", "analysis"),
    ("superEntry", "dictionaries"),
    ("msDesc", "msdescription"),
    ("facsimile", "transcr"),
    ("app", "textcrit"),
    ("orgName", "namesdates"),
    ("table", "figures"),
    ("textDesc", "corpus"),
    ("link", "linking"),
    ("fsdDecl", "iso-fs"),
    ("graph", "nets"),
    ("precision", "certainty"),
    ("att", "tagdocs"),
];

pub struct Release {
    pub version: String,
    pub elements: BTreeMap<String, Element>,
}

impl Release {
    pub fn read(text: &str) -> anyhow::Result<Self> {
        let tree = roxmltree::Document::parse(text)?;
        let named = |kind| tree.descendants().filter(move |node| node.has_tag_name((RELAX_NG, kind)));
        let mut grammar = Grammar::default();
        for define in named("define") {
            grammar.defines.entry(define.attribute("name").unwrap_or_default()).or_default().push(define);
        }
        let mut module = "";
        let mut elements: BTreeMap<String, Element> = BTreeMap::new();
        for (definition, name) in named("element").filter_map(|node| Some((node, tei_name(node)?))) {
            module = MODULE_STARTS.iter().find(|(first, _)| *first == name).map_or(module, |(_, module)| module);
            let mut element = Element { module, ..Element::default() };
            for name in grammar.gather(definition, &mut element) {
                element.attributes.entry(name).or_default().required = true;
            }
            elements.entry(name.into()).and_modify(|known| known.widen(&element)).or_insert(element);
        }
        Ok(Self { version: version(text).context("the grammar does not state its TEI edition")?, elements })
    }
}

fn version(text: &str) -> Option<String> {
    let from_number = text.split_once("TEI Edition:")?.1.split_once("Version")?.1;
    Some(from_number.split_whitespace().next()?.trim_end_matches('.').into())
}

fn tei_name<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let namespace = element.ancestors().find_map(|node| node.attribute("ns"));
    element.attribute("name").filter(|name| namespace == Some(TEI) && !name.contains(':'))
}

#[derive(Default)]
struct Grammar<'a, 'input> {
    defines: HashMap<&'a str, Vec<Node<'a, 'input>>>,
}

impl<'a, 'input> Grammar<'a, 'input> {
    /// The patterns within a pattern; for a reference, the definitions that it names.
    fn parts(&self, pattern: Node<'a, 'input>) -> Vec<Node<'a, 'input>> {
        if pattern.tag_name().name() == "ref" {
            return self.defines.get(pattern.attribute("name").unwrap_or_default()).cloned().unwrap_or_default();
        }
        pattern.children().filter(|node| node.tag_name().namespace() == Some(RELAX_NG)).collect()
    }

    /// Adds all that the parts of a pattern allow, and returns the attributes that it cannot do without.
    fn gather(&self, pattern: Node<'a, 'input>, element: &mut Element) -> BTreeSet<String> {
        let required = self.parts(pattern).into_iter().map(|part| match part.tag_name().name() {
            "element" => {
                element.children.extend(tei_name(part).map(String::from));
                BTreeSet::new()
            }
            "text" | "data" | "value" | "list" => {
                element.children.insert("#text".into());
                BTreeSet::new()
            }
            "attribute" => {
                let name = part.attribute("name").filter(|name| name.starts_with("xml:") || !name.contains(':'));
                let Some(name) = name.filter(|_| part.attribute("ns").is_none()) else { return BTreeSet::new() };
                let attribute = element.attributes.entry(name.into()).or_default();
                self.gather_values(part, attribute);
                if self.parts(part).is_empty() {
                    attribute.datatypes.insert("string".into());
                }
                BTreeSet::from([name.into()])
            }
            _ => self.gather(part, element),
        });
        let required: Vec<BTreeSet<String>> = required.collect();
        match pattern.tag_name().name() {
            "optional" | "zeroOrMore" => BTreeSet::new(),
            "choice" => required.into_iter().reduce(|all, next| &all & &next).unwrap_or_default(),
            _ => required.into_iter().flatten().collect(),
        }
    }

    fn gather_values(&self, pattern: Node<'a, 'input>, attribute: &mut Attribute) {
        match (pattern.tag_name().name(), pattern.attribute("type")) {
            ("value", _) => attribute.values.extend([pattern.text().unwrap_or_default().into()]),
            ("empty", _) => attribute.values.extend([String::new()]),
            ("data", Some("boolean")) => attribute.values.extend(["true", "false", "1", "0"].map(String::from)),
            ("data" | "text", datatype) => attribute.datatypes.extend([datatype.unwrap_or("string").into()]),
            (kind, _) => {
                attribute.list |= kind == "list";
                self.parts(pattern).into_iter().for_each(|part| self.gather_values(part, attribute));
            }
        }
    }
}
