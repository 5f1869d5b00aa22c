//! Handing the terminal to the editor, and taking it back.

use crate::session::{BINARY, Folder, Session};

#[test]
fn the_editor_gets_the_terminal_every_key_and_the_path_as_one_argument() {
    let folder = Folder::new();
    folder.rename("corpus/letters/b.xml", "corpus/-a b;$(touch x).xml");
    let editor =
        folder.script("my editor", r#"printf '%s\n' "$@" > arguments; echo editing; read line; echo "$line" > typed"#);
    let mut command = folder.command(BINARY, &["corpus"]);
    command.env("VISUAL", editor);
    command.env("EDITOR", "false");
    let mut browser = Session::start(command);
    browser.see("● watching").press("1").see("▶ ✗ -a b").press("e").see("editing");
    assert!(!browser.screen().alternate_screen());
    assert_eq!(browser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    browser.enter("q2q").see("▶ ✗ -a b");
    assert_eq!(folder.read("typed"), "q2q\n");
    assert_eq!(folder.read("arguments"), format!("+13\n{}\n", folder.path("corpus/-a b;$(touch x).xml").display()));
    assert_eq!(browser.press("q").ends(), 0);
}

#[test]
fn interrupting_the_editor_leaves_the_browser_running() {
    let folder = Folder::new();
    let editor = folder.script("editor", "echo editing $1; read line");
    folder.write(
        "home/settings.toml",
        &format!("version = 1\neditor = ['{}', 'at-{{line}}', '{{file}}']", editor.display()),
    );
    let mut browser = folder.browse();
    browser.press("ne").see("editing at-13").press("\x03").see("ended with");
    browser.press("2").see("Rule and message");
}

#[test]
fn an_editor_that_is_missing_is_told() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY, &["corpus"]);
    command.env("EDITOR", "no-such-editor");
    Session::start(command)
        .see("● watching")
        .press("1")
        .see("▶ ○")
        .press("e")
        .see("cannot run no-such-editor (set VISUAL or EDITOR");
}
