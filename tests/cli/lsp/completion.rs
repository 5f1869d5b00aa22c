//! What is offered at the caret.

use serde_json::{Value, json};

use super::editor::{Editor, edited};
use super::{GRAMMAR, PEOPLE, PREFIX, register};
use crate::support::{Sandbox, corpus_of, declaring, tei, tei_with};

fn items(editor: &mut Editor<'_>, marked: &str) -> Vec<Value> {
    let caret = editor.set("a.xml", marked);
    editor.settle();
    let list = editor.result("textDocument/completion", editor.at("a.xml", &caret));
    let mut items = list["items"].as_array().cloned().unwrap_or_default();
    items.sort_by_key(|item| item["sortText"].to_string());
    items
}

fn labels(editor: &mut Editor<'_>, marked: &str) -> Vec<String> {
    items(editor, marked).iter().map(|item| item["label"].as_str().unwrap().into()).collect()
}

fn under_grammar(body: &str) -> String {
    declaring("s.rnc", &tei(body))
}

#[test]
fn the_grammar_says_what_may_come_at_each_place_well_formed_or_not() {
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR)]);
    let mut editor = Editor::start(&sandbox);
    for (body, expected) in [
        ("|", &["div"][..]),
        ("<div><|</div>", &["head"]),
        ("<div type='poem'><head/><|", &["p"]),
        ("<div><|<head/><p/></div>", &["head"]),
        ("<div><head>R & D</b></head><p>x <p|", &["hi", "persName"]),
        ("<div><head/><p><hi>x</p><p><hi>y</|", &["hi"]),
        ("<div |", &["type", "n"]),
        ("<div n='1' | ><head/></div>", &["type"]),
        ("<div t|ype='poem' n='1'/>", &["type"]),
        ("<div type='|", &["letter", "poem"]),
        ("<div type='p| n='1'><head/></div>", &["poem"]),
        ("<div><p><hi rend='bold |'/></p></div>", &["bold", "italic", "small"]),
        ("<div><p>prose|</p></div>", &[]),
        ("<div><!-- <| --></div>", &[]),
    ] {
        assert_eq!(labels(&mut editor, &under_grammar(body)), expected, "{body}");
    }
}

#[test]
fn an_item_replaces_what_was_typed_and_tells_what_it_means() {
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR)]);
    let mut editor = Editor::start(&sandbox);
    for (typed, completed) in [
        ("<h|x", "<hi"),
        ("|", "<hi></hi>"),
        ("<hi r|>", "<hi rend=\"\">"),
        ("<hi rend='bold it|c small'>", "<hi rend='bold italic small'>"),
        ("<hi>x</|", "<hi>x</hi>"),
    ] {
        let around = |markup| under_grammar(&format!("<div><head/><p>𐌰 {markup}</p></div>"));
        let first = items(&mut editor, &around(typed)).remove(0);
        assert_eq!(edited(&editor.text("a.xml"), &[first["textEdit"].clone()]), around(completed));
    }
    assert_eq!(items(&mut editor, &under_grammar("<div><p><|"))[0]["documentation"], "Marks a *word*.");
}

#[test]
fn a_dtd_a_corpus_and_an_including_file_give_their_grammars_too() {
    let dtd = "<!ELEMENT TEI ANY><!ELEMENT body (a, b)><!ELEMENT a EMPTY><!ELEMENT b EMPTY>";
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR), ("s.dtd", dtd)]);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(labels(&mut editor, &format!("<!DOCTYPE TEI SYSTEM 's.dtd'>{}", tei("<a/><|"))), ["b"]);
    editor.set("around.xml", &declaring("s.rnc", &corpus_of("", &["a.xml"])));
    editor.set("a.xml", &tei(""));
    editor.settle();
    assert_eq!(labels(&mut editor, &tei("<div><|")), ["head"]);
    editor.set("around.xml", &under_grammar("<xi:include href='a.xml'/>"));
    assert_eq!(labels(&mut editor, "<div xmlns='http://www.tei-c.org/ns/1.0'><|"), ["head"]);
}

