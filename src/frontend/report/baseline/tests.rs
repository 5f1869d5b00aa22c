use super::super::fixture::*;
use super::*;
use crate::files::disk;

/// A file with one finding on each line that starts with `!`.
fn marked(folder: &Path, text: &str) -> Entry {
    let faulty = text.lines().zip(1..).filter(|(line, _)| line.starts_with('!'));
    written(folder, "sub/a.xml", text, faulty.map(|(_, number)| error("r/a", number, HOSTILE)))
}

fn saved(folder: &Path, entry: &Entry) -> Baseline {
    let file = folder.join("baseline.json");
    std::fs::write(&file, captured(|out| Baseline::of(disk(), &[entry], folder).write(out))).unwrap();
    Baseline::read(disk(), &file).unwrap()
}

fn lines(entry: &Entry) -> Vec<u32> {
    entry.findings.iter().map(|finding| finding.start.line).collect()
}

#[test]
fn lines_may_shift_and_one_more_of_a_known_fault_is_new() {
    let folder = tempfile::tempdir().unwrap();
    let baseline = saved(folder.path(), &marked(folder.path(), "a\n! one\nb\n! two\n"));
    let shifted = baseline.apply(&marked(folder.path(), "x\ny\na\n! one, reworded\nb\n! two\n")).entry;
    assert_eq!((shifted.status, lines(&shifted)), (Status::Conformant, vec![]));
    let worse = baseline.apply(&marked(folder.path(), "! three\r\na\r\n! one\r\nb\r\n! two\r\n")).entry;
    assert_eq!((worse.status, lines(&worse)), (Status::Nonconformant, vec![1]));
}

#[test]
fn among_equal_lines_what_follows_tells_which_is_new() {
    let folder = tempfile::tempdir().unwrap();
    let old = "A first paragraph.\n! x\nA second one, long enough to fill all that is compared.\n";
    let baseline = saved(folder.path(), &marked(folder.path(), old));
    assert_eq!(lines(&baseline.apply(&marked(folder.path(), &format!("new\n! x\n{old}"))).entry), [2]);
    assert_eq!(lines(&baseline.apply(&marked(folder.path(), &format!("{old}! x\nnew"))).entry), [4]);
}

#[test]
fn shifted_lines_leave_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let of = |text| Baseline::of(disk(), &[&marked(folder.path(), text)], folder.path()).documents;
    assert_eq!(of("a\n! one\nb\n"), of("a\r\nnew\r\n\r\n! one\r\n  b\r\n"));
}

#[test]
fn holds_in_another_checkout_but_not_for_another_file() {
    let (here, there) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    saved(here.path(), &marked(here.path(), "! one"));
    std::fs::copy(here.path().join("baseline.json"), there.path().join("baseline.json")).unwrap();
    let same = Entry { path: "../elsewhere/sub/a.xml".into(), ..marked(there.path(), "! one") };
    let baseline = Baseline::read(disk(), &there.path().join("sub/../baseline.json")).unwrap();
    assert_eq!(baseline.apply(&same).entry.status, Status::Conformant);
    assert_eq!(
        baseline.apply(&Entry { file: there.path().join("a.xml").as_path().into(), ..same }).entry.status,
        Status::Nonconformant
    );
}

#[test]
fn what_was_not_checked_never_becomes_conformant() {
    let folder = tempfile::tempdir().unwrap();
    let torn = marked(folder.path(), "! one");
    let ledger = crate::audit::entry::Ledger::unread(&torn.findings[0]).into();
    let torn = Entry { status: Status::Malformed, ledger, ..torn };
    let legacy = with_facts(marked(folder.path(), "! one"), |facts| facts.kind = Kind::NotQuiteP5);
    let legacy = with_check(legacy, "reading", Some("it is P4"));
    let unapplied = written(folder.path(), "b.xml", "", [Finding { unchecked: true, ..error("r/b", 1, "m") }]);
    for entry in [torn, legacy, unapplied] {
        let applied = saved(folder.path(), &entry).apply(&entry).entry;
        assert_eq!((applied.status, applied.count(Severity::Info)), (Status::Partial, 1));
    }
}

#[test]
fn the_file_is_sorted_with_one_fault_a_line() {
    let entries = [
        entry("b.xml", [error("r/b", 1, "m"), error("r/a", 2, "m"), error("r/a", 3, "m")]),
        entry("a.xml", [error("r/c", 1, "m")]),
    ];
    let expected = r#"{"version":2,"findings":[
{"path":"../a.xml","rule":"r/c","subject":"SUBJECT","message":"m","count":1,"near":"00000000"},
{"path":"../b.xml","rule":"r/a","subject":"SUBJECT","message":"m","count":2,"near":"00000000 00000000"},
{"path":"../b.xml","rule":"r/b","subject":"SUBJECT","message":"m","count":1,"near":"00000000"}
]}
"#
    .replace("SUBJECT", &format!("{:016x}", entries[0].findings[0].subject));
    assert_eq!(
        captured(|out| Baseline::of(disk(), &all(&entries), Path::new("no such folder/ci")).write(out)),
        expected
    );
}

#[test]
fn another_kind_of_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("baseline.json");
    for (text, complaint) in
        [("<a/>", "not a baseline"), (r#"{"version":1}"#, "not a baseline"), (r#"{"version":3}"#, "version 3")]
    {
        std::fs::write(&file, text).unwrap();
        assert!(Baseline::read(disk(), &file).unwrap_err().to_string().contains(complaint), "{text}");
    }
}

#[test]
fn a_fault_is_known_by_its_subject_and_not_by_its_words() {
    let folder = tempfile::tempdir().unwrap();
    let with =
        |message, subject| written(folder.path(), "a.xml", "x", [Finding { subject, ..error("r/a", 1, message) }]);
    let baseline = saved(folder.path(), &with("old words", 1));
    assert_eq!(baseline.apply(&with("new words", 1)).hidden, 1);
    assert_eq!(baseline.apply(&with("old words", 2)).entry.status, Status::Nonconformant);
}

#[test]
fn version_1_covers_a_finding_that_has_moved_to_the_including_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("baseline.json");
    let row = r#"{"path":"part.xml","rule":"r/a","message":"<a> is not allowed in <b>","count":1}"#;
    std::fs::write(&file, format!(r#"{{"version":1,"findings":[{row}]}}"#)).unwrap();
    let related = vec![Related { file: folder.path().join("part.xml"), position: Position::START, message: "".into() }];
    let links = Some(Box::new(crate::audit::entry::Links { related, ..Default::default() }));
    let moved = ["in part.xml: <b> may not hold <a>", "in part.xml: <b> may not hold <c>"];
    let moved =
        moved.iter().zip(1..).map(|(message, line)| Finding { links: links.clone(), ..error("r/a", line, message) });
    let judged = Baseline::read(disk(), &file).unwrap().apply(&written(folder.path(), "book.xml", "", moved));
    assert_eq!((judged.hidden, lines(&judged.entry)), (1, vec![2]));
}
