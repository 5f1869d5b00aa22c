use serde_json::Value;

use crate::support::{Sandbox, tei};

fn persons(ids: &[&str]) -> String {
    let entries: String = ids.iter().map(|id| format!("<person xml:id='{id}'/>")).collect();
    tei(&format!("<listPerson>{entries}</listPerson>"))
}

fn edition() -> Sandbox {
    Sandbox::with(&[
        ("teiscope.toml", "version = 1"),
        ("a/letter.xml", &tei("<p><rs ref='#ada #bob #ada'/><rs ref='#nobody'/><name key='p2'/></p>")),
        ("index [1]/one.xml", &persons(&["ada", "p1"])),
        ("index [1]/two.xml", &persons(&["bob"])),
    ])
}

/// The message and help of each finding in the letter.
fn told(sandbox: &Sandbox, path: &str) -> Vec<String> {
    let report = sandbox.json(&["check", path]);
    let words = |finding: &Value| format!("{} {}", finding["message"], finding["help"].as_str().unwrap_or(""));
    report["documents"][0]["findings"].as_array().unwrap().iter().map(words).collect()
}

#[test]
fn the_line_that_is_offered_makes_the_pointers_resolve() {
    let sandbox = edition();
    let before = told(&sandbox, ".");
    assert_eq!(before.len(), 2, "{before:?}");
    assert!(
        before[0].contains("\"one.xml\" and \"two.xml\" (3 pointers") && before[1].contains("#nobody"),
        "{before:?}"
    );
    assert_eq!([told(&sandbox, "."), told(&sandbox, "a/letter.xml")], [before.clone(), before.clone()]);

    sandbox.write("teiscope.toml", before[0].split('`').nth(1).unwrap());
    let after = told(&sandbox, ".");
    assert!(after.len() == 2 && after[0].contains("#nobody") && after[1].contains("@key"), "{after:?}");
}

#[test]
fn a_changed_or_new_register_leaves_no_stale_finding() {
    let sandbox = edition();
    sandbox.write("teiscope.toml", "registers = ['index*']");
    assert_eq!(told(&sandbox, "a").len(), 2);
    sandbox.write("index [1]/two.xml", persons(&["bob", "nobody"]));
    assert_eq!(told(&sandbox, "a").len(), 1);
    sandbox.write("index [1]/three.xml", persons(&["p2"]));
    assert_eq!(told(&sandbox, "a").len(), 0);
    sandbox.write("index [1]/one.xml", persons(&["p1"]));
    assert_eq!(told(&sandbox, "a").len(), 1);
}

#[test]
fn the_finding_for_a_register_is_as_grave_as_those_that_it_replaces() {
    let sandbox = edition();
    sandbox.write("a/letter.xml", tei("<p><rs ref='#ada'/></p>"));
    sandbox.write("teiscope.toml", "severity = { 'corpus/dead-pointer' = 'error' }");
    assert_eq!(sandbox.verdicts(&["a"]), ["a/letter.xml nonconformant"]);
}

#[test]
fn another_letter_is_no_register() {
    let sandbox = edition();
    sandbox.write("b.xml", tei(&format!("{}<listPerson><person xml:id='nobody'/></listPerson>", "<p/>".repeat(20))));
    assert!(told(&sandbox, ".")[1].contains("#nobody"));
}

#[test]
fn a_pattern_that_gives_no_file_is_named() {
    let sandbox = edition();
    sandbox.write("teiscope.toml", "registers = ['indices/*.xml', '../*.xml']");
    let said = sandbox.run(&["check"]).err;
    assert!(said.contains("\"indices/*.xml\" matches no file") && said.contains("--allow-path"), "{said}");
}

#[test]
fn a_missing_file_is_shown_where_the_project_has_it() {
    let sandbox = edition();
    sandbox.write("a/letter.xml", tei("<p><rs ref='two.xml#bob two.xml#eve'/></p>"));
    let told = told(&sandbox, "a");
    assert!(told.len() == 1 && told[0].contains("\"../index [1]/two.xml\""), "{told:?}");
}
