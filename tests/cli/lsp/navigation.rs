//! Hover, definitions, references and symbols.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{GRAMMAR, PEOPLE, PREFIX, register};
use crate::support::{Sandbox, corpus_of, declaring, tei, tei_with};

/// Points to `p1` of `people.xml` in every way, and has namesakes of it.
pub fn pointing_corpus() -> Sandbox {
    let letter = "<p>𐌰<persName ref='#p2 people.xml#p1'/>\n<persName ref='psn:1'/><persName key='p1'/></p>";
    Sandbox::with(&[
        ("teiscope.toml", "registers = ['people.xml']"),
        ("people.xml", &register(PEOPLE)),
        ("a.xml", &tei_with(PREFIX, letter)),
        ("b c.xml", &tei("<p>𐌰<persName ref='#p1'/></p>")),
        ("other.xml", &tei("<p xml:id='p1'><ptr target='#p1'/></p>")),
    ])
}

fn places(editor: &Editor<'_>, locations: &Value) -> Vec<String> {
    locations.as_array().unwrap().iter().map(|location| editor.place(location)).collect()
}

#[test]
fn hover_tells_what_markup_means_and_where_a_pointer_leads() {
    let body = "<div type='poem'><head/><p><hi rend='bold'>x</hi><persName ref='people.xml#p1'/> <unclosed</p></div>";
    let sandbox = Sandbox::with(&[
        ("s.rnc", GRAMMAR),
        ("people.xml", &register(PEOPLE)),
        ("a.xml", &declaring("s.rnc", &tei(body))),
        ("plain.xml", &tei("<p/>")),
    ]);
    let capabilities = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let (mut editor, _) = Editor::start_with(&sandbox, &[], capabilities);
    for (name, marked, words) in [
        ("a.xml", "<h|i ", "Marks a \\*word\\*."),
        ("a.xml", "</h|i>", "**May stand in:** p"),
        ("a.xml", "re|nd=", "How it looks."),
        ("a.xml", "'po|em'", "- **letter**"),
        ("a.xml", "xml#|p1", "**Ödön Vértes**\n\n- **birth** 1850\n\n`<person>` p1, in people.xml"),
        ("plain.xml", "<|p/>", "module core"),
    ] {
        let hover = editor.ask_at("hover", name, marked);
        assert!(hover["contents"]["value"].as_str().is_some_and(|text| text.contains(words)), "{marked}: {hover}");
    }
    assert!(editor.ask_at("hover", "a.xml", ">x|<").is_null());
}

#[test]
fn every_kind_of_pointer_leads_to_its_definition() {
    let sandbox = pointing_corpus();
    let mut editor = Editor::start(&sandbox);
    for (name, marked, expected) in [
        ("a.xml", "#p|2 ", "people.xml:5 <person xml:id='p2'>"),
        ("a.xml", "peo|ple.xml#p1'", "people.xml:4 <person xml:id='p1'>"),
        ("a.xml", "psn:|1", "people.xml:4 <person xml:id='p1'>"),
        ("a.xml", "key='|p1", "people.xml:4 <person xml:id='p1'>"),
        ("other.xml", "#|p1", "other.xml:4 <p xml:id='p1'>"),
    ] {
        let location = editor.ask_at("definition", name, marked);
        assert_eq!(editor.place(&location), expected);
    }
    editor.replace("other.xml", "<p xml:id='p1'>", "<hi\n<p xml:id='p1'>");
    let location = editor.ask_at("definition", "other.xml", "#|p1");
    assert_eq!(editor.place(&location), "other.xml:5 <p xml:id='p1'>");
    editor.replace("other.xml", "#p1", "#nobody");
    assert!(editor.ask_at("definition", "other.xml", "#no|body").is_null());
}

