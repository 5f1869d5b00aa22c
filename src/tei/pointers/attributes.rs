//! Which attributes hold pointers, and where one pointer ends and the next begins.

use crate::tei::NAMESPACE;
use crate::xml::{Attribute, Name, Node, chars};

/// The attributes of a TEI element whose values are pointers.
pub fn pointer_attributes<'d>(element: Node<'d>) -> impl Iterator<Item = Attribute<'d>> {
    element.attributes().filter(move |attribute| is_pointer(element.name(), attribute.name()))
}

/// Only TEI's elements have pointers. Attributes that name a namespace are left out.
#[inline]
pub fn is_pointer(element: Name, attribute: Name) -> bool {
    is_pointer_name(element.local(), attribute.local())
        && attribute.namespace().is_empty()
        && element.namespace() == NAMESPACE
}

/// The `@key` of a TEI element that names a person, place or the like.
pub fn key_attribute(element: Node<'_>) -> Option<Attribute<'_>> {
    element.attribute("key").filter(|key| takes_key(element.name()) && !chars::trim(key.value()).is_empty())
}

/// Whether this element's `@key` may be an id. In an ODD, `@key` names a specification.
pub fn takes_key(element: Name) -> bool {
    let names_specification = element.local().ends_with("Ref") || matches!(element.local(), "memberOf" | "specDesc");
    element.namespace() == NAMESPACE && !names_specification
}

fn is_pointer_name(element: &str, attribute: &str) -> bool {
    match attribute {
        "adj" | "adjFrom" | "adjTo" | "ana" | "calendar" | "change" | "children" | "code" | "copyOf" | "corresp"
        | "datcat" | "datingMethod" | "datingPoint" | "decls" | "domains" | "edRef" | "end" | "exclude" | "fVal"
        | "facs" | "feats" | "filter" | "follow" | "fromUnit" | "given" | "hand" | "inst" | "lemmaRef" | "mergedIn"
        | "mutual" | "next" | "nymRef" | "origin" | "parent" | "parts" | "perf" | "period" | "prev" | "property"
        | "ref" | "rendition" | "replyTo" | "resp" | "sameAs" | "scribeRef" | "scriptRef" | "select" | "since"
        | "source" | "spanTo" | "synch" | "target" | "targetDatcat" | "targetEnd" | "toUnit" | "toWhom" | "unitRef"
        | "uri" | "url" | "valueDatcat" | "who" | "wit" => true,
        "from" | "to" => matches!(element, "span" | "arc" | "app" | "rt"),
        "scheme" => {
            matches!(element, "keywords" | "socecStatus" | "occupation" | "catRef" | "classCode" | "locus" | "locusGrp")
        }
        "value" => matches!(element, "node" | "leaf" | "iNode" | "triangle" | "eTree" | "root" | "eLeaf"),
        "active" | "passive" => element == "relation",
        "new" => element == "handShift",
        "start" => element != "schemaSpec",
        "where" => element != "move",
        "location" => element != "variantEncoding",
        "class" => element.starts_with("ms"),
        _ => false,
    }
}

/// The pointers in a value. White space parts them, except within the brackets of a scheme such as `#range(a, b)`.
pub fn tokens(value: &str) -> impl Iterator<Item = &str> {
    let mut rest = value;
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let (mut depth, mut in_fragment) = (0_usize, false);
        let end = rest.bytes().position(|byte| {
            match byte {
                b'#' => in_fragment = true,
                b'(' if in_fragment => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth == 0 && chars::is_space(byte.into())
        });
        let token;
        (token, rest) = rest.split_at(end.unwrap_or(rest.len()));
        (!token.is_empty()).then_some(token)
    })
}
