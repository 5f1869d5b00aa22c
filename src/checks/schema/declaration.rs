//! The schemas that a document names for itself.

use rustc_hash::FxHashSet;

use super::instruction::PseudoAttributes;
use super::names::extension;
pub use crate::engines::relaxng::NAMESPACE as RELAX_NG;
pub use crate::engines::schematron::{NAMESPACE as SCHEMATRON, OLD_NAMESPACE as OLD_SCHEMATRON};
use crate::xml::{Document, Name, Node, NodeKind, Site, chars};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const NVDL: &str = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0";

/// The language that a declaration claims for its schema. The content of the file overrules it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    RelaxNg,
    Schematron,
    Xsd,
    Nvdl,
    Dtd,
    Unstated,
}

/// One place where a document names a schema.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// Empty where the instruction has none that can be read.
    pub href: String,
    pub(super) language: Language,
    pub(super) phase: Option<String>,
    /// The encoding of a schema that does not state its own.
    pub(super) charset: Option<String>,
    /// The namespaces and locations that `xsi:schemaLocation` gives beside those of the root.
    pub(super) companions: Vec<(String, String)>,
    pub(super) site: Site,
}

pub const MODEL: &str = "xml-model";
/// The instruction that oXygen wrote before there was `xml-model`.
pub const OXYGEN: &str = "oxygen";
pub const OXYGEN_SCHEMAS: [(&str, Language); 5] = [
    ("RNGSchema", Language::RelaxNg),
    ("SCHSchema", Language::Schematron),
    ("NVDLSchema", Language::Nvdl),
    ("ONVDLSchema", Language::Nvdl),
    ("NRLSchema", Language::Nvdl),
];

impl Declaration {
    fn new(href: &str, language: Language, site: impl Into<Site>) -> Self {
        Self { href: href.into(), language, phase: None, charset: None, companions: Vec::new(), site: site.into() }
    }
}

/// The schemas that a document declares: the `xml-model`s of a group, oXygen's instructions, the XSD that the root
/// names for its own namespace, and the ODDs that the header refers to.
///
/// If the document has no such group, the models that are in no group are taken.
pub fn declared(document: &Document, group: Option<&str>) -> Vec<Declaration> {
    let models: Vec<_> = models(document).map(|node| (node, PseudoAttributes::of(node.text()))).collect();
    let group = group.filter(|_| models.iter().any(|(_, attributes)| attributes.value("group") == group));
    let chosen = models.iter().filter(|(_, attributes)| attributes.value("group") == group);
    let mut declared: Vec<_> = chosen.map(|(node, attributes)| model(*node, attributes)).collect();
    for node in instructions(document, OXYGEN) {
        let attributes = PseudoAttributes::of(node.text());
        let declaration = |(name, language)| Some(Declaration::new(attributes.value(name)?, language, node));
        declared.extend(OXYGEN_SCHEMAS.into_iter().filter_map(declaration));
    }
    declared.extend(schema_location(document.root_element()));
    let has_grammar = declared.iter().any(|declaration| declaration.language != Language::Schematron);
    // Beside a grammar, the address of an ODD mostly just tells where that came from.
    declared
        .extend(odds(document.root_element()).filter(|odd| !has_grammar || super::names::remote(&odd.href).is_none()));
    declared
}

/// The `schemaRef`s of the header that name an ODD, by their type or by the file's name.
fn odds(root: Node<'_>) -> impl Iterator<Item = Declaration> {
    let is = |name| move |node: &Node<'_>| node.name().is(crate::tei::NAMESPACE, name);
    let header = root.child_elements().take(1).filter(is("teiHeader"));
    let encoding = header.flat_map(Node::child_elements).filter(is("encodingDesc"));
    encoding.flat_map(Node::child_elements).filter(is("schemaRef")).filter_map(|node| {
        let href = chars::trim(node.value("url")?);
        let is_typed = node.value("type").is_some_and(|kind| kind.to_lowercase().contains("odd"));
        let is_odd = is_typed || extension(href) == "odd" || href.ends_with(".odd.xml");
        is_odd.then(|| Declaration::new(href, Language::Unstated, node))
    })
}

/// The comments and instructions before the root element.
pub fn prolog(document: &Document) -> impl Iterator<Item = Node<'_>> {
    document.root().children().take_while(|node| !node.is_element())
}

/// The `xml-model`s before the root element. Any others have no effect.
pub fn models(document: &Document) -> impl Iterator<Item = Node<'_>> {
    instructions(document, MODEL)
}

fn instructions<'d>(document: &'d Document, target: &'static str) -> impl Iterator<Item = Node<'d>> {
    prolog(document).filter(move |node| node.kind() == NodeKind::Instruction && node.name().local() == target)
}

fn model(instruction: Node<'_>, attributes: &PseudoAttributes<'_>) -> Declaration {
    let value = |name| attributes.value(name);
    let href = value("href").unwrap_or_default();
    let language = match (value("schematypens").unwrap_or_default(), value("type").unwrap_or_default()) {
        (SCHEMATRON | OLD_SCHEMATRON, _) => Language::Schematron,
        (RELAX_NG, _) | (_, "application/relax-ng-compact-syntax") => Language::RelaxNg,
        (XSD, _) => Language::Xsd,
        (NVDL, _) => Language::Nvdl,
        (_, "application/xml-dtd") => Language::Dtd,
        _ => match extension(href).as_str() {
            "rng" | "rnc" => Language::RelaxNg,
            "sch" | "isosch" => Language::Schematron,
            "xsd" => Language::Xsd,
            "nvdl" => Language::Nvdl,
            "dtd" => Language::Dtd,
            _ => Language::Unstated,
        },
    };
    let (phase, charset) = (value("phase").map(String::from), value("charset").map(String::from));
    Declaration { phase, charset, ..Declaration::new(href, language, instruction) }
}