#[test]
fn includes_and_schemas_lead_to_their_files() {
    let prolog = "<?xml-model href='https://example.org/s.rnc'?><!DOCTYPE TEI SYSTEM 'e.dtd'>";
    let body = "<xi:include href='people.xml' xpointer='p2'/><xi:include href='my%20part.xml'/>";
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "[schema-map]\n'https://example.org/s.rnc' = 's.rnc'"),
        ("s.rnc", GRAMMAR),
        ("e.dtd", ""),
        ("people.xml", &register(PEOPLE)),
        ("my part.xml", "<p xmlns='http://www.tei-c.org/ns/1.0'/>"),
        ("a.xml", &format!("{prolog}{}", tei(body))),
    ]);
    let mut editor = Editor::start(&sandbox);
    for (marked, expected) in [
        ("s.r|nc", "s.rnc:1 "),
        ("e.d|td", "e.dtd:1 "),
        ("peo|ple", "people.xml:5 <person xml:id='p2'>"),
        ("pa|rt.xml", "my part.xml:1 "),
    ] {
        let location = editor.ask_at("definition", "a.xml", marked);
        assert_eq!(editor.place(&location), expected);
    }
}

#[test]
fn references_are_found_across_the_corpus_from_the_id_or_from_any_of_them() {
    let sandbox = pointing_corpus();
    let mut editor = Editor::start(&sandbox);
    let expected = ["a.xml:4 people.xml#p1", "a.xml:5 psn:1", "a.xml:5 p1", "b c.xml:4 #p1", "people.xml:4 p1"];
    for (name, marked) in [("people.xml", "'p|1'"), ("a.xml", "psn|:1")] {
        let found = editor.ask_at("references", name, marked);
        assert_eq!(places(&editor, &found), expected);
    }
}

#[test]
fn the_members_of_a_corpus_find_its_ids_and_one_anothers() {
    let sandbox = Sandbox::with(&[
        ("corpus.xml", &corpus_of("<revisionDesc><change xml:id='c'/></revisionDesc>", &["1.xml", "2.xml"])),
        ("1.xml", &tei("<p change='#c' next='#two'/>")),
        ("2.xml", &tei("<p change='#c' xml:id='two'/>")),
        ("outside.xml", &tei("<p change='#c' next='#two'/>")),
    ]);
    let mut editor = Editor::start(&sandbox);
    let found = editor.ask_at("references", "1.xml", "#|c");
    assert_eq!(places(&editor, &found), ["1.xml:4 #c", "2.xml:4 #c", "corpus.xml:2 c"]);
    let found = editor.ask_at("references", "1.xml", "#|two");
    assert_eq!(places(&editor, &found), ["1.xml:4 #two", "2.xml:4 two"]);
}

#[test]
fn the_outline_has_the_header_and_the_divisions() {
    fn outline(symbols: &Value) -> String {
        let one = |it: &Value| format!("{}{}", it["name"].as_str().unwrap(), outline(&it["children"]));
        symbols
            .as_array()
            .map(|all| format!("({})", all.iter().map(one).collect::<Vec<_>>().join(", ")))
            .unwrap_or_default()
    }
    let body = "<div><head>First\n<hi>act</hi></head><div type='scene' n='1'><p>x <b</p></div></div><div/>";
    let sandbox = Sandbox::with(&[("a.xml", &tei(body))]);
    assert_eq!(
        outline(&Editor::start(&sandbox).ask_at("documentSymbol", "a.xml", "|")),
        "(teiHeader(fileDesc(titleStmt, publicationStmt, sourceDesc)), text(body(First act(scene 1), div)))"
    );
    let flat = Editor::start_with(&sandbox, &[], json!({})).0.ask_at("documentSymbol", "a.xml", "|");
    assert_eq!((&flat[8]["name"], &flat[8]["containerName"]), (&json!("scene 1"), &json!("First act")));
}

#[test]
fn the_names_of_the_corpus_are_found_by_their_words() {
    let sandbox =
        Sandbox::with(&[("people.xml", &register(PEOPLE)), ("a.xml", &tei("<p><persName>Hanna</persName></p>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    let found = editor.result("workspace/symbol", json!({"query": "ANNA"}));
    let told = |it: &Value| format!("{}{}", editor.place(&it["location"]), it["name"].as_str().unwrap());
    let found: Vec<String> = found.as_array().unwrap().iter().map(told).collect();
    assert_eq!(found, ["people.xml:5 Anna Blau", "people.xml:6 Annaberg", "a.xml:4 Hanna"]);
}
