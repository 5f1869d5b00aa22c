//! Records stay on disk where they can, and that changes no answer.

use std::sync::Arc;

use super::tests::{InMemory, Quiet, Scratch, answers, tei};
use super::{Corpus, Observer, Snapshot};
use crate::base::digest::hash_of;
use crate::corpus::query::Query;

/// Enough for three pages.
const LETTERS: usize = 150;

fn letter(number: usize, body: &str) -> String {
    let header = format!(
        "<encodingDesc><appInfo><application ident='ocr' version='{}'><label/></application></appInfo></encodingDesc>\
         <profileDesc><creation><date when='{}'/></creation></profileDesc>",
        number % 3,
        1700 + number
    );
    let body = format!("<p rend='italic'><persName key='p{}'>Ann</persName></p>{body}", number % 7);
    tei(&format!("Letter {number}"), &header, &body).replacen("<TEI", &format!("<TEI xml:id='l{number}'"), 1)
}

fn name(number: usize) -> String {
    format!("{}/{number:03}.xml", number / 100)
}

/// With a cache that knows them all.
fn letters() -> Scratch {
    let scratch = Scratch::with(&[]);
    (0..LETTERS).for_each(|number| scratch.write(&name(number), &letter(number, "")));
    scratch.open(true).sync(&mut Quiet).unwrap();
    scratch
}

/// Syncs, and holds the result to that of a run without a cache.
fn synced(corpus: &mut Corpus, scratch: &Scratch) -> Snapshot {
    let (warm, fresh) = (corpus.sync(&mut Quiet).unwrap(), scratch.snapshot());
    corpus.tidy(&mut Quiet);
    assert_eq!(answers(&warm), answers(&fresh));
    warm
}

fn count(snapshot: &Snapshot, query: &str) -> usize {
    Query::parse(query).unwrap().run(snapshot.collection()).unwrap().numbers().len()
}

#[test]
fn a_warm_start_loads_no_record_and_filters_read_the_columns() {
    let scratch = letters();
    let mut corpus = scratch.open(true);
    let snapshot = synced(&mut corpus, &scratch);
    assert_eq!((corpus.read, corpus.roster.loaded_records().count()), (0, 0));
    let queries =
        ["title:14", "created:..1709", "dated:1840..", "app:ocr=1", "mentions:=p0", "title:14 OR -created:1703.."];
    assert_eq!(queries.map(|query| count(&snapshot, query)), [12, 10, 10, 50, 22, 15]);
    assert_eq!(snapshot.entries[149].facts.header.title(), Some("Letter 149"));
}

#[test]
fn rules_across_files_reach_records_that_are_on_disk() {
    let corpus_of = |members: std::ops::Range<usize>| {
        let includes: String = members.map(|number| format!("<xi:include href='{}'/>", name(number))).collect();
        tei("", "", "").replace("<text><body></body></text>", &includes).replace("TEI", "teiCorpus")
    };
    let scratch = letters();
    let mut running = scratch.open(true);
    for (file, content, query, expected) in [
        ("copy.xml", letter(70, ""), "rule:corpus/duplicate-root-id", 2),
        ("copy.xml", letter(200, "<p rend='italc'/>"), "rule:corpus/near-miss", 1),
        ("copy.xml", letter(200, &"<p rend='italik'/>".repeat(20_000)), "rule:corpus/near-miss", LETTERS + 1),
        ("copy.xml", letter(200, "<p corresp='149.xml'/>"), "message:149.xml", 1),
        ("copy.xml", corpus_of(100..140), "rule:corpus/left-out", 10),
        ("copy.xml", letter(200, "<xi:include href='0/005.xml'/>"), "is:failing", 1),
        ("copy.xml", letter(200, ""), "rule:corpus", 0),
    ] {
        scratch.write(file, &content);
        assert_eq!(count(&synced(&mut running, &scratch), query), expected, "{query}");
        let mut restarted = scratch.open(true);
        assert_eq!((count(&synced(&mut restarted, &scratch), query), restarted.read), (expected, 0), "{query}");
    }
}

#[test]
fn a_save_leaves_every_other_entry_as_it_was() {
    let scratch = letters();
    let mut corpus = scratch.open(true);
    let before = corpus.sync(&mut Quiet).unwrap();
    scratch.write(&name(70), &letter(70, "<foo/>"));
    let saved = [before.entries[70].file.as_os_str().into()].into_iter().collect();
    let after = corpus.sync_files(&saved, &mut Quiet).unwrap().unwrap();
    let changed = (0..LETTERS).filter(|number| !Arc::ptr_eq(&before.entries[*number], &after.entries[*number]));
    assert_eq!((changed.collect(), corpus.read, count(&after, "is:failing el:foo")), (vec![70], 1, 1));
}

