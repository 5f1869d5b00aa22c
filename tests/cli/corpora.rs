//! A corpus is judged as a whole, whichever files its members are in.

use crate::support::{Sandbox, corpus_of, declaring, grammar_with, schematron, tei};

const PEOPLE: &str = "<profileDesc><particDesc><person xml:id='ann'/></particDesc></profileDesc>";

fn two_members(schema: &str, first: &str, second: &str) -> Sandbox {
    let corpus = declaring("s.sch", &corpus_of(PEOPLE, &["a.xml", "b.xml"]));
    Sandbox::with(&[("s.sch", schema), ("c.xml", &corpus), ("a.xml", &tei(first)), ("b.xml", &tei(second))])
}

fn unique_numbers() -> String {
    schematron("unique", "t:idno", "count(//t:idno[. = current()]) = 1")
}

#[test]
fn a_rule_compares_members_and_follows_their_changes() {
    let sandbox = two_members(&unique_numbers(), "<p><idno>5</idno></p>", "\n<p><idno>5</idno></p>");
    assert_eq!(sandbox.findings(&[]), ["a.xml:4 schematron/unique", "b.xml:5 schematron/unique"]);
    assert_eq!(sandbox.findings(&["b.xml"]), ["b.xml:5 schematron/unique"]);
    assert_eq!(sandbox.run(&["check", "--format", "jsonl"]).out.matches("schematron/unique").count(), 2);
    sandbox.write("b.xml", tei("<p><idno>6</idno></p>"));
    assert_eq!(sandbox.run(&["check"]).code, 0);
}

#[test]
fn a_rule_on_the_header_sees_the_members() {
    let speaks = schematron("speaks", "t:person", "concat('#', @xml:id) = //t:u/@who");
    assert_eq!(two_members(&speaks, "<p/>", "<u who='#ann'/>").findings(&[]), [""; 0]);
    assert_eq!(two_members(&speaks, "<p/>", "<p/>").findings(&[]), ["c.xml:2 schematron/speaks"]);
}

#[test]
fn a_rule_that_asks_for_elements_is_decided_with_and_without_them() {
    let no_verse = schematron("prose", "/*", "not(//t:l)");
    assert_eq!(two_members(&no_verse, "<p/>", "<l/>").findings(&[]), ["c.xml:1 schematron/prose"]);
    assert_eq!(two_members(&no_verse, "<p/>", "<p/>").findings(&[]), [""; 0]);
    let verse = schematron("verse", "/*", "//t:l");
    assert_eq!(two_members(&verse, "<p/>", "<p/>").findings(&[]), ["c.xml:1 schematron/verse"]);
}

#[test]
fn what_needs_every_member_is_not_done_while_one_is_malformed() {
    let sandbox = two_members(&unique_numbers(), "<p><idno>5</idno></p>", "<p>");
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml malformed", "c.xml partial"]);
}

#[test]
fn a_corpus_past_the_limit_is_plainly_not_expanded() {
    let sandbox = two_members(&unique_numbers(), "<p><idno>5</idno></p>", "<p/>");
    std::fs::File::options().append(true).open(sandbox.path("b.xml")).unwrap().set_len(600 << 20).unwrap();
    let outcome = sandbox.run(&["check", "a.xml"]);
    assert!(outcome.code == 3 && outcome.out.contains("past the limit of 256 MB"), "{}", outcome.out);
}

#[test]
fn a_member_meets_the_rules_of_each_corpus_around_it_at_any_depth() {
    let sandbox = Sandbox::with(&[
        ("hi.sch", &schematron("hi", "t:hi", "@rend")),
        ("p.sch", &schematron("p", "t:body/t:p", "@n")),
        ("inner.xml", &corpus_of("", &["m.xml"])),
        ("outer.xml", &declaring("hi.sch", &corpus_of("", &["inner.xml"]))),
        ("other.xml", &declaring("p.sch", &corpus_of("", &["m.xml"]))),
        ("m.xml", &tei("<p>\n<hi/></p>")),
    ]);
    assert_eq!(sandbox.findings(&[]), ["m.xml:4 schematron/p", "m.xml:5 schematron/hi"]);
}

#[test]
fn what_only_the_corpus_demands_of_a_member_with_its_own_schema_counts_against_the_corpus() {
    let sandbox = Sandbox::with(&[
        ("strict.rnc", &grammar_with(&[])),
        ("wide.rnc", &grammar_with(&["aside"])),
        ("c.xml", &declaring("strict.rnc", &corpus_of("", &["m.xml"]))),
        ("m.xml", &declaring("wide.rnc", &tei("<aside/>"))),
    ]);
    assert_eq!(sandbox.findings(&[]), ["c.xml:3 schema/unknown-element"]);
}

