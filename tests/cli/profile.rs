//! `teiscope profile`, and profiles as `check` applies them.

use crate::support::{Sandbox, tei, tei_with};

const NO_HI: &str = "format = 1\ndescription = 'Meaning, not looks'\n[[rule]]\nid = 'no-hi'\nforbid = 'hi'\n";

#[test]
fn list_has_the_built_in_profiles_and_the_projects_own() {
    let sandbox = Sandbox::with(&[("teiscope.toml", "profiles = ['house.toml']"), ("house.toml", NO_HI)]);
    let listed = sandbox.json(&["profile", "list"]);
    let names: Vec<_> = listed["profiles"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["tei", "proofing", "openedition-journals", "openedition-books", "openedition-output", "house"]);
    assert!(sandbox.run(&["profile", "list"]).out.contains("TEI Commons Publishing"));
    assert!(sandbox.run(&["profile", "show", "house"]).out.contains("<hi> must not occur."));
}

#[test]
fn show_prints_the_table_and_counts_its_rows_in_a_corpus() {
    let gloss = tei("<quote type='example' n='1'><gloss>a</gloss><gloss>b</gloss></quote>");
    let sandbox = Sandbox::with(&[("a.xml", &gloss), ("b.xml", &gloss), ("c.xml", &tei("<p/>"))]);
    let row = |arguments: &[&str]| {
        let shown = sandbox.run(arguments).out;
        shown
            .lines()
            .find(|line| line.ends_with("/gloss"))
            .unwrap()
            .split_whitespace()
            .take(4)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(row(&["profile", "show", "openedition-books"]), "yes no no quote[@type");
    assert_eq!(row(&["profile", "show", "openedition-books", "."]), "2 yes no no");
    let counted = sandbox.json(&["profile", "show", "openedition-books", "."]);
    assert_eq!((counted["documents"].as_u64(), counted["passing"].as_u64()), (Some(3), Some(1)));
}

#[test]
fn show_counts_the_documents_that_break_each_rule() {
    let sandbox =
        Sandbox::with(&[("a.xml", &tei("<p><hi/><hi/></p>")), ("b.xml", &tei("<p/>")), ("house.toml", NO_HI)]);
    let shown = sandbox.json(&["profile", "show", "house.toml", "."]);
    assert_eq!(
        (shown["rules"][0]["id"].as_str(), shown["rules"][0]["documents"].as_u64()),
        (Some("house/no-hi"), Some(1))
    );
    assert!(sandbox.run(&["profile", "show", "tei"]).out.contains("tei/application-version"));
    sandbox.run(&["profile", "show", "openedition-book"]).refused_with("did you mean \"openedition-books\"?");
}

#[test]
fn a_corpus_passes_what_is_inferred_from_it_and_drift_does_not() {
    let letter = tei("<div type='letter'><p>a</p></div>");
    let sandbox =
        Sandbox::with(&[("a.xml", &letter), ("b.xml", &letter), ("broken/c.xml", "<TEI"), ("other.xml", "<a/>")]);
    let inferred = sandbox.run(&["profile", "infer", "--name", "letters"]);
    assert!(inferred.code == 0 && inferred.err.contains("1 file"), "{}", inferred.err);
    sandbox.write("inferred.toml", inferred.out);
    sandbox.write("d.xml", tei("<div type='leter'>\n<ab/></div>"));
    let findings = sandbox.findings(&["--profile", "inferred.toml", "a.xml", "b.xml", "d.xml"]);
    assert_eq!(findings, ["d.xml:4 letters/div-type", "d.xml:5 letters/elements"]);
    sandbox.run(&["profile", "infer", "--output", "inferred.toml"]).refused_with("--force");
    sandbox.run(&["profile", "infer", "broken"]).refused_with("no well-formed TEI");
    sandbox.run(&["profile", "infer", "--name", "tei"]).refused_with("is taken");
}

#[test]
fn a_mistake_in_a_profile_stops_the_check() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>")), ("house.toml", &NO_HI.replace("forbid", "forbit"))]);
    sandbox
        .run(&["check", "--profile", "house.toml"])
        .refused_with("house.toml:5:10: unknown key \"forbit\"; did you mean");
}

#[test]
fn a_faulty_value_is_one_finding_but_an_error_never_gives_way_to_a_warning() {
    let rules = "format = 1\n[[rule]]\nid = 'lang'\nlimit = '@xml:lang'\nis = 'iso-639-1'\n\
        [[rule]]\nid = 'who'\nlimit = '@who'\npoints-to = 'person'";
    let document = tei("<p xml:lang='fr_FR'/>\n<sp who='#nobody'><p/></sp>");
    let sandbox = Sandbox::with(&[("a.xml", &document), ("house.toml", rules)]);
    assert_eq!(sandbox.findings(&["--profile", "house.toml"]), ["a.xml:4 tei/language-tag", "a.xml:5 house/who"]);
    sandbox.write("teiscope.toml", "[severity]\nhouse = 'warning'");
    assert!(sandbox.findings(&["--profile", "house.toml"]).contains(&"a.xml:4 tei/language-tag".into()));
}

#[test]
fn an_editorial_model_lifts_its_warnings() {
    let cited = "<profileDesc><textClass><keywords scheme='personcited'><term/></keywords></textClass></profileDesc>";
    let sandbox = Sandbox::with(&[("a.xml", &tei_with(cited, "<p/>"))]);
    let arguments = ["--profile", "openedition-journals", "--select", "openedition/editorial-model"];
    assert_eq!(sandbox.findings(&arguments), ["a.xml:2 openedition/editorial-model"]);
    assert_eq!(sandbox.findings(&[&arguments[..], &["--editorial-model", "extended"]].concat()), [""; 0]);
}
