//! Taking writes back.

use crate::support::{Sandbox, tei};

fn corpus() -> Sandbox {
    let document = tei("<p><emph rend='it'>x</emph></p>");
    Sandbox::with(&[("a/1.xml", &document), ("b/2.xml", &document), ("c/notes.txt", "")])
}

#[test]
fn writes_are_taken_back_from_the_last_to_the_first() {
    let sandbox = corpus();
    let first = sandbox.contents();
    sandbox.exits(0, "rename element emph hi --write");
    let second = sandbox.contents();
    sandbox.exits(0, "rename value hi/@rend it italic --write");
    sandbox.exits(0, "rename element emph hi --write");
    sandbox.refuses("undo c", "there is nothing to undo here");
    assert!(sandbox.exits(0, "undo").err.contains("restored 2 files, taking back: Rename \"it\" in @rend"));
    assert!(sandbox.contents() == second);
    sandbox.exits(0, "undo a");
    assert!(sandbox.text("a/1.xml").contains("emph") && sandbox.text("b/2.xml").contains("hi"));
    sandbox.exits(0, "undo");
    assert!(sandbox.contents() == first);
    sandbox.refuses("undo", "there is nothing to undo here");
}

#[test]
fn later_work_is_spared_and_does_not_block_earlier_writes() {
    let sandbox = corpus();
    let first = sandbox.contents();
    sandbox.exits(0, "rename element emph hi a --write");
    sandbox.exits(0, "rename value @rend it italic --write");
    let written = sandbox.text("b/2.xml");
    sandbox.write("b/2.xml", written.replace(">x<", ">y<"));
    sandbox.exits(2, "undo").refused_with("2.xml: it has been changed since");
    sandbox.exits(0, "undo");
    assert!(sandbox.text("a/1.xml").contains("<emph rend='it'>") && sandbox.text("b/2.xml").contains(">y<"));
    // Once the later work is gone, its file can be restored after all.
    sandbox.write("b/2.xml", written);
    sandbox.exits(0, "undo");
    assert!(sandbox.contents() == first);
}

#[test]
fn a_record_of_the_first_version_is_read_and_a_later_or_damaged_one_is_not() {
    let sandbox = Sandbox::with(&[("a.xml", "one 2 three")]);
    let file = dunce::canonicalize(sandbox.path("a.xml")).unwrap();
    let store = |version: u32, old: &str| {
        let digest = |text: &str| format!("{:x}", xxhash_rust::xxh3::xxh3_128(text.as_bytes()));
        let heading =
            serde_json::json!({"version": version, "title": "", "time": 0, "folder": "", "tag": "", "is_spent": false});
        let line = serde_json::json!({"file": file, "old": digest("one two three"), "new": digest("one 2 three"), "hunks": [[4, old, "2"]]});
        std::fs::create_dir_all(sandbox.home().join("undo")).unwrap();
        std::fs::write(sandbox.home().join("undo/000001.jsonl"), format!("{heading}\n{line}\n")).unwrap();
    };
    store(2, "two");
    sandbox.refuses("undo", "only a later teiscope knows");
    store(1, "too");
    sandbox.refuses("undo", "its record is damaged");
    store(1, "tw%6F");
    sandbox.exits(0, "undo");
    assert_eq!(sandbox.text("a.xml"), "one two three");
}

#[test]
fn nothing_is_written_without_its_record() {
    let sandbox = corpus();
    std::fs::create_dir(sandbox.home()).unwrap();
    std::fs::write(sandbox.home().join("undo"), "").unwrap();
    sandbox.refuses("rename element emph hi --write", "cannot keep undo records");
}