/// Whether a namespace is that of the root. A final slash or `https` is forgiven, since such a typo must not leave the
/// document unchecked.
pub fn is_meant_for(namespace: &str, root: Node<'_>) -> bool {
    let bare = |name: &str| name.trim_end_matches('/').replacen("https:", "http:", 1);
    bare(namespace) == bare(root.name().namespace())
}

/// The XSD that the root names for its own namespace.
pub fn schema_location(root: Node<'_>) -> Option<Declaration> {
    let attribute = |local| root.attributes().find(|attribute| attribute.name().is(XSI, local));
    let locations = attribute("schemaLocation");
    let tokens: Vec<&str> = locations.iter().flat_map(|attribute| chars::tokens(attribute.value())).collect();
    let namespace = root.name().namespace();
    let (own, others): (Vec<&[&str; 2]>, _) =
        tokens.as_chunks().0.iter().partition(|[name, _]| is_meant_for(name, root));
    let (attribute, href) = match (own.first(), tokens.as_slice()) {
        (Some([_, href]), _) => (locations?, *href),
        // Leaving out the namespace is a common slip, and what was meant is plain.
        (None, [href]) if extension(href) == "xsd" => (locations?, *href),
        _ => {
            let attribute = attribute("noNamespaceSchemaLocation").filter(|_| namespace.is_empty())?;
            (attribute, chars::trim(attribute.value()))
        }
    };
    let companions = used(root, others).map(|[namespace, href]| (namespace.to_string(), href.to_string())).collect();
    Some(Declaration { companions, ..Declaration::new(href, Language::Xsd, attribute) })
}

/// The pairs of namespace and location whose namespace the document uses. Templates often give more, and those need not
/// be available.
fn used<'a>(root: Node<'_>, pairs: Vec<&'a [&'a str; 2]>) -> impl Iterator<Item = &'a [&'a str; 2]> {
    let mut namespaces = FxHashSet::default();
    if !pairs.is_empty() {
        let nodes = root.descendants_and_self();
        let names: FxHashSet<_> =
            nodes.flat_map(|node| node.attributes().map(|it| it.name()).chain([node.name()])).collect();
        namespaces.extend(names.into_iter().map(Name::namespace));
    }
    pairs.into_iter().filter(move |[namespace, _]| namespaces.remove(*namespace))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str) -> Vec<(String, Language)> {
        let document = Document::parse("a.xml", text).unwrap();
        declared(&document, None).into_iter().map(|declaration| (declaration.href, declaration.language)).collect()
    }

    #[test]
    fn every_model_of_the_prolog_counts() {
        let text = format!(
            "<?xml-model href='a.rng?x=1&amp;y=&#x32;&z'?><!-- <?xml-model href='no.rng'?> -->
             <?xml-model schematypens = \"{SCHEMATRON}\"\n href=\"b.rng\" ?><?xml-model href='c' type='application/xml-dtd'?>
             <?xml-model href=d.rng?><?xml-stylesheet href='e.xsl'?><a/><?xml-model href='late.rng'?>"
        );
        let expected = [
            ("a.rng?x=1&y=2&z", Language::RelaxNg),
            ("b.rng", Language::Schematron),
            ("c", Language::Dtd),
            ("", Language::Unstated),
        ];
        assert_eq!(found(&text), expected.map(|(href, language)| (href.to_owned(), language)));
    }

    #[test]
    fn oxygens_instruction_may_name_two_schemas() {
        let expected = [("a.rnc".to_owned(), Language::RelaxNg), ("b.sch".to_owned(), Language::Schematron)];
        assert_eq!(
            found("<?oxygen SCHSchema='b.sch' RNGSchema='a.rnc' type='compact'?><?oxygen a='b'?><a/>"),
            expected
        );
    }

    #[test]
    fn a_group_replaces_the_models_that_are_in_none() {
        let text = "<?xml-model href='a'?><?xml-model href='b' group=''?><?xml-model href='c' group='print'?><a/>";
        let document = Document::parse("a.xml", text).unwrap();
        let hrefs = |group| declared(&document, group).into_iter().map(|it| it.href).collect::<String>();
        assert_eq!([None, Some("print"), Some("web")].map(hrefs), ["ab", "c", "ab"]);
    }

    #[test]
    fn only_the_location_for_the_roots_namespace_is_a_declaration() {
        let hrefs = |attributes: &str| -> Vec<String> {
            found(&format!("<a xmlns:i='{XSI}' {attributes}/>")).into_iter().map(|(href, _)| href).collect()
        };
        assert_eq!(hrefs("xmlns='urn:a' i:schemaLocation='urn:b b.xsd\n urn:a a.xsd'"), ["a.xsd"]);
        assert_eq!(hrefs("xmlns='http://a' i:schemaLocation='https://a/ a.xsd'"), ["a.xsd"]);
        assert_eq!(hrefs("xmlns='urn:a' i:schemaLocation='a.xsd'"), ["a.xsd"]);
        assert_eq!(hrefs("i:noNamespaceSchemaLocation='my a.xsd'"), ["my a.xsd"]);
        assert!(hrefs("xmlns='urn:a' i:schemaLocation='urn:b b.xsd' i:noNamespaceSchemaLocation='c.xsd'").is_empty());
    }
}
