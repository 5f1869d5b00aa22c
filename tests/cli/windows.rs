//! What is different on Windows: wildcards, drive letters, long paths and files that are in use.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;

use crate::support::{Sandbox, declaring, grammar_with, tei};

fn letters() -> Sandbox {
    let letter = tei("<p>Freiheit</p>");
    let names = ["a.xml", "B.XML", ".hidden.xml", "Gleichheit", "my [old] letters/c.xml", "my [old] letters/cc.xml"];
    Sandbox::with(&names.map(|name| (name, letter.as_str())))
}

#[test]
fn wildcards_in_paths_are_expanded() {
    let sandbox = letters();
    assert_eq!(sandbox.verdicts(&["*.xml"]), ["B.XML conformant", "a.xml conformant"]);
    for pattern in [r"my [old] letters\?.xml", "my*/c.xml", r"*\c.*"] {
        assert_eq!(sandbox.verdicts(&[pattern]), ["my [old] letters/c.xml conformant"], "{pattern}");
    }
    assert_eq!(sandbox.verdicts(&[sandbox.path("*.xml").to_str().unwrap()]).len(), 2);
    assert!(sandbox.run(&["read", "a*"]).out.contains("Freiheit"));
    sandbox.run(&["check", "*.tei"]).refused_with("there is no file or folder *.tei");
}

#[test]
fn queries_and_expressions_are_no_patterns() {
    let sandbox = letters();
    for command in [["search", "*heit"], ["search", "*"], ["xpath", "*"]] {
        assert_eq!(sandbox.run(&[&command[..], &["--count", "*.xml"]].concat()).out, "2\n", "{command:?}");
    }
    assert_eq!(sandbox.verdicts(&["--where", "*heit", "*heit"]), ["Gleichheit conformant"]);
}

#[test]
fn a_folder_that_powershell_has_completed_is_found() {
    assert_eq!(letters().verdicts(&[r#".\my [old] letters""#]).len(), 2);
}

#[test]
fn a_schema_and_an_include_may_be_named_with_their_drive() {
    let sandbox = Sandbox::with(&[("my rules/a.rnc", &grammar_with(&[])), ("part.txt", "words")]);
    let folder = sandbox.path("").to_str().unwrap().to_owned();
    let slashed = folder.replace('\\', "/");
    let urls = ["file:///", "file:/", "file://"].map(|start| format!("{start}{slashed}"));
    for start in [folder, slashed.to_lowercase(), slashed].into_iter().chain(urls) {
        let body = format!("<p><xi:include href='{start}part.txt' parse='text'/><lb/></p>");
        sandbox.write("a.xml", declaring(&format!("{start}my rules/a.rnc"), &tei(&body)));
        assert_eq!(sandbox.findings(&[]), ["a.xml:4 schema/unknown-element"], "{start}");
    }
}

#[test]
#[ignore = "Wine 8 cannot resolve a path of more than about 265 characters"]
fn a_long_path_is_in_its_project_and_is_shown_plainly() {
    let deep = ["a folder with a long name"; 12].join("/");
    let document = tei("<p><xi:include href='part.dat' parse='text'/></p>");
    let sandbox = Sandbox::with(&[(&format!("{deep}/a.xml"), &document), (&format!("{deep}/part.dat"), "words")]);
    assert_eq!(sandbox.verdicts(&[]), [format!("{deep}/a.xml conformant")]);
    let file = format!("{deep}/a.xml");
    assert_eq!(sandbox.run(&["rename", "element", "p", "ab", "--write", &file]).code, 0);
    assert_eq!(sandbox.run(&["undo"]).code, 0);
    assert_eq!(std::fs::read_to_string(sandbox.path(&file)).unwrap(), document);
}

#[test]
fn a_document_that_another_program_holds_open_is_left_whole() {
    const SHARE_READ_AND_WRITE: u32 = 3;
    let document = tei("<p><hi>a</hi></p>");
    let sandbox = Sandbox::with(&[("a.xml", &document), ("b.xml", &document)]);
    let rename = ["rename", "element", "hi", "emph", "--write"];
    let held = File::options().read(true).share_mode(SHARE_READ_AND_WRITE).open(sandbox.path("a.xml")).unwrap();
    sandbox.run(&rename).refused_with("another program has it open");
    let text = |name| std::fs::read_to_string(sandbox.path(name)).unwrap();
    assert!(text("a.xml") == document && text("b.xml").contains("<emph>"));
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2);
    drop(held);
    assert_eq!(sandbox.run(&rename).code, 0);
    assert_eq!(text("a.xml"), text("b.xml"));
}
