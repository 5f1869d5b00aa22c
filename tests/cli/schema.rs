//! The schemas that documents declare.

mod doctype;

use serde_json::json;

use crate::support::{NAMESPACES, Sandbox, tei};

pub const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";
pub const SCHEMATRON: &str = "http://purl.oclc.org/dsdl/schematron";

/// Takes any header, and a body of these elements.
pub fn grammar(elements: &[&str]) -> String {
    let choices: String = elements.iter().map(|name| format!("<element name='{name}'><text/></element>")).collect();
    format!(
        "<grammar xmlns='{RELAX_NG}' ns='http://www.tei-c.org/ns/1.0'><start><element name='TEI'><ref name='any'/>
           <element name='text'><element name='body'><oneOrMore><choice>{choices}</choice></oneOrMore></element></element>
         </element></start>
         <define name='any'><element><anyName/><mixed><zeroOrMore><ref name='any'/></zeroOrMore></mixed></element></define>
         </grammar>"
    )
}

/// Reports each `p` for which the test holds.
pub fn rules(test: &str) -> String {
    format!(
        "<schema xmlns='{SCHEMATRON}' queryBinding='xslt2'><ns prefix='t' uri='http://www.tei-c.org/ns/1.0'/>
         <pattern id='house'><rule context='t:p'><report test=\"{test}\">Against house style.</report></rule></pattern>
         </schema>"
    )
}

/// The body starts on line 4.
pub fn declaring(hrefs: &[&str], body: &str) -> String {
    hrefs.iter().map(|href| format!("<?xml-model href=\"{href}\"?>")).chain([tei(body)]).collect()
}

/// `path:line family` for each finding.
fn families(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    sandbox.findings(arguments).iter().map(|finding| finding.split('/').next().unwrap().into()).collect()
}

#[test]
fn each_document_is_held_to_its_own_schema() {
    let sandbox = Sandbox::with(&[
        ("prose.rng", &grammar(&["p"])),
        ("my schémas/songs.rng", &grammar(&["refrain"])),
        ("a.xml", &declaring(&["prose.rng"], "<p>Word</p>")),
        ("b.xml", &declaring(&["my%20sch%C3%A9mas/songs.rng"], "<refrain>La</refrain>")),
    ]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "b.xml conformant"]);
    let report = sandbox.json(&["check"]);
    for (number, href) in ["prose.rng", "my%20sch%C3%A9mas/songs.rng"].into_iter().enumerate() {
        let schema = &report["documents"][number]["schemas"][0];
        assert_eq!((&schema["href"], &schema["applied"]), (&json!(href), &json!(true)));
    }
    assert_eq!(sandbox.verdicts(&["--schema", "prose.rng"]), ["a.xml conformant", "b.xml nonconformant"]);
}

#[test]
fn every_model_is_applied() {
    let sandbox = Sandbox::with(&[
        ("wide.rng", &grammar(&["p", "ab"])),
        ("narrow.rng", &grammar(&["p"])),
        ("house.sch", &rules("not(text())")),
        ("a.xml", &declaring(&["wide.rng", "narrow.rng", "house.sch"], "<ab>Word</ab>\n<p/>")),
    ]);
    assert_eq!(families(&sandbox, &[]), ["a.xml:4 schema", "a.xml:5 schematron"]);
    assert_eq!(families(&sandbox, &["--select", "schema"]), ["a.xml:4 schema"]);
    assert_eq!(families(&sandbox, &["--select", "schematron"]), ["a.xml:5 schematron"]);
    assert_eq!(sandbox.verdicts(&["--schema", "none"]), ["a.xml conformant"]);
}

