//! The schemas that a document names for itself.

use rustc_hash::FxHashSet;

use super::names::extension;
pub use crate::engines::relaxng::NAMESPACE as RELAX_NG;
pub use crate::engines::schematron::{NAMESPACE as SCHEMATRON, OLD_NAMESPACE as OLD_SCHEMATRON};
use crate::xml::{Document, Name, Node, NodeKind, Site, chars};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const NVDL: &str = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0";

/// What a declaration says that its schema is. The file's content has the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    RelaxNg,
    Schematron,
    Xsd,
    Nvdl,
    Dtd,
    Unstated,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// Empty where the instruction has none that can be read.
    pub href: String,
    pub(super) language: Language,
    pub(super) phase: Option<String>,
    /// The namespaces and locations that `xsi:schemaLocation` gives beside those of the root.
    pub(super) companions: Vec<(String, String)>,
    pub(super) site: Site,
}

/// Every `xml-model` before the root element, then the XSD that the root names for its own namespace.
pub fn declared(document: &Document) -> Vec<Declaration> {
    let prolog = document.root().children().take_while(|node| !node.is_element());
    let models = prolog.filter(|node| node.kind() == NodeKind::Instruction && node.name().local() == "xml-model");
    models.map(model).chain(schema_location(document.root_element())).collect()
}

fn model(instruction: Node<'_>) -> Declaration {
    let attributes = pseudo_attributes(instruction.text());
    let value = |wanted: &str| attributes.iter().find(|(name, _)| *name == wanted).map(|(_, value)| chars::trim(value));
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
    let phase = value("phase").filter(|phase| !phase.is_empty()).map(String::from);
    Declaration { href: href.into(), language, phase, companions: Vec::new(), site: instruction.into() }
}

/// The `name="value"` pairs of an instruction, up to the first that is not written properly.
fn pseudo_attributes(mut text: &str) -> Vec<(&str, String)> {
    let mut pairs = Vec::new();
    while let Some((name, rest)) = text.split_once('=') {
        let mut rest = rest.trim_start().chars();
        let Some(quote @ ('"' | '\'')) = rest.next() else { break };
        let Some((value, rest)) = rest.as_str().split_once(quote) else { break };
        pairs.push((name.trim(), unescape(value)));
        text = rest;
    }
    pairs
}

/// An ampersand that starts no reference stays as it is, since people paste URLs with queries.
fn unescape(value: &str) -> String {
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = value.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let reference = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = reference.unwrap_or(('&', piece));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}

fn schema_location(root: Node<'_>) -> Option<Declaration> {
    let attribute = |local| root.attributes().find(|attribute| attribute.name().is(XSI, local));
    let locations = attribute("schemaLocation");
    let tokens: Vec<&str> = locations.iter().flat_map(|attribute| chars::tokens(attribute.value())).collect();
    let namespace = root.name().namespace();
    // A final slash or an "s" too many is a slip, and must not leave the document unchecked.
    let bare = |name: &str| name.trim_end_matches('/').replacen("https:", "http:", 1);
    let is_meant = |name: &str| bare(name) == bare(namespace);
    let (own, others): (Vec<&[&str; 2]>, _) = tokens.as_chunks().0.iter().partition(|[name, _]| is_meant(name));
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
    Some(Declaration { href: href.into(), language: Language::Xsd, phase: None, companions, site: attribute.into() })
}

/// Templates often give locations for namespaces that the document never uses, and which it can do without.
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
        declared(&document).into_iter().map(|declaration| (declaration.href, declaration.language)).collect()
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
