//! One fault gives one finding, and no layer hides a fault from another.

use crate::support::{Sandbox, tei};

const GRAMMAR: &str = r#"default namespace = "http://www.tei-c.org/ns/1.0"
namespace s = "http://purl.oclc.org/dsdl/schematron"
s:ns [ prefix = "t" uri = "http://www.tei-c.org/ns/1.0" ]
s:pattern [ id = "flat" s:rule [ context = "t:p/t:p" s:report [ test = "true()" "Paragraphs do not nest." ] ] ]
start = element TEI { element teiHeader { Any* }, element text { element body { Div* } } }
Any = element fileDesc | titleStmt | title | publicationStmt | sourceDesc | p { (text | Any)* }
Div = element div { attribute type { token }, element head { text }, element p { attribute when { xsd:date }?, text }* }
"#;

const HOUSE: &str = "format = 1\n[[rule]]\nrequire = 'div/@type'";

fn findings(body: &str, arguments: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR), ("house.toml", HOUSE), ("a.xml", &tei(body))]);
    sandbox.findings(&[&["--schema", "s.rnc"], arguments].concat())
}

#[test]
fn echoes_of_a_fault_are_shown_only_on_request() {
    for body in [
        "<div type='a'><haed/></div>",
        "<div type='a'><haed/><p/></div>",
        "<div type='a'><p/><head/></div>",
        "<div tpye='a'><head/></div>",
        "<div type='a'><head/><p><p/></p></div>",
    ] {
        let counts = [findings(body, &[]).len(), findings(body, &["--echoes"]).len()];
        assert_eq!(counts, [1, 2], "{body}");
    }
    assert_eq!(findings("<div type='a'><gizmo/></div>", &[]).len(), 2, "two faults");
}

#[test]
fn a_test_that_two_schemas_hold_is_reported_once_however_they_word_it() {
    let rules = |words| {
        format!(
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><pattern><rule context='/*'>\
             <assert test='@n'>{words}</assert></rule></pattern></schema>"
        )
    };
    let sandbox = Sandbox::with(&[("a.sch", &rules("No n.")), ("b.sch", &rules("Add n.")), ("a.xml", &tei("<p/>"))]);
    assert_eq!(sandbox.findings(&["--schema", "a.sch", "--schema", "b.sch"]).len(), 1);
}

#[test]
fn a_profile_does_not_repeat_a_grammar() {
    assert_eq!(findings("<div><head/></div>", &["--profile", "house.toml"]).len(), 1);
}

#[test]
fn one_selected_rule_of_a_grammar_does_not_replace_the_built_in_ones() {
    let found = findings("<div type='a'><head/><foo/></div>", &["--select", "tei,schema/invalid-value"]);
    assert_eq!(found, ["a.xml:4 tei/unknown-element"]);
}

#[test]
fn a_mistyped_pattern_id_is_refused() {
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR), ("a.xml", &tei(""))]);
    assert_eq!(sandbox.run(&["check", "--schema", "s.rnc", "--select", "schematron/flat"]).code, 0);
    sandbox.run(&["check", "--schema", "s.rnc", "--select", "schematron/falt"]).refused_with("`schematron/flat`");
}

#[test]
fn a_test_that_could_never_run_does_not_pass() {
    for patterns in [
        "<pattern><rule context='*'><asert test='false()'/></rule></pattern>",
        "<pattern><assert test='false()'/></pattern>",
        "<pattern><rule context='*'><assert xmlns='' test='false()'/></rule></pattern>",
        "<patern><rule context='*'><assert test='false()'/></rule></patern>",
    ] {
        let rules = format!("<schema xmlns='http://purl.oclc.org/dsdl/schematron'>{patterns}</schema>");
        let sandbox =
            Sandbox::with(&[("s.sch", &rules), ("a.xml", &format!("<?xml-model href='s.sch'?>{}", tei("<p/>")))]);
        assert_eq!(sandbox.verdicts(&[]), ["a.xml partial"], "{patterns}");
    }
}

#[test]
fn a_value_with_an_unknown_entity_is_not_judged() {
    let with =
        |value: &str| format!("<!DOCTYPE TEI SYSTEM 'gone.dtd'>{}", tei(&format!("<p>&d;<date when='{value}'/></p>")));
    let sandbox = Sandbox::with(&[("a.xml", &with("&d;")), ("b.xml", &with("&amp;d;"))]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml nonconformant"]);
}

#[test]
fn a_part_that_forgot_its_namespace_fails_with_what_includes_it() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<xi:include href='part.xml'/>")), ("part.xml", "<div><p/></div>")]);
    assert_eq!(sandbox.findings(&["--where", "title:title"]), ["part.xml:1 tei/unknown-element"]);
    assert!(sandbox.run(&["show", "a.xml"]).err.contains("part.xml, which is nonconformant"));
}
