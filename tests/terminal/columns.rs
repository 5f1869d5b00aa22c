//! The columns of the list of documents, and the dates among the header fields.

use crate::session::{BINARY, ENTER, ESC, Folder, Session};

fn letters(folder: &Folder) -> Session {
    for (name, sender, year) in [("a", "Ada Vane", 1899), ("b", "Ruth Orme", 1891)] {
        let letter = format!(
            "<TEI xmlns='http://www.tei-c.org/ns/1.0' n='box {name}'><teiHeader><fileDesc><titleStmt><title>T</title>
            </titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc><profileDesc>
            <correspDesc><correspAction type='sent'><persName>{sender}</persName><date when='{year}'/></correspAction>
            <correspAction type='received'><persName>Tom Pell</persName></correspAction></correspDesc></profileDesc>
            </teiHeader><text><body><p>Dear Tom</p></body></text></TEI>"
        );
        folder.write(&format!("post/{name}.xml"), &letter);
    }
    folder.write("post/teiscope.toml", "[fields]\nbox = '/TEI/@n'");
    let mut browser = Session::start(folder.command(BINARY, &["post"]));
    browser.see("● watching").press("1");
    browser
}

#[test]
fn letters_are_listed_by_their_correspondents_and_the_columns_can_be_changed() {
    let folder = Folder::new();
    let mut browser = letters(&folder);
    browser.see("dated  sender  recipient  path").see("1899  Ada Vane  Tom Pell  a.xml");
    browser.press("c").see("[ ] box").press("G").press(ENTER).see("Ada Vane  Tom Pell  box a  a.xml");
    browser.press("c").see("[x] box").press(ENTER).see("▶ ○ Ada Vane");
    browser.enter("/box:=\"box b\"").see("1 of 2");
}

#[test]
fn a_word_that_is_only_in_a_header_gets_advice_that_finds_it() {
    let folder = Folder::new();
    let mut browser = letters(&folder);
    browser.enter("/orme").see("0 of 2").see("any:WORD");
    browser.press(ESC).see("2 documents").enter("/any:orme").see("1 of 2");
}

#[test]
fn the_years_of_the_works_open_their_documents() {
    let folder = Folder::new();
    let mut browser = letters(&folder);
    browser.press("5").see("Field  have").enter("fdated").see("▶ dated  2");
    browser.press(ENTER).see("▶ 1891  1").press(ENTER).see("/ dated:1891").see("▶ ○ 1891  Ruth Orme");
}