#[test]
fn a_given_rule_for_the_root_of_a_document_holds_for_each_member() {
    let sandbox = two_members(&schematron("named", "/t:TEI", "@n"), "<p/>", "<p/>");
    assert_eq!(sandbox.findings(&["--schema", "s.sch"]), ["a.xml:1 schematron/named", "b.xml:1 schematron/named"]);
}

#[test]
fn house_rules_see_the_header_and_the_other_members() {
    let house = "format = 1\n[[rule]]\nid = 'who'\nlimit = 'u/@who'\npoints-to = 'person'\n\
        [[rule]]\nid = 'once'\nin = 'idno'\ntest = 'count(//idno[. = current()]) = 1'\n\
        [[rule]]\nid = 'loose'\nforbid = 'teiCorpus//hi'";
    let first = "<u who='#ann'/><u who='#bo'/>\n<u who='#p'/>\n<p><idno>5</idno></p>";
    let second = "<listPerson><person xml:id='bo'/></listPerson><p xml:id='p'><idno>5</idno>\n<hi/></p>";
    let sandbox = two_members(&schematron("none", "t:none", "true()"), first, second);
    sandbox.write("house.toml", house);
    assert_eq!(
        sandbox.findings(&["--profile", "house.toml"]),
        ["a.xml:5 house/who", "a.xml:6 house/once", "b.xml:4 house/once", "b.xml:5 house/loose"]
    );
}

#[test]
fn declared_counts_are_those_of_all_members_together() {
    let claim = |count: u32| {
        let usage =
            format!("<namespace name='http://www.tei-c.org/ns/1.0'><tagUsage gi='p' occurs='{count}'/></namespace>");
        corpus_of(&format!("<encodingDesc><tagsDecl>{usage}</tagsDecl></encodingDesc>"), &["a.xml", "inner.xml"])
    };
    let (inner, a, b) = (corpus_of("", &["b.xml"]), tei("<p/><p/>"), tei("<p/>"));
    let sandbox = Sandbox::with(&[("c.xml", &claim(3)), ("inner.xml", &inner), ("a.xml", &a), ("b.xml", &b)]);
    assert_eq!(sandbox.findings(&[]), [""; 0]);
    sandbox.write("b.xml", tei("<p/><p/>"));
    assert_eq!(sandbox.findings(&[]), ["c.xml:2 corpus/tag-usage"]);
}

#[test]
fn a_member_named_alone_finds_its_corpus_and_its_fellows() {
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", ""),
        ("s.sch", &schematron("hi", "t:hi", "@rend")),
        ("roots/c.xml", &declaring("../s.sch", &corpus_of(PEOPLE, &["../m/b.xml", "../m/a%20b.xml"]))),
        ("m/a b.xml", &tei("<p xml:id='twice' corresp='#ann #there'>\n<hi/></p>")),
        ("m/b.xml", &tei("<p xml:id='there'/><p xml:id='twice'/>")),
    ]);
    let expected = ["m/a b.xml:4 corpus/id-clash", "m/a b.xml:5 schematron/hi"];
    assert_eq!(sandbox.findings(&["m/a b.xml"]), expected);
    assert_eq!(
        (sandbox.findings(&["m"]), sandbox.findings(&["m"])),
        (expected.map(String::from).into(), expected.map(String::from).into())
    );
    assert_eq!(sandbox.verdicts(&["m/a b.xml"]), ["m/a b.xml nonconformant"]);
}

#[test]
fn a_member_does_not_stand_for_the_header() {
    let grammar = "default namespace = 'http://www.tei-c.org/ns/1.0' Any = element * { (text | Any)* }\n\
        start = element teiCorpus { element teiHeader { Any* }, element TEI { Any* }+ }";
    let corpus = format!("<teiCorpus {}><xi:include href='m.xml'/></teiCorpus>", crate::support::NAMESPACES);
    let sandbox =
        Sandbox::with(&[("g.rnc", grammar), ("c.xml", &declaring("g.rnc", &corpus)), ("m.xml", &tei("<p/>"))]);
    assert_eq!(sandbox.findings(&[]), ["c.xml:1 schema/missing-element"]);
}

#[test]
fn a_cycle_of_corpora_is_one_finding() {
    let sandbox = Sandbox::with(&[("a.xml", &corpus_of("", &["b.xml"])), ("b.xml", &corpus_of("", &["a.xml"]))]);
    assert_eq!(sandbox.findings(&[]), ["a.xml:3 xml/include-cycle"]);
    assert_eq!(sandbox.verdicts(&["b.xml"]), ["a.xml nonconformant", "b.xml partial"]);
}
