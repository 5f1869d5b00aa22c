//! Code actions and renaming, which the editor carries out in its buffers.

use super::editor::Editor;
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
