//! Whatever befalls the index, the answers stay right.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::support::{Outcome, Sandbox, tei};

fn many(count: usize) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    for number in 0..count {
        sandbox.write(&format!("{number}.xml"), tei(if number % 2 == 0 { "<p>even</p>" } else { "<foo>odd</foo>" }));
    }
    sandbox
}

const QUESTION: [&str; 3] = ["search", "--count", "odd el:foo is:failing"];

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let children = folder.read_dir().into_iter().flatten().map(|child| child.unwrap().path());
    children.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

#[test]
fn any_file_of_the_index_may_be_truncated_garbled_or_deleted() {
    let sandbox = many(2);
    let harms: [fn(&Path, Vec<u8>); 3] = [
        |file, bytes| std::fs::write(file, &bytes[..bytes.len() / 2]).unwrap(),
        |file, mut bytes| {
            let middle = bytes.len() / 2;
            bytes.iter_mut().skip(middle).take(3).for_each(|byte| *byte ^= 0x55);
            std::fs::write(file, bytes).unwrap();
        },
        |file, _| std::fs::remove_file(file).unwrap(),
    ];
    sandbox.run(&["index"]);
    for harm in harms {
        for number in 0..files_below(&sandbox.home()).len() {
            let mut files = files_below(&sandbox.home());
            files.sort_by_key(|file| file.extension().map(ToOwned::to_owned));
            let file = &files[number % files.len()];
            harm(file, std::fs::read(file).unwrap());
            let outcome = sandbox.run(&QUESTION);
            assert_eq!((outcome.out.as_str(), outcome.err.as_str()), ("1\n", ""), "{file:?}");
        }
    }
}

#[test]
fn a_kill_at_any_moment_does_no_harm() {
    let sandbox = many(400);
    // Each run is killed once the index has grown by a file, so the kills fall all along the writing of it.
    for files in 0..12 {
        let mut child = sandbox.command(&["index"]).stdout(Stdio::null()).spawn().unwrap();
        while files_below(&sandbox.home()).len() < files && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(sandbox.run(&QUESTION).out, "200\n");
        std::fs::remove_dir_all(sandbox.home()).unwrap();
    }
}

#[test]
fn the_index_of_another_version_is_rebuilt() {
    let sandbox = many(4);
    let other = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("other-build{}", std::env::consts::EXE_SUFFIX));
    std::fs::copy(env!("CARGO_BIN_EXE_teiscope"), &other).unwrap();
    // A build is known by its size and time, and on Windows a copy keeps both.
    std::fs::File::options().write(true).open(&other).unwrap().set_modified(std::time::SystemTime::now()).unwrap();
    let mut command = std::process::Command::new(&other);
    command.arg("index").current_dir(sandbox.path("")).env("TEISCOPE_HOME", sandbox.home());
    // A program that another test's child still holds open for writing cannot be started yet.
    while command.output().is_err_and(|error| error.kind() == std::io::ErrorKind::ExecutableFileBusy) {}
    assert!(Outcome::of(&mut command).out.contains("0 read"));
    assert!(sandbox.run(&["index"]).out.contains("4 read"));
    assert!(sandbox.run(&["index", "--rebuild"]).out.contains("4 read"));
}

#[test]
fn several_processes_may_share_a_corpus() {
    let sandbox = many(200);
    let start = |_| sandbox.command(&QUESTION).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    for child in [0; 4].map(start) {
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.stdout, output.stderr), (b"100\n".to_vec(), Vec::new()));
    }
    assert_eq!(sandbox.run(&QUESTION).out, "100\n");
}

#[test]
fn without_a_cache_folder_it_works_in_memory_and_says_so() {
    let sandbox = many(4);
    std::fs::write(sandbox.home(), "a file where the folder should be").unwrap();
    let outcome = sandbox.run(&QUESTION);
    assert_eq!((outcome.out.as_str(), outcome.err.matches("working in memory").count()), ("2\n", 1));
}

/// A limit on the size of files fails writes part of the way through, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_does_no_harm() {
    let sandbox = many(400);
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_teiscope")]).args(QUESTION);
    let outcome = Outcome::of(command.current_dir(sandbox.path("")).env("TEISCOPE_HOME", sandbox.home()));
    assert_eq!((outcome.out.as_str(), outcome.err.matches("working in memory").count()), ("200\n", 1));
    assert_eq!(sandbox.run(&QUESTION).out, "200\n");
}

#[test]
fn an_edit_that_keeps_size_and_time_is_seen() {
    let sandbox = many(2);
    let file = sandbox.path("1.xml");
    for (word, expected) in [("odd", "1\n"), ("old", "0\n"), ("odd", "1\n")] {
        let modified = file.metadata().unwrap().modified().unwrap();
        sandbox.write("1.xml", tei(&format!("<foo>{word}</foo>")));
        if cfg!(unix) {
            std::fs::File::options().write(true).open(&file).unwrap().set_modified(modified).unwrap();
        }
        assert_eq!(sandbox.run(&QUESTION).out, expected);
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_is_read_again() {
    let sandbox = many(2);
    let mut child = sandbox.command(&["index"]).stdout(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        sandbox.write("1.xml", tei(&"<p>even</p>".repeat(500)));
        sandbox.write("1.xml", tei("<foo>odd</foo>"));
    }
    assert_eq!(sandbox.run(&QUESTION).out, "1\n");
}

#[test]
fn nothing_is_written_to_the_corpus_nor_anywhere_without_the_cache() {
    let sandbox = many(2);
    assert_eq!(sandbox.run(&[&QUESTION[..], &["--no-cache"]].concat()).out, "1\n");
    assert!(!sandbox.home().exists());
    sandbox.run(&QUESTION);
    assert_eq!(files_below(&sandbox.path("")).len(), 2);
    sandbox.run(&["index", "--clear"]);
    assert!(files_below(&sandbox.home()).is_empty());
}

#[test]
fn indexes_of_corpora_that_are_gone_do_not_pile_up() {
    let sandbox = Sandbox::with(&[("one/a.xml", &tei("<p/>")), ("two/a.xml", &tei("<p/>"))]);
    sandbox.run(&["index", "one"]);
    std::fs::remove_dir_all(sandbox.path("one")).unwrap();
    sandbox.run(&["index", "two"]);
    assert_eq!(sandbox.home().join("indexes").read_dir().unwrap().count(), 1);
}
