use crate::support::{Sandbox, tei};

fn two_bad() -> Sandbox {
    Sandbox::with(&[("new/a.xml", &tei("<foo/>")), ("old/b.xml", &tei("<foo/>")), ("c.odd", &tei("<p/>"))])
}

#[test]
fn settings_are_found_upward_and_never_leave_stale_verdicts() {
    let sandbox = two_bad();
    assert_eq!(sandbox.verdicts(&["old"]), ["old/b.xml nonconformant"]);
    sandbox.write("teiscope.toml", "\u{feff}[severity]\r\ntei = 'warning'\r\n");
    assert_eq!(sandbox.verdicts(&["old"]), ["old/b.xml conformant"]);
    std::fs::remove_file(sandbox.path("teiscope.toml")).unwrap();
    assert_eq!(sandbox.verdicts(&["old"]), ["old/b.xml nonconformant"]);
}

#[test]
fn globs_choose_files_and_overrides() {
    let sandbox = two_bad();
    sandbox.write("teiscope.toml", "include = ['*.odd', 'new', 'old']\nexclude = 'old'");
    assert_eq!(sandbox.verdicts(&[]), ["c.odd conformant", "new/a.xml nonconformant"]);
    sandbox.write("teiscope.toml", "[[override]]\nfiles = 'old/*.xml'\nseverity = { tei = 'off' }");
    assert_eq!(sandbox.verdicts(&[]), ["new/a.xml nonconformant", "old/b.xml conformant"]);
}

#[test]
fn flags_win_over_settings() {
    let sandbox = two_bad();
    sandbox.write("teiscope.toml", "ignore = ['tei']");
    assert_eq!([sandbox.run(&["check"]).code, sandbox.run(&["check", "--select", "tei"]).code], [0, 1]);
}

#[test]
fn a_mistake_stops_the_run() {
    let sandbox = two_bad();
    sandbox.write("teiscope.toml", "version = 1\nprofile = ['x']");
    sandbox.run(&["check"]).refused_with("teiscope.toml:2:1: unknown key `profile`; did you mean `profiles`?");
    let outside = std::env::current_exe().unwrap();
    sandbox.write("teiscope.toml", format!("schemas = ['{}']", outside.display()));
    sandbox.run(&["check"]).refused_with("--allow-path");
}

#[test]
fn init_writes_settings_that_change_nothing_and_only_once() {
    let sandbox = two_bad();
    let before = sandbox.findings(&[]);
    assert_eq!(sandbox.run(&["init"]).code, 0);
    assert_eq!(sandbox.findings(&[]), before);
    sandbox.run(&["init"]).refused_with("exists already");
}
