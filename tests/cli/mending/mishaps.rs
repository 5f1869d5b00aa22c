//! Links, permissions, kills, a full disk, and a save at the wrong moment.

use std::fs::Permissions;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::support::{Outcome, Sandbox, tei};

const RENAME: [&str; 5] = ["rename", "element", "emph", "hi", "--write"];

fn faulty() -> String {
    tei("<p xml:lang='en_GB'/>")
}

#[test]
fn links_permissions_and_attributes_stay() {
    let faulty = faulty();
    let names = ["in/.store/a.xml", "in/b.xml", "in/hard.xml", "in/locked.xml", "out/c.xml"];
    let sandbox = Sandbox::with(&names.map(|name| (name, &*faulty)));
    sandbox.write("teiscope.toml", "");
    symlink(".store/a.xml", sandbox.path("in/a.xml")).unwrap();
    symlink("../out/c.xml", sandbox.path("in/c.xml")).unwrap();
    std::fs::hard_link(sandbox.path("in/hard.xml"), sandbox.path("out/twin.xml")).unwrap();
    std::fs::set_permissions(sandbox.path("in/b.xml"), Permissions::from_mode(0o2664)).unwrap();
    std::fs::set_permissions(sandbox.path("in/locked.xml"), Permissions::from_mode(0o444)).unwrap();
    // Only root can give a file away, and not every file system has attributes.
    _ = std::os::unix::fs::chown(sandbox.path("in/b.xml"), Some(1234), Some(5678));
    _ = xattr::set(sandbox.path("in/b.xml"), "user.tag", b"read");
    let facts = || {
        let metadata = sandbox.path("in/b.xml").metadata().unwrap();
        (metadata.mode(), metadata.uid(), metadata.gid(), xattr::get(sandbox.path("in/b.xml"), "user.tag").ok())
    };
    let (before, contents) = (facts(), sandbox.contents());

    let outcome = sandbox.exits(2, "fix in --write");
    ["hard.xml: it has a hard link", "locked.xml: it is read-only", "c.xml: it is outside"]
        .iter()
        .for_each(|it| outcome.refused_with(it));
    assert_eq!(names.map(|name| sandbox.text(name).contains("en-GB")), [true, true, false, false, false]);
    assert!(sandbox.path("in/a.xml").is_symlink() && facts() == before);
    sandbox.exits(0, "undo");
    assert!(sandbox.path("in/a.xml").is_symlink() && facts() == before && sandbox.contents() == contents);
}

fn many() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    (0..150).for_each(|number| {
        sandbox.write(&format!("{number:03}.xml"), tei(&"<p><emph>x</emph></p>".repeat(number % 9 + 1)))
    });
    sandbox
}

/// Kills the command as soon as it is seen to have done something, and tells whether it was still running.
fn kill_when(sandbox: &Sandbox, arguments: &[&str], has_begun: impl Fn() -> bool) -> bool {
    let mut child = sandbox.command(arguments).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() && !has_begun() {}
    child.kill().unwrap();
    child.wait().unwrap().code().is_none()
}

#[test]
fn after_a_kill_each_file_is_old_or_new_and_undo_restores_all() {
    let sandbox = many();
    let old = sandbox.contents();
    let assert_whole = || {
        for (name, old) in &old {
            let (old, now) = (String::from_utf8_lossy(old), sandbox.text(name.to_str().unwrap()));
            assert!(now == old || now == old.replace("emph", "hi"), "{name:?} holds {now}");
        }
    };
    let has_record = || sandbox.home().join("undo/000001.open").exists();
    let has_spare = || sandbox.path("").read_dir().unwrap().count() > old.len();
    let is_new = |name: &str| sandbox.text(name).contains("<hi>");
    let moments: [&dyn Fn() -> bool; 5] =
        [&has_record, &has_spare, &|| is_new("000.xml"), &|| is_new("020.xml"), &|| is_new("060.xml")];
    let mut kills = 0;
    for (number, moment) in moments.into_iter().enumerate() {
        kills += usize::from(kill_when(&sandbox, &RENAME, moment));
        assert_whole();
        // The undo is killed too, and is then run again.
        if number > 2 && kill_when(&sandbox, &["undo"], || !is_new("010.xml")) {
            assert_whole();
        }
        sandbox.run(&["undo"]);
        assert!(sandbox.contents() == old, "at moment {number}");
    }
    assert!(kills > 0);
}

#[test]
fn a_file_for_which_there_is_no_room_stays_whole() {
    let large = tei(&format!("<p><emph/>{}</p>", "word ".repeat(20_000)));
    let sandbox = Sandbox::with(&[("large.xml", &large), ("small.xml", &tei("<p><emph/></p>"))]);
    let old = sandbox.contents();
    // With the signal ignored, a write past the limit fails as one to a full disk does.
    let with_room = |blocks: u32| {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" \"$@\" --no-cache");
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_teiscope")]).args(RENAME);
        Outcome::of(command.current_dir(sandbox.path("")).env("TEISCOPE_HOME", sandbox.home()))
    };
    with_room(0).refused_with("cannot write an undo record");
    assert!(sandbox.contents() == old);
    with_room(20).refused_with("large.xml: it cannot be written");
    assert!(sandbox.text("small.xml").contains("<hi/>") && sandbox.text("large.xml") == large);
    assert_eq!(sandbox.contents().len(), 2);
    sandbox.exits(0, "undo");
    assert!(sandbox.contents() == old);
}
