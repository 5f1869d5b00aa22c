//! Corpora in temporary folders and in memory, for the tests of this and of higher modules.

use std::path::PathBuf;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Corpus, Need, Observer, Request, Snapshot};
use crate::audit::is_in_force;
use crate::corpus::index::Listing;
use crate::corpus::query::Query;
use crate::files::{self, Memory};
use crate::settings::{Flags, Home};

pub struct Quiet;

impl Observer for Quiet {}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn with(files: &[(&str, String)]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(scratch.file("")).unwrap();
        files.iter().for_each(|(name, content)| scratch.write(name, content));
        scratch
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join("corpus").join(name)
    }

    /// The files of the journal.
    pub fn journal(&self) -> Vec<PathBuf> {
        let children = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|it| it.unwrap().path());
        let parts = children(self.0.path().join("home/indexes")).flat_map(children);
        parts.filter(|part| part.to_string_lossy().contains("records-")).flat_map(children).collect()
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::create_dir_all(self.file(name).parent().unwrap()).unwrap();
        std::fs::write(self.file(name), content).unwrap();
    }

    pub fn open(&self, cache: bool) -> Corpus {
        let home = Home::under(self.0.path().join("home"));
        let request = Request {
            files: files::disk(),
            paths: vec![self.file("")],
            flags: Flags::default(),
            home,
            need: Need::Index,
            cache,
        };
        Corpus::open(request).unwrap()
    }

    pub fn snapshot(&self) -> Snapshot {
        self.open(false).sync(&mut Quiet).unwrap()
    }
}

/// A corpus that touches no disk. Sync it again after a change to have a warm run.
pub struct InMemory(pub Arc<Memory>);

impl InMemory {
    pub fn with(files: &[(&str, String)]) -> Self {
        let corpus = Self(Arc::default());
        corpus.0.create_folder(&Self::file(""));
        files.iter().for_each(|(name, content)| corpus.write(name, content));
        corpus
    }

    pub fn file(name: &str) -> PathBuf {
        Memory::path(&format!("corpus/{name}"))
    }

    pub fn write(&self, name: &str, content: &str) {
        self.0.write(&Self::file(name), content);
    }

    /// `names` are the PATH arguments, where the empty name is the whole folder.
    pub fn open(&self, names: &[&str], flags: Flags) -> Corpus {
        let (paths, home) = (names.iter().copied().map(Self::file).collect(), Home::under(Memory::path("home")));
        Corpus::open(Request { files: self.0.clone(), paths, flags, home, need: Need::Index, cache: false }).unwrap()
    }

    pub fn snapshot(&self) -> Snapshot {
        self.open(&[""], Flags::default()).sync(&mut Quiet).unwrap()
    }
}

const FILE_DESC: &str = "<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc>";
const NAMESPACES: &str = "xmlns='http://www.tei-c.org/ns/1.0' xmlns:xi='http://www.w3.org/2001/XInclude'";

pub fn tei(title: &str, header: &str, body: &str) -> String {
    format!(
        "<TEI {NAMESPACES}><teiHeader><fileDesc><titleStmt><title>{title}</title></titleStmt>{FILE_DESC}{header}</teiHeader>\n\
         <text><body>{body}</body></text></TEI>"
    )
}

const NAMES: [&str; 6] = ["a.xml", "b.xml", "c.xml", "sub/d.xml", "names.ent", "teiscope.toml"];

/// Contents that lean on each other in every way that one verdict can on another file.
fn content(name: &str, variant: usize) -> String {
    if name.ends_with(".ent") {
        return ["<!ENTITY who 'Ann'>", "<!ENTITY who '<foo/>'>", ""][variant % 3].into();
    }
    if name.ends_with(".toml") {
        return ["ignore = ['tei']", "exclude = ['b.xml']", "[severity]\ncorpus = 'error'", "xinclude = false"]
            [variant % 4]
            .into();
    }
    let corpus = |members: &[&str]| {
        let includes: String = members.iter().map(|name| format!("<xi:include href='{name}'/>")).collect();
        format!(
            "<teiCorpus {NAMESPACES}><teiHeader xml:id='top'><fileDesc><titleStmt><title/></titleStmt>{FILE_DESC}</teiHeader>{includes}</teiCorpus>"
        )
    };
    match variant {
        0 => tei("plain", "", "<p xml:id='x'>water</p>"),
        1 => tei("other", "", "<p xml:id='y' corresp='#x #top'>wine</p>"),
        2 => tei("pointing", "", "<p corresp='a.xml#x b.xml#y sub/d.xml'>water</p>"),
        3 => tei("including", "", "<p/><xi:include href='c.xml'/>"),
        4 => format!("<div {NAMESPACES}><foo/><p xml:id='x'>wine</p></div>"),
        5 => corpus(&["a.xml", "b.xml"]),
        6 => corpus(&["sub/d.xml", "c.xml"]),
        7 => format!("<!DOCTYPE TEI [<!ENTITY % n SYSTEM 'names.ent'>%n;]>{}", tei("entities", "", "<p>&who;</p>")),
        8 => tei("named", "", &"<p rend='italic'/>".repeat(12)).replacen("<TEI", "<TEI xml:id='same'", 1),
        9 => tei("slip", "", "<p rend='italc'/>").replacen("<TEI", "<TEI xml:id='same'", 1),
        10 => "<html/>".into(),
        _ => "<TEI".into(),
    }
}

