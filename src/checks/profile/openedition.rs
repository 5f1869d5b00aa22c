//! Which OpenEdition profile and version a document asks for by what it declares.

use super::{Fit, Subject};
use crate::base::rule::{Layer, Severity};
use crate::checks::tei_elements::children;
use crate::xml::{Document, Fault, Name, Node, NodeKind, chars};

/// The profile that holds the table and the rules, which the three others extend.
pub const BASE: &str = "openedition";

pub const BOOKS: &str = Fit::PROFILES[1];

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A document's reference to one of OpenEdition's schemas.
pub struct Declaration {
    pub version: Option<String>,
}

impl Declaration {
    pub fn of(document: &Document) -> Option<Self> {
        let root = document.root_element();
        let locations = root.attribute_named(Name::new(SCHEMA_INSTANCE, "schemaLocation"));
        let locations = locations.into_iter().flat_map(|attribute| chars::tokens(attribute.value()));
        let references = in_header(root, "encodingDesc", "schemaRef");
        let references =
            references.flat_map(|reference| ["url", "key"].into_iter().filter_map(move |name| reference.value(name)));
        let is_model = |node: &Node<'_>| node.kind() == NodeKind::Instruction && node.name().local() == "xml-model";
        let models = document.root().children().filter(is_model).map(Node::text);
        let declared = locations.chain(references).chain(models).filter_map(Self::in_address);
        declared.reduce(|first, next| Self { version: first.version.or(next.version) })
    }

    /// Recognises addresses such as `tei.openedition.1.6.4/document.xsd` and `openedition/1.6.4/…`, but not a mere host
    /// such as `journals.openedition.org`.
    fn in_address(address: &str) -> Option<Self> {
        let address = address.to_ascii_lowercase();
        let version = address.split(BASE).skip(1).find_map(|after| {
            let after = after.trim_start_matches(['.', '/', '\\', '-', '_', 'v']);
            let number = after.split(|sign: char| !sign.is_ascii_digit() && sign != '.').next()?.trim_end_matches('.');
            (number.contains('.') && super::table::is_version(number)).then(|| number.to_string())
        });
        let is_named =
            ["tei.openedition", "tei_openedition", "tei-openedition"].iter().any(|name| address.contains(name));
        (is_named || version.is_some()).then_some(Self { version })
    }
}

/// The profile for a document that declares OpenEdition's schema. It is `openedition-output` if OpenEdition distributes
/// the document or its software Lodel made it, and otherwise `openedition-journals`.
pub fn profile_for(subject: &Subject<'_>) -> &'static str {
    let statements = in_header(subject.document.root_element(), "fileDesc", "publicationStmt");
    let mut distributors = statements.flat_map(|statement| children(statement, "distributor"));
    let mut idents = subject.provenance.applications.iter().filter_map(|application| application.ident.as_ref());
    let is_output = distributors.any(|distributor| distributor.text().to_ascii_lowercase().contains(BASE))
        || idents.any(|ident| ident.eq_ignore_ascii_case("lodel"));
    Fit::PROFILES[if is_output { 2 } else { 0 }]
}

/// Adds to the help of an error that Books has since moved to another schema, which may allow what this one does not.
pub fn qualify_for_books(fault: &mut Fault) {
    const CAVEAT: &str = "For Books this rests on the older schema, which it took until 2024-04-20. It now takes TEI \
        Commons Publishing: apply that with --schema, in place of this profile.";
    if (fault.layer, fault.severity) == (Layer::OpenEdition, Severity::Error) {
        fault.help = Some(fault.help.take().map_or_else(|| CAVEAT.into(), |help| format!("{help} {CAVEAT}")));
    }
}

fn in_header<'d>(root: Node<'d>, part: &'static str, name: &'static str) -> impl Iterator<Item = Node<'d>> {
    let parts = children(root, "teiHeader").take(1).flat_map(move |header| children(header, part));
    parts.flat_map(move |part| children(part, name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_names_the_schema_and_perhaps_its_version() {
        for (address, expected) in [
            ("https://example.org/ns/tei/tei.openedition.1.6.4/document.xsd", Some(Some("1.6.4"))),
            ("tei.openedition.1.0.xsd", Some(Some("1.0"))),
            ("../schemas/OpenEdition/1.6.1/document.xsd", Some(Some("1.6.1"))),
            ("tei_openedition3.xsd", Some(None)),
            ("https://journals.openedition.org/tei_all.xsd", None),
        ] {
            let declared = Declaration::in_address(address);
            assert_eq!(declared.as_ref().map(|declared| declared.version.as_deref()), expected, "{address}");
        }
    }
}
