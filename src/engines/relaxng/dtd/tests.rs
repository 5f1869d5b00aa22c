use super::*;

const DTD: &str = "
    <!ELEMENT letter (date, (p | list)*, signed?)>
    <!ELEMENT date EMPTY> <!ELEMENT p (#PCDATA | hi | x:seal)*> <!ELEMENT hi (#PCDATA)> <!ELEMENT list (p+)>
    <!ELEMENT signed ANY> <!ELEMENT x:seal EMPTY>
    <!ATTLIST letter xmlns CDATA #FIXED 'urn:l' xmlns:x CDATA #IMPLIED version CDATA #FIXED '1' xml:lang NMTOKEN #IMPLIED>
    <!ATTLIST date when NMTOKEN #REQUIRED kind (sent | received) 'sent'>
    <!ATTLIST p id ID #IMPLIED next IDREF #IMPLIED see IDREFS #IMPLIED scan ENTITY #IMPLIED x:n CDATA #IMPLIED>
    <!ATTLIST hi xmlns:l CDATA #IMPLIED>
    <!NOTATION png SYSTEM 'png'> <!ENTITY page SYSTEM 'page.png' NDATA png>";

fn rules(more: &str, root: &str, fragment: bool) -> Vec<String> {
    let document = Document::parse("a.xml", format!("<!DOCTYPE letter [{DTD}{more}]>{root}")).unwrap();
    let mut faults = Vec::new();
    Dtd::new(document.doctype().unwrap().declarations.clone()).validate(&document, fragment, &mut faults);
    faults.iter().map(|fault| fault.rule.trim_start_matches("schema/").into()).collect()
}

fn letter(content: &str) -> String {
    format!("<letter xmlns:x='urn:x' xml:lang='de'><date when='1800'/>{content}</letter>")
}

#[test]
fn a_valid_document_passes() {
    let content =
        "<p id='a:1' see='b a:1' scan='page' x:n=''>a<hi>b</hi><x:seal/></p>\n<list><p id='b' next='b'/></list>
        <signed>c<date when='1' kind=' received '></date></signed>";
    assert_eq!(rules("", &letter(content), false), [""; 0]);
}

#[test]
fn each_breach_is_one_fault() {
    for (content, rule) in [
        ("<foo/>", "unknown-element"),
        ("<hi/>", "misplaced-element"),
        ("<signed/><p/>", "element-order"),
        ("<list/>", "missing-element"),
        ("word", "stray-text"),
        ("<p n=''/>", "unknown-attribute"),
        ("<p xmlns:y='urn:y'/>", "unknown-attribute"),
        ("<signed><date/></signed>", "missing-attribute"),
        ("<signed><date when='a b'/></signed>", "invalid-value"),
        ("<signed><date when='1' kind='lost'/></signed>", "invalid-value"),
        ("<signed><date when='1'> </date></signed>", "dtd"),
        ("<signed><date when='1'><!-- --></date></signed>", "dtd"),
        ("<p><hi xmlns:l='urn:l'/></p><p id='1'/>", "invalid-value"),
        ("<p scan='gone'/>", "invalid-value"),
        ("<p id='a'/><p id='a'/>", "duplicate-id"),
        ("<p id='a' see='a b'/>", "dangling-idref"),
    ] {
        assert_eq!(rules("", &letter(content), false), [rule], "{content}");
    }
    for root in ["<letter version='2'><date when='1'/></letter>", "<letter xmlns='urn:m'><date when='1'/></letter>"] {
        assert_eq!(rules("", root, false), ["invalid-value"], "{root}");
    }
}

#[test]
fn a_name_counts_as_it_is_written() {
    let root = "<letter xmlns:x='urn:l'><date when='1'/><x:p/></letter>";
    assert_eq!(rules("", root, false), ["dtd"]);
}

#[test]
fn only_a_fragment_may_have_another_root_or_refer_outside_itself() {
    assert_eq!(rules("", "<p next='a'/>", false), ["dangling-idref", "dtd"]);
    assert_eq!(rules("", "<p next='a'/>", true), [""; 0]);
}

#[test]
fn the_declarations_must_be_sound_too() {
    for more in [
        "<!ELEMENT hi ANY>",
        "<!ELEMENT q (#PCDATA | hi | hi)*>",
        "<!ATTLIST p other ID #IMPLIED>",
        "<!ATTLIST hi id ID 'a'>",
        "<!ENTITY scan SYSTEM 'a.gif' NDATA gif>",
    ] {
        assert_eq!(rules(more, &letter(""), false), ["dtd"], "{more}");
    }
}
