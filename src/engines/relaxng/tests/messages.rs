//! What each rule says, and where.

use super::{compact, faults, findings};
use crate::xml::Document;

const LETTER: &str = r#"
    start = element letter { attribute xml:id { xsd:ID }?, head?, body, (signed | sealed)? }
    head = element head { title, element author { text }, element place { text }? }
    title = element title { text }
    body = element body { (p | \list)+ }
    p = element p { attribute rend { "italic" | "bold" }?, (text | name | date | ptr)* }
    \list = element list { element item { text }+ }
    name = element persName { attribute xml:id { xsd:ID }?, attribute same { xsd:IDREFS }?, text }
    date = element date { attribute when { xsd:date | xsd:gYear } | attribute from { xsd:gYear } }
    ptr = element ptr { attribute target { list { xsd:anyURI+ } }, attribute kind { xsd:NMTOKEN } }
    signed = element signed { xsd:positiveInteger }
    sealed = element sealed { empty }
"#;

fn in_letter(content: &str) -> Vec<String> {
    findings(LETTER, &format!("<letter>{content}</letter>"))
}

fn in_paragraph(content: &str) -> Vec<String> {
    in_letter(&format!("<body><p>{content}</p></body>"))
}

#[test]
fn a_right_document_breaks_no_rule() {
    let letter = "<head><title/><author/></head><body><p rend='bold'>To <persName xml:id='a' same='a b'/>\
        <persName xml:id='b'/><date when='1805'/><ptr target='#a b.xml' kind='x'/></p></body><signed> 2 </signed>";
    assert_eq!(in_letter(letter), [""; 0]);
}

#[test]
fn an_unknown_element_gets_the_nearest_name_or_the_allowed_ones() {
    assert_eq!(
        in_paragraph("<persname/><zzz/>"),
        [
            "unknown-element: unknown element <persname> in <p>; did you mean <persName>? \
             | Rename it to <persName>, the nearest name in the schema.",
            "unknown-element: unknown element <zzz> in <p> | Here the schema allows <date>, <persName> or <ptr>.",
        ]
    );
}

#[test]
fn a_long_list_of_names_is_cut_to_the_familiar_ones() {
    let names: Vec<String> = (10..50).map(|number| format!("e{number}")).collect();
    let schema = format!("element r {{ element {} {{ empty }}+ }}", names.join("|"));
    assert_eq!(
        findings(&schema, "<r><e42/><unheard/></r>"),
        ["unknown-element: unknown element <unheard> in <r> \
          | Here the schema allows <e42>, <e10>, <e11>, <e12>, <e13> or 35 others."]
    );
    assert!(findings(&schema, "<r/>")[0].starts_with("missing-element: <r> lacks a required element | Add <e10>, "));
}

#[test]
fn a_wrong_namespace_is_named() {
    assert_eq!(
        findings("default namespace = 'urn:a' element r { empty }", "<r/>"),
        ["unknown-element: <r> as the root has the wrong namespace \
          | It is in no namespace. Declare xmlns=\"urn:a\" on it or on an ancestor."]
    );
}

#[test]
fn a_misplaced_element_is_offered_a_wrapper() {
    assert_eq!(
        in_letter("<body><p/><item/></body>"),
        ["misplaced-element: <item> is not allowed in <body> | Move it, or wrap it in <list>."]
    );
}

#[test]
fn late_repeated_and_rival_elements_are_told_apart() {
    let body = "<body><p/></body>";
    assert_eq!(
        in_letter(&format!("{body}\n<head><title/><author/></head>{body}<sealed/><signed>1</signed>")),
        [
            "element-order: <head> is out of order in <letter> \
             | It may not follow the <body> on line 1. Move it before that.",
            "element-order: <body> occurs too often in <letter> \
             | No more may follow the <body> on line 1. Merge the two, or remove one.",
            "element-order: <signed> may not stand with <sealed> in <letter> \
             | The schema allows either this or the <sealed> on line 2. Remove or move one of them.",
        ]
    );
}

