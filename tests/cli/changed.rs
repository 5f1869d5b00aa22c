//! `--changed-since`, against real git.

use std::collections::BTreeMap;
use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::support::{NAMESPACES, Outcome, Sandbox, corpus_of, declaring, schematron, tei, tei_with};

const SINCE_MAIN: [&str; 2] = ["--changed-since", "main"];

/// Runs a script in the corpus, with none of the machine's own settings for git.
#[track_caller]
pub fn sh(sandbox: &Sandbox, script: &str) {
    let mut command = Command::new("sh");
    command.args(["-ec", script]).current_dir(sandbox.path(""));
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_ALLOW_PROTOCOL", "file");
    for role in ["AUTHOR", "COMMITTER"] {
        command.env(format!("GIT_{role}_NAME"), "Test").env(format!("GIT_{role}_EMAIL"), "test@example.org");
    }
    let outcome = Outcome::of(&mut command);
    assert_eq!(outcome.code, 0, "{script}: {}", outcome.err);
}

pub const COMMIT: &str = "git add -A; git commit -q --allow-empty -m next";

/// The files are committed to `main`, and the work goes on in a branch.
pub fn repository(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sh(&sandbox, &format!("git init -qb main; {COMMIT}; git checkout -qb work"));
    sandbox
}

fn covered(sandbox: &Sandbox, more: &[&str]) -> Vec<String> {
    documents(sandbox, &[&SINCE_MAIN, more].concat()).into_keys().collect()
}

fn documents(sandbox: &Sandbox, arguments: &[&str]) -> BTreeMap<String, Value> {
    let report = sandbox.json(&[&["check"], arguments].concat());
    report["documents"].as_array().unwrap().iter().map(|it| (it["path"].as_str().unwrap().into(), it.clone())).collect()
}

#[test]
fn only_what_the_branch_changed_and_what_rests_on_that_is_reported() {
    let (target, pointing) = (tei("<p xml:id='x'/>"), tei("<p corresp='a.xml#x'/>"));
    let sandbox =
        repository(&[("a.xml", &target), ("b.xml", &pointing), ("old.xml", "<TEI"), (".gitignore", "made\n")]);
    sh(&sandbox, &format!("git checkout -q main; echo >> old.xml; {COMMIT}; git checkout -q work"));
    sh(&sandbox, "git config diff.autoRefreshIndex false; touch -t 200001010000 old.xml; echo '*.bak' >> .gitignore");
    assert!(covered(&sandbox, &[]).is_empty());
    sandbox.write("a.xml", tei("<p/>"));
    sandbox.write("new/Müller \"2\".xml", tei("<p/>"));
    sandbox.write("made/c.xml", tei("<p/>"));
    assert_eq!(covered(&sandbox, &[]), ["a.xml", "b.xml", "new/Müller \"2\".xml"]);
    assert_eq!(covered(&sandbox, &["new", "made/c.xml", "old.xml"]), ["made/c.xml", "new/Müller \"2\".xml"]);
    sandbox.run(&["check", "--changed-since=--output=x"]).refused_with("git knows no commit");
}

#[test]
fn a_changed_baseline_or_ignore_file_counts() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<foo/>")), ("b.xml", &tei("<bar/>")), (".gitignore", "c.xml")]);
    sandbox.run(&["check", "--write-baseline", "known.json"]);
    sandbox.write("c.xml", tei("<baz/>"));
    sh(&sandbox, &format!("git init -qb main; git add -f c.xml; {COMMIT}"));
    let baseline = ["--baseline", "known.json"];
    assert!(covered(&sandbox, &baseline).is_empty());
    sh(&sandbox, "grep -v a.xml known.json > less; mv less known.json");
    assert_eq!(covered(&sandbox, &baseline), ["a.xml"]);
    sh(&sandbox, "rm .gitignore");
    assert!(covered(&sandbox, &[]).contains(&"c.xml".into()));
}

