//! `check --shard` and `merge` give the report of a single run, or refuse.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{NAMESPACES, Outcome, Sandbox, corpus_of, declaring, grammar_with, schematron, tei};

const FORMATS: [&str; 11] =
    ["text", "concise", "json", "jsonl", "csv", "sarif", "github", "gitlab", "junit", "markdown", "html"];

/// Runs every share, and gives the names of the parts.
fn run_shares(sandbox: &Sandbox, count: usize, arguments: &[&str]) -> Vec<String> {
    (1..=count).map(|number| run_share(sandbox, &format!("{number}/{count}"), arguments)).collect()
}

fn run_share(sandbox: &Sandbox, share: &str, arguments: &[&str]) -> String {
    let part = format!("../parts/{}.part", share.replace('/', "-of-"));
    let outcome = sandbox.run(&[&["check", "--shard", share, "--output", &part], arguments].concat());
    assert_eq!((outcome.code, &*outcome.out), (0, ""), "{}", outcome.err);
    part
}

fn merge(sandbox: &Sandbox, parts: &[String], arguments: &[&str]) -> Outcome {
    sandbox.run(&[&["merge"], arguments, &parts.iter().map(String::as_str).collect::<Vec<_>>()].concat())
}

fn remove_corpus(sandbox: &Sandbox) {
    std::fs::remove_dir_all(sandbox.path("")).unwrap();
    std::fs::create_dir(sandbox.path("")).unwrap();
}

/// Most of these are faults only beside what other files hold.
const PIECES: [&str; 17] = [
    "<p><foo/></p>",
    "<p><hi/></p>",
    "<p xml:lang='en_GB'/>",
    "<p xml:id='twin'/>",
    "<p corresp='#twin'/>",
    "<p corresp='#ada'/>",
    "<p corresp='people.xml#ada'/>",
    "<p><hi rend='italic'/><hi rend='italic'/><hi rend='italic'/><hi rend='italic'/><hi rend='italic'/></p>",
    "<p>\r\n<hi rend='italik'/></p>",
    "<p>été déjà été</p>",
    "<p>e\u{301}te\u{301}</p>",
    "<p><persName>Ada</persName></p>",
    "<xi:include href='part.xml'/>",
    "<xi:include href='../outside/part.xml'/>",
    "<xi:include href='lender.xml' xpointer='one'/>",
    "<xi:include href='lender.xml' xpointer='two'/>",
    "<p>",
];
/// The pieces before the includes.
const PLAIN_PIECES: usize = 12;
const DOCUMENTS: usize = 6;
const SCHEMAS: [&[&str]; 5] = [&[], &["g.rnc"], &["s.sch"], &["g.rnc", "s.sch"], &["gone.rnc"]];

