//! Baselines of both versions, on a letter with many kinds of fault. Release 0.1.0 wrote `version-1.json`.

use crate::support::Sandbox;

const LETTER: &str = include_str!("baseline/letter.xml");
const RULES: &str = include_str!("baseline/rules.sch");
const FILES: [&str; 2] = ["version-1.json", "version-2.json"];

fn sandbox() -> Sandbox {
    let old = include_str!("baseline/version-1.json");
    let sandbox = Sandbox::with(&[("letter.xml", LETTER), ("rules.sch", RULES), (FILES[0], old)]);
    sandbox.run(&["check", "--schema", "rules.sch", "--write-baseline", FILES[1]]);
    sandbox
}

fn new_findings(sandbox: &Sandbox, baseline: &str) -> Vec<String> {
    sandbox.findings(&["--schema", "rules.sch", "--baseline", baseline, "--echoes"])
}

#[test]
fn known_faults_stay_known_when_they_are_reworded_and_shifted() {
    let sandbox = sandbox();
    sandbox.write("rules.sch", RULES.replace("Say how it looks.", "Every hi needs @rend."));
    sandbox.write("letter.xml", LETTER.replace("<body>", "<body>\n<p>Dear Sir,</p>"));
    FILES.iter().for_each(|file| assert_eq!(new_findings(&sandbox, file), [""; 0], "{file}"));
}

#[test]
fn another_fault_in_the_place_of_a_known_one_is_new() {
    let sandbox = sandbox();
    for (old, new, finding) in [
        ("1798-02-29", "1798-02-30", "letter.xml:8 tei/date"),
        ("#ada\">She", "#eva\">She", "letter.xml:9 corpus/dead-pointer"),
        ("itme>", "zzz>", "letter.xml:10 tei/unknown-element"),
        ("Farewell", "<hi>Farewell</hi>", "letter.xml:12 schematron/look"),
        ("<titel>A letter</titel>", "", "letter.xml:3 tei/header-missing"),
    ] {
        sandbox.write("letter.xml", LETTER.replace(old, new));
        // Version 2 has recorded that the title is missing, as an echo of its misspelling.
        let files = if new.is_empty() { &FILES[..1] } else { &FILES };
        files.iter().for_each(|file| assert_eq!(new_findings(&sandbox, file), [finding], "{file}"));
    }
}

#[test]
fn the_count_of_hidden_findings_is_that_of_those_which_would_be_shown() {
    let sandbox = sandbox();
    let counts = [&["--schema", "rules.sch"][..], &["--schema", "rules.sch", "--echoes"]].map(|options| {
        let shown = sandbox.findings(options).len();
        for file in FILES {
            assert_eq!(
                sandbox.json(&[&["check", "--baseline", file], options].concat())["summary"]["baselined"],
                shown
            );
        }
        shown
    });
    assert!(counts[0] < counts[1], "{counts:?}");
}

#[test]
fn version_1_covers_a_rule_that_restates_a_known_fault_of_its_grammar_and_no_other() {
    let schema = r#"default namespace = "http://www.tei-c.org/ns/1.0"
        namespace s = "http://purl.oclc.org/dsdl/schematron"
        s:pattern [ id = "lines" s:rule [ context = "/*" s:assert [ test = "*" "No lines." ] ] ]
        s:pattern [ id = "number" s:rule [ context = "/*" s:assert [ test = "@n" "No number." ] ] ]
        start = element lg { attribute n { text }?, element l { text }+ }"#;
    let row = r#"{"path":"a.xml","rule":"schema/missing-element","message":"<lg> lacks <l>","count":1}"#;
    let baseline = format!(r#"{{"version":1,"findings":[{row}]}}"#);
    let stanza = "<lg xmlns='http://www.tei-c.org/ns/1.0'/>";
    let sandbox = Sandbox::with(&[("a.xml", stanza), ("s.rnc", schema), ("b.json", &baseline)]);
    assert_eq!(sandbox.findings(&["--schema", "s.rnc", "--baseline", "b.json"]), ["a.xml:1 schematron/number"]);
}