#[test]
fn the_report_names_the_release() {
    let release = |version, elements| format!("<!-- TEI Edition: P5 Version {version}. -->{}", grammar(elements));
    let sandbox = Sandbox::with(&[
        ("old.rng", &release("3.6.0", &["p"])),
        ("new.rng", &release("4.9.0", &["p", "post"])),
        ("a.xml", &tei("<post>Word</post>")),
    ]);
    for (schema, version, code) in [("old.rng", "3.6.0", 1), ("new.rng", "4.9.0", 0)] {
        let outcome = sandbox.run(&["check", "--schema", schema]);
        assert!(outcome.code == code && outcome.out.contains(version), "{}", outcome.out);
        assert_eq!(sandbox.json(&["check", "--schema", schema])["documents"][0]["schemas"][0]["release"], version);
    }
}

#[test]
fn a_schema_that_is_not_in_the_store_is_one_note_with_the_remedy() {
    const URL: &str = "https://schemas.invalid/prose.rng";
    let document = declaring(&[URL], "<p>Word</p>");
    let sandbox = Sandbox::with(&[("a.xml", &document), ("b.xml", &document), ("copy.rng", &grammar(&["p"]))]);
    let outcome = sandbox.run(&["check"]);
    assert_eq!((outcome.code, outcome.out.matches("is not in the store").count()), (3, 1), "{}", outcome.out);
    assert!(outcome.out.contains("teiscope schema fetch"));
    assert_eq!(sandbox.run(&["check", "--allow-partial"]).code, 0);
    assert_eq!(sandbox.run(&["check", "--select", "tei"]).code, 0);
    assert_eq!(sandbox.run(&["check", "--select", "schematron"]).code, 3);
    assert_eq!(sandbox.run(&["check", "--ignore", "schema/unavailable"]).code, 3);
    sandbox.run(&["check", "--schema", URL]).refused_with("is not in the store");

    assert_eq!(sandbox.run(&["schema", "add", "copy.rng", "--as", &URL.replace("https", "http")]).code, 0);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "b.xml conformant"]);
    assert!(sandbox.run(&["schema", "list"]).out.contains("schemas.invalid/prose.rng"));

    assert_eq!(sandbox.run(&["schema", "remove", URL]).code, 0);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml partial"]);
    assert_eq!(sandbox.json(&["schema", "list"]), json!({"version": 1, "schemas": []}));
    sandbox.run(&["schema", "remove", URL]).refused_with("is not in the store");
}

#[test]
fn a_schema_that_many_folders_lack_is_one_note() {
    let document = declaring(&["gone.rng"], "<p>Word</p>");
    let outcome = Sandbox::with(&[("a/a.xml", &document), ("b/b.xml", &document)]).run(&["check"]);
    assert_eq!((outcome.code, outcome.out.matches("does not exist").count()), (3, 1), "{}", outcome.out);
}

#[test]
fn a_short_name_stands_for_its_url() {
    let url = "http://www.tei-c.org/Vault/P5/4.9.0/xml/tei/custom/schema/relaxng/tei_all.rng";
    let sandbox = Sandbox::with(&[("a.xml", &declaring(&[url], "<ab/>")), ("copy.rng", &grammar(&["p"]))]);
    assert_eq!(sandbox.run(&["schema", "add", "copy.rng", "--as", "tei_all@4.9.0"]).code, 0);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml nonconformant"]);
    assert_eq!(sandbox.verdicts(&["--schema", "tei_all@4.9.0"]), ["a.xml nonconformant"]);
    sandbox.run(&["schema", "add", "copy.rng", "--as", "tei-all"]).refused_with("did you mean tei_all");
    sandbox.run(&["check", "--schema", "tei-all"]).refused_with("did you mean tei_all");
}

#[test]
fn an_error_page_never_passes_as_a_schema() {
    let page = "<html xmlns='http://www.w3.org/1999/xhtml'><body><p>Not found</p></body></html>";
    let sandbox = Sandbox::with(&[("house.sch", page), ("a.xml", &declaring(&["house.sch"], "<p>Word</p>"))]);
    let outcome = sandbox.run(&["check"]);
    assert!(outcome.code == 3 && outcome.out.contains("is an HTML page"), "{}", outcome.out);
    sandbox.run(&["check", "--schema", "house.sch"]).refused_with("is an HTML page");
    sandbox.run(&["schema", "add", "house.sch", "--as", "https://schemas.invalid/a"]).refused_with("is an HTML page");
}