#[derive(Clone, Debug)]
struct Project {
    /// For each document: its pieces, its schemas, and whether it has the root id that others may have.
    documents: Vec<(Vec<&'static str>, &'static [&'static str], bool)>,
    /// What the two parts and the two elements of the lender hold.
    included: Vec<&'static str>,
    /// The members of a corpus among the documents, and of one outside their folder.
    corpora: Vec<Vec<usize>>,
    has_register: bool,
    paths: &'static [&'static str],
    shares: usize,
}

fn project() -> impl Strategy<Value = Project> {
    use prop::collection::vec;
    use prop::sample::select;
    let document = (vec(select(&PIECES[..]), 1..6), select(&SCHEMAS[..]), prop::bool::weighted(0.3));
    let members = prop_oneof![Just(Vec::new()), vec(0..DOCUMENTS, 1..5)];
    let paths: [&[&str]; 3] = [&[], &["texts"], &["texts/0.xml", "texts/1.xml", "texts/2.xml", "texts/all.xml"]];
    let included = vec(select(&PIECES[..PLAIN_PIECES]), 4);
    (vec(document, DOCUMENTS), included, vec(members, 2), any::<bool>(), select(paths.to_vec()), 2..5_usize).prop_map(
        |(documents, included, corpora, has_register, paths, shares)| Project {
            documents,
            included,
            corpora,
            has_register,
            paths,
            shares,
        },
    )
}

impl Project {
    fn write(&self) -> Sandbox {
        let register = if self.has_register { "registers = ['people.xml']" } else { "" };
        let settings = format!("profiles = ['proofing']\nseverity = {{ 'corpus/near-miss' = 'error' }}\n{register}");
        let part = |number: usize| format!("<div {NAMESPACES}><p/>\n{}</div>", self.included[number]);
        let lent = |id: &str, number: usize| format!("<div xml:id='{id}'><p/>\n{}</div>\n", self.included[number]);
        let corpus = |members: &[usize], folder: &str| {
            let members: Vec<String> = members.iter().map(|number| format!("{folder}{number}.xml")).collect();
            corpus_of("", &members.iter().map(String::as_str).collect::<Vec<_>>())
        };
        let sandbox = Sandbox::with(&[
            ("teiscope.toml", &settings),
            ("g.rnc", &grammar_with(&["persName"])),
            ("s.sch", &schematron("hi", "t:hi", "@rend")),
            ("outside/people.xml", &tei("<listPerson><person xml:id='ada'/><person xml:id='bob'/></listPerson>")),
            ("outside/part.xml", &part(0)),
            ("outside/some.xml", &declaring("../g.rnc", &corpus(&self.corpora[1], "../texts/"))),
            ("texts/part.xml", &part(1)),
            ("texts/lender.xml", &tei(&(lent("one", 2) + &lent("two", 3)))),
            ("texts/all.xml", &corpus(&self.corpora[0], "")),
            ("texts/common.xml", &tei(&PIECES[7].repeat(4))),
            ("texts/other.xml", "<other/>"),
        ]);
        for (number, (pieces, schemas, has_id)) in self.documents.iter().enumerate() {
            let document = tei(&format!("<p/>\n{}", pieces.join("\n")));
            let document = if *has_id { document.replace("<TEI ", "<TEI xml:id='root' ") } else { document };
            let document = schemas.iter().fold(document, |it, schema| declaring(&format!("../{schema}"), &it));
            sandbox.write(&format!("texts/{number}.xml"), document);
        }
        sandbox
    }
}

proptest! {
    #![proptest_config(Config { cases: 12, max_shrink_iters: 60, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn merged_shares_give_the_report_of_a_single_run(project in project(), format in prop::sample::select(&FORMATS[..])) {
        let sandbox = project.write();
        let reports: [&[&str]; 4] = [&["--format", "json", "--echoes"], &["--all"], &["--format", "html"], &["--format", format]];
        let single = reports.map(|report| sandbox.run(&[&["check"], project.paths, report].concat()));
        let mut parts = run_shares(&sandbox, project.shares, project.paths);
        parts.reverse();
        remove_corpus(&sandbox);
        for (report, single) in reports.into_iter().zip(single) {
            let merged = merge(&sandbox, &parts, report);
            prop_assert_ne!(single.code, 2, "{}", single.err);
            prop_assert_eq!((merged.code, merged.out), (single.code, single.out), "{:?}: {}", report, merged.err);
        }
    }
}

fn letters() -> Sandbox {
    let sandbox = Sandbox::with(&[("s.rnc", &grammar_with(&[]))]);
    for number in 0..5 {
        let body = format!("<p>Letter {number}, déjà <foo/></p>\r<p>one</p>\r\n<p><foo/></p>\n\n<p>two</p>");
        let letter = declaring("s.rnc", &tei(&body)).replace("<TEI ", "<TEI xml:id='same' ");
        let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{letter}");
        sandbox.write(&format!("{number}.xml"), declared.chars().map(|it| it as u8).collect::<Vec<u8>>());
    }
    sandbox
}

#[test]
fn every_format_is_merged_without_the_corpus_also_from_empty_shares() {
    let sandbox = letters();
    let options = ["--ignore", "schema", "--fail-on", "info"];
    let single = FORMATS.map(|format| sandbox.run(&[&["check", "--format", format][..], &options].concat()));
    let parts = run_shares(&sandbox, 6, &options);
    remove_corpus(&sandbox);
    for (format, single) in FORMATS.into_iter().zip(single) {
        let merged = merge(&sandbox, &parts, &["--format", format]);
        assert_eq!((merged.code, &merged.out), (1, &single.out), "{format}: {}", merged.err);
        assert!(merged.out.contains("duplicate-root-id") || format == "junit", "{format}");
    }
}

#[test]
fn baselines_are_written_by_merge_and_given_to_either_command() {
    let sandbox = letters();
    let baseline = ["--baseline", "../single.json"];
    sandbox.run(&["check", "--write-baseline", "../single.json"]);
    assert_eq!(merge(&sandbox, &run_shares(&sandbox, 2, &[]), &["--write-baseline", "../merged.json"]).code, 0);
    let [single, merged] =
        ["../single.json", "../merged.json"].map(|it| std::fs::read_to_string(sandbox.path(it)).unwrap());
    assert_eq!(single, merged);

    sandbox.write(
        "3.xml",
        declaring(
            "s.rnc",
            &tei("<p>new <foo/></p>\n<p>Letter 3, déjà <foo/></p>\n<p>one</p>\n<p><foo/></p>\n<p>two</p>"),
        ),
    );
    let single = sandbox.run(&[&["check"][..], &baseline].concat());
    assert!(single.code == 1 && single.out.contains("new <foo/>"), "{}", single.out);
    let (plain, with_baseline) = (run_shares(&sandbox, 2, &[]), run_shares(&sandbox, 3, &baseline));
    remove_corpus(&sandbox);
    assert_eq!(merge(&sandbox, &plain, &baseline).out, single.out);
    std::fs::remove_file(sandbox.path("../single.json")).unwrap();
    assert_eq!(merge(&sandbox, &with_baseline, &[]).out, single.out);
}

