//! The screen keeps up with the files.

use crate::session::{BINARY, ENTER, Folder, Session};

#[test]
fn files_that_are_added_renamed_and_removed_show_and_the_selection_stays() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("jj").see("▶ ○ letters/a.xml");
    folder.write("corpus/added.xml", &folder.read("corpus/people.xml"));
    browser.see("added.xml: added, conformant").see("8 documents").see("○ added.xml").see("▶ ○ letters/a.xml");
    folder.rename("corpus/added.xml", "corpus/articles/moved.xml");
    browser.see("○ articles/moved.xml").see_no("○ added.xml");
    std::fs::remove_dir_all(folder.path("corpus/articles")).unwrap();
    browser.see("5 documents").see_no("○ articles/").see("▶ ○ letters/a.xml");
}

#[test]
fn a_half_written_file_and_a_save_by_renaming_end_in_the_right_verdict() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    let whole = folder.read("corpus/letters/a.xml");
    std::fs::write(folder.path("corpus/letters/a.xml"), &whole[..200]).unwrap();
    browser.see("⊘ letters/a.xml");
    folder.write("corpus/letters/.a.xml.swp", &whole.replace("To the printer", "To the binder"));
    folder.rename("corpus/letters/.a.xml.swp", "corpus/letters/a.xml");
    browser.see("○ letters/a.xml  To the binder");
}

#[test]
fn folds_and_the_place_in_the_source_outlast_a_save() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("jj").press(ENTER).press("j ").see("▸ fileDesc").press("j").see("▶ │ ▾ encodingDesc");
    let text =
        folder.read("corpus/letters/a.xml").replace("<titleStmt>", "\n\n<titleStmt>").replace("printer", "binder");
    folder.write("corpus/letters/a.xml", &text);
    browser.see("▸ fileDesc  To the binder").see("▶ │ ▾ encodingDesc");
    browser.press("[").enter("fdear").see("▶28 │  <p>Dear");
    folder.write("corpus/letters/a.xml", &text.replace("<text>", "\n<text>").replace("frozen", "open"));
    browser.see("▶29 │  <p>Dear").see("open.");
}

#[test]
fn settings_apply_as_they_are_saved_and_a_mistake_in_them_is_told() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    folder.write("corpus/teiscope.toml", "ignore = ['tei/application-version']");
    browser.see("○ letters/b.xml");
    folder.write("corpus/teiscope.toml", "ignor = []");
    browser.see("✗ stale").see("teiscope.toml:1:1").see("○ letters/b.xml");
    folder.write("corpus/teiscope.toml", "");
    browser.see("● watching").see("✗ letters/b.xml");
}

#[test]
fn the_root_may_vanish_and_come_back() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    folder.rename("corpus", "away");
    browser.see("there is no file or folder corpus");
    std::fs::remove_file(folder.path("away/letters/d.xml")).unwrap();
    folder.rename("away", "corpus");
    browser.see("6 documents").see("● watching");
}

#[test]
fn an_empty_folder_says_what_to_do_and_fills_by_polling() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("empty")).unwrap();
    let mut browser = Session::start(folder.command(BINARY, &["empty", "--poll"]));
    browser.see("No TEI found here").see("● polling").press("1");
    folder.rename("corpus/people.xml", "empty/people.xml");
    browser.see("▶ ○ people.xml");
}

#[test]
fn without_watching_a_key_rescans() {
    let folder = Folder::new();
    let mut browser = Session::start(folder.command(BINARY, &["corpus", "--no-watch", "--query", "is:failing"]));
    browser.see("○ ").see("3 of 7").press("r").see("nothing has changed");
    std::fs::remove_file(folder.path("corpus/letters/d.xml")).unwrap();
    browser.press("r").see("d.xml: removed").see("2 of 6");
}
