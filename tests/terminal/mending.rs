//! The keys that show a mend, write it and take it back.

use crate::session::{ENTER, ESC, Folder};

/// Adds a document with this body to the corpus, and gives its text.
fn add(folder: &Folder, name: &str, body: &str) -> String {
    let text = format!(
        "<TEI xmlns='http://www.tei-c.org/ns/1.0'><teiHeader><fileDesc><titleStmt><title/></titleStmt><publicationStmt>\
         <p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc></teiHeader><text><body>\n{body}\n</body></text></TEI>"
    );
    folder.write(&format!("corpus/new/{name}"), &text);
    text
}

#[test]
fn one_finding_is_shown_written_on_confirmation_and_taken_back() {
    let folder = Folder::new();
    let old = add(&folder, "a.xml", "<p xml:lang='en_GB'/>\n<p xml:lang='de_AT'/>");
    let mut browser = folder.browse();
    browser.enter("/path:new").see("M: Write \"en-GB\"");
    browser
        .press("M")
        .see("Write 1 safe mend in 1 file")
        .see("2 - <p xml:lang='en_GB'/>")
        .see("2 + <p xml:lang='en-GB'/>");
    browser.press(ESC).see_no("Write 1 safe mend");
    assert_eq!(folder.read("corpus/new/a.xml"), old);
    browser.press("M").see("Write 1 safe mend").press(ENTER).see("wrote 1 file").see_no("M: Write \"en-GB\"");
    assert_eq!(folder.read("corpus/new/a.xml"), old.replace("en_GB", "en-GB"));
    browser.press("u").see("Take back: Write \"en-GB\"").press(ENTER).see("restored 1 file");
    assert_eq!(folder.read("corpus/new/a.xml"), old);
}

#[test]
fn a_group_is_mended_but_for_a_file_that_is_saved_meanwhile() {
    let folder = Folder::new();
    let [first, _] = ["a.xml", "b.xml"].map(|name| add(&folder, name, "<p xml:lang='en_GB'/>"));
    let mut browser = folder.browse();
    browser.enter("/path:new").press("2").see("M mend").press("M").see("Write 2 safe mends in 2 files");
    let saved = add(&folder, "b.xml", "<p xml:lang='en_GB'>later</p>");
    browser.press(ENTER).see("it has changed since it was read");
    assert_eq!(
        ["a", "b"].map(|it| folder.read(&format!("corpus/new/{it}.xml"))),
        [first.replace("en_GB", "en-GB"), saved]
    );
}

#[test]
fn a_likely_typo_is_renamed_from_the_elements_view() {
    let folder = Folder::new();
    let old = add(&folder, "a.xml", &("<ab rend='italic'/>".repeat(30) + "<ab rend='itailc'/>"));
    let mut browser = folder.browse();
    browser.enter("/path:new").press("3").see("▶ ab").press(ENTER).see("▶ @rend").press(ENTER);
    browser.see("M: Rename \"itailc\" in @rend to \"italic\"").press("M").see("Write 1 change in 1 file");
    browser.press(ENTER).see("wrote 1 file");
    assert_eq!(folder.read("corpus/new/a.xml"), old.replace("itailc", "italic"));
}
