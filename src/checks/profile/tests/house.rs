//! Each kind of rule in a user's profile.

use super::{house, load};
use crate::base::rule::{Selection, Severity};
use crate::checks::profile::testing::{apply, apply_with, fragment, lines, tei};
use crate::xml::{Document, Reader};

/// The keys of a rule, a body that passes, one that fails, and its one finding.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, &str)] = &[
    ("forbid = 'note'; in = 'head'", "<head/><note/>", "<head><hi><note/></hi></head>", "forbid-note: <note> is not allowed in <head>"),
    ("forbid = 'div'; directly-in = 'div'", "<div><floatingText><body><div/></body></floatingText></div>", "<div><div/></div>", "forbid-div: <div> is not allowed directly in <div>"),
    ("forbid = 'hi[@rend=red]'", "<hi rend='redder'/>", "<hi rend='bold red'/>", "forbid-hi-rend-red: hi[@rend=red] is not allowed"),
    ("forbid = '@style'; in = 'p'", "<ab style='a'/>", "<p><p style='a'/></p>", "forbid-style: @style is not allowed in <p>"),
    ("forbid = '@style'; directly-in = 'p'", "<p><hi style='a'/></p>", "<p style='a'/>", "forbid-style: @style is not allowed directly in <p>"),
    ("forbid = '/TEI/text//list//list | cell/table'", "<list/><list/>", "<list><item><list/></item></list>", "forbid-TEI-text-list-list: /TEI/text//list//list or cell/table is not allowed"),
    ("forbid = '*[(@n or @rend) and not(hi)]'; id = 'odd'", "<p n='1'><hi/></p>", "<p n='1'/>", "odd: *[(@n or @rend) and not(hi)] is not allowed"),
    ("require = 'head'; in = 'div'", "<div><div><head/></div></div>", "<div><head/><div/></div>", "require-head: <div> lacks <head>"),
    ("require = 'head'; directly-in = 'div'", "<div><head/></div>", "<div><div><head/></div></div>", "require-head: <div> lacks <head>"),
    ("require = 'div/head'; in = 'div[@n]'", "<div n='1'><div><head/></div></div>", "<div n='1'><div n='2'><head/></div></div>", "require-div-head: <div> lacks div/head"),
    ("require = 'pb'", "<p><pb/></p>", "", "require-pb: the document lacks <pb>"),
    ("require = 'pb/@n'", "<pb n='1'/>", "<pb n='1'/><pb/>", "require-pb-n: <pb> lacks @n"),
    ("require = '@n'; in = 'div'", "<div n='1'><p/></div>", "<div><p n='1'/></div>", "require-n: <div> lacks @n"),
    ("count = 'item'; in = 'list'; min = 2", "<list><item/><item/></list>", "<list><item/></list>", "count-item: <list> has <item> 1 time, not at least 2 times"),
    ("count = 'note'; max = 1", "<note/>", "<note/><p><note/></p><note/>", "count-note: the document has <note> 3 times, not at most once"),
    ("elements = ['p', 'hi']; in = 'body'", "<p><hi/></p>", "<p><emph/></p>", "elements: <emph> is not among the elements that house allows in <body>"),
    ("limit = 'div/@type'; values = ['act', 'scene']", "<div/><div type=' act '/>", "<div type='act scene'/>", "limit-div-type: \"act scene\" in @type of <div> is not a listed value; did you mean \"act\"?"),
    ("limit = 'pb/@n'; pattern = '\\d+|[ivx]+'", "<pb n='12'/><pb n='ix'/>", "<pb n='12x'/>", "limit-pb-n: \"12x\" in @n of <pb> does not have the required form"),
    ("limit = '@xml:lang'; is = 'iso-639-1'", "<p xml:lang='de'/>", "<p xml:lang='deu'/>", "limit-xml-lang: \"deu\" in @xml:lang of <p> is not an ISO 639-1 code; did you mean \"de\"?"),
    ("limit = 'date'; is = 'date'", "<date>1797-04</date>", "<date>April</date>", "limit-date: \"April\" in <date> is not a W3C date"),
    ("limit = 'sp/@who'; points-to = 'person'", "<sp who='#a'/><person xml:id='a'/>", "<sp who='#a'/><place xml:id='a'/>", "limit-sp-who: \"#a\" in @who of <sp> does not point to <person>"),
    ("test = 'count(l) mod 2 = 0'; in = 'lg'", "<lg><l/><l/></lg>", "<lg><l/></lg>", "test: <lg> fails the test count(l) mod 2 = 0"),
    ("test = 'text//tei:pb'", "<pb/>", "", "test: <TEI> fails the test text//tei:pb"),
    ("test = '. > 0'; context = '//pb/@n'; message = 'page {value}'", "<pb n='1'/><pb/>", "<pb n='0'/>", "test: page \"0\""),
    ("forbid = 'hi/@rend'; message = 'no {value} on {element}'", "<hi/>", "<hi rend='{element}'/>", "forbid-hi-rend: no \"{element}\" on <hi>"),
];

fn findings(keys: &str, xml: &str) -> Vec<String> {
    lines(&apply(&house(keys).unwrap(), xml))
        .iter()
        .filter_map(|line| line.strip_prefix("house/").map(String::from))
        .collect()
}