#[test]
fn a_journal_that_is_damaged_while_in_use_is_not_believed() {
    let scratch = letters();
    let mut corpus = scratch.open(true);
    let before = corpus.sync(&mut Quiet).unwrap();
    for file in scratch.journal() {
        std::fs::write(&file, vec![7; file.metadata().unwrap().len() as usize]).unwrap();
    }
    assert!(before.entries[0].title().is_none() && before.entries[0].facts.are_lost());
    assert_eq!(count(&synced(&mut corpus, &scratch), "title:letter"), LETTERS);
    let mut restarted = scratch.open(true);
    synced(&mut restarted, &scratch);
    assert_eq!(restarted.read, 0);
}

#[test]
fn a_damaged_page_costs_only_its_own_documents() {
    let scratch = letters();
    let journal = &scratch.journal()[0];
    let mut bytes = std::fs::read(journal).unwrap();
    let title = memchr::memmem::find(&bytes, b"Letter 149").unwrap();
    bytes[title] ^= 1;
    for is_watched in [true, false] {
        scratch.journal().iter().for_each(|file| std::fs::remove_file(file).unwrap());
        std::fs::write(journal, &bytes).unwrap();
        let mut corpus = scratch.open(true);
        let snapshot = if is_watched { corpus.sync(&mut Watching::default()) } else { corpus.sync(&mut Quiet) };
        assert_eq!(answers(&snapshot.unwrap()), answers(&scratch.snapshot()));
        assert!((1..=64).contains(&corpus.read), "{}", corpus.read);
    }
}

#[test]
fn header_filters_find_the_same_on_disk_as_in_memory() {
    let titled = |titles: &str| tei(titles, "", "<p/>");
    let scratch = Scratch::with(&[
        ("a.xml", titled("Ölberg</title><title type='sub'>Straße")),
        ("b.xml", titled("</title><author>Olberg</author><title>")),
        ("c.xml", titled("berg strasse")),
    ]);
    let (on_disk, in_memory) = (scratch.open(true).sync(&mut Quiet).unwrap(), scratch.snapshot());
    for (query, expected) in [
        ("title:OLB", 1),
        ("title:strasse", 2),
        ("title:bergstr", 0),
        ("title:\"berg str\"", 1),
        ("author:ölberg", 1),
        ("title:=Straße", 1),
        ("has:title", 2),
        ("empty:title", 1),
    ] {
        assert_eq!([count(&on_disk, query), count(&in_memory, query)], [expected; 2], "{query}");
    }
}

/// There are enough documents and positions to fill several of the blocks in which the index stores them.
#[test]
fn a_phrase_is_found_where_its_words_stand_side_by_side() {
    let word = |number: usize, place: usize| match hash_of((number, place)) % 40 {
        0 => "rare",
        roll => ["ab", "cd", "ef"][roll as usize % 3],
    };
    let text = |number: usize| Vec::from_iter((0..number % 13).map(|place| word(number, place))).join(" ");
    let file = |number: usize| (format!("{number:03}.xml"), tei("", "", &format!("<p>{}</p>", text(number))));
    let corpus = InMemory::with(&[]);
    (0..600).map(file).for_each(|(name, content)| corpus.write(&name, &content));
    let snapshot = corpus.snapshot();
    for phrase in ["ab cd", "ab ab", "ef ab ef", "cd rare", "rare ab cd", "ab absent"] {
        let found = Query::parse(&format!("\"{phrase}\"")).unwrap().run(snapshot.collection()).unwrap().numbers();
        assert_eq!(found, Vec::from_iter((0..600).filter(|number| text(*number).contains(phrase))), "{phrase}");
        assert_eq!(found.is_empty(), phrase == "ab absent");
    }
}

#[test]
fn small_files_of_the_journal_are_joined_and_a_large_one_stays() {
    let scratch = letters();
    let first = scratch.journal();
    for number in 0..17 {
        scratch.write(&name(number), &letter(number, "<p/>"));
        let mut corpus = scratch.open(true);
        corpus.sync(&mut Quiet).unwrap();
        corpus.tidy(&mut Quiet);
    }
    assert!(scratch.journal().len() < 12 && scratch.journal().contains(&first[0]));
    let mut corpus = scratch.open(true);
    synced(&mut corpus, &scratch);
    assert_eq!(corpus.read, 0);
}

#[derive(Default)]
struct Watching(Vec<Snapshot>);

impl Observer for Watching {
    fn wants_so_far(&self) -> bool {
        true
    }

    fn so_far(&mut self, snapshot: Snapshot) {
        self.0.push(snapshot);
    }
}

#[test]
fn a_watcher_first_gets_the_corpus_as_the_last_run_left_it() {
    let scratch = letters();
    std::fs::remove_file(scratch.file(&name(3))).unwrap();
    let last = synced(&mut scratch.open(true), &scratch);
    std::fs::remove_file(scratch.file(&name(4))).unwrap();
    scratch.write(&name(5), &letter(5, "<foo/>"));
    let mut watching = Watching::default();
    let now = scratch.open(true).sync(&mut watching).unwrap();
    assert_eq!(answers(&watching.0[0]), answers(&last));
    assert_eq!(answers(&now), answers(&scratch.snapshot()));
}