#[test]
fn missing_elements_are_named() {
    assert_eq!(
        in_letter("<head><place/></head><body/>"),
        [
            "missing-element: missing <title> and <author> before <place> in <head> \
             | Add <title> and <author> before <place>.",
            "missing-element: <body> lacks <list> or <p> | Add <list> or <p> before <body> ends.",
        ]
    );
    assert!(
        in_letter("<head><author/><title/></head>")[0]
            .ends_with("The <title> on line 1 is out of order. Move it before <author>.")
    );
}

#[test]
fn attributes_that_are_not_allowed_or_missing_are_named() {
    assert_eq!(
        in_paragraph("<persName id='a' zzz=''/><date when='1805' from='1805'/><date/><ptr/>"),
        [
            "unknown-attribute: @id is not allowed on <persName> | Did you mean @xml:id?",
            "unknown-attribute: @zzz is not allowed on <persName> | Remove it. Here the schema allows @xml:id or @same.",
            "unknown-attribute: @from is not allowed on <date> together with @when \
             | Remove it, or else change or remove @when.",
            "missing-attribute: <date> lacks @from or @when | Add @from or @when to the start tag.",
            "missing-attribute: <ptr> lacks @target and @kind | Add @target and @kind to the start tag.",
        ]
    );
}

#[test]
fn a_bad_value_gets_the_nearest_one_or_an_example() {
    assert_eq!(
        in_letter(
            "<body><p rend='italics'/><p rend='x'><date when='9.5.1805'/><ptr target='a 5%' kind='a b'/></p></body>\
             <signed/>"
        ),
        [
            "invalid-value: @rend on <p> has the invalid value \"italics\" | Did you mean \"italic\"?",
            "invalid-value: @rend on <p> has the invalid value \"x\" | It must be \"bold\" or \"italic\".",
            "invalid-value: @when on <date> has the invalid value \"9.5.1805\" \
             | It must be a date (such as 1805-05-09 or 1805).",
            "invalid-value: @target on <ptr> has the invalid value \"a 5%\" | The fault is in \"5%\". \
             It must be a URI, in which % is written as %25, [ as %5B, ] as %5D and a second # as %23.",
            "invalid-value: @kind on <ptr> has the invalid value \"a b\" | It may not contain spaces.",
            "invalid-value: <signed> may not be empty | It must be a whole number that is at least 1 (such as 12 or 1).",
        ]
    );
}

#[test]
fn an_invisible_character_in_a_value_is_named() {
    assert!(in_paragraph("<date when='1805\u{200b}'/>")[0].ends_with("| It may not contain the character U+200B."));
}

#[test]
fn stray_text_is_quoted_or_named() {
    assert_eq!(
        in_letter("<body>Dear\n  Sir<p/></body><sealed>\u{a0}</sealed>"),
        [
            "stray-text: text is not allowed in <body> | Remove \"Dear Sir\", or wrap it in <p>.",
            "stray-text: text is not allowed in <sealed> \
             | Move or remove the character U+00A0, which is not white space in XML.",
        ]
    );
}

#[test]
fn ids_must_be_unique_and_references_must_find_one() {
    assert_eq!(
        in_paragraph("<persName xml:id='a'/>\n<persName xml:id=' a ' same='a b'/>"),
        [
            "duplicate-id: the ID \"a\" is used twice \
             | The <persName> on line 1 has it already. Give one of them another.",
            "dangling-idref: @same on <persName> refers to the unknown ID \"b\" \
             | Correct the reference, or give that ID to the element that it means.",
        ]
    );
}

#[test]
fn a_fault_points_at_the_attribute_the_text_or_the_tag() {
    let text = "<letter><body n='1'> oops <zzz a='1'/></body></letter>";
    let found = faults(&compact(LETTER).unwrap(), text);
    let written: Vec<&str> =
        found.iter().map(|it| &text[it.site.span.start as usize..it.site.span.end as usize]).collect();
    assert_eq!(written, ["n='1'", "oops", "<zzz a='1'/>", "</body>"]);
    let document = Document::parse("a.xml", text).unwrap();
    assert_eq!(document.node(found[0].site.node.unwrap()).name().local(), "body");
    assert_eq!(found[0].site.attribute.unwrap().local(), "n");
}
