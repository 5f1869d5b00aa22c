use crate::support::{NAMESPACES, Sandbox, header, tei, tei_with};

/// With its members from line 3 on.
fn corpus(more_header: &str, members: &[&str]) -> String {
    let includes: String = members.iter().map(|name| format!("<xi:include href='{name}'/>\n")).collect();
    format!("<teiCorpus {NAMESPACES}>\n{}\n{includes}</teiCorpus>", header("All", more_header))
}

const STAMP: &str = "<encodingDesc><appInfo><application xml:id='tool' ident='tool' version='1'><label>Tool</label>\
    </application></appInfo></encodingDesc>";

#[test]
fn a_fault_in_a_member_is_told_once_where_it_is_written() {
    let sandbox =
        Sandbox::with(&[("all.xml", &corpus("", &["texts/b.xml"])), ("texts/b.xml", &tei("<p/>\n\n\n<foo/>"))]);
    for paths in [&[][..], &["all.xml"]] {
        assert_eq!(sandbox.findings(paths), ["texts/b.xml:7 tei/unknown-element"]);
    }
}

#[test]
fn an_included_part_is_checked_once_and_counted_once() {
    let including = tei_with(
        "<profileDesc><particDesc><xi:include href='persons.xml'/></particDesc></profileDesc>",
        "<p xml:id='p1' corresp='#ann'/>",
    );
    let persons =
        format!("<listPerson {NAMESPACES}>\n<person xml:id='ann' corresp='#p1'/>\n<person foo='x'/></listPerson>");
    let sandbox = Sandbox::with(&[("a.xml", &including), ("b.xml", &including), ("persons.xml", &persons)]);
    assert_eq!(sandbox.findings(&[]), ["persons.xml:3 tei/unknown-attribute"]);
    let rows = sandbox.json(&["stats", "elements"])["rows"].clone();
    let person = rows.as_array().unwrap().iter().find(|row| row["name"] == "person").unwrap();
    assert_eq!([&person["count"], &person["documents"]], [2, 1]);
}

#[test]
fn a_file_that_the_corpus_leaves_out_is_checked_and_named() {
    let (good, bad) = (tei("<p/>"), tei("<foo/>"));
    let sandbox = Sandbox::with(&[
        ("all.xml", &corpus("", &["a.xml", "b.xml"])),
        ("a.xml", &good),
        ("b.xml", &good),
        ("c.xml", &bad),
    ]);
    assert_eq!(sandbox.findings(&[]), ["c.xml:1 corpus/left-out", "c.xml:4 tei/unknown-element"]);
}

#[test]
fn ids_clash_only_within_one_corpus() {
    let stamped = tei_with(STAMP, "<p/>");
    let sandbox = Sandbox::with(&[("a.xml", &stamped), ("b.xml", &stamped)]);
    assert_eq!(sandbox.findings(&[]), [""; 0]);
    sandbox.write("all.xml", corpus("", &["a.xml", "b.xml"]));
    assert_eq!(sandbox.findings(&[]), ["b.xml:2 corpus/id-clash"]);
}

#[test]
fn two_documents_may_not_share_a_root_id() {
    let named = tei("<p xml:id='p1'/>").replacen("<TEI", "<TEI xml:id='letter'", 1);
    let sandbox = Sandbox::with(&[("a.xml", &named), ("b.xml", &named), ("c.xml", &named.replace("letter", "other"))]);
    assert_eq!(sandbox.findings(&[]), ["a.xml:1 corpus/duplicate-root-id", "b.xml:1 corpus/duplicate-root-id"]);
    assert!(sandbox.run(&["check"]).out.contains("a.xml and b.xml"));
}

#[test]
fn members_inherit_from_the_corpus_and_may_point_to_each_other() {
    let prefixes = STAMP.replace("</encodingDesc>", "<listPrefixDef><prefixDef ident='ud' matchPattern='(.+)' replacementPattern='#$1'/></listPrefixDef></encodingDesc>");
    let pointing = tei("<p ana='ud:tool #b1'/>\n<p ana='ud:gone'/>\n<p ana='zz:x'/>");
    let sandbox = Sandbox::with(&[
        ("all.xml", &corpus(&prefixes, &["a.xml", "b.xml"])),
        ("a.xml", &pointing),
        ("b.xml", &tei("<p xml:id='b1'/>")),
    ]);
    let findings = sandbox.findings(&[]);
    let places: Vec<_> = findings.iter().map(|finding| finding.split_once(' ').unwrap()).collect();
    assert!(matches!(places[..], [("a.xml:5", dead), ("a.xml:6", unknown)] if dead != unknown), "{findings:?}");
    assert_eq!(sandbox.run(&["search", "--count", "app:tool"]).out, "3\n");
}

#[test]
fn a_corpus_may_include_neither_itself_nor_a_member_twice() {
    let sandbox = Sandbox::with(&[("a.xml", &corpus("", &["b.xml"])), ("b.xml", &corpus("", &["a.xml"]))]);
    assert_eq!(sandbox.findings(&[]), ["a.xml:3 xml/include-cycle"]);
    sandbox.write("a.xml", corpus("", &["b.xml", "b.xml"]));
    sandbox.write("b.xml", tei("<p xml:id='p1'/>"));
    assert_eq!(sandbox.findings(&[]), ["a.xml:4 corpus/member-repeated"]);
}

#[test]
fn a_misspelt_value_is_flagged_but_a_series_is_not() {
    let many = "<div type='level1' subtype='chapter'/>".repeat(50);
    let sandbox = Sandbox::with(&[("a.xml", &tei(&many)), ("b.xml", &tei("<div type='level2' subtype='chaptser'/>"))]);
    assert_eq!(sandbox.findings(&[]), ["b.xml:4 corpus/near-miss"]);
    assert_eq!(sandbox.json(&["stats", "values", "div/@subtype"])["rows"][1]["resembles"], "chapter");
}
