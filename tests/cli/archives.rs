//! A zip archive as PATH.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::support::{NAMESPACES, Sandbox, corpus_of, declaring, grammar_with, tei};

pub fn zip_of(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        match content.strip_prefix("-> ") {
            Some(target) => writer.add_symlink(*name, target, SimpleFileOptions::default()).unwrap(),
            None => {
                writer.start_file(*name, SimpleFileOptions::default()).unwrap();
                writer.write_all(content.as_bytes()).unwrap();
            }
        }
    }
    writer.finish().unwrap().into_inner()
}

fn holding(archive: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("up.zip", archive);
    sandbox
}

/// Every occurrence of some bytes gives way to as many others.
fn replaced(mut archive: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let places: Vec<usize> = memchr::memmem::find_iter(&archive, old).collect();
    places.into_iter().for_each(|at| archive[at..at + old.len()].copy_from_slice(new));
    archive
}

/// Overwrites a field of the first entry in the list of contents.
fn claiming(mut archive: Vec<u8>, offset: usize, value: &[u8]) -> Vec<u8> {
    let at = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap() + offset;
    archive[at..at + value.len()].copy_from_slice(value);
    archive
}

const FLAGS: usize = 8;
const METHOD: usize = 10;
const CHECKSUM: usize = 16;
const PACKED_SIZE: usize = 20;
const SIZE: usize = 24;

#[test]
fn an_archive_gives_the_report_of_the_same_files_in_a_folder() {
    let member = |id| {
        declaring("../s.rnc", &tei(&format!("<p xml:id='{id}'><date when='1799-02-30'/><ref target='b.xml#c'/></p>")))
    };
    let (grammar, corpus) = (grammar_with(&[]), corpus_of("", &["m/a.xml", "m/b.xml"]));
    let files = [
        ("s.rnc", &*grammar),
        ("all.xml", &corpus),
        ("m/a.xml", &member("a")),
        ("m/b.xml", &member("a")),
        ("m/bad.xml", "<TEI"),
    ];
    let sandbox = holding(zip_of(&files));
    files.iter().for_each(|(name, content)| sandbox.write(&format!("up.dir/{name}"), content));
    sandbox.write(".git/HEAD", "");
    for command in [
        &["check", "PATH"][..],
        &["check", "PATH/m", "-f", "json"],
        &["check", "PATH/m/b.xml"],
        &["search", "el:date", "PATH"],
        &["stats", "elements", "PATH"],
        &["xpath", "//date/@when", "PATH"],
        &["show", "PATH/m/a.xml"],
        &["read", "PATH/m/a.xml"],
        &["explain", "hi", "PATH"],
        &["profile", "infer", "PATH"],
        &["PATH"],
    ] {
        let [packed, unpacked] = ["up.zip", "up.dir"].map(|path| {
            let arguments: Vec<String> = command.iter().map(|word| word.replace("PATH", path)).collect();
            let outcome = sandbox.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
            assert_ne!(outcome.code, 2, "{arguments:?}: {}", outcome.err);
            (outcome.code, outcome.out.replace(path, "PATH"))
        });
        assert_eq!(packed, unpacked, "{command:?}");
    }
}

#[test]
fn references_stay_inside() {
    let part = format!("<p {NAMESPACES} xml:id='p'/>");
    let sandbox = holding(zip_of(&[
        ("include.xml", &tei("<xi:include href='../part.xml'/>")),
        ("link.xml", "-> ../part.xml"),
        ("m/in.xml", &declaring("../linked/s.rnc", &tei("<p/>"))),
        ("linked", "-> schemas"),
        ("schemas/s.rnc", &grammar_with(&[])),
        ("pointer.xml", &tei("<p corresp='../part.xml#p'/>")),
        ("schema.xml", &declaring("../s.rnc", &tei("<p/>"))),
    ]));
    sandbox.write("part.xml", part);
    sandbox.write("s.rnc", grammar_with(&[]));
    let faulty = sandbox.findings(&["up.zip"]);
    let faulty: Vec<&str> = faulty.iter().filter_map(|it| it.split(':').next()).collect();
    assert_eq!(faulty, ["up.zip/include.xml", "up.zip/link.xml", "up.zip/pointer.xml", "up.zip/schema.xml"]);
    assert!(sandbox.run(&["check", "up.zip/include.xml"]).out.contains("outside the archive"));
    assert_eq!(sandbox.verdicts(&["up.zip/schema.xml", "--schema", "s.rnc"]), ["up.zip/schema.xml conformant"]);
}

