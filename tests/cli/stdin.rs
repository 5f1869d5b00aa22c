//! `teiscope check - --stdin-name PATH`

use std::io::{Seek, Write};

use crate::support::{NAMESPACES, Outcome, Sandbox, tei};

fn piped(sandbox: &Sandbox, input: &str, arguments: &[&str]) -> Outcome {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    Outcome::of(sandbox.command(&[&["check"], arguments].concat()).stdin(file))
}

#[test]
fn input_gets_the_report_of_the_saved_file() {
    let settings = "[[override]]\nfiles = 'texts'\nseverity = { corpus = 'error' }";
    let part = format!("<p {NAMESPACES} xml:id='there'/>");
    for (name, up) in [("texts/old.xml", "../"), ("texts/new.xml", "../"), ("texts/no/such/folder.txt", "../../../")] {
        let files = [("teiscope.toml", settings), ("part.xml", &part), ("texts/old.xml", &tei("<p>saved</p>"))];
        let sandbox = Sandbox::with(&files);
        let own = name.rsplit('/').next().unwrap();
        let body = format!("<xi:include href='{up}part.xml'/><p xml:id='x' corresp='#there #gone {own}#x'>unsaved</p>");
        let formats = ["text", "json", "jsonl"];
        let unsaved = formats.map(|format| piped(&sandbox, &tei(&body), &["-", "--stdin-name", name, "-f", format]));
        assert!(unsaved[0].out.contains("#gone") && unsaved[0].out.contains("unsaved"), "{}", unsaved[0].out);
        assert_eq!(sandbox.path(name).exists(), name == "texts/old.xml");

        sandbox.write(name, tei(&body));
        for (format, unsaved) in formats.into_iter().zip(unsaved) {
            assert_eq!((unsaved.code, unsaved.out), (1, sandbox.run(&["check", name, "-f", format]).out));
        }
    }
}

#[test]
fn other_documents_see_the_input_and_nothing_of_it_is_kept() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p xml:id='x'/>")), ("b.xml", &tei("<p corresp='a.xml#x'/>"))]);
    let outcome = piped(&sandbox, &tei("<p/>"), &["-", ".", "--stdin-name", "a.xml", "--format", "concise"]);
    assert!(outcome.out.starts_with("b.xml:4:"), "{}", outcome.out);
    assert!(!sandbox.home().exists());
    assert_eq!(sandbox.findings(&[]), [""; 0]);
}

#[test]
fn a_baseline_holds_for_input() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<foo/>"))]);
    sandbox.run(&["check", "--write-baseline", "known.json"]);
    let arguments = ["-", "--stdin-name", "a.xml", "--baseline", "known.json"];
    assert_eq!(piped(&sandbox, &tei("<p/>\n<foo/>"), &arguments).code, 0);
    assert_eq!(piped(&sandbox, &tei("<foo/><bar/>"), &arguments).code, 1);
}

#[test]
fn what_cannot_work_is_refused() {
    let sandbox = Sandbox::with(&[("sub/a.xml", &tei("<p/>"))]);
    for (arguments, words) in [
        ("-", "needs --stdin-name"),
        ("--stdin-name a.xml", "only if `-` is given"),
        ("- --stdin-name a.xml --watch", "read only once"),
        ("- --stdin-name a.xml --files-from -", "either a document or a list"),
        ("- --stdin-name a.xml --changed-since HEAD", "git knows nothing"),
        ("- --stdin-name sub", "it is a folder"),
        ("- --stdin-name new/", "it is a folder"),
        ("- --stdin-name sub/a.xml/b.xml", "a.xml is not a folder"),
    ] {
        piped(&sandbox, &tei("<p/>"), &arguments.split(' ').collect::<Vec<_>>()).refused_with(words);
    }
}

#[cfg(unix)]
#[test]
fn endless_input_is_refused() {
    let (sandbox, zeros) = (Sandbox::with(&[]), std::fs::File::open("/dev/zero").unwrap());
    Outcome::of(sandbox.command(&["check", "-", "--stdin-name", "a.xml"]).stdin(zeros)).refused_with("limit of 512 MB");
}
