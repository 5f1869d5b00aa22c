//! The terminal is left as it was found, and gets nothing but what the browser means to send.

use crate::session::{BINARY, ENTER, Folder, Session};

#[test]
fn quitting_restores_the_terminal_even_from_a_prompt() {
    let folder = Folder::new();
    assert_eq!(folder.browse().press("q").ends(), 0);
    assert_eq!(folder.browse().press("/q").see("/ q").press("\x03").ends(), 0);
}

#[test]
fn a_signal_restores_the_terminal() {
    let folder = Folder::new();
    for (signal, code) in [("TERM", 143), ("HUP", 129), ("INT", 130)] {
        assert_eq!(folder.browse().signal(signal).ends(), code);
    }
}

#[test]
fn suspending_gives_the_terminal_to_the_shell_until_fg() {
    let folder = Folder::new();
    let script = "set -m; \"$0\" corpus; echo in the shell; read line; fg";
    let mut shell = Session::start(folder.command("sh", &["-c", script, BINARY]));
    shell.see("● watching").press("1").see("▶ ○").press("\x1a").see("in the shell");
    assert!(!shell.screen().alternate_screen());
    shell.press(ENTER).see("▶ ○").press("2").see("Rule and message");
    assert_eq!(shell.press("q").ends(), 0);
}

#[test]
fn a_bad_path_flag_query_or_setting_ends_with_a_message() {
    let folder = Folder::new();
    let fails = |arguments: &[&str], message| {
        assert_eq!(Session::start(folder.command(BINARY, arguments)).see(message).ends(), 2);
    };
    fails(&["nowhere"], "error: there is no file or folder nowhere");
    fails(&["corpus", "--profile", "nonesuch"], "error: ");
    fails(&["corpus", "--query", "is:fialing"], "Did you mean failing?");
    folder.write("home/settings.toml", "mous = false");
    fails(&["corpus"], "error: ");
}

#[test]
fn control_characters_are_shown_and_never_sent() {
    let folder = Folder::new();
    folder.write("corpus/a\x1b]0;owned\x07.xml", "<TEI>\x1b]0;owned\x07\u{9b}31m</TEI>");
    let mut browser = folder.browse();
    browser.see("▶ ⊘ a␛]0;owned␇.xml").press("[[").see("1 ✗ <TEI>␛]0;owned␇");
    let output = String::from_utf8_lossy(&browser.output);
    assert!(!output.contains("\x1b]0") && !output.contains(['\x07', '\u{9b}']));
}

#[test]
fn no_color_leaves_the_selection_visible() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY, &["corpus", "--no-mouse"]);
    command.env("NO_COLOR", "1");
    let mut browser = Session::start(command);
    let screen = browser.see("● watching").press("1").see("▶ ○ articles/greek.xml").see("q quit").screen();
    let cells: Vec<_> = (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column))).collect();
    assert!(cells.iter().all(|cell| cell.fgcolor() == vt100::Color::Default));
    assert!(screen.cell(3, 10).unwrap().inverse() && !screen.cell(4, 10).unwrap().inverse());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}
