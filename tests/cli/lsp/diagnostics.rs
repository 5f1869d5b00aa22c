//! The diagnostics of unsaved text are the findings that `check` would give once it was saved.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{GRAMMAR, PEOPLE, register};
use crate::support::{Sandbox, corpus_of, declaring, tei, tei_with};

const DIV: &str = "<div type='poem'><head/></div>";

#[test]
fn after_each_of_many_edits_every_open_file_has_the_findings_of_check() {
    let letter = declaring("s.rnc", &tei(&DIV.replace("<head/>", "<head/><p><persName ref='#p1'/></p>")));
    let list = "<profileDesc><particDesc><listPerson><person xml:id='host'/></listPerson></particDesc></profileDesc>";
    let files = [
        ("teiscope.toml", "registers = ['people.xml']\n"),
        ("s.rnc", GRAMMAR),
        ("people.xml", &register(PEOPLE)),
        ("letter.xml", &letter),
        ("corpus.xml", &corpus_of(list, &["m/1.xml", "m/2.xml"])),
        ("m/1.xml", &tei("<p xml:id='one' resp='#host' next='#two'/><xi:include href='../part.xml'/>")),
        ("m/2.xml", &tei("<p xml:id='two' corresp='../people.xml#p2'/>")),
        ("part.xml", "<p xmlns='http://www.tei-c.org/ns/1.0' prev='#one'/>"),
    ];
    let edits = [
        ("letter.xml", "'poem'", "'peom'"),
        ("s.rnc", "\"poem\"", "\"peom\""),
        ("people.xml", "'p1'", "'p9'"),
        ("letter.xml", "#p1", "#p9"),
        ("corpus.xml", "'host'", "'guest'"),
        ("m/2.xml", "'two'", "'one'"),
        ("m/1.xml", "'one'", "'uno'"),
        ("corpus.xml", "'m/2.xml'", "'m/3.xml'"),
        ("people.xml", "'p2'>", "'p2'"),
        ("teiscope.toml", "]\n", "]\nignore = ['schema']\n"),
    ];
    let (sandbox, saved) = (Sandbox::with(&files), Sandbox::with(&files));
    let mut editor = Editor::start(&sandbox);
    files.iter().for_each(|(name, _)| editor.open(name));
    let (mut outcomes, undoing) = (Vec::new(), edits.map(|(name, old, new)| (name, new, old)));
    for (name, old, new) in edits.into_iter().chain(undoing) {
        editor.replace(name, old, new);
        saved.write(name, editor.text(name));
        let expected = saved.findings(&["--no-cache"]);
        let mut found = Vec::new();
        for name in ["corpus.xml", "letter.xml", "m/1.xml", "m/2.xml", "part.xml", "people.xml"] {
            let diagnostics = editor.diagnostics(name).into_iter().filter(|it| it["code"] != "not-done");
            let line = |it: &Value| it["range"]["start"]["line"].as_u64().unwrap() + 1;
            found.extend(diagnostics.map(|it| format!("{name}:{} {}", line(&it), it["code"].as_str().unwrap())));
        }
        assert_eq!(found, expected, "after {new} in {name}");
        outcomes.push(found);
    }
    outcomes.dedup();
    assert!(outcomes.len() > edits.len(), "the edits change too little: {outcomes:?}");
}

#[test]
fn a_diagnostic_has_its_range_its_help_and_its_related_places() {
    let sandbox = Sandbox::with(&[
        ("corpus.xml", &corpus_of("", &["a.xml", "b.xml"])),
        ("a.xml", &tei("<p>𐌰</p><p xml:id='x'/>")),
        ("b.xml", &tei("<p/>")),
    ]);
    let mut editor = Editor::start(&sandbox);
    editor.set("b.xml", &tei("<p>𐌰𐌱 é</p><p xml:id='x'/>"));
    let [clash] = &editor.diagnostics("b.xml")[..] else { panic!("{:?}", editor.told) };
    assert_eq!((&clash["code"], &clash["severity"]), (&json!("corpus/id-clash"), &json!(1)));
    assert_eq!(editor.within("b.xml", &clash["range"]), "xml:id='x'");
    assert!(clash["message"].as_str().unwrap().contains("a.xml\nThe same corpus"));
    let first = &clash["relatedInformation"][0]["location"];
    assert_eq!((&first["uri"], &first["range"]["start"]["character"]), (&json!(editor.uri("a.xml")), &json!(12)));
}