#[test]
fn an_edit_to_anything_that_a_verdict_rests_on_renews_it() {
    let sandbox = Sandbox::with(&[
        ("main.rng", &format!("<grammar xmlns='{RELAX_NG}'><include href='part.rng'/></grammar>")),
        ("house.sch", &rules(". = document('banned.txt.xml')//word")),
        ("banned.txt.xml", "<list/>"),
        ("a.xml", &declaring(&["main.rng", "house.sch"], "<p>Word</p>")),
    ]);
    for (file, content, status) in [
        ("other.txt", String::new(), "partial"),
        ("part.rng", grammar(&["ab"]), "nonconformant"),
        ("part.rng", grammar(&["ab", "p"]), "conformant"),
        ("banned.txt.xml", "<list><word>Word</word></list>".into(), "nonconformant"),
        ("house.sch", rules("false()"), "conformant"),
    ] {
        sandbox.write(file, content);
        assert_eq!(sandbox.verdicts(&["a.xml"]), [format!("a.xml {status}")], "{file}");
    }
}

#[test]
fn settings_map_urls_to_files() {
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "catalogs = ['s/catalog']\n[schema-map]\n'https://schemas.invalid/v1/' = 's'"),
        (
            "s/catalog",
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><uri name='urn:x:p' uri='p.rng'/></catalog>",
        ),
        ("s/p.rng", &grammar(&["p"])),
        ("a.xml", &declaring(&["http://schemas.invalid/v1/p.rng"], "<p>Word</p>")),
        ("b.xml", &declaring(&["urn:x:p"], "<ab>Word</ab>")),
    ]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "b.xml nonconformant"]);
}

#[test]
fn an_xsd_is_applied_from_the_schema_location() {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='http://www.tei-c.org/ns/1.0'
        elementFormDefault='qualified'><element name='TEI'><complexType><sequence><element name='teiHeader'/>
        <element name='text'><complexType><sequence><element name='body'><complexType><sequence>
        <element name='p' type='string'/></sequence></complexType></element></sequence></complexType></element>
        </sequence></complexType></element></schema>";
    let hint =
        "<TEI xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='http://www.tei-c.org/ns/1.0 a.xsd'";
    let [good, bad] = ["<p>Word</p>", "<p>Word</p>\n<p>Word</p>"].map(|body| tei(body).replace("<TEI", hint));
    let sandbox = Sandbox::with(&[("a.xsd", xsd), ("a.xml", &good), ("b.xml", &bad)]);
    assert_eq!(sandbox.findings(&[]), ["b.xml:5 schema/xsd"]);
}

#[test]
fn an_xsd_judges_the_place_of_a_member_that_is_in_a_file_of_its_own() {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='http://www.tei-c.org/ns/1.0'
        xmlns:t='http://www.tei-c.org/ns/1.0' elementFormDefault='qualified'>
        <element name='teiCorpus'><complexType><sequence><element name='teiHeader'/>
        <element ref='t:TEI' maxOccurs='unbounded'/></sequence></complexType></element>
        <element name='TEI'><complexType><sequence><element name='teiHeader'/><element name='text'/></sequence>
        </complexType></element></schema>";
    let corpus = |header: &str| format!("<teiCorpus {NAMESPACES}>{header}\n<xi:include href='a.xml'/></teiCorpus>");
    let sandbox = Sandbox::with(&[("a.xsd", xsd), ("a.xml", &tei("<p/>")), ("c.xml", &corpus("<teiHeader/>"))]);
    let options = ["--schema", "a.xsd", "--select", "schema"];
    assert_eq!(sandbox.findings(&options), [""; 0]);
    sandbox.write("c.xml", corpus(""));
    assert_eq!(sandbox.findings(&options), ["c.xml:2 schema/xsd"]);
}
