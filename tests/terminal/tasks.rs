//! What people come to the browser for, each in a few keys on a screen of 80 by 24.

use crate::session::{BINARY, ENTER, ESC, Folder, Session, TAB};

#[test]
fn see_why_files_fail_mend_one_and_go_on_to_the_next() {
    let folder = Folder::new();
    let editor = folder.script("mend", r#"sed "${1#+}s/2.1-beta/2.1b/" "$2" > new && mv new "$2""#);
    let mut command = folder.command(BINARY, &["corpus"]);
    command.env("EDITOR", editor);
    let mut browser = Session::start(command);
    browser.see("● watching").press("1").see("3 failing");
    browser.press("2").see("▶ ✗ tei/application-version  2  2").see("xml/not-well-formed");
    browser.press(ENTER).see("/ rule:tei/application-version").see("▶ ✗ letters/b.xml").see("^^^^^^^^^^^^^^^^^^");
    browser.press("e").see("b.xml: 1 fixed, now conformant").see("▶ ○ letters/b.xml");
    browser.press("n").see("▶ ✗ letters/c.xml").see("▶ ✗ tei/application-version");
}

#[test]
fn find_the_tool_version_that_made_the_failing_files() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("4").see("▶ Scriber 2.1-beta  2  2  100%  tei/application-version").see("Scriber 2.0  2  0  0%");
    browser.press(ENTER).see("/ app:Scriber@2.1-beta").see("2 of 7  ✗ 2");
    browser.press(ESC).see("7 documents").see("▶ Scriber 2.1-beta");
}

#[test]
fn find_the_typos_among_the_values_of_an_attribute() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("3").see("Element  uses").enter("fhi").see("Elements › <hi>");
    browser.press(ENTER).see("/ el:hi ").see("▶ @rend");
    browser.press(ENTER).see("Likely typos").see("▶ itlaic  ≈ \"italic\"").see("italic  28  2");
    browser.press(ENTER).see("/ el:hi[@rend==itlaic]").see("▶ ✗ letters/c.xml").see("<hi rend=\"itlaic\">seaweed");
}

#[test]
fn require_one_element_exclude_another_and_bound_the_date() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("3").see("Element  uses").enter("fpersName").see("▶ persName").press("+").see("4 of 7");
    browser.enter("fplaceName").see("▶ placeName").press("-").see("3 of 7");
    browser.press("/cre").see("was created in").press(TAB).enter("..1799");
    browser.press("1").see("/ el:persName -el:placeName created:..1799").see("1 of 7").see("▶ ○ letters/a.xml");
}

#[test]
fn export_the_headers_that_lack_a_licence() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.press("5").see("Field  have").enter("flicence").see("▶ licence  4  0  2");
    browser.press(ENTER).see("▶ without licence  2");
    browser.press(ENTER).see("/ -has:licence").see("▶ ○ articles/japanese.xml");
    browser.press("x").see("Export to: teiscope-documents.csv").press(ENTER).see("exported to");
    let csv = folder.read("teiscope-documents.csv");
    let paths: Vec<&str> = csv.lines().skip(1).filter_map(|line| line.split(',').next()).collect();
    assert_eq!(paths, ["corpus/articles/japanese.xml", "corpus/letters/c.xml"]);

    folder.write("mine.json", "precious");
    browser.enter("x\x15mine.json").see("That file exists").press(ENTER).see("nothing was exported");
    assert_eq!(folder.read("mine.json"), "precious");
    browser.enter("x\x15mine.json").see("That file exists").enter("j").see("exported to mine.json");
    assert!(folder.read("mine.json").starts_with("{\"version\":1"));
}

#[test]
fn an_export_stays_out_of_the_corpus() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY, &[]);
    command.cwd(folder.path("corpus"));
    Session::start(command).see("● watching").press("1").see("▶ ○").enter("x").see("exported to");
    assert!(folder.path("teiscope-documents.csv").exists());
}

#[test]
fn learn_what_stands_in_the_way_of_openedition_books() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.enter("/path:articles").see("2 of 7  ✓ 2");
    browser.press("p").see("[ ] openedition-books  1 of 2 would pass").enter("jj").see("2 of 7  ✗ 1  ✓ 1");
    browser.press("2").see("▶ ✗ openedition/");
    browser.press("p").see("[x] openedition-books").enter("jj").see("2 of 7  ✓ 2").see("No findings");
}

#[test]
fn see_a_word_in_context_in_any_script() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.enter("/harbour").see("2 of 7").see("Dear Ada, the harbour is frozen.").see("by the outer Harbour.");
    browser
        .press(ENTER)
        .press("j")
        .press(ENTER)
        .see("▶  Jon left")
        .press("t")
        .see("<persName>Jon</persName>")
        .see("✗ letters/b.xml ─");
    browser.enter("/\x15θαλασση").see("1 of 7").see("τῇ θαλάσσῃ ἀνέθηκεν");
    browser.enter("/\x15長崎").see("朝、長崎の港にて");
}

#[test]
fn follow_a_pointer_and_come_back() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.enter("/title:printer").see("1 of 7").press("[").press(ENTER).see("line 1/");
    browser.enter("fdear").see("../people.xml#ada → people.xml:16  <person> Ada Ek").see("o follow");
    browser.press("o").see("○ people.xml ─").see("▶16 │  <person xml:id=\"ada\">");
    browser.press(ESC).see("○ letters/a.xml ─").see("▶26 │  <p>Dear");
}

#[test]
fn evaluate_xpath_and_open_a_result() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.enter("://person[").see("^").see("XPath: //person[");
    browser.enter("2]").see("▶ people.xml:16  Ada Ek").see("1 result in 1 document");
    browser.press(ENTER).see("▶16 │  <person xml:id=\"ada\">");
    browser.press(ESC).see("XPath › //person[2]");
}

#[test]
fn copy_the_filter_as_a_command() {
    use base64::Engine;
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser
        .enter("/-has:licence 'x")
        .see("0 of 7")
        .press("y")
        .see("The filter as a command")
        .press(ENTER)
        .see("copied");
    let encoded = base64::engine::general_purpose::STANDARD.encode("teiscope search -- \"-has:licence 'x\" corpus");
    assert!(String::from_utf8_lossy(&browser.output).contains(&format!("\x1b]52;c;{encoded}\x07")));
}

#[test]
fn the_mouse_changes_views_and_opens_rows() {
    let folder = Folder::new();
    let mut browser = folder.browse();
    browser.click("Findings").click("xml/not-well-formed").see("▶ ✗ xml/not-well-formed");
    browser.click("xml/not-well-formed").see("/ rule:xml/not-well-formed").see("▶ ⊘ letters/d.xml");
    browser.press("m").until("no mouse", |it| it.screen().mouse_protocol_mode() == vt100::MouseProtocolMode::None);
}