#[derive(Clone, Debug)]
enum Step {
    Write(usize, usize),
    Rename(usize, usize),
    Delete(usize),
    Restart,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        8 => (0..NAMES.len(), 0..12_usize).prop_map(|(file, variant)| Step::Write(file, variant)),
        2 => (0..4_usize, 0..4_usize).prop_map(|(from, to)| Step::Rename(from, to)),
        2 => (0..NAMES.len()).prop_map(Step::Delete),
        1 => Just(Step::Restart),
    ]
}

pub fn answers(snapshot: &Snapshot) -> impl PartialEq + std::fmt::Debug + use<> {
    let usage = snapshot.searcher.usage(&Listing::Elements, &vec![true; snapshot.entries.len()]).unwrap();
    let found = ["water", "ann", "el:foo", "title:plain", "created:1790..", "has:title -title:named"]
        .map(|text| Query::parse(text).unwrap().run(snapshot.collection()).unwrap().marks);
    (snapshot.entries.clone(), usage, found)
}

proptest! {
    #![proptest_config(Config { cases: 16, max_shrink_iters: 20, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_incremental_result_equals_a_fresh_one(steps in prop::collection::vec(step(), 8..20)) {
        let scratch = Scratch::with(&[("sub/d.xml", content("", 0))]);
        let mut corpus = scratch.open(true);
        let mut latest = corpus.sync(&mut Quiet).unwrap();
        for step in steps {
            let file = |number: usize| {
                dunce::canonicalize(scratch.file("")).unwrap().join(PathBuf::from_iter(NAMES[number].split('/')))
            };
            let touched = match step {
                Step::Write(number, variant) => {
                    scratch.write(NAMES[number], &content(NAMES[number], variant));
                    Some(vec![file(number)])
                }
                Step::Rename(from, to) => std::fs::rename(file(from), file(to)).ok().map(|()| vec![file(from), file(to)]),
                Step::Delete(number) => std::fs::remove_file(file(number)).ok().map(|()| vec![file(number)]),
                Step::Restart => {
                    corpus = scratch.open(true);
                    None
                }
            };
            // As a watch would: only the paths touched, where that is enough.
            latest = match touched.and_then(|paths| corpus.narrow(paths.into_iter().collect())) {
                Some(files) => corpus.sync_files(&files, &mut Quiet).unwrap().unwrap_or(latest),
                None => corpus.sync(&mut Quiet).unwrap(),
            };
            corpus.tidy(&mut Quiet);
            prop_assert_eq!(answers(&latest), answers(&scratch.snapshot()));
        }
    }
}

#[test]
fn a_corpus_in_memory_is_judged_as_one_on_disk() {
    let verdicts = |snapshot: Snapshot| -> Vec<_> {
        snapshot
            .entries
            .iter()
            .map(|it| (it.file.file_name().map(PathBuf::from), it.status, it.findings.clone()))
            .collect()
    };
    for variants in [[7, 2, 4, 0, 1, 0], [3, 1, 4, 11, 0, 1], [0, 1, 5, 10, 2, 2]] {
        let files: Vec<_> =
            NAMES.into_iter().zip(variants).map(|(name, variant)| (name, content(name, variant))).collect();
        let in_memory = verdicts(InMemory::with(&files).snapshot());
        assert!(in_memory.len() >= 3);
        assert_eq!(in_memory, verdicts(Scratch::with(&files).snapshot()));
    }
}

#[test]
fn only_what_changed_is_read_again() {
    let scratch = Scratch::with(&[
        ("a.xml", content("", 0)),
        ("b.xml", content("", 1)),
        ("c.xml", content("", 2)),
        ("d.xml", content("", 0)),
    ]);
    let read = || {
        let mut corpus = scratch.open(true);
        corpus.sync(&mut Quiet).unwrap();
        corpus.read
    };
    assert_eq!((read(), read()), (4, 0));
    scratch.write("b.xml", &content("", 0));
    assert_eq!((read(), read()), (2, 0), "the file, and the one that points into it");
}

#[test]
fn many_saves_leave_few_files() {
    let names: Vec<String> = (0..30).map(|number| format!("{number}.xml")).collect();
    let scratch = Scratch::with(&names.iter().map(|name| (name.as_str(), content("", 0))).collect::<Vec<_>>());
    for name in &names {
        scratch.write(name, &content("", 1));
        let mut corpus = scratch.open(true);
        corpus.sync(&mut Quiet).unwrap();
        corpus.tidy(&mut Quiet);
    }
    let children = |folder: PathBuf| folder.read_dir().unwrap().map(|it| it.unwrap().path()).filter(|it| it.is_dir());
    let parts = children(scratch.0.path().join("home/indexes")).flat_map(children);
    assert!(parts.map(|part| part.read_dir().unwrap().count()).all(|count| (1..=17).contains(&count)));
    assert_eq!(answers(&scratch.open(true).sync(&mut Quiet).unwrap()), answers(&scratch.snapshot()));
}

#[test]
fn a_verdict_that_rests_on_the_date_lasts_for_that_day() {
    let rules = "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'><pattern><rule context='/*'>\
        <assert test='year-from-date(current-date()) > 2000'>late</assert></rule></pattern></schema>";
    let dated = format!("<?xml-model href='s.sch'?>{}", content("", 0));
    let scratch = Scratch::with(&[("s.sch", rules.into()), ("a.xml", dated), ("b.xml", content("", 0))]);
    let mut corpus = scratch.open(false);
    corpus.sync(&mut Quiet).unwrap();
    let slots = &corpus.roster.slots;
    assert!(slots[0].is_dated() && !slots[1].is_dated());
    let (record, policy) = (slots[0].record.as_ref().unwrap(), &slots[0].policy);
    assert!(is_in_force(record.policy, record.day, policy));
    assert!(!is_in_force(record.policy, record.day.map(|day| day - 1), policy));
}
