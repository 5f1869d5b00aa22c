use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::{Sandbox, corpus_of, tei, tei_with};

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = sandbox.command(&[&["check", "--watch"], arguments].concat());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        let watching = Self { child, lines };
        watching.until(&["watching"]);
        watching
    }

    /// Waits for a line with all these words.
    #[track_caller]
    fn until(&self, words: &[&str]) {
        let mut seen = String::new();
        while let Ok(line) = self.lines.recv_timeout(Duration::from_secs(60)) {
            if words.iter().all(|word| line.contains(word)) {
                return;
            }
            seen += &(line + "\n");
        }
        panic!("no line has {words:?}:\n{seen}");
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn each_save_is_told_with_what_it_mended_and_broke() {
    for arguments in [&["texts"][..], &["texts", "--poll"], &["texts/a.xml"]] {
        let sandbox = Sandbox::with(&[("texts/a.xml", &tei("<foo/>"))]);
        let watching = Watching::start(&sandbox, arguments);
        sandbox.write("texts/a.xml~", tei("<p/>"));
        std::fs::rename(sandbox.path("texts/a.xml~"), sandbox.path("texts/a.xml")).unwrap();
        watching.until(&["a.xml", "1 fixed", "now conformant"]);
        sandbox.write("texts/a.xml", &tei("<p/>")[..200]);
        watching.until(&["a.xml", "malformed"]);
        sandbox.write("texts/a.xml", tei("<p><bar/></p>"));
        watching.until(&["<bar>"]);
    }
}

#[test]
fn an_archive_may_be_replaced_damaged_and_mended() {
    let archive = |body| crate::archives::zip_of(&[("texts/a.xml", &tei(body))]);
    for path in ["up.zip", "up.zip/texts", "up.zip/texts/a.xml"] {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("up.zip", archive("<foo/>"));
        let watching = Watching::start(&sandbox, &[path]);
        sandbox.write("new", archive("<p/>"));
        std::fs::rename(sandbox.path("new"), sandbox.path("up.zip")).unwrap();
        watching.until(&["a.xml", "now conformant"]);
        sandbox.write("up.zip", &archive("<p/>")[..100]);
        watching.until(&["cut short"]);
        sandbox.write("up.zip", archive("<p><bar/></p>"));
        watching.until(&["<bar>"]);
    }
}

#[test]
fn what_a_verdict_rests_on_is_watched_too() {
    let sandbox = Sandbox::with(&[("texts/a.xml", &tei("<xi:include href='../parts/p.xml'/>")), (".git/HEAD", "")]);
    let watching = Watching::start(&sandbox, &["texts"]);
    sandbox.write("parts/p.xml", "<p xmlns='http://www.tei-c.org/ns/1.0'/>");
    watching.until(&["a.xml", "now conformant"]);
    sandbox.write("parts/p.xml", "<p xmlns='http://www.tei-c.org/ns/1.0'><foo/></p>");
    watching.until(&["p.xml", "nonconformant"]);
    sandbox.write("teiscope.toml", "ignor = 'tei'");
    watching.until(&["did you mean `ignore`"]);
    sandbox.write("teiscope.toml", "ignore = 'tei'");
    watching.until(&["p.xml", "now conformant"]);
}

#[test]
fn folders_may_move_and_the_root_may_go_and_come_back() {
    let sandbox = Sandbox::with(&[("texts/one/a.xml", &tei("<p/>"))]);
    let watching = Watching::start(&sandbox, &["texts", "--format", "jsonl"]);
    std::fs::rename(sandbox.path("texts/one"), sandbox.path("texts/two")).unwrap();
    watching.until(&["texts/two/a.xml"]);
    sandbox.write("texts/two/a.xml", tei("<foo/>"));
    watching.until(&["texts/two/a.xml", "nonconformant"]);
    std::fs::remove_dir_all(sandbox.path("texts")).unwrap();
    watching.until(&["texts", "error"]);
    sandbox.write("texts/b.xml", tei("<p/>"));
    watching.until(&["texts/b.xml"]);
    sandbox.write("texts/b.xml", tei("<foo/>"));
    watching.until(&["texts/b.xml", "nonconformant"]);
}

#[test]
fn a_thousand_files_may_change_at_once() {
    let sandbox = Sandbox::with(&[("0.xml", &tei("<p/>"))]);
    let watching = Watching::start(&sandbox, &["--format", "jsonl"]);
    (0..1000).for_each(|number| sandbox.write(&format!("{}/{number}.xml", number % 7), tei("<foo/>")));
    (0..1000).for_each(|_| watching.until(&["nonconformant"]));
}

/// While the process is stopped, the system's queue of events fills up and drops the one that matters.
#[cfg(target_os = "linux")]
#[test]
fn a_save_is_seen_though_its_event_was_lost() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
    let watching = Watching::start(&sandbox, &[]);
    let signal = |name: &str| {
        let kill = format!("kill -{name} {}", watching.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    };
    let room =
        std::fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").map_or(0, |it| it.trim().parse().unwrap());
    signal("STOP");
    let mut noise = ["one.log", "two.log"].map(|name| std::fs::File::create(sandbox.path(name)).unwrap());
    (0..100 + usize::min(room, 1 << 20))
        .for_each(|number| std::io::Write::write_all(&mut noise[number % 2], b".").unwrap());
    sandbox.write("a.xml", tei("<foo/>"));
    signal("CONT");
    watching.until(&["a.xml", "nonconformant"]);
}

#[cfg(unix)]
#[test]
fn a_retargeted_link_is_seen() {
    for reference in crate::links::references() {
        for way in &crate::links::WAYS {
            let sandbox = way.corpus(&reference);
            let watching = Watching::start(&sandbox, &["a.xml"]);
            way.retarget(&sandbox, 1);
            watching.until(&["nonconformant"]);
        }
    }
}

#[test]
fn its_own_report_is_no_change() {
    for how in [&[][..], &["--poll"]] {
        let sandbox = Sandbox::with(&[("a.xml", &tei("<p><ref target='report.xml'/></p>")), ("b.xml", &tei("<p/>"))]);
        let watching = Watching::start(&sandbox, &[&["--output", "report.xml"], how].concat());
        for (body, failing) in [("<foo/>", 1), ("<p/>", 0), ("<bar/>", 1)] {
            sandbox.write("b.xml", tei(body));
            watching.until(&["wrote", &format!("2 documents, {failing} failing")]);
        }
    }
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>")), ("b.xml", "<TEI")]);
    sandbox.run(&["check", "--watch", "--output", "b.xml"]).refused_with("is a document");
}

#[test]
fn the_baseline_is_followed() {
    for how in [&[][..], &["--poll"]] {
        let sandbox = Sandbox::with(&[("texts/a.xml", &tei("<foo/>")), ("ci/.keep", "")]);
        sandbox.run(&["check", "texts", "--write-baseline", "ci/known.json"]);
        let known = std::fs::read(sandbox.path("ci/known.json")).unwrap();
        let watching = Watching::start(&sandbox, &[&["texts", "--baseline", "ci/known.json"], how].concat());
        sandbox.write("ci/known.json", r#"{"version":2,"findings":[]}"#);
        watching.until(&["a.xml", "nonconformant"]);
        sandbox.write("ci/known.json", "<<<<<<< HEAD");
        watching.until(&["is not a baseline"]);
        sandbox.write("ci/known.json", known);
        watching.until(&["a.xml", "now conformant"]);
    }
}

#[test]
fn a_new_corpus_or_register_outside_the_path_is_seen() {
    let settings = "registers = ['lists/*.xml']\nexclude = ['lists']\n[severity]\ncorpus = 'error'";
    let sandbox = Sandbox::with(&[("texts/a.xml", &tei("<p corresp='#ann'/>")), ("teiscope.toml", settings)]);
    let people = "<profileDesc><particDesc><listPerson><person xml:id='ann'/></listPerson></particDesc></profileDesc>";
    let watching = Watching::start(&sandbox, &["texts"]);
    for (name, content) in
        [("all/of/it.xml", corpus_of(people, &["../../texts/a.xml"])), ("lists/p.xml", tei_with(people, "<p/>"))]
    {
        sandbox.write(name, content);
        watching.until(&["a.xml", "now conformant"]);
        std::fs::remove_file(sandbox.path(name)).unwrap();
        watching.until(&["a.xml", "nonconformant"]);
    }
}

#[test]
fn a_folder_far_above_a_dependency_may_be_replaced() {
    let part = |content: &str| format!("<p xmlns='http://www.tei-c.org/ns/1.0'>{content}</p>");
    let sandbox = Sandbox::with(&[
        ("texts/a.xml", &tei("<xi:include href='../.lib/v/deep/p.xml'/>")),
        (".lib/v/deep/p.xml", &part("")),
        (".lib/next/deep/p.xml", &part("<foo/>")),
    ]);
    let watching = Watching::start(&sandbox, &["texts"]);
    sandbox.write(".lib/v/deep/p.xml", part("<bar/>"));
    watching.until(&["<bar>"]);
    std::fs::rename(sandbox.path(".lib/v"), sandbox.path(".lib/old")).unwrap();
    std::fs::rename(sandbox.path(".lib/next"), sandbox.path(".lib/v")).unwrap();
    watching.until(&["<foo>"]);
    sandbox.write(".lib/v/deep/p.xml", part("<baz/>"));
    watching.until(&["<baz>"]);
}

#[cfg(unix)]
#[test]
fn linked_folders_are_followed_as_they_come_and_go() {
    let sandbox = Sandbox::with(&[("texts/a.xml", &tei("<p/>")), ("teiscope.toml", "")]);
    std::os::unix::fs::symlink("../.common", sandbox.path("texts/common")).unwrap();
    let watching = Watching::start(&sandbox, &["texts", "--output", "../report.json"]);
    sandbox.write(".common/b.xml", tei("<p/>"));
    watching.until(&["2 documents, 0 failing"]);
    sandbox.write(".common/new/c.xml", tei("<foo/>"));
    watching.until(&["3 documents, 1 failing"]);
    std::fs::remove_file(sandbox.path("texts/common")).unwrap();
    watching.until(&["1 document, 0 failing"]);
}
