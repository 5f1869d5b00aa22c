//! Verdicts, recovery, fragments and stand-ins.

use super::{assert_verdicts, compact, faults};
use crate::engines::relaxng::Grammar;
use crate::xml::{Document, Reader};

fn rules(schema: &str, document: &str) -> Vec<String> {
    faults(&compact(schema).unwrap(), document).iter().map(|fault| fault.rule.replace("schema/", "")).collect()
}

#[test]
fn content_decides_between_definitions_of_one_name() {
    let schema = "element r {
        (element a { attribute kind { 'x' }, element x { empty } }, element after-x { empty })
        | (element a { attribute kind { 'y' | 'x' }, xsd:integer }, element after-y { empty }) }";
    assert_verdicts(
        &compact(schema).unwrap(),
        &["<a kind='x'><x/></a><after-x/>", "<a kind='x'>1</a><after-y/>", "<a kind='y'>1<!-- -->2</a><after-y/>"],
        &["<a kind='x'><x/></a><after-y/>", "<a kind='y'><x/></a><after-x/>", "<a kind='x'>1</a><after-x/>"],
    );
}

#[test]
fn an_attribute_s_value_can_decide_the_content() {
    let schema = "element r { element a { (attribute n { '1' }, text) | (attribute n { '2' }, empty) } }";
    assert_verdicts(&compact(schema).unwrap(), &["<a n='1'>x</a>", "<a n='2'> </a>"], &["<a n='2'>x</a>", "<a/>"]);
}

#[test]
fn lists_and_exceptions_match_token_by_token() {
    let schema = "element r { list { (xsd:integer - ('0' | '13')), ('cm' | 'in')?, xsd:boolean* } }";
    assert_verdicts(&compact(schema).unwrap(), &["1", " 2\ncm true 0 "], &["", "13", "1 cm cm", "cm"]);
}

#[test]
fn wildcards_keep_to_their_exceptions() {
    let schema = "namespace n = 'urn:n' element r { element * - (n:* - n:fine) { attribute * - id { text }* }* }";
    assert_verdicts(
        &compact(schema).unwrap(),
        &["<a b='' c=''/><fine xmlns='urn:n'/>"],
        &["<a id=''/>", "<other xmlns='urn:n'/>"],
    );
}

const BOOK: &str = "start = element r { element head { empty }, element part { attribute to { xsd:IDREF }?, n+ }+ }
    n = element n { xsd:integer }";

#[test]
fn checking_goes_on_after_each_kind_of_fault() {
    assert_eq!(
        rules(BOOK, "<r><part x=''><head>x</head><n>x</n></part><part/></r>"),
        ["missing-element", "unknown-attribute", "misplaced-element", "stray-text", "invalid-value", "missing-element"]
    );
}

#[test]
fn only_known_descendants_of_an_unknown_element_are_checked() {
    let document = "<r><head/><part><n>1</n><x a=''>text<y><n>2</n><n>x</n></y></x></part></r>";
    assert_eq!(rules(BOOK, document), ["unknown-element", "invalid-value"]);
}

#[test]
fn each_further_line_of_known_children_marks_their_unknown_parent() {
    let document = "<r><head/><part><n>1</n><x><n>2</n>\n<n>3</n><n>4</n>\n<y/></x></part></r>";
    assert_eq!(rules(BOOK, document), ["unknown-element", "unknown-parent"]);
}

#[test]
fn an_element_in_place_of_a_value_is_one_fault() {
    assert_eq!(rules(BOOK, "<r><head/><part><n>1<head/>2</n></part></r>"), ["misplaced-element"]);
}

fn count(grammar: &Grammar, document: &Document, fragment: bool) -> usize {
    let mut faults = Vec::new();
    grammar.validate(document, fragment, &mut faults);
    faults.len()
}

#[test]
fn a_fragment_may_start_anywhere_and_refer_to_ids_outside() {
    let grammar = compact(BOOK).unwrap();
    let parse = |text| Document::parse("a.xml", text).unwrap();
    assert_eq!(count(&grammar, &parse("<part to='a'><n>1</n></part>"), true), 0);
    assert_eq!(count(&grammar, &parse("<part to='a'><n>1</n></part>"), false), 2);
    assert_eq!(count(&grammar, &parse("<part/>"), true), 1);
    assert_eq!(count(&grammar, &parse("<x/>"), true), 1);
}

#[test]
fn a_stand_in_stands_for_whatever_is_required() {
    let (grammar, folder) = (compact(BOOK).unwrap(), tempfile::tempdir().unwrap());
    let faults_in = |content: &str| {
        let gone = "<include xmlns='http://www.w3.org/2001/XInclude' href='gone.xml'/>";
        let path = folder.path().join("a.xml");
        std::fs::write(&path, format!("<r>{}</r>", content.replace('?', gone))).unwrap();
        count(&grammar, &Reader { xinclude: true, ..Reader::default() }.read(&path).document.unwrap(), false)
    };
    for content in ["?", "?<head/>??", "?<part to='a'>?</part>", "<head>?</head><part><n>?</n></part>?"] {
        assert_eq!(faults_in(content), 0, "{content}");
    }
    assert_eq!(faults_in("<head/>?<head/>"), 1);
    assert_eq!(faults_in("?<part/>"), 1);
}

#[test]
fn an_attribute_that_is_an_id_only_sometimes_is_held_to_its_datatype_alone() {
    let schema =
        "element r { element a { attribute id { xsd:ID } }*, element b { element a { attribute id { text } }* }? }";
    assert_verdicts(&compact(schema).unwrap(), &["<b><a id='1'/><a id='1'/></b>"], &["<a id='1'/>"]);
}

#[test]
fn a_schema_that_allows_nothing_passes_nothing() {
    assert_eq!(rules("notAllowed", "<r/>"), ["misplaced-element"]);
    assert_eq!(rules("element r { notAllowed }", "<r/>"), ["unknown-element"]);
}
