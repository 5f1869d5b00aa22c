//! A document is judged by its own declarations, and one that declares nothing inherits from what includes it.

use crate::support::{NAMESPACES, Sandbox, declaring, grammar_with, schematron, tei};

fn div(content: &str) -> String {
    format!("<div {NAMESPACES}>\n{content}</div>")
}

#[test]
fn a_file_included_by_pointer_keeps_its_own_checks() {
    let sandbox = Sandbox::with(&[
        ("g.rnc", &grammar_with(&["aside"])),
        ("a.xml", &declaring("g.rnc", &tei("<xi:include href='b.xml' xpointer='x'/>"))),
        ("b.xml", &tei("<p xml:id='x'><aside/></p>\n<foo/>\n<p corresp='#gone'/>")),
    ]);
    assert_eq!(sandbox.findings(&[]), ["b.xml:5 tei/unknown-element", "b.xml:6 corpus/dead-pointer"]);
}

#[test]
fn what_comes_of_joining_counts_against_the_volume_and_names_the_part() {
    let chapter = tei("<p xml:id='ed'/><div xml:id='t'>\n<p resp='#ed'/><p xml:id='p1'/></div>");
    let volume = tei("<div><p xml:id='p1'/></div>\n<xi:include href='ch.xml' xpointer='t'/>");
    let sandbox = Sandbox::with(&[("ch.xml", &chapter), ("vol.xml", &volume)]);
    assert_eq!(sandbox.findings(&[]), ["vol.xml:4 xml/duplicate-id", "vol.xml:5 corpus/dead-pointer"]);
    assert!(sandbox.run(&["check"]).out.contains("in ch.xml, on line 5"));
}

#[test]
fn a_part_is_not_blamed_for_a_schema_that_it_does_not_declare() {
    let sandbox = Sandbox::with(&[
        ("strict.rnc", &grammar_with(&[])),
        ("wide.rnc", &grammar_with(&["aside"])),
        ("book.xml", &declaring("strict.rnc", &tei("<xi:include href='leaf.xml'/>"))),
        ("leaf.xml", &declaring("wide.rnc", &div("<aside/>"))),
    ]);
    assert_eq!(sandbox.findings(&[]), ["book.xml:4 schema/unknown-element"]);
    assert_eq!(sandbox.verdicts(&["leaf.xml"]), ["leaf.xml conformant"]);
    sandbox.write("leaf.xml", div("<aside/>"));
    assert_eq!(sandbox.findings(&["leaf.xml"]), ["leaf.xml:2 schema/unknown-element"]);
}

#[test]
fn a_part_in_the_wrong_place_is_the_fault_of_the_include() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p><xi:include href='b.xml'/></p>")), ("b.xml", &div("<p/>"))]);
    assert_eq!(sandbox.findings(&[]), ["a.xml:4 tei/misplaced-element"]);
}

#[test]
fn a_root_that_its_own_grammar_refuses_passes_only_as_a_part() {
    let sandbox = Sandbox::with(&[("g.rnc", &grammar_with(&[])), ("part.xml", &declaring("g.rnc", &div("<p/>")))]);
    assert_eq!(sandbox.verdicts(&[]), ["part.xml nonconformant"]);
    sandbox.write("a.xml", tei("<xi:include href='part.xml'/>"));
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "part.xml conformant"]);
}

#[test]
fn a_grammar_that_is_not_at_hand_may_allow_what_p5_does_not() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &declaring("https://example.org/house.rng", &tei("<p voice='x'/><xi:include href='part.xml'/>"))),
        ("part.xml", &div("<aside/>")),
        ("plain.xml", &tei("<p voice='x'/>")),
        ("teiscope.toml", "severity = { tei = 'error' }"),
    ]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "part.xml partial", "plain.xml nonconformant"]);
}

#[test]
fn a_malformed_part_and_a_cycle_are_each_one_finding() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<xi:include href='b.xml'/>")), ("b.xml", &div("<p>"))]);
    assert_eq!(sandbox.findings(&[]), ["b.xml:2 xml/not-well-formed"]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml malformed"]);
    assert_eq!(sandbox.verdicts(&["--where", "title:title"]), ["a.xml partial", "b.xml malformed"]);
    sandbox.write("b.xml", div("<xi:include href='c.xml'/>"));
    sandbox.write("c.xml", div("<xi:include href='b.xml'/>"));
    assert_eq!(sandbox.findings(&[]), ["b.xml:2 xml/include-cycle"]);
}

#[test]
fn ignoring_a_failed_include_or_entity_does_not_pass_what_was_not_read() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<xi:include href='gone.xml'/>"))]);
    assert_eq!(sandbox.verdicts(&["--ignore", "xml/failed-include"]), ["a.xml partial"]);
    sandbox.write("a.xml", format!("<!DOCTYPE TEI [<!ENTITY e SYSTEM 'gone.xml'>]>{}", tei("<p>&e;</p>")));
    assert_eq!(sandbox.verdicts(&["--ignore", "xml/broken-entity"]), ["a.xml partial"]);
}

#[test]
fn a_default_schema_is_for_those_that_declare_no_grammar() {
    let sandbox = Sandbox::with(&[
        ("strict.rnc", &grammar_with(&[])),
        ("wide.rnc", &grammar_with(&["l"])),
        ("s.sch", &schematron("none", "t:none", "true()")),
        ("none.xml", &tei("<l/>")),
        ("own.xml", &declaring("wide.rnc", &tei("<l/>"))),
        ("rules.xml", &declaring("s.sch", &tei("<l/>"))),
    ]);
    let expected = ["none.xml nonconformant", "own.xml conformant", "rules.xml nonconformant"];
    assert_eq!(sandbox.verdicts(&["--default-schema", "strict.rnc"]), expected);
    sandbox.write("teiscope.toml", "default-schemas = ['tei_all']");
    assert_eq!(sandbox.verdicts(&[]), ["none.xml partial", "own.xml conformant", "rules.xml partial"]);
    assert_eq!(sandbox.run(&["schema", "add", "strict.rnc", "--as", "https://example.org/g.rnc"]).code, 0);
    assert_eq!(sandbox.verdicts(&["--default-schema", "https://example.org/g.rnc"]), expected);
    sandbox.run(&["check", "--default-schema", "gone.rng"]).refused_with("gone.rng");
}

#[test]
fn a_selection_that_checks_nothing_is_refused() {
    let rules = schematron("flat", "t:p", "true()");
    let sandbox = Sandbox::with(&[("s.sch", &rules), ("a.xml", &declaring("s.sch", &tei("<p/>")))]);
    assert_eq!(sandbox.run(&["check", "--select", "schematron/flat"]).code, 0);
    sandbox.run(&["check", "--select", "tei,schematron/falt"]).refused_with("did you mean `schematron/flat`?");
    for selected in ["schema", "openedition"] {
        sandbox.run(&["check", "--select", selected]).refused_with("nothing was checked");
    }
}
