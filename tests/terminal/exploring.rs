//! The Overview, the Text pane and the Names view, on a screen of 80 by 24.

use crate::session::{BINARY, ENTER, ESC, Folder, Session, TAB};

const PLAY: &str = r#"<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><div><head>First scene</head>
<sp><speaker>Miller</speaker><l>Who knocks so <choice><sic>laet</sic><corr>late</corr></choice></l>
<l>upon my gate<note>A water gate.</note></l></sp></div></body></text></TEI>"#;

#[test]
fn a_folder_opens_on_its_overview_whose_figures_open_what_they_count() {
    let folder = Folder::new();
    let mut browser = Session::start(folder.command(BINARY, &["corpus"]));
    browser.see("● watching").see("╭ Overview").see("7 documents, ").see("Dates").see("People").see("Scriber 2.0");
    browser.press("l").see("Enter narrows the filter by status:conformant").press("l").press(ENTER);
    browser.see("/ status:nonconformant").see("2 of 7").see("▶ ✗ letters/b.xml");
    browser.press("0").see("2 documents, ").see_no("Scriber 2.0");
    browser.press(ESC).see("7 documents, ").enter("fAda Ek").see("▶ Ada Ek").press(ENTER).see("/ mentions:=#ada");
}

#[test]
fn a_file_or_a_query_opens_on_the_documents() {
    let folder = Folder::new();
    Session::start(folder.command(BINARY, &["corpus/people.xml"])).see("▶ ○ people.xml");
    Session::start(folder.command(BINARY, &["corpus", "--query", "is:failing"])).see("▶ ✗ letters/b.xml");
}

#[test]
fn read_a_scene_from_a_hit_in_either_reading_and_see_its_source() {
    let folder = Folder::new();
    folder.write("corpus/play.xml", PLAY);
    let mut browser = folder.browse();
    browser.enter("/knocks").see("1 hit").press(TAB).see("Esc back").press(ENTER);
    browser.see("First scene").see("▶  Who knocks so late").see("upon my gate¹").see("¹ A water gate.");
    browser.press("R").see("source reading").see("▶  Who knocks so laet");
    browser.press("j").see("▶  upon my gate").press("t").see("line 3/3").see("<l>upon my gate");
    browser.press("t").see("▶  upon my gate");
}

#[test]
fn a_finding_is_marked_in_the_text() {
    let folder = Folder::new();
    let text = folder.read("corpus/letters/a.xml").replace("#ada", "#nobody");
    folder.write("corpus/letters/a.xml", &text);
    let mut browser = folder.browse();
    browser.enter("/path:a.xml").see("1 of 7").press("t").see("Dear Ada, the harbour is frozen.").see("nobody");
}

#[test]
fn a_name_shows_its_entry_its_spellings_and_each_mention() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser
        .press("6")
        .see("▶ People")
        .see("Entries that nobody mentions")
        .press(ENTER)
        .see("▶ Ada  unlinked")
        .press("j")
        .see("▶ Ada Ek");
    browser.see("Entry  ada  people.xml:16").see("Spelt  Ada ×").see("Dear Ada, the harbour");
    browser.press(ENTER).see("/ mentions:=#ada").see("Dear Ada, the harbour");
    browser.press(ESC).see("Names › People").press(ESC).enter("fnobody").see("▶ Entries that").see("The editor");
}
