//! Is this TEI, and of what sort?

use serde::{Deserialize, Serialize};

use super::NAMESPACE;
use crate::base::phrase;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fault, Mend};

/// What a file is, going by its root element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// `TEI` or `teiCorpus` in the TEI namespace.
    Whole,
    /// Another root in the TEI namespace.
    Fragment,
    /// P4, or a TEI root in no namespace, in a wrong one or in the wrong case.
    NotQuiteP5,
    /// XML that is not TEI.
    #[default]
    Other,
}

pub(super) const LEGACY_P4: Rule = Rule {
    id: "tei/legacy-p4",
    layer: Layer::Tei,
    defect: Defect::NotP5,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The document is TEI P4, not P5.",
    explanation: "A root named TEI.2 or teiCorpus.2 belongs to P4, which the TEI no longer maintains and which P5 \
        schemas and stylesheets do not accept. The header, text and usage are still read, and the file is validated \
        if its DTD is at hand, but no other TEI rule is applied.\n\nConvert the file with the p4totei transformation of the TEI Stylesheets.",
};

pub(super) const WRONG_NAMESPACE: Rule = Rule {
    id: "tei/wrong-namespace",
    layer: Layer::Tei,
    defect: Defect::NotP5,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The root element is not in the TEI namespace.",
    explanation: "Tools know TEI elements by their namespace, which must match letter for letter: https or a final \
        slash makes it another one. Until it is mended, no other TEI rule is applied.\n\n    \
        <TEI xmlns=\"http://www.tei-c.org/ns/1.0\">",
};

pub(super) const ROOT_CASE: Rule = Rule {
    id: "tei/root-case",
    layer: Layer::Tei,
    defect: Defect::NotP5,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The root element's name is in the wrong letter case.",
    explanation: "XML names are case-sensitive: the root is TEI or teiCorpus. A file that has passed through an HTML \
        parser has all its names in lower case, and is best exported again with an XML parser. Until it is mended, \
        no other TEI rule is applied.",
};

impl Kind {
    pub fn of(document: &Document) -> Self {
        let name = document.root_element().name();
        match (proper_root(name.local()), name.namespace() == NAMESPACE) {
            (Some(proper @ ("TEI" | "teiCorpus")), true) if proper == name.local() => Self::Whole,
            (Some(_), _) => Self::NotQuiteP5,
            (None, true) => Self::Fragment,
            (None, false) => Self::Other,
        }
    }

    /// Whether a text is meant as TEI, well-formed or not. `None` while it has no root.
    pub fn is_tei_text(text: &str) -> Option<bool> {
        crate::xml::root_of(text).map(|(namespace, local)| namespace == NAMESPACE || proper_root(local).is_some())
    }

    /// The one error that names why a document is not quite P5.
    pub fn fault(document: &Document) -> Option<Fault> {
        let root = document.root_element();
        let (local, namespace) = (root.name().local(), root.name().namespace());
        let proper = proper_root(local).filter(|_| Self::of(document) == Self::NotQuiteP5)?;
        let (rule, message, help) = if proper.ends_with(".2") {
            let help = "Convert the file to P5, for instance with p4totei from the TEI Stylesheets.";
            (&LEGACY_P4, format!("<{local}> is the root of TEI P4, not of P5"), help.into())
        } else if proper != local {
            let help = format!("Write <{proper} xmlns=\"{NAMESPACE}\">, and check the case of the other names.");
            (&ROOT_CASE, format!("the root <{local}> must be written <{proper}>"), help)
        } else if namespace.is_empty() {
            (&WRONG_NAMESPACE, format!("<{local}> has no namespace"), format!("Add xmlns=\"{NAMESPACE}\" to it."))
        } else {
            let message = format!("<{local}> is in the namespace {}, which is not TEI's", phrase::quoted(namespace));
            (&WRONG_NAMESPACE, message, format!("The namespace must be exactly \"{NAMESPACE}\"."))
        };
        let letters =
            |uri: &str| uri.to_lowercase().replace("https:", "http:").replace("www.", "").replace(['/', '#', ' '], "");
        let mend = match proper == local {
            _ if proper.ends_with(".2") => None,
            true => {
                Some(Mend::namespace(namespace.is_empty() || letters(namespace) == letters(NAMESPACE), root, NAMESPACE))
            }
            false => Some(Mend::element(root, proper)),
        };
        Some(Fault::new(rule, root, message).help(help).mend(mend))
    }
}

fn proper_root(local: &str) -> Option<&'static str> {
    ["TEI", "teiCorpus", "TEI.2", "teiCorpus.2"].into_iter().find(|root| root.eq_ignore_ascii_case(local))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_root_has_its_kind_and_at_most_one_error() {
        for (root, namespace, kind, rule) in [
            ("TEI", NAMESPACE, Kind::Whole, None),
            ("teiCorpus", NAMESPACE, Kind::Whole, None),
            ("listPerson", NAMESPACE, Kind::Fragment, None),
            ("html", "", Kind::Other, None),
            ("TEI.2", "", Kind::NotQuiteP5, Some("tei/legacy-p4")),
            ("teiCorpus.2", NAMESPACE, Kind::NotQuiteP5, Some("tei/legacy-p4")),
            ("TEI", "", Kind::NotQuiteP5, Some("tei/wrong-namespace")),
            ("TEI", "https://www.tei-c.org/ns/1.0", Kind::NotQuiteP5, Some("tei/wrong-namespace")),
            ("tei", NAMESPACE, Kind::NotQuiteP5, Some("tei/root-case")),
        ] {
            let document = Document::parse("a", format!("<{root} xmlns='{namespace}'/>")).unwrap();
            assert_eq!(Kind::of(&document), kind, "{root}");
            assert_eq!(Kind::fault(&document).map(|fault| fault.rule).as_deref(), rule, "{root}");
        }
    }
}