#[test]
fn each_demand_passes_and_fails() {
    for (keys, passing, failing, finding) in CASES {
        assert_eq!(findings(keys, &tei("body", passing)), [""; 0], "{keys}");
        assert_eq!(findings(keys, &tei("body", failing)), [*finding], "{keys}");
    }
}

#[test]
fn a_test_that_cannot_be_evaluated_leaves_the_document_unchecked() {
    let xml = tei("body", "<pb n='x'/><pb n='y'/>");
    for keys in ["test = '@n + 1'; in = 'pb'", "test = 'true()'; context = '1'", "test = 'doc(\"test.xml\")/*'"] {
        let faults = apply(&house(keys).unwrap(), &xml).faults;
        assert!(matches!(&faults[..], [fault] if fault.unchecked && fault.severity == Severity::Warning), "{faults:?}");
    }
}

#[test]
fn header_fields_must_be_there_and_filled() {
    let xml = tei("publicationStmt", "<availability><licence/></availability>");
    let expected = ["fields: the header's licence is empty", "fields: the header has no author"];
    assert_eq!(findings("fields = ['title', 'license', 'author']", &xml), expected);
}

#[test]
fn provenance_is_demanded_by_application_and_version() {
    let made_by = |ident: &str, version: &str| {
        let stamp = format!(
            "<encodingDesc><appInfo><application ident='{ident}' version='{version}'/></appInfo></encodingDesc>"
        );
        findings("application = 'ocr'; min-version = '0.9.0'", &tei("teiHeader", &stamp))
    };
    for version in ["0.9", "0.9.0", "0.10", "1.0-beta"] {
        assert_eq!(made_by("OCR", version), [""; 0], "{version}");
    }
    for version in ["0.8.9", "0.9.0-SNAPSHOT", "unknown"] {
        assert_eq!(
            made_by("ocr", version),
            [format!("application: ocr has \"{version}\" where version 0.9.0 or later is required")]
        );
    }
    assert_eq!(made_by("tagger", "2"), ["application: the header does not record the application ocr"]);
}

#[test]
fn a_fragment_is_spared_what_a_whole_document_needs() {
    for keys in ["require = 'pb'", "fields = 'title'", "application = 'ocr'", "test = 'teiHeader'"] {
        assert_eq!(findings(keys, &fragment("<listPerson/>")), [""; 0], "{keys}");
    }
}

#[test]
fn a_stand_in_may_stand_for_what_is_required() {
    let folder = tempfile::tempdir().unwrap();
    let include = "<include xmlns='http://www.w3.org/2001/XInclude' href='gone.xml'/>";
    let xml = tei("body", &format!("<div>{include}</div>")).replace("<title type='main'>Tides</title>", include);
    std::fs::write(folder.path().join("a.xml"), xml).unwrap();
    let document = Reader { xinclude: true, ..Reader::default() }.read(&folder.path().join("a.xml")).document.unwrap();
    for keys in [
        "require = 'head'; directly-in = 'div'",
        "fields = 'title'",
        "forbid = 'div[not(head)]'",
        "elements = 'p'; in = 'div'",
    ] {
        assert_eq!(
            lines(&apply_with(&house(keys).unwrap(), &document, &Selection::default(), false)),
            [""; 0],
            "{keys}"
        );
    }
}

#[test]
fn a_rule_has_its_own_severity_words_and_place() {
    let profiles =
        house("forbid = 'hi/@rend'; severity = 'info'; help = 'Use emph.'; explanation = 'We encode meaning.'")
            .unwrap();
    let xml = tei("body", "<p><hi n='1' rend='a'/></p>");
    let [fault] = &apply(&profiles, &xml).faults[..] else { panic!() };
    assert_eq!((fault.severity, fault.help.as_deref()), (Severity::Info, Some("Use emph.")));
    assert_eq!(&xml[fault.site.span.start as usize..fault.site.span.end as usize], "rend='a'");
    assert!(
        profiles.explanations().iter().any(|rule| rule.id == fault.rule && rule.text.starts_with("We encode meaning."))
    );

    let without = Selection { select: Vec::new(), ignore: vec![fault.rule.to_string()] };
    assert!(apply_with(&profiles, &Document::parse("a", xml).unwrap(), &without, false).faults.is_empty());
}

#[test]
fn a_profile_extends_files_and_built_in_profiles_once_each() {
    let profiles = load(&[
        ("letters.toml", "format = 1\nextends = ['base/a.toml', 'base/b.toml', 'tei']"),
        ("base/a.toml", "format = 1\nextends = ['b.toml', 'openedition-books']"),
        ("base/b.toml", "format = 1\n[namespaces]\nx = 'urn:x'\n[[rule]]\nforbid = 'p/@x:y'"),
    ])
    .unwrap();
    let applied = apply(&profiles, &fragment("<p xmlns:z='urn:x' z:y=''><emph/></p>"));
    assert_eq!(applied.profiles, ["tei", "b", "openedition-books", "a", "letters"]);
    assert_eq!(
        applied.faults.iter().map(|fault| &fault.rule).collect::<Vec<_>>(),
        ["openedition/unknown-element", "b/forbid-p-x-y"]
    );
    assert_eq!(profiles.files().len(), 3);
}
