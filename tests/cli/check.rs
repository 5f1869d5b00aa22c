use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Sandbox, tei, tei_with};

const BAD_VERSION: &str = "<encodingDesc><appInfo><application ident='ocr' version='2.1-beta'><label>OCR</label>\
    </application></appInfo></encodingDesc>";

fn mixed() -> Sandbox {
    let (good, bad) = (tei("<p/>"), tei_with(BAD_VERSION, "<p/>"));
    Sandbox::with(&[("a.xml", "<TEI"), ("b.xml", &bad), ("c.TEI", &good), ("d.xml", "<html/>"), ("e.txt", "<")])
}

#[test]
fn one_bad_file_stops_nothing() {
    let verdicts = mixed().verdicts(&[]);
    assert_eq!(verdicts, ["a.xml malformed", "b.xml nonconformant", "c.TEI conformant", "d.xml skipped"]);
}

#[test]
fn errors_only_keeps_what_stands_between_a_document_and_conformance() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &tei("<p corresp='#gone'><date when='1799-02-30'/></p>")),
        ("b.xml", &crate::support::declaring("gone.rng", &tei("<p/>"))),
    ]);
    let lines = |more: &[&str]| sandbox.run(&[&["check", "--format", "concise"], more].concat()).out;
    let (all, errors) = (lines(&[]), lines(&["--errors-only"]));
    assert!(all.contains("corpus/dead-pointer") && !errors.contains("corpus/dead-pointer"));
    assert!(errors.contains("tei/date") && errors.contains("schema/unavailable"), "{errors}");
    assert_eq!(sandbox.run(&["check", "--errors-only", "b.xml"]).code, 3);
    sandbox.run(&["check", "--errors-only", "--fail-on", "warning"]).refused_with("--fail-on");
}

#[test]
fn a_schema_that_lies_further_up_is_pointed_to() {
    let declaring = |schema| crate::support::declaring(schema, &tei("<p/>"));
    let sandbox = Sandbox::with(&[("letters/1799/a.xml", &declaring("../schema/s.rng")), (".git/HEAD", "")]);
    let report = || sandbox.run(&["check", "--format", "github"]).out;
    assert!(report().contains("Correct the reference") && report().contains("--allow-partial"));
    sandbox.write("schema/s.rng", crate::support::grammar_with(&[]));
    assert!(report().contains("Put \"../\" before the reference"), "{}", report());
}

#[test]
fn exit_codes_tell_the_verdict() {
    let sandbox = mixed();
    let declared = "<?xml-model href='https://example.org/s.rng' schematypens='http://relaxng.org/ns/structure/1.0'?>";
    sandbox.write("partial.xml", declared.to_owned() + &tei("<p/>"));
    sandbox.write("warned.xml", tei("<p corresp='#gone'/>"));
    let code = |arguments: &[&str]| sandbox.run(&[&["check"], arguments].concat()).code;
    assert_eq!([code(&["c.TEI"]), code(&["b.xml"]), code(&["a.xml"]), code(&["partial.xml", "b.xml"])], [0, 1, 1, 1]);
    assert_eq!([code(&["partial.xml"]), code(&["partial.xml", "--allow-partial"])], [3, 0]);
    assert_eq!([code(&["warned.xml"]), code(&["warned.xml", "--fail-on", "warning"])], [0, 1]);
    sandbox.run(&["check", "d.xml"]).refused_with("no TEI found");
    sandbox.run(&["check", "gone"]).refused_with("there is no file or folder gone");
    sandbox.run(&["check", "--schema", "gone.rng"]).refused_with("gone.rng");
    sandbox.run(&["chek"]).refused_with("did you mean `teiscope check`");
}

#[test]
fn a_selection_never_hides_a_malformed_file_and_cannot_be_mistyped() {
    let sandbox = mixed();
    assert_eq!(sandbox.verdicts(&["--select", "corpus", "a.xml", "b.xml"]), ["a.xml malformed", "b.xml conformant"]);
    assert_eq!(sandbox.verdicts(&["--ignore", "tei/application-version", "b.xml"]), ["b.xml conformant"]);
    sandbox.run(&["check", "--select", "shema"]).refused_with("did you mean `schema`");
}

#[test]
fn what_is_not_quite_p5_never_passes() {
    let sandbox = Sandbox::with(&[("old.xml", "<TEI.2><teiHeader/><text><foo/><bar/></text></TEI.2>")]);
    assert_eq!(sandbox.findings(&[]).len(), 1);
    assert_eq!(sandbox.verdicts(&[]), ["old.xml nonconformant"]);
    assert_eq!(sandbox.verdicts(&["--select", "corpus"]), ["old.xml partial"]);
}

