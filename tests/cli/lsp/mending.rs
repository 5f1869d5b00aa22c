//! Code actions and renaming, which the editor carries out in its buffers.

use serde_json::{Value, json};

use super::editor::{Editor, edited};
use super::navigation::pointing_corpus;
use crate::support::{Sandbox, tei};

#[test]
fn a_finding_offers_its_mend() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p>𐌰<persname>x</persname></p>\n<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    let actions = editor.ask_at("codeAction", "a.xml", "<pers|name>");
    assert!(actions[0]["isPreferred"] == true && actions[0]["diagnostics"][0] == editor.diagnostics("a.xml")[0]);
    assert!(
        editor.ask_at("codeAction", "a.xml", "<p|/>").as_array().unwrap().iter().all(|it| it["kind"] != "quickfix")
    );
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.text("a.xml"), tei("<p>𐌰<persName>x</persName></p>\n<p/>"));
}

#[test]
fn all_the_safe_mends_are_those_of_fix_whether_or_not_the_editor_asks_for_them_later() {
    let text = tei("<p>𐌰<Date When='1850'/>\n<persname/><persNmae/></p>").replace('\n', "\r\n");
    let saved = Sandbox::with(&[("a.xml", &text)]);
    saved.run(&["fix", "--write"]);
    let expected = std::fs::read_to_string(saved.path("a.xml")).unwrap();
    assert!(expected.contains("<date when=") && expected.contains("persNmae"), "{expected}");

    for resolves in [false, true] {
        let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
        let properties = if resolves { json!(["edit"]) } else { json!([]) };
        let capabilities = json!({"textDocument": {"codeAction": {"resolveSupport": {"properties": properties}}}});
        let (mut editor, _) = Editor::start_with(&sandbox, &[], capabilities);
        let caret = editor.set("a.xml", &text.replace("<Date", "<|Date"));
        let mut parameters = editor.at("a.xml", &caret);
        parameters["context"]["only"] = json!(["source.fixAll"]);
        let mut action = editor.result("textDocument/codeAction", parameters)[0].take();
        assert_eq!(action["edit"].is_null(), resolves);
        if resolves {
            action = editor.result("codeAction/resolve", action);
        }
        editor.apply(&action["edit"]);
        assert_eq!(editor.text("a.xml"), expected);
        assert_eq!(std::fs::read_to_string(sandbox.path("a.xml")).unwrap(), tei("<p/>"));
    }
}

fn rename(editor: &mut Editor<'_>, name: &str, marked: &str, new: &str) -> Value {
    let caret = editor.replace(name, &marked.replace('|', ""), marked);
    let mut parameters = editor.at(name, &caret);
    parameters["newName"] = new.into();
    let id = editor.wire.ask("textDocument/rename", parameters);
    editor.response(id)
}

#[test]
fn an_id_is_renamed_with_its_pointers_in_saved_and_unsaved_text() {
    let sandbox = pointing_corpus();
    let mut editor = Editor::start(&sandbox);
    editor.replace("a.xml", "<p>", "<p resp='#p1'>");
    assert_eq!(editor.ask_at("prepareRename", "a.xml", "psn|:1")["placeholder"], "p1");
    let renamed = |name| editor.text(name).replace("p1'", "p70'").replace("psn:1", "psn:70");
    let expected = ["a.xml", "b c.xml", "people.xml"].map(|name| (name, renamed(name)));
    let response = rename(&mut editor, "a.xml", "psn|:1", "p70");
    assert_eq!(response["result"]["changes"].as_object().map(|it| it.len()), Some(expected.len()), "{response}");
    editor.apply(&response["result"]);
    expected.iter().for_each(|(name, text)| assert_eq!(editor.text(name), *text));
    assert!(std::fs::read_to_string(sandbox.path("people.xml")).unwrap().contains("'p1'"));
}

#[test]
fn a_renaming_names_the_version_that_it_is_for_or_says_why_it_cannot_be_done() {
    let sandbox = pointing_corpus();
    let (mut editor, _) =
        Editor::start_with(&sandbox, &[], json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    let change = rename(&mut editor, "other.xml", "'p|1'", "q")["result"]["documentChanges"][0].take();
    assert_eq!(change["textDocument"], json!({"uri": editor.uri("other.xml"), "version": 1}));
    let text = editor.text("other.xml");
    assert_eq!(edited(&text, change["edits"].as_array().unwrap()), text.replace("p1", "q"));
    for (marked, new, words) in
        [("'p|1'", "p2", "taken"), ("'p|1'", "1 2", "cannot be an id"), ("Ö|dön", "q", "no id here")]
    {
        let response = rename(&mut editor, "people.xml", marked, new);
        assert!(response["error"]["message"].as_str().is_some_and(|it| it.contains(words)), "{response}");
    }
}
