//! Renaming values, elements and attributes.

use crate::support::{Sandbox, tei};

/// Asserts what a command makes of a body.
#[track_caller]
fn renames(arguments: &[&str], old: &str, new: &str) {
    let sandbox = Sandbox::with(&[("a.xml", &tei(old))]);
    let outcome = sandbox.run(&[&["rename"], arguments, &["--write"]].concat());
    assert_eq!((outcome.code, sandbox.text("a.xml")), (0, tei(new)), "{}", outcome.err);
}

#[test]
fn a_value_is_a_whole_one_or_a_token_of_a_list() {
    renames(
        &["value", "hi/@rend", "it", "italic"],
        "<p rend='it'><hi rend='bold\n it item it' n='it'>it</hi><!-- <hi rend='it'/> --></p>",
        "<p rend='it'><hi rend='bold\n italic item italic' n='it'>it</hi><!-- <hi rend='it'/> --></p>",
    );
    renames(&["value", "@n", "one", "1"], "<p n=' one'><hi n='act one'/></p>", "<p n=' 1'><hi n='act one'/></p>");
    renames(&["value", "p/@n", "act one", "-1"], "<p n='act  one'/>", "<p n='-1'/>");
}

#[test]
fn a_new_value_is_escaped_for_its_quotes() {
    renames(
        &["value", "p/@n", "", "a'\"<&>\tb"],
        "<p n=''/><p n=\"\"/>",
        "<p n='a&apos;\"&lt;&amp;>&#9;b'/><p n=\"a'&quot;&lt;&amp;>&#9;b\"/>",
    );
}

#[test]
fn an_element_keeps_its_prefix_and_is_told_from_its_namesakes() {
    let body = |name: &str| {
        format!(
            "<p xmlns:t='http://www.tei-c.org/ns/1.0'><{name}><t:{name} /></{name} ><emph xmlns='urn:x'/>\
             <![CDATA[<emph>]]></p>"
        )
    };
    renames(&["element", "emph", "hi"], &body("emph"), &body("hi"));
}

#[test]
fn an_attribute_that_would_clash_anywhere_is_renamed_nowhere() {
    renames(
        &["attribute", "p/@lang", "xml:lang"],
        "<p lang = 'en'><hi n='lang'/></p>",
        "<p xml:lang = 'en'><hi n='lang'/></p>",
    );
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p n='a'/>")), ("b.xml", &tei("<p n='a' rend='b'/>"))]);
    sandbox.refuses("rename attribute p/@n rend --write", "b.xml:4:1: this element has both @n and @rend");
    sandbox.exits(0, "rename attribute p/@n rend --write --where -el:p[@rend]");
    assert_eq!(sandbox.text("a.xml"), tei("<p rend='a'/>"));
}

#[test]
fn a_file_is_left_that_would_get_an_error_or_cannot_be_read() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &tei("<p><emph><foo/></emph></p>")),
        ("b.xml", &tei("<p><emph/><emph>text</emph></p>")),
        ("c.xml", &tei("<p><emph></p>")),
    ]);
    let outcome = sandbox.exits(2, "rename element emph choice --write");
    outcome.refused_with("b.xml:4:5: Rename <emph> to <choice>: that would bring a new error");
    outcome.refused_with("c.xml: it is malformed");
    assert!(sandbox.text("a.xml").contains("<choice><foo/></choice>") && !sandbox.text("b.xml").contains("choice"));
    sandbox.refuses("rename element emph x:hi b.xml --write", "that would make the file malformed");
}

#[test]
fn what_could_be_no_name_is_refused() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p n='1' xml:id='a'/>"))]);
    sandbox.refuses("rename element p a><b --write", "is not an XML name");
    sandbox.refuses("rename attribute p/@n xmlns --write", "is not an XML name");
    sandbox.refuses("rename value p/@n 1 \u{1} --write", "a character that XML does not allow");
    sandbox.refuses("rename value p/@xml:id a b --write", "teiscope rename id");
    sandbox.refuses("rename value rend a b --write", "write it as hi/@rend");
    sandbox.refuses("rename id a 1 --write", "cannot be an id");
}

#[test]
fn a_name_that_the_encoding_lacks_is_not_written() {
    let text = format!("<?xml version='1.0' encoding='US-ASCII'?>{}", tei("<p xmlns:x='urn:x' x:a=''/>"));
    Sandbox::with(&[("a.xml", &text)]).refuses("rename attribute p/@x:a x:é --write", "malformed");
}