#[test]
fn folders_leave_out_what_is_hidden_or_ignored_but_a_named_file_is_read() {
    let good = tei("<p/>");
    let sandbox = Sandbox::with(&[("a.xml", &good), (".b.xml", &good), ("out/c.xml", &good), (".gitignore", "out\n")]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant"]);
    assert_eq!(sandbox.verdicts(&["--no-ignore"]).len(), 3);
    assert_eq!(sandbox.verdicts(&["./out/c.xml", ".", "a.xml"]), ["./out/c.xml conformant", "a.xml conformant"]);
}

#[test]
fn files_may_come_from_a_list_however_it_was_saved() {
    let sandbox = mixed();
    let utf16: Vec<u8> = "\u{feff}b.xml\r\nc.TEI\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [b"b.xml\nc.TEI\n\n".as_slice(), b"b.xml\0c.TEI\0", &utf16] {
        sandbox.write("list", list);
        assert_eq!(sandbox.verdicts(&["--files-from", "list"]), ["b.xml nonconformant", "c.TEI conformant"]);
    }
    sandbox.run(&["check", "--files-from", "-"]).refused_with("is empty");
}

#[test]
fn a_query_narrows_the_report() {
    assert_eq!(mixed().verdicts(&["--where", "app:ocr"]), ["b.xml nonconformant"]);
}

#[test]
fn json_lines_say_what_json_does() {
    let sandbox = mixed();
    for number in 0..300 {
        sandbox.write(
            &format!("many/{number}.xml"),
            tei("<p/>").replacen("<TEI", &format!("<TEI xml:id='n{}'", number % 299), 1),
        );
    }
    let lines = sandbox.run(&["check", "--no-cache", "--format", "jsonl"]);
    let parsed = |line: &str| {
        let mut document: Value = line.parse().unwrap();
        document.as_object_mut().unwrap().shift_remove("version");
        document
    };
    assert_eq!(lines.out.lines().map(parsed).collect::<Value>(), sandbox.json(&["check"])["documents"]);
    assert_eq!(lines.code, 1);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&[("a.xml", &tei(&"<foo/>\n".repeat(5000)))]);
    let mut command = sandbox.command(&["check", "--format", "concise", "--all"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn a_report_never_replaces_a_document() {
    let sandbox = mixed();
    sandbox.run(&["check", "--output", "b.xml", "c.TEI"]).refused_with("does not write over");
    assert_eq!(sandbox.run(&["check", "--output", "report.json"]).code, 1);
    assert!(std::fs::read_to_string(sandbox.path("report.json")).unwrap().starts_with("{\"version\":1"));
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let sandbox = mixed();
    assert!(!sandbox.run(&["check"]).out.contains('\x1b'));
    assert!(sandbox.run(&["check", "--color", "always"]).out.contains('\x1b'));
}

#[test]
fn force_exclude_passes_over_what_a_whole_run_would() {
    let (good, bad) = (tei("<p/>"), tei("<foo/>"));
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "exclude = ['drafts', '*.old.xml']"),
        (".gitignore", "/out"),
        ("a.xml", &good),
        ("a.odd", &good),
        ("build.xml", "<project/>"),
    ]);
    let passed_over = ["drafts/deep/b.xml", "texts/c.old.xml", ".idea/d.xml", "out/e.xml"];
    passed_over.iter().for_each(|name| sandbox.write(name, &bad));
    let all = [&["--force-exclude", "a.xml", "a.odd", "drafts/deep"], &passed_over[..]].concat();
    assert_eq!(sandbox.verdicts(&all), ["a.odd conformant", "a.xml conformant"]);
    assert_eq!(sandbox.verdicts(&["--force-exclude", "--no-ignore", "out/e.xml"]), ["out/e.xml nonconformant"]);
    assert_eq!(sandbox.verdicts(&passed_over).len(), 4);
    for format in ["text", "json", "jsonl", "html", "junit", "sarif"] {
        for name in ["drafts/deep/b.xml", "build.xml"] {
            let outcome = sandbox.run(&["check", "--force-exclude", "--format", format, name]);
            assert_eq!(outcome.code, 0, "{format} {name}: {}", outcome.err);
        }
    }
    assert!(sandbox.verdicts(&["--force-exclude", "out/e.xml"]).is_empty());
    sandbox.run(&["check", "--force-exclude", "drafts/none.xml"]).refused_with("there is no file");
}

#[cfg(unix)]
#[test]
fn odd_things_in_a_folder_stop_nothing() {
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use assert_cmd::assert::OutputAssertExt;

    let sandbox = Sandbox::with(&[("sub/a.xml", &tei("<p/>")), ("../outside.xml", &tei("<p/>"))]);
    for (target, link) in
        [("..", "sub/loop"), ("self.xml", "self.xml"), ("sub/a.xml", "again.xml"), ("../outside.xml", "out.xml")]
    {
        symlink(target, sandbox.path(link)).unwrap();
    }
    Command::new("mkfifo").arg(sandbox.path("pipe.xml")).assert().success();
    assert_eq!(
        sandbox.verdicts(&[]),
        ["out.xml malformed", "pipe.xml malformed", "self.xml malformed", "sub/a.xml conformant"]
    );
    assert!(sandbox.run(&["check"]).out.contains("--allow-path"));
    assert_eq!(sandbox.verdicts(&["--allow-path", ".."])[0], "out.xml conformant");
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;

    let sandbox = Sandbox::with(&[]);
    std::fs::write(sandbox.path("").join(std::ffi::OsStr::from_bytes(b"\xe9t\xe9.xml")), tei("<p/>")).unwrap();
    assert_eq!([sandbox.verdicts(&[]), sandbox.verdicts(&[])], [["%E9t%E9.xml conformant"]; 2]);
}