#[test]
fn what_only_the_whole_corpus_shows_is_shown() {
    let sandbox = Sandbox::with(&[("a.xml", &tei(&"<p rend='italic'/>".repeat(20))), ("b.xml", &tei("<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.set("b.xml", &tei("<p rend='itallic'/>"));
    assert_eq!(editor.rules("b.xml"), ["corpus/near-miss"]);
}

#[test]
fn a_check_that_was_not_done_is_shown() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &declaring("gone.rng", &tei("<xi:include href='part.xml'/>"))),
        ("part.xml", "<p xmlns='http://www.tei-c.org/ns/1.0'/>"),
    ]);
    let mut editor = Editor::start(&sandbox);
    ["a.xml", "part.xml"].into_iter().for_each(|name| editor.open(name));
    assert_eq!(editor.rules("a.xml"), ["schema/unavailable"]);
    assert_eq!(editor.rules("part.xml"), ["not-done"]);
}

#[test]
fn broken_settings_are_shown_until_they_are_mended() {
    let sandbox = Sandbox::with(&[("teiscope.toml", "ignore = []"), ("a.xml", &tei("<foo/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    editor.set("teiscope.toml", "ignroe = []");
    editor.replace("a.xml", "<foo/>", "<bar/>");
    let message = editor.diagnostics("a.xml")[0]["message"].to_string();
    assert!(message.contains("nothing is checked") && message.contains("ignroe"), "{message}");
    editor.close("teiscope.toml");
    assert_eq!(editor.rules("a.xml"), ["tei/unknown-element"]);
}

#[test]
fn a_schema_that_another_program_changes_is_followed() {
    let sandbox = Sandbox::with(&[("s.rnc", GRAMMAR), ("a.xml", &tei(DIV))]);
    let (mut editor, _) = Editor::start_with(&sandbox, &["--schema", "s.rnc"], json!({}));
    editor.open("a.xml");
    assert!(editor.rules("a.xml").is_empty());
    sandbox.write("s.rnc", GRAMMAR.replace("poem", "song"));
    while editor.wire.receive()["params"]["diagnostics"][0]["code"] != "schema/invalid-value" {}
}

#[test]
fn closing_a_file_withdraws_its_diagnostics_and_its_unsaved_text() {
    let sandbox = Sandbox::with(&[("people.xml", &register(PEOPLE)), ("a.xml", &tei("<p resp='people.xml#p1'/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    editor.set("people.xml", &register("<foo/>"));
    assert_eq!([editor.rules("a.xml"), editor.rules("people.xml")], [["corpus/dead-pointer"], ["tei/unknown-element"]]);
    editor.close("people.xml");
    assert!(editor.rules("a.xml").is_empty() && editor.rules("people.xml").is_empty());
}

#[test]
fn a_file_is_checked_though_it_is_new_ignored_or_in_no_folder_of_the_editor() {
    let sandbox = Sandbox::with(&[(".gitignore", "ignored.xml"), ("ignored.xml", &tei("<foo/>"))]);
    let mut editor = Editor::start(&sandbox);
    for name in ["ignored.xml", "not/saved yet.xml", "custom.odd"] {
        editor.set(name, &tei("<foo/>"));
        assert_eq!(editor.rules(name), ["tei/unknown-element"], "{name}");
    }
    for uri in ["untitled:Untitled-1".into(), editor.uri("a.xml").replace("/corpus/", "/elsewhere/")] {
        let document = json!({"uri": uri, "languageId": "xml", "version": 1, "text": tei("<foo/>")});
        editor.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
        editor.settle();
        let told = editor.told.iter().rfind(|it| it["params"]["uri"] == uri).unwrap();
        assert_eq!(told["params"]["diagnostics"][0]["code"], "tei/unknown-element");
    }
}

#[test]
fn a_buffer_is_judged_in_the_encoding_in_which_it_is_saved() {
    let text = |label: &str| format!("<?xml version='1.0' encoding='{label}'?>{}", tei_with("", "<p>é</p>"));
    let sandbox = Sandbox::with(&[]);
    let mut editor = Editor::start(&sandbox);
    for (label, expected) in [("ISO-8859-1", &[][..]), ("UTF-8", &["xml/encoding"])] {
        let name = format!("{label}.xml");
        sandbox.write(&name, text(label).chars().map(|it| it as u8).collect::<Vec<u8>>());
        editor.set(&name, &text(label));
        assert_eq!(editor.rules(&name), expected);
    }
}

#[test]
fn other_xml_is_left_in_peace_even_while_it_is_malformed() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>")), ("pom.xml", "<project><a></project>")]);
    let mut editor = Editor::start(&sandbox);
    ["a.xml", "pom.xml"].into_iter().for_each(|name| editor.open(name));
    editor.settle();
    assert!(editor.told.iter().all(|it| it["params"]["uri"] != editor.uri("pom.xml")));
    assert!(editor.ask_at("completion", "pom.xml", "<|a>").is_null());
    editor.replace("a.xml", "<TEI", "<!-- <TEI");
    assert_eq!(editor.rules("a.xml"), ["xml/not-well-formed"]);
}