#[test]
fn submodules_are_looked_into_whatever_git_is_told_to_ignore() {
    let rules = |test| schematron("h", "t:p", test);
    let sandbox = Sandbox::with(&[
        ("a.xml", &declaring("lib/inner/s.sch", &tei("<p/>"))),
        ("lib/b.xml", &tei("<p/>")),
        ("lib/old.xml", "<TEI"),
        ("lib/inner/s.sch", &rules("true()")),
    ]);
    let add = |name: &str| {
        format!("git init -qb main; git submodule -q add ./{name} {name}; git config submodule.{name}.ignore all")
    };
    sh(
        &sandbox,
        &format!(
            "cd lib/inner; git init -q; {COMMIT}; cd ..; {}; {COMMIT}; cd ..; {}; {COMMIT}",
            add("inner"),
            add("lib")
        ),
    );
    assert!(covered(&sandbox, &[]).is_empty());
    sandbox.write("lib/inner/s.sch", rules("false()"));
    sandbox.write("lib/b.xml", tei("<foo/>"));
    assert_eq!(covered(&sandbox, &[]), ["a.xml", "lib/b.xml"]);
    sh(&sandbox, &format!("cd lib; {COMMIT}"));
    assert_eq!(covered(&sandbox, &["lib"]), ["lib/b.xml"], "`main` is the branch of the repository around it");
    let mut in_hook = sandbox.command(&["check", "--changed-since", "main", "--format", "jsonl"]);
    assert_eq!(Outcome::of(in_hook.env("GIT_INDEX_FILE", sandbox.path(".git/index"))).out.lines().count(), 2);
}

#[test]
fn a_clone_that_lacks_the_base_is_told_what_to_fetch() {
    let sandbox = repository(&[("a.xml", &tei("<p>a</p>")), ("b.xml", &tei("<p>b</p>"))]);
    sh(&sandbox, &format!("echo >> a.xml; {COMMIT}; git config uploadpack.allowFilter true"));
    sh(
        &sandbox,
        "git clone -q --depth 1 file://$PWD ../shallow; git clone -q --filter=blob:none file://$PWD ../partial",
    );
    let since = |clone, reference| sandbox.run(&["check", clone, "--changed-since", reference, "--format", "jsonl"]);
    since("../shallow", "HEAD~1").refused_with("git fetch --unshallow");
    sh(&sandbox, "cd ../shallow; git fetch -q --depth 1 origin main:main");
    since("../shallow", "main").refused_with("git fetch --unshallow");
    sh(&sandbox, "cd ../shallow; git fetch -q --unshallow");
    assert_eq!(since("../shallow", "main").out.lines().count(), 1);

    since("../partial", "main").refused_with("Did you mean `origin/main`?");
    sh(&sandbox, "echo >> ../partial/a.xml");
    let outcome = since("../partial", "origin/main");
    assert!(outcome.out.lines().count() == 2 && outcome.err.contains("partial clone"), "{}", outcome.err);
    sh(&sandbox, "cd ../partial; git rev-list --objects --missing=print origin/main | grep -q '^?'");
}

const DOCUMENTS: [&str; 7] = ["a.xml", "b.xml", "c.xml", "sub/d.xml", "sub/e.xml", "lists/f.xml", ".store/g.xml"];
const PATHS: [&[&str]; 4] = [&["."], &["."], &["still", "sub"], &["still", "b.xml"]];
const VARIANTS: usize = 16;

