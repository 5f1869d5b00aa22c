//! ODDs as schemas, as documentation, and as something to tighten.

use crate::support::{NAMESPACES, Sandbox, declaring};

const SOURCE: &str = include_str!("odd/source.xml");

/// One that has `p` for its root, and declares this beside the modules.
fn odd(more: &str) -> String {
    format!(
        "<schemaSpec {NAMESPACES} ident='house' start='p'><moduleRef key='base'/>\
         <moduleRef key='prose'/>\n{more}</schemaSpec>"
    )
}

fn paragraph(content: &str) -> String {
    format!("<p xmlns='http://www.tei-c.org/ns/1.0'>{content}</p>")
}

const NO_GAP: &str = "<elementSpec ident='gap' mode='delete'/>";
const CHECK: [&str; 3] = ["c", "--select", "schema,schematron"];

#[test]
fn a_document_is_partial_until_the_source_is_stored_and_follows_each_file_of_its_odd() {
    let group = |content: &str| format!("<specGrp {NAMESPACES}>{content}</specGrp>");
    let sandbox = Sandbox::with(&[
        ("house.odd", &odd("<xi:include href='part.xml'/>")),
        ("part.xml", &group("")),
        ("p5.xml", SOURCE),
        ("c/a.xml", &declaring("../house.odd", &paragraph("<gap/>"))),
    ]);
    assert_eq!(sandbox.verdicts(&CHECK), ["c/a.xml partial"]);
    assert_eq!(sandbox.verdicts(&[&CHECK[..], &["--schema", "house.odd"]].concat()), ["c/a.xml partial"]);
    assert!(sandbox.run(&["check", "c"]).out.contains("teiscope schema fetch"));
    assert_eq!(sandbox.run(&["schema", "add", "p5.xml", "--as", "p5"]).code, 0);
    assert_eq!(sandbox.verdicts(&CHECK), ["c/a.xml conformant"]);
    sandbox.write("part.xml", group(NO_GAP));
    assert_eq!(sandbox.verdicts(&CHECK), ["c/a.xml nonconformant"]);
    sandbox.write("part.xml", "<");
    assert_eq!(sandbox.verdicts(&CHECK), ["c/a.xml partial"]);
}

#[test]
fn settings_choose_a_schema_spec_and_the_source() {
    let both = format!("<div {NAMESPACES}>{}{}</div>", odd(""), odd(NO_GAP).replace("house", "tight"));
    let sandbox = Sandbox::with(&[("both.odd", &both), ("p5.xml", SOURCE), ("c/a.xml", &paragraph("<gap/>"))]);
    for (schema, verdict) in [("both.odd", "c/a.xml conformant"), ("both.odd#tight", "c/a.xml nonconformant")] {
        sandbox.write("teiscope.toml", format!("schemas = '{schema}'\nodd-source = 'p5.xml'"));
        assert_eq!(sandbox.verdicts(&CHECK), [verdict]);
    }
    sandbox.run(&["check", "c", "--schema", "both.odd#tihgt"]).refused_with("only house and tight");
}

#[test]
fn compiling_writes_a_schema_and_tells_the_slips_that_check_finds() {
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "odd-source = 'p5.xml'"),
        ("house.odd", &odd(&format!("{NO_GAP}<elementSpec ident='place' mode='change'/>"))),
        ("p5.xml", SOURCE),
        ("c/a.xml", &paragraph("<gap/>")),
    ]);
    let compiled = sandbox.run(&["odd", "compile", "house.odd", "-o", "house.rng"]);
    assert!(compiled.code == 0 && compiled.err.contains("house.odd:2:41: <place> is changed"), "{}", compiled.err);
    assert_eq!(sandbox.verdicts(&[&CHECK[..], &["--schema", "house.rng"]].concat()), ["c/a.xml nonconformant"]);
    let finding = &sandbox.json(&["check", "house.odd", "--select", "odd"])["documents"][0]["findings"][0];
    assert_eq!((&finding["rule"], &finding["line"]), (&"odd/no-effect".into(), &2.into()));
    sandbox.run(&["odd", "compile", "house.odd", "-o", "house.odd"]).refused_with("is not overwritten");
}