#[test]
fn a_part_that_is_missing_doubled_or_damaged_is_refused_with_the_share_to_run_again() {
    let sandbox = letters();
    let parts = run_shares(&sandbox, 3, &[]);
    let second = sandbox.path(&parts[1]);
    let whole = std::fs::read(&second).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() - 3] ^= 1;
    let with_first_line = |line: &str| [line.as_bytes(), &whole[memchr::memchr(b'\n', &whole).unwrap()..]].concat();
    for (content, fault) in [
        (whole[..whole.len() - 1].to_vec(), "is cut short"),
        (whole[..whole.len() / 2].to_vec(), "is cut short"),
        (whole[..5].to_vec(), "is cut short"),
        (Vec::new(), "is cut short"),
        (flipped, "is damaged"),
        ([&*whole, &whole].concat(), "after its end"),
        (b"{}\n".to_vec(), "is not a part"),
        (with_first_line("teiscope-part 2 2/3 0"), "has version 2"),
        (with_first_line("teiscope-part 1 2/3 0"), "another build"),
        (std::fs::read(sandbox.path(&parts[0])).unwrap(), "share 1/3 is given twice"),
        (std::fs::read(sandbox.path(&run_share(&sandbox, "2/4", &[]))).unwrap(), "another number of shares"),
    ] {
        std::fs::write(&second, content).unwrap();
        let outcome = merge(&sandbox, &parts, &[]);
        outcome.refused_with(fault);
        outcome.refused_with("Run share 2/3 again.");
    }
    merge(&sandbox, &parts[..1], &[]).refused_with("Run shares 2/3 and 3/3 again.");
    merge(&sandbox, &[run_share(&sandbox, "3/9", &[])], &[]).refused_with("shares 1-2,4-9 of 9");
    run_share(&sandbox, "2/3", &[]);
    assert_eq!(merge(&sandbox, &parts, &[]).code, 1);
    merge(&sandbox, &[&parts[..], &parts[2..]].concat(), &[]).refused_with("share 3/3 is given twice");
    merge(&sandbox, &parts[1..], &["--output", &parts[0]]).refused_with("is a part");
}

#[test]
fn a_share_of_another_run_is_refused() {
    let sandbox = letters();
    let parts = run_shares(&sandbox, 3, &[]);
    let refused_with = |fault: &str| {
        let outcome = merge(&sandbox, &parts, &[]);
        outcome.refused_with(fault);
        outcome.refused_with("Run share 1/3 again.");
    };
    run_share(&sandbox, "1/3", &["--ignore", "tei"]);
    refused_with("its options, paths or baseline differ");
    for (file, content, fault) in
        [("9.xml", tei("<p/>"), "another list of files"), ("s.rnc", grammar_with(&["foo"]), "s.rnc differed")]
    {
        let before = std::fs::read(sandbox.path(file));
        sandbox.write(file, content);
        run_share(&sandbox, "1/3", &[]);
        refused_with(fault);
        before.map_or_else(|_| std::fs::remove_file(sandbox.path(file)).unwrap(), |it| sandbox.write(file, it));
    }
    sandbox.write("teiscope.toml", "ignore = ['tei']");
    run_share(&sandbox, "1/3", &[]);
    refused_with("teiscope.toml differed");
}

#[test]
fn a_share_that_fails_leaves_no_earlier_part_and_writes_over_no_document() {
    let sandbox = letters();
    let part = run_share(&sandbox, "1/1", &[]);
    sandbox.run(&["check", "--shard", "1/1", "--output", &part, "gone"]).refused_with("no file or folder");
    assert!(!sandbox.path(&part).exists());
    sandbox.run(&["check", "--shard", "1/2", "--output", "0.xml"]).refused_with("cannot be written to 0.xml");
    sandbox.run(&["check", "--shard", "1/2"]).refused_with("needs --output");
    sandbox.run(&["check", "--shard", "0/2", "--output", &part]).refused_with("K from 1");
    sandbox.run(&["check", "--shard", "1/2", "--output", &part, "--where", "a"]).refused_with("--where");
}