#[test]
fn shadows_are_never_read_and_the_only_document_needs_no_name() {
    let sandbox =
        holding(zip_of(&[("a\\b.xml", &tei("<p>lantern</p>")), ("__MACOSX/a/b.xml", "\0"), ("a/._b.xml", "\0")]));
    assert_eq!(sandbox.verdicts(&["up.zip", "--no-ignore"]), ["up.zip/a/b.xml conformant"]);
    assert!(sandbox.run(&["read", "up.zip"]).out.contains("lantern"));
    sandbox.run(&["check", "up.zip", "--output", "up.zip"]).refused_with("is an archive");
    sandbox.write("up.zip", zip_of(&[("a.xml", ""), ("b.xml", "")]));
    sandbox.run(&["show", "up.zip"]).refused_with("name one, such as");
}

#[test]
fn names_may_be_in_an_old_code_page() {
    let document = tei("<p><ref target='表/図.png'/><ref target='Été.png'/></p>");
    let archive = zip_of(&[("r~sum~.xml", &document), ("JJ/KK.png", ""), ("~t~.png", "")]);
    let archive = replaced(replaced(archive, b"r~sum~", b"r\x82sum\x82"), b"~t~.png", b"\x90t\x82.png");
    let sandbox = holding(replaced(archive, b"JJ/KK", b"\x95\x5c/\x90\x7d"));
    assert_eq!(sandbox.verdicts(&["up.zip"]), ["up.zip/résumé.xml conformant"]);
    assert_eq!(sandbox.findings(&["up.zip"]), [""; 0]);
}

#[test]
fn a_new_archive_leaves_no_old_verdict() {
    let with_date = |day| zip_of(&[("a.xml", &tei(&format!("<p><date when='1799-02-{day}'/></p>")))]);
    let sandbox = holding(with_date(28));
    assert_eq!(sandbox.verdicts(&["up.zip"]), ["up.zip/a.xml conformant"]);
    sandbox.write("up.zip", with_date(30));
    assert_eq!(sandbox.verdicts(&["up.zip"]), ["up.zip/a.xml nonconformant"]);
}

#[test]
fn an_archive_that_cannot_be_read_is_named_with_the_cause() {
    let document = tei("<p/>");
    let whole = || zip_of(&[("a.xml", &document), ("b.xml", &document)]);
    for (archive, cause) in [
        (whole()[..120].to_vec(), "cut short"),
        (Vec::new(), "empty"),
        (document.clone().into_bytes(), "not a zip"),
        (claiming(whole(), FLAGS, &[1, 0]), "encrypted"),
        (claiming(whole(), SIZE, &[0, 0, 0, 0xf0]), "unpacked size"),
        (claiming(whole(), PACKED_SIZE, &[0, 0, 1, 0]), "overlap"),
        (replaced(whole(), b"b.xml", b"a.xml"), "two files called \"a.xml\""),
        (zip_of(&[("../a.xml", &document)]), "leads out"),
        (zip_of(&[(&"a/".repeat(100), "")]), "64 folders"),
    ] {
        let sandbox = holding(archive);
        sandbox.run(&["check", "up.zip"]).refused_with("cannot read up.zip: ");
        sandbox.run(&["search", "*", "up.zip"]).refused_with(cause);
        sandbox.write("good.xml", &document);
        assert_eq!(sandbox.verdicts(&["up.zip", "good.xml"]), ["good.xml conformant", "up.zip malformed"], "{cause}");
    }
}

#[test]
fn a_damaged_entry_fails_alone() {
    let whole = || zip_of(&[("a.xml", &tei("<p/>")), ("b.xml", &tei("<p/>"))]);
    for (archive, cause) in [
        (claiming(whole(), CHECKSUM, &[0; 4]), "archive is damaged"),
        (claiming(whole(), SIZE, &[9, 0, 0, 0]), "archive is damaged"),
        (claiming(whole(), METHOD, &[12, 0]), "another method"),
    ] {
        let sandbox = holding(archive);
        assert_eq!(sandbox.verdicts(&["up.zip"]), ["up.zip/a.xml malformed", "up.zip/b.xml conformant"]);
        let said = sandbox.run(&["check", "up.zip"]).out;
        assert!(said.contains(cause), "{said}");
    }
}