#[test]
fn an_element_is_explained_by_the_odd_that_applies_or_else_by_the_source() {
    let own = "<elementSpec ident='hi' mode='change'><desc>is underlined.</desc></elementSpec>";
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "odd-source = 'p5.inc'"),
        ("house.odd", &odd(own)),
        ("p5.inc", SOURCE),
        ("a.xml", &declaring("house.odd", &paragraph(""))),
    ]);
    let hi = sandbox.json(&["explain", "hi"]);
    assert_eq!((&hi["description"], &hi["parents"]), (&"is underlined.".into(), &vec!["hi", "p"].into()));
    assert_eq!(sandbox.json(&["explain", "hi", "--lang", "es"])["description"], "se destaca.");
    assert!(sandbox.run(&["explain", "gap/@why"]).out.contains("lost  the leaf is gone."));
    sandbox.run(&["explain", "gap/@wyh"]).refused_with("did you mean why?");
    sandbox.run(&["odd", "compile", "house.odd", "-o", "house.rng"]);
    assert_eq!(sandbox.json(&["explain", "hi", "--schema", "house.rng"])["description"], "is underlined.");
    assert!(sandbox.run(&["explain", "place"]).out.contains("house.odd does not allow it"));
}

#[test]
fn usage_sets_what_is_allowed_beside_what_is_used() {
    let sandbox = Sandbox::with(&[
        ("house.odd", &odd("")),
        ("p5.inc", SOURCE),
        ("a.xml", &paragraph("<hi n='1'/><hi/><place/>")),
    ]);
    let rows = sandbox.json(&["odd", "usage", "house.odd", "--odd-source", "p5.inc"]);
    let row = |name| rows["rows"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap();
    let rows = ["hi", "hi/@n", "gap", "place"].map(|name| format!("{} {}", row(name)["allowed"], row(name)["count"]));
    assert_eq!(rows, ["true 2", "true 1", "true 0", "false 1"]);
}

#[test]
fn an_inferred_odd_takes_the_corpus_and_little_else() {
    let usual = "<hi rend='italic'/>".repeat(4);
    let sandbox = Sandbox::with(&[
        ("teiscope.toml", "odd-source = 'p5.inc'"),
        ("p5.inc", SOURCE),
        (
            "c/a.xml",
            &paragraph(&format!("{usual}<hi rend='itallic'/><gap why='burnt'>x</gap><person key=''/><mine a='1'/>")),
        ),
    ]);
    assert_eq!(sandbox.run(&["odd", "infer", "c", "-o", "house.odd"]).code, 0);
    let odd = std::fs::read_to_string(sandbox.path("house.odd")).unwrap();
    assert!(odd.contains(r#"Slip? "itallic" has 1 use, and "italic" has 4 uses."#), "{odd}");
    assert_eq!(sandbox.run(&["odd", "compile", "house.odd"]).err, "");
    let check = [&CHECK[..], &["--schema", "house.odd"]].concat();
    assert_eq!(sandbox.verdicts(&check), ["c/a.xml conformant"]);
    for unused in ["<place/>", "<hi rend='bold'/>", "<hi n='1'/>", "<gap rend='italic'/>"] {
        sandbox.write("c/a.xml", paragraph(unused));
        assert_eq!(sandbox.verdicts(&check), ["c/a.xml nonconformant"], "{unused}");
    }
    sandbox.run(&["odd", "infer", "c", "-o", "house.odd"]).refused_with("--force");
}

#[test]
fn storing_one_release_as_another_gets_a_warning() {
    let source = SOURCE.replace("</TEI>", "<elementSpec module='base' ident='schemaSpec'/></TEI>");
    let sandbox = Sandbox::with(&[("p5.xml", &source)]);
    let added = |name| sandbox.run(&["schema", "add", "p5.xml", "--as", name]);
    assert_eq!([added("p5").err, added("p5@9.9.9").err], ["", ""]);
    assert!(added("p5@4.4.0").err.contains("is of TEI 9.9.9, and will be used wherever 4.4.0"));
}
