//! Validation against a DTD, and how one is found.

use crate::support::Sandbox;

/// Takes any header, and a body of paragraphs.
const DTD: &str = "<!ENTITY % parts SYSTEM 'parts.mod'> %parts;
    <!ELEMENT TEI.2 (teiHeader, text)> <!ELEMENT teiHeader ANY> <!ELEMENT text (body)> <!ELEMENT body (%blocks;)+>";
const PARTS: &str = "<!ENTITY % blocks 'p'> <!ELEMENT p (#PCDATA)> <!ATTLIST p id ID #IMPLIED next IDREF #IMPLIED>";
const P4: &[&str] = &["--ignore", "tei/legacy-p4"];

fn p4(prolog: &str, body: &str) -> String {
    format!("{prolog}\n<TEI.2><teiHeader/><text><body>\n{body}</body></text></TEI.2>")
}

fn sandbox(documents: &[(&str, &str)]) -> Sandbox {
    Sandbox::with(&[&[("dtd/p4.dtd", DTD), ("dtd/parts.mod", PARTS)], documents].concat())
}

#[test]
fn p4_meets_its_own_dtd_unasked_and_is_offered_no_grammar_for_p5() {
    let invalid = p4("<!DOCTYPE TEI.2 SYSTEM 'dtd/p4.dtd'>", "<p/><l/>");
    let sandbox = sandbox(&[("a.xml", &invalid), ("b.xml", &p4("", "<l/>"))]);
    assert_eq!(
        sandbox.findings(&[]),
        ["a.xml:2 tei/legacy-p4", "a.xml:3 schema/unknown-element", "b.xml:2 tei/legacy-p4"]
    );
    assert!(sandbox.run(&["check"]).out.contains("1 document had no grammar.\n"));
}

#[test]
fn a_doctype_is_a_grammar_with_its_internal_subset() {
    let (plain, own) = ("<!DOCTYPE TEI.2 SYSTEM 'dtd/p4.dtd'>", "[<!ENTITY % blocks 'p | l'><!ELEMENT l EMPTY>]>");
    let sandbox = sandbox(&[
        ("a.xml", &p4(plain, "<p id='a' next='a'/>")),
        ("b.xml", &p4(plain, "<p next='a'/>\n<l/>")),
        ("c.xml", &p4(&plain.replace('>', own), "<l/>")),
    ]);
    assert_eq!(sandbox.findings(P4), ["b.xml:3 schema/dangling-idref", "b.xml:4 schema/unknown-element"]);
    assert_eq!(sandbox.verdicts(P4), ["a.xml conformant", "b.xml nonconformant", "c.xml conformant"]);
    sandbox.write("dtd/parts.mod", PARTS.replace("#IMPLIED", "#REQUIRED"));
    sandbox.write("a.xml", p4(plain, "<p/>"));
    assert_eq!(sandbox.verdicts(P4)[0], "a.xml nonconformant");
}

#[test]
fn a_dtd_may_be_named_as_any_schema_is() {
    let sandbox = sandbox(&[("a.xml", &p4("<?xml-model href='dtd/p4.dtd'?>", "<l/>")), ("b.xml", &p4("", "<p/>"))]);
    assert_eq!(sandbox.verdicts(P4), ["a.xml nonconformant", "b.xml partial"]);
    let given = [P4, &["--schema", "dtd/p4.dtd"]].concat();
    assert_eq!(sandbox.verdicts(&given), ["a.xml nonconformant", "b.xml conformant"]);
}

#[test]
fn a_remote_dtd_is_owed_until_a_catalog_or_the_store_has_it() {
    const URL: &str = "https://dtds.invalid/p4/main.dtd";
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <public publicId='-//X//DTD P4//EN' uri='dtd/p4.dtd'/></catalog>";
    let document = p4(&format!("<!DOCTYPE TEI.2 PUBLIC '-//X//DTD P4//EN' '{URL}'>"), "<p/>");
    let sandbox = sandbox(&[("a.xml", &document), ("map.cat", catalog)]);
    assert_eq!(sandbox.verdicts(P4), ["a.xml partial"]);
    let schemas = &sandbox.json(&[&["check"], P4].concat())["documents"][0]["schemas"];
    assert!(schemas.as_array().unwrap().len() == 1 && schemas[0]["href"] == URL, "{schemas}");
    assert_eq!(sandbox.verdicts(&[P4, &["--catalog", "map.cat"]].concat()), ["a.xml conformant"]);

    assert!(sandbox.run(&["schema", "add", "dtd/p4.dtd", "--as", URL]).out.contains("(DTD, 2 files)"));
    assert_eq!(sandbox.verdicts(P4), ["a.xml conformant"]);
}

#[test]
fn a_missing_dtd_is_one_finding_and_entities_alone_are_no_grammar() {
    let with = |doctype: &str| format!("<!DOCTYPE TEI {doctype}>{}", crate::support::tei("<p/>"));
    let sandbox = Sandbox::with(&[
        ("a.xml", &with("SYSTEM 'gone.dtd'")),
        ("b.xml", &with("[<!ENTITY % iso SYSTEM 'https://dtds.invalid/iso.ent'> %iso; <!ENTITY me 'x'>]")),
        ("c.xml", &with("[<!ATTLIST teiHeader status CDATA 'new'>]")),
    ]);
    assert_eq!(sandbox.findings(&[]), ["a.xml:1 xml/unread-dtd"]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml conformant", "c.xml conformant"]);
}

#[test]
fn a_grammar_that_is_not_selected_is_not_said_to_be_undeclared() {
    let sandbox = Sandbox::with(&[("a.xml", &crate::support::declaring("g.rnc", &crate::support::tei("<p/>")))]);
    let report = sandbox.run(&["check", "--select", "tei"]).out;
    assert!(report.contains("had no grammar, since the `schema` rules were left out"), "{report}");
}
