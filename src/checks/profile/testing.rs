//! Small documents for the tests of this module.

use std::path::Path;

use super::{Applied, Profiles, Subject};
use crate::base::rule::Selection;
use crate::files::disk;
use crate::tei::{Header, NAMESPACE, Provenance};
use crate::xml::Document;

const MINIMAL: &str = "<teiHeader><fileDesc><titleStmt><title type='main'>Tides</title><!--titleStmt--></titleStmt>\
    <publicationStmt><authority>The press</authority><!--publicationStmt--></publicationStmt>\
    <sourceDesc><bibl>Born digital</bibl><!--sourceDesc--></sourceDesc><!--fileDesc--></fileDesc><!--teiHeader-->\
    </teiHeader><text><front><!--front--></front><body><p>Low water.</p><!--body--></body><back><!--back--></back></text>";

/// A valid document, with `content` added at the end of the element `place`.
pub fn tei(place: &str, content: &str) -> String {
    let mark = format!("<!--{place}-->");
    assert!(MINIMAL.contains(&mark), "{place}");
    format!("<TEI xmlns='{NAMESPACE}'>{}</TEI>", MINIMAL.replace(&mark, content))
}

/// `xml` with its root put in the TEI namespace.
pub fn fragment(xml: &str) -> String {
    let (start, rest) = xml.split_at(xml.find([' ', '/', '>']).unwrap());
    format!("{start} xmlns='{NAMESPACE}'{rest}")
}

pub fn profiles(names: &[&str]) -> Profiles {
    Profiles::load(disk(), &names.iter().map(ToString::to_string).collect::<Vec<_>>(), Path::new("."), &[]).unwrap()
}

pub fn apply_with(profiles: &Profiles, document: &Document, selection: &Selection, has_grammar: bool) -> Applied {
    let (header, provenance) = (&&Header::of(document), &&Provenance::of(document, None));
    profiles.apply(&Subject {
        document,
        header,
        provenance,
        selection,
        has_grammar,
        enclosures: &[],
        measure_fit: true,
    })
}

pub fn apply(profiles: &Profiles, xml: &str) -> Applied {
    apply_with(profiles, &Document::parse("test.xml", xml).unwrap(), &Selection::default(), false)
}

/// Each fault as `rule: message`.
pub fn lines(applied: &Applied) -> Vec<String> {
    applied.faults.iter().map(|fault| format!("{}: {}", fault.rule, fault.message)).collect()
}