#[test]
fn without_a_grammar_p5_says_what_may_come() {
    let sandbox = Sandbox::with(&[]);
    let mut editor = Editor::start(&sandbox);
    let mut has = |body: &str, label: &str| labels(&mut editor, &tei(body)).contains(&label.into());
    assert!(has("<p><|", "persName") && !has("<p><|", "teiHeader"));
    assert!(has("<p n='1' |", "xml:id") && !has("<p n='1' |", "n"));
    assert!(has("<p part='|'/>", "Y"));
}

#[test]
fn values_that_the_corpus_uses_come_first_if_the_grammar_allows_them() {
    let used = "<div n='7' type='poem'/><div n='x' type='song'/><hi rend='small'/><hi rend='small italic'/>";
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR), ("b.xml", &tei(used))]);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(labels(&mut editor, &under_grammar("<div type='|'/>")), ["poem", "letter"]);
    assert_eq!(labels(&mut editor, &under_grammar("<div n='|'/>")), ["7"]);
    assert_eq!(labels(&mut editor, &under_grammar("<div><p><hi rend='|'/></p></div>")), ["small", "italic", "bold"]);
    editor.replace("b.xml", "'song'", "'R &amp; D'");
    let offered = items(&mut editor, &tei("<div type='|'/>"));
    let written: Vec<&Value> = offered.iter().map(|item| &item["textEdit"]["newText"]).collect();
    assert_eq!(json!(written), json!(["R &amp; D", "poem"]));
}

#[test]
fn a_pointer_gets_ids_with_their_labels_however_they_are_reached() {
    let sandbox = Sandbox::with(&[("people.xml", &register(PEOPLE))]);
    let mut editor = Editor::start(&sandbox);
    let mut offered = |header: &str, markup: &str| labels(&mut editor, &tei_with(header, &format!("<p>{markup}</p>")));
    assert_eq!(offered("", "<seg xml:id='s'>Words</seg><ptr target='#|'/>"), ["#s Words"]);
    assert_eq!(offered("", "<persName ref='odon|'/>"), ["people.xml#p1 Ödön Vértes"]);
    assert_eq!(offered("", "<placeName ref='people.xml#anna|"), ["people.xml#l1 Annaberg", "people.xml#p2 Anna Blau"]);
    assert_eq!(offered(PREFIX, "<persName ref='psn:|'/>"), ["psn:1 Ödön Vértes", "psn:2 Anna Blau"]);
    assert_eq!(offered(PREFIX, "<persName ref='psn:2'/><persName ref='psn:1 |'/>")[0], "psn:2 Anna Blau");
    let used = "<rs ref='people.xml#p2'/>".repeat(2) + "<rs ref='people.xml#l1'/>";
    assert_eq!(offered("", &format!("{used}<rs type='place' ref='|'/>"))[0], "people.xml#l1 Annaberg");
    let authority = "<persName ref='https://example.org/7'>Carla Roth</persName>";
    assert_eq!(offered("", &format!("{authority}<persName ref='roth|'/>")), ["https://example.org/7 Carla Roth"]);

    editor.set("teiscope.toml", "registers = ['people.xml']");
    editor.replace("people.xml", "Blau", "Grün");
    assert_eq!(labels(&mut editor, &tei("<p><persName ref='#grun|'/></p>")), ["#p2 Anna Grün"]);
    assert_eq!(labels(&mut editor, &tei("<p><persName key='grun|'/></p>")), ["p2 Anna Grün"]);
}

#[test]
fn a_member_gets_the_ids_of_its_corpus() {
    let list = format!("<profileDesc><particDesc><listPerson>{PEOPLE}</listPerson></particDesc></profileDesc>");
    let sandbox = Sandbox::with(&[("corpus.xml", &corpus_of(&list, &["a.xml"])), ("a.xml", &tei("<p/>"))]);
    assert_eq!(labels(&mut Editor::start(&sandbox), &tei("<u who='#blau|")), ["#p2 Anna Blau"]);
}