/// Contents that lean on each other in every way that one verdict can on another file.
fn content(name: &str, variant: usize) -> String {
    let up = if name.contains('/') { "../" } else { "" };
    let corpus = |members: &[&str]| {
        let members: Vec<String> = members.iter().map(|member| format!("{up}{member}")).collect();
        corpus_of(
            "<encodingDesc xml:id='top'><p/></encodingDesc>",
            &members.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    };
    let named = |body: &str| tei(body).replacen("<TEI", "<TEI xml:id='same'", 1);
    match variant {
        0 => tei("<p xml:id='x'/>"),
        1 => tei("<p xml:id='y' corresp='#x #top #ann'/>"),
        2 => tei(&format!("<p corresp='{up}a.xml#x {up}link.xml#y {up}way/d.xml {up}sub'/>")),
        3 => tei(&format!("<p/><xi:include href='{up}c.xml'/>")),
        4 => format!("<div {NAMESPACES}><p xml:id='x' corresp='#y'/></div>"),
        5 => corpus(&["a.xml", "b.xml"]),
        6 => corpus(&["sub/d.xml", "c.xml", "link.xml"]),
        7 => declaring(&format!("{up}s.sch"), &corpus(&["b.xml", "sub/e.xml"])),
        8 => format!("<!DOCTYPE TEI SYSTEM '{up}names.ent'>{}", tei("<p>&who;</p>")),
        9 => named(&"<p rend='italic'/>".repeat(12)),
        10 => named("<p rend='italc'/>"),
        11 => tei_with(
            "<profileDesc><particDesc><listPerson><person xml:id='ann'/></listPerson></particDesc></profileDesc>",
            "<p/>",
        ),
        12 => declaring(&format!("{up}s.sch"), &tei(&format!("<xi:include href='{up}sub/d.xml' xpointer='x'/>"))),
        13 => tei("<p><hi/></p>"),
        14 => "<html/>".into(),
        _ => "<TEI".into(),
    }
}

#[derive(Clone, Debug)]
enum Step {
    Write(usize, usize),
    Script(String),
    Rules(&'static str),
}

fn step() -> impl Strategy<Value = Step> {
    let name = || prop::sample::select(&DOCUMENTS[..]);
    let scripts = [
        COMMIT,
        "git add -A",
        "rm -rf sub",
        "rm -f s.sch",
        "rm -f way; ln -s lists way",
        "rm -f way; ln -s .store way",
        "echo \"<!ENTITY who '<foo/>'>\" > names.ent",
        "rm -f link.xml; echo '<TEI' > link.xml",
    ];
    prop_oneof![
        6 => (0..DOCUMENTS.len(), 0..VARIANTS).prop_map(|(file, variant)| Step::Write(file, variant)),
        3 => name().prop_map(|name| Step::Script(format!("rm -f {name}"))),
        1 => (name(), name()).prop_map(|(from, to)| Step::Script(format!("mv {from} {to} || true"))),
        1 => name().prop_map(|name| Step::Script(format!("rm -f link.xml; ln -s {name} link.xml"))),
        3 => prop::sample::select(scripts.to_vec()).prop_map(|script| Step::Script(script.into())),
        1 => prop::sample::select(&["not(//t:hi)", "@n"][..]).prop_map(Step::Rules),
    ]
}

proptest! {
    #![proptest_config(Config {
        cases: std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap()),
        max_shrink_iters: 40,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn every_changed_verdict_is_reported_as_a_full_run_reports_it(
        variants in prop::collection::vec(0..VARIANTS, DOCUMENTS.len()),
        steps in prop::collection::vec(step(), 1..4),
        paths in prop::sample::select(&PATHS[..]),
    ) {
        let sandbox = Sandbox::with(&[
            ("teiscope.toml", "registers = ['lists/*.xml']"),
            ("still/z.xml", &tei("<foo/>")),
            ("names.ent", "<!ENTITY who 'Ann'>"),
            ("s.sch", &schematron("h", "t:body/t:p", "count(//t:body) = 1")),
        ]);
        DOCUMENTS.iter().zip(variants).for_each(|(name, variant)| sandbox.write(name, content(name, variant)));
        sh(&sandbox, &format!("ln -s .store/g.xml link.xml; ln -s sub way; git init -qb main; {COMMIT}"));
        let before = documents(&sandbox, paths);
        sh(&sandbox, &format!("git branch work; echo >> still/z.xml; {COMMIT}; git checkout -q work"));
        for step in steps {
            match step {
                Step::Write(file, variant) => sandbox.write(DOCUMENTS[file], content(DOCUMENTS[file], variant)),
                Step::Script(script) => sh(&sandbox, &script),
                Step::Rules(test) => sandbox.write("s.sch", schematron("h", "t:body/t:p", test)),
            }
        }
        prop_assume!(paths.iter().all(|path| sandbox.path(path).exists()));
        let reported = documents(&sandbox, &[&SINCE_MAIN, paths].concat());
        let full = documents(&sandbox, &[&["--no-cache"], paths].concat());
        prop_assert!(reported.keys().all(|path| full.contains_key(path) && !path.ends_with("z.xml")));
        for (path, document) in &full {
            prop_assert_eq!(reported.get(path).or(before.get(path)), Some(document), "{}", path);
        }
    }
}
