//! Paths, patterns and text files as other machines write them.

use crate::support::{Sandbox, schematron, tei};

const COMPOSED: &str = "M\u{fc}ller";
const DECOMPOSED: &str = "Mu\u{308}ller";

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_pattern_that_matches_nothing_is_named_whatever_part_is_checked() {
    let settings = "include = ['letters', 'plays/*.xml', 'leters', '.old']\nexclude = ['drafts', '*.bak', '!a.xml']\n\
        [[override]]\nfiles = 'poems'";
    let good = tei("<p/>");
    let files = ["letters/a.xml", "plays/b.xml", "plays/drafts/c.xml", ".old/d.xml"].map(|name| (name, &*good));
    let sandbox = Sandbox::with(&files);
    sandbox.write("teiscope.toml", settings);
    let named = |path| {
        let notes = sandbox.run(&["check", path]).err;
        notes.lines().filter_map(|line| line.split('"').nth(1)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(named("."), "leters .old *.bak !a.xml poems");
    assert_eq!(named("letters/a.xml"), "leters *.bak !a.xml poems");
}

#[test]
fn include_adds_each_extension_that_it_lists() {
    let sandbox = Sandbox::with(&[("a.XML", &tei("<p/>")), ("b.ODD", &tei("<p/>"))]);
    sandbox.write("teiscope.toml", "include = '*.{xml,odd}'");
    assert_eq!(sandbox.verdicts(&[]), ["a.XML conformant", "b.ODD conformant"]);
}

#[test]
fn settings_that_are_passed_over_are_named() {
    let sandbox = Sandbox::with(&[("edition/a.xml", &tei("<p/>")), ("edition/teiscope.toml", "")]);
    assert!(sandbox.run(&["check"]).err.contains("edition/teiscope.toml was passed over"));
    assert_eq!(sandbox.run(&["check", "edition"]).err, "");
    sandbox.write("teiscope.toml.txt", "");
    assert!(sandbox.run(&["check"]).err.contains("teiscope.toml.txt was passed over"));
}

#[test]
fn paths_in_settings_may_have_backslashes_and_composed_letters() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
    sandbox.write(&format!("{DECOMPOSED}/s.sch"), schematron("h", "t:body", "false()"));
    sandbox.write(&format!("{DECOMPOSED}/p.toml"), utf16(&sandbox.run(&["profile", "infer", "--name", "today"]).out));
    sandbox
        .write("teiscope.toml", utf16(&format!("schemas = '.\\{COMPOSED}\\s.sch'\nprofiles = '{COMPOSED}\\p.toml'")));
    assert_eq!(sandbox.findings(&[]), ["a.xml:3 schematron/h"]);
}

#[test]
fn a_reference_finds_a_decomposed_name() {
    let body = format!("<xi:include href='{COMPOSED}/{COMPOSED}.txt' parse='text'/>");
    let sandbox = Sandbox::with(&[("a.xml", &tei(&format!("<p>{body}</p>")))]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml nonconformant"]);
    sandbox.write(&format!("{COMPOSED}/{DECOMPOSED}.txt"), "x");
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_only_windows_would_find_is_named() {
    let sandbox = Sandbox::with(&[("Parts/B.ent", "")]);
    for written in ["parts/b.ENT", "Parts\\B.ent"] {
        for document in [
            tei(&format!("<xi:include href='{written}'/>")),
            tei(&format!("<p><ptr target='{written}'/></p>")),
            format!("<!DOCTYPE TEI SYSTEM '{written}'>{}", tei("<p/>")),
            format!("<!DOCTYPE TEI [<!ENTITY b SYSTEM '{written}'>]>{}", tei("<p>&b;</p>")),
            crate::support::declaring(
                &format!("{written}' schematypens='http://relaxng.org/ns/structure/1.0"),
                &tei("<p/>"),
            ),
        ] {
            sandbox.write("a.xml", &document);
            let report = sandbox.json(&["check"]).to_string();
            assert!(report.contains("Parts/B.ent"), "{document}: {report}");
        }
    }
    sandbox.run(&["check", "A.xml"]).refused_with("Write \"a.xml\"");
}

#[test]
fn a_list_of_files_is_read_however_it_was_written() {
    let sandbox = Sandbox::with(&[(&format!("new/{COMPOSED}.xml"), &tei("<p/>"))]);
    for list in [
        br#""new/M\303\274ller.xml""#.to_vec(),
        b"new/M\xfcller.xml \r\n\r\n".to_vec(),
        utf16(&format!("\"new\\{DECOMPOSED}.xml\"\n")),
    ] {
        sandbox.write("list.txt", list);
        assert_eq!(sandbox.verdicts(&["--files-from", "list.txt"]).len(), 1);
    }
}

#[test]
fn a_baseline_from_another_machine_holds() {
    let sandbox = Sandbox::with(&[(&format!("{DECOMPOSED}.xml"), &tei("<foo/>"))]);
    sandbox.run(&["check", "--write-baseline", "known.json"]);
    let written = std::fs::read_to_string(sandbox.path("known.json")).unwrap();
    for name in [COMPOSED, DECOMPOSED] {
        sandbox.write("known.json", utf16(&written.replace(COMPOSED, name)));
        assert_eq!(sandbox.run(&["check", "--baseline", "known.json"]).code, 0);
    }
}
