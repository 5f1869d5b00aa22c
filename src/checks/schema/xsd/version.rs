//! Which version of XML Schema a schema is written for.

use crate::checks::schema::declaration::XSD;
use crate::checks::schema::problem::label;
use crate::xml::{Document, Node, Resource, chars};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";
const NEW_ELEMENTS: [&str; 7] =
    ["assert", "assertion", "alternative", "openContent", "defaultOpenContent", "override", "explicitTimezone"];
const NEW_ATTRIBUTES: [&str; 5] =
    ["defaultAttributes", "inheritable", "notNamespace", "notQName", "xpathDefaultNamespace"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Xsd10,
    Xsd11,
}

/// The versions to compile a schema as, in order. `roots` are indexes into `documents`. A schema that shows no sign of
/// 1.1 may still rely on its looser rules.
pub fn candidates(documents: &[Resource<Document>], roots: &[usize]) -> Result<&'static [Version], String> {
    let roots = roots.iter().filter_map(|index| documents.get(*index));
    for root in roots {
        // A reader must take such a schema for an empty one, which would refuse every root.
        if let Some(version) = least_version(root.content.root_element()).filter(|version| *version > 1.1) {
            return Err(format!("{} needs XSD {version}, and teiscope knows 1.0 and 1.1", label(&root.uri)));
        }
    }
    let mut elements = documents.iter().flat_map(|part| part.content.root().descendant_elements());
    Ok(if elements.any(needs_1_1) { &[Version::Xsd11] } else { &[Version::Xsd10, Version::Xsd11] })
}

/// Whether `vc:minVersion` keeps an element from every reader of 1.0 and 1.1.
pub fn is_for_later(element: Node<'_>) -> bool {
    least_version(element).is_some_and(|version| version > 1.1)
}

fn least_version(element: Node<'_>) -> Option<f64> {
    chars::trim(element.attributes().find(|it| it.name().is(VERSIONING, "minVersion"))?.value()).parse().ok()
}

fn needs_1_1(element: Node<'_>) -> bool {
    element.name().namespace() == XSD
        && (NEW_ELEMENTS.contains(&element.name().local())
            || NEW_ATTRIBUTES.iter().any(|name| element.attribute(name).is_some())
            || least_version(element).is_some_and(|version| version > 1.0 && version <= 1.1))
}
