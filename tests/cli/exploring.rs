//! Reading a text, its names, and the overview.

use serde_json::{Value, json};

use crate::support::{Sandbox, tei, tei_with};

const PEOPLE: &str = r#"<listPerson><person xml:id="p1"><persName>Adelaide Vane</persName></person>
    <person xml:id="p12"><persName>Silas Crowe</persName></person></listPerson>"#;

/// The label, count, documents and pointer of each row.
fn names(sandbox: &Sandbox, more: &[&str]) -> Value {
    let rows = sandbox.json(&[&["stats", "names"], more].concat())["rows"].take();
    rows.as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["label"], it["count"], it["documents"], it["pointer"]]))
        .collect()
}

fn found(sandbox: &Sandbox, query: &str) -> Vec<String> {
    let documents = sandbox.json(&["search", query])["documents"].take();
    documents.as_array().unwrap().iter().map(|it| it["path"].as_str().unwrap().into()).collect()
}

#[test]
fn read_prints_either_reading_and_names_the_cause_if_it_cannot() {
    let letter = tei("<p><choice><abbr>Capt.</abbr><expan>Captain</expan></choice> Orme<lb/>writes</p>");
    let sandbox = Sandbox::with(&[("a.xml", &letter), ("torn.xml", "<TEI>\n<p></TEI>"), ("other.xml", "<svg/>")]);
    assert_eq!(sandbox.run(&["read", "a.xml"]).out, "Captain Orme writes\n");
    assert_eq!(sandbox.run(&["read", "a.xml", "--reading", "source"]).out, "Capt. Orme\nwrites\n");
    sandbox.run(&["read", "torn.xml"]).refused_with("torn.xml cannot be read, line 2");
    sandbox.run(&["read", "other.xml"]).refused_with("not TEI");
    sandbox.run(&["read", "."]).refused_with("is a folder");
    sandbox.run(&["read"]).refused_with("say which document");
    sandbox.write("read/a.xml", &letter);
    assert!(sandbox.run(&["read"]).out.contains("1 document"));
}

#[test]
fn every_way_of_pointing_leads_to_one_entry() {
    let prefix = r#"<encodingDesc><listPrefixDef><prefixDef ident="psn" matchPattern="(.+)"
        replacementPattern="people.xml#$1"/></listPrefixDef></encodingDesc>"#;
    let sandbox = Sandbox::with(&[
        ("people.xml", &tei(PEOPLE)),
        ("path.xml", &tei(r#"<p><persName ref="people.xml#p1">Ada</persName> <persName>Old Tom</persName></p>"#)),
        ("prefix.xml", &tei_with(prefix, r#"<p><persName ref="psn:p1">Miss V.</persName></p>"#)),
        ("key.xml", &tei(r#"<p><persName key="p1">Ada</persName> <name ref="p1">she</name></p>"#)),
        ("bare.xml", &tei(r##"<p><rs ref="#p1 #p9">the two</rs></p>"##)),
    ]);
    let expected = json!([
        ["Adelaide Vane", 5, 4, "people.xml#p1"],
        ["Old Tom", 1, 1, null],
        ["the two", 1, 1, "#p9"],
        ["Silas Crowe", 0, 0, "people.xml#p12"],
    ]);
    assert_eq!(names(&sandbox, &[]), expected);
    assert_eq!(sandbox.json(&["stats", "names"])["rows"][0]["spellings"], json!(["Ada", "Miss V.", "she", "the two"]));
    for query in ["mentions:p1", "mentions:=#p1", "mentions:people.xml#p1", r#"mentions:"vane, adel""#] {
        assert_eq!(found(&sandbox, query), ["bare.xml", "key.xml", "path.xml", "prefix.xml"], "{query}");
    }
    assert_eq!(found(&sandbox, r#"mentions:="person:Old Tom""#), ["path.xml"]);
    assert!(found(&sandbox, "mentions:p12").is_empty());
}

#[test]
fn a_register_outside_the_paths_gives_its_labels_and_is_watched_for_changes() {
    let letter = tei(r#"<p><persName ref="../people.xml#p1">Ada</persName></p>"#);
    let sandbox = Sandbox::with(&[("teiscope.toml", ""), ("people.xml", &tei(PEOPLE)), ("letters/a.xml", &letter)]);
    assert_eq!(names(&sandbox, &["letters", "--select", "xml"]), json!([["Adelaide Vane", 1, 1, "people.xml#p1"]]));
    sandbox.write("people.xml", tei(&PEOPLE.replace("Vane", "Orme-Vane")));
    assert_eq!(names(&sandbox, &["letters", "--select", "xml"])[0][0], "Adelaide Orme-Vane");
}

#[test]
fn copies_of_an_entry_are_one_but_namesakes_and_roles_are_not() {
    let with = |label: &str, mention: &str| {
        tei(&format!(r#"<listPerson><person xml:id="a"><persName>{label}</persName></person></listPerson>{mention}"#))
    };
    let (name, speech) = (r##"<p><persName ref="#a">x</persName></p>"##, r##"<sp who="#a"><p>Ho!</p></sp>"##);
    let sandbox = Sandbox::with(&[
        ("1.xml", &with("Ada Vane", name)),
        ("2.xml", &with("Vane, Ada", name)),
        ("3.xml", &with("Ada Orme", name)),
        ("4.xml", &with("Chorus", speech)),
        ("5.xml", &with("Chorus", speech)),
    ]);
    let expected = json!([
        ["Ada Vane", 2, 2, "1.xml#a"],
        ["Ada Orme", 1, 1, "3.xml#a"],
        ["Chorus", 1, 1, "4.xml#a"],
        ["Chorus", 1, 1, "5.xml#a"],
    ]);
    assert_eq!(names(&sandbox, &[]), expected);
    assert_eq!(found(&sandbox, "mentions:=1.xml#a"), ["1.xml", "2.xml"]);
}

#[test]
fn each_figure_of_the_overview_finds_as_many_documents_as_it_says() {
    let (sandbox, demo) = (Sandbox::with(&[]), concat!(env!("CARGO_MANIFEST_DIR"), "/demo-corpus"));
    let rows = sandbox.json(&["stats", "overview", demo])["rows"].take();
    for section in ["verdicts", "languages", "dates", "causes", "people", "places", "senders", "tools"] {
        let row = rows.as_array().unwrap().iter().find(|row| row["section"] == section).unwrap();
        let documents = sandbox.json(&["search", row["query"].as_str().unwrap(), demo])["documents"].take();
        assert_eq!(json!(documents.as_array().unwrap().len()), row["count"], "{row}");
    }
}

#[test]
fn the_overview_leaves_out_what_the_corpus_lacks() {
    let text = Sandbox::with(&[("a.xml", &tei("<p>Three plain words</p>"))]).run(&["stats", "overview"]).out;
    assert!(text.starts_with("1 document, 3 words\n") && text.contains("Elements"), "{text}");
    assert!(["Dates", "People", "Tools", "Causes"].iter().all(|title| !text.contains(title)), "{text}");
}
