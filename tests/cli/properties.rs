//! What must hold of the verdicts on any project, tried on generated ones.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::support::{NAMESPACES, Sandbox, corpus_of, declaring, grammar_with, schematron, tei};

/// A lone document, a host with a whole part and a file that it borrows from, and two corpora that share a member.
const FILES: [&str; 8] = ["lone", "host", "part", "lender", "first", "second", "one", "two"];
/// The places in which a fault can be planted: one in each file, and last the element that is borrowed.
const PLACES: usize = FILES.len() + 1;

/// Each is an error under every schema here, and with none.
const FAULTS: [&str; 6] = [
    "<p><foo/></p>",
    "<p><date when='1798-02-30'/></p>",
    "<p xml:id='twin{}'/><p xml:id='twin{}'/>",
    "<p corresp='#gone{}'/>",
    "<p xml:lang='en_GB'/>",
    "<p><hi rend='blink'/></p>",
];
/// Only a Schematron schema objects to this.
const BARE_HI: &str = "<p><hi/></p>";

#[derive(Clone, Debug)]
struct Project {
    /// For each file: nothing, a grammar, rules, both, or a grammar that is missing.
    declares: Vec<u8>,
    planted: Vec<(usize, &'static str)>,
}

/// The names and the words that must not matter.
struct Naming {
    prefix: &'static str,
    message: &'static str,
    profile: &'static str,
}

const PLAIN: Naming = Naming { prefix: "", message: "It is broken.", profile: "house" };
const OTHER: Naming =
    Naming { prefix: "z", message: "Mind @corresp and @when; unknown element.", profile: "openeditionhouse" };

fn project(faults: std::ops::Range<usize>, kinds: Vec<&'static str>) -> impl Strategy<Value = Project> {
    let declares = prop::collection::vec(prop_oneof![6 => 0..4_u8, 1 => Just(4)], FILES.len());
    let planted = prop::collection::vec((0..PLACES, prop::sample::select(kinds)), faults);
    (declares, planted).prop_map(|(declares, planted)| Project { declares, planted })
}

fn any_project(faults: std::ops::Range<usize>) -> impl Strategy<Value = Project> {
    project(faults, FAULTS.into_iter().chain([BARE_HI]).collect())
}

impl Project {
    fn write(&self, naming: &Naming) -> Sandbox {
        let Naming { prefix, message, profile } = naming;
        let settings = format!("profiles = ['{profile}.toml']\nseverity = {{ 'corpus/dead-pointer' = 'error' }}");
        let sandbox = Sandbox::with(&[("teiscope.toml", &settings)]);
        sandbox.write(
            &format!("{profile}.toml"),
            "format = 1\n[[rule]]\nid = 'rend'\nlimit = 'hi/@rend'\nvalues = ['bold']",
        );
        sandbox.write(&format!("{prefix}g.rnc"), grammar_with(&["encodingDesc"]));
        sandbox.write(&format!("{prefix}s.sch"), schematron("hi", "t:hi", "@rend").replace("It is broken.", message));
        let at = |place: usize| -> String {
            let planted = self.planted.iter().enumerate().filter(|(_, (at, _))| *at == place);
            planted.map(|(number, (_, fault))| format!("\n{}", fault.replace("{}", &number.to_string()))).collect()
        };
        let [part, lender, one, two] = ["part", "lender", "one", "two"].map(|name| format!("{prefix}{name}.xml"));
        let described = |place| format!("<encodingDesc><p/>{}</encodingDesc>", at(place));
        let includes = format!("\n<xi:include href='{part}'/>\n<xi:include href='{lender}' xpointer='lent'/>");
        let contents = [
            tei(&format!("<p/>{}", at(0))),
            tei(&format!("<p/>{}{includes}", at(1))),
            format!("<div {NAMESPACES}><p/>{}</div>", at(2)),
            tei(&format!("<p/>{}<div xml:id='lent'><p/>{}</div>", at(3), at(8))),
            corpus_of(&described(4), &[&one, &two]),
            corpus_of(&described(5), &[&one]),
            tei(&format!("<p/>{}", at(6))),
            tei(&format!("<p/>{}", at(7))),
        ];
        for ((name, content), declares) in FILES.iter().zip(contents).zip(&self.declares) {
            let schemas: &[&str] =
                [&[][..], &["g.rnc"], &["s.sch"], &["g.rnc", "s.sch"], &["gone.rnc"]][usize::from(*declares)];
            let content =
                schemas.iter().fold(content, |content, schema| declaring(&format!("{prefix}{schema}"), &content));
            sandbox.write(&format!("{prefix}{name}.xml"), content);
        }
        sandbox
    }
}

fn documents(sandbox: &Sandbox, arguments: &[&str]) -> Vec<Value> {
    sandbox.json(&[&["check"], arguments].concat())["documents"].as_array().unwrap().clone()
}

/// The path, line, rule and severity of each finding.
fn findings(documents: &[Value]) -> BTreeSet<[String; 4]> {
    let each =
        documents.iter().flat_map(|it| it["findings"].as_array().unwrap().iter().map(move |finding| (it, finding)));
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    each.map(|(it, finding)| [&it["path"], &finding["line"], &finding["rule"], &finding["severity"]].map(text))
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 10, max_shrink_iters: 40, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() })]

    #[test]
    fn names_and_wording_change_no_verdict_and_hide_no_finding(project in any_project(3..8)) {
        let (plain, other) = (project.write(&PLAIN), project.write(&OTHER));
        let unnamed = |rows: Vec<String>| -> Vec<String> {
            rows.iter().map(|row| row.trim_start_matches('z').replace(OTHER.profile, PLAIN.profile)).collect()
        };
        prop_assert_eq!(plain.verdicts(&[]), unnamed(other.verdicts(&[])));
        prop_assert_eq!(plain.findings(&[]), unnamed(other.findings(&[])));
    }

    #[test]
    fn a_fault_planted_anywhere_is_found_and_fails_the_run(project in project(1..2, FAULTS.into())) {
        let lacks_grammar = project.declares.contains(&4);
        let before = Project { planted: Vec::new(), ..project.clone() }.write(&PLAIN);
        let outcome = |sandbox: Sandbox| {
            let outcome = sandbox.run(&["check", "--no-cache", "--format", "concise"]);
            (outcome.code, outcome.out.lines().count())
        };
        let (code, known) = outcome(before);
        prop_assert_eq!(code, if lacks_grammar { 3 } else { 0 });
        for place in 0..PLACES {
            let (code, found) = outcome(Project { planted: vec![(place, project.planted[0].1)], ..project.clone() }.write(&PLAIN));
            prop_assert!(code == 1 || code == 3 && lacks_grammar, "exit {code} with the fault at {place}");
            prop_assert!(found > known, "nothing was found at {place}");
        }
    }

    #[test]
    fn ignoring_softening_or_baselining_one_fault_hides_no_other(project in any_project(3..7), chosen: prop::sample::Index) {
        let sandbox = project.write(&PLAIN);
        let all = findings(&documents(&sandbox, &["--echoes"]));
        let errors: Vec<_> = findings(&documents(&sandbox, &[])).into_iter().filter(|it| it[3] == "error").collect();
        prop_assume!(!errors.is_empty());
        let rule = &chosen.get(&errors)[2];
        let others = |found: BTreeSet<[String; 4]>| -> Vec<_> { found.into_iter().filter(|it| it[2] != *rule && it[3] == "error").collect() };
        let lines = |found: &[[String; 4]]| -> BTreeSet<_> {
            found.iter().map(|it| (it[0].clone(), it[1].clone())).collect()
        };
        let holds = |arguments: &[&str]| {
            let with_echoes = others(findings(&documents(&sandbox, &[arguments, &["--echoes"]].concat())));
            let speaking = others(findings(&documents(&sandbox, arguments)));
            let expected = others(all.clone());
            expected.iter().all(|it| with_echoes.contains(it)) && lines(&speaking).is_superset(&lines(&expected))
        };
        prop_assert!(holds(&["--ignore", rule]), "ignoring {rule}");
        sandbox.run(&["check", "--select", rule, "--write-baseline", "known.json"]);
        prop_assert!(holds(&["--baseline", "known.json"]), "baselining {rule}");
        let settings = std::fs::read_to_string(sandbox.path("teiscope.toml")).unwrap();
        sandbox.write("teiscope.toml", format!("{settings}\n[[override]]\nfiles = ['*.xml']\nseverity = {{ '{rule}' = 'warning' }}"));
        prop_assert!(holds(&[]), "softening {rule}");
    }

    #[test]
    fn a_verdict_is_the_same_alone_and_in_its_folder_warm_and_cold(project in any_project(1..6), earlier in any_project(1..4)) {
        let (sandbox, wanted) = (earlier.write(&PLAIN), project.write(&PLAIN));
        sandbox.run(&["check"]);
        let files = FILES.map(|name| format!("{name}.xml"));
        for file in &files {
            let content = std::fs::read(wanted.path(file)).unwrap();
            if content != std::fs::read(sandbox.path(file)).unwrap() {
                sandbox.write(file, content);
            }
        }
        let cold = documents(&sandbox, &["--no-cache"]);
        prop_assert_eq!(&documents(&sandbox, &[]), &cold);
        // This rule compares the files that are named, and so has nothing to say of one alone.
        let all = documents(&sandbox, &["--ignore", "corpus/left-out"]);
        for file in &files {
            let own = |documents: &[Value]| documents.iter().find(|it| it["path"] == **file).cloned();
            prop_assert_eq!(own(&documents(&sandbox, &[file])), own(&all));
        }
    }
}
