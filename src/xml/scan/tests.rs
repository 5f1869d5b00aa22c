//! The scanner against roxmltree.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::xml::fuzz::scanner as is_taken;

const ORDINARY: &str = "<?pi one?>\n<!-- a - b --><a xmlns='urn:a' xmlns:p=\"urn:p\" xml:id = 'x' p:n='1' n='&lt;\t2\r\n&#10;'>\
    é &amp;&#x1F600;]]<![CDATA[<b>\r\n]]>x\r\ny<p:b\n/><b xmlns='' c=\"'\">t</b ><?q?><c xmlns:p='urn:q'><p:b/></c><p:b/></a>\n";

#[test]
fn ordinary_xml_is_taken() {
    assert!(is_taken(ORDINARY));
    assert!(is_taken("<a><![CDATA[]]></a>"));
    assert!(is_taken(&format!("<{0}></{0}>", "n".repeat(255))));
    assert!(is_taken(&format!("<a {}=''/>", "n".repeat(255))));
}

#[test]
fn a_carriage_return_beside_a_reference_is_a_line_feed_in_both_parsers() {
    // The scanner declines a declaration of the prefix `xml`.
    for attribute in ["", "xmlns:xml='http://www.w3.org/XML/1998/namespace'"] {
        let text = format!("<a {attribute}>x\r&lt;&#13;&gt;\r</a>");
        assert_eq!(is_taken(&text), attribute.is_empty());
        assert_eq!(crate::xml::Document::parse("a.xml", text).unwrap().root().text(), "x\n<\r>\n");
    }
}

#[test]
fn what_is_not_well_formed_is_declined() {
    let texts = "|<a>|<a/><a/>|<a/>x|x<a/>|<a></b>|<a></ab>|<ab></a>|<a b='1' b='2'/>|<a b='1'c='2'/>|<a b=1/>|<a b='<'/>|\
        <a b/>|<1/>|<:a/>|<a:/>|<p:a/>|<a p:b=''/>|<a>&b;</a>|<a>&#0;</a>|<a>&</a>|<a>]]></a>|<a>\u{1}</a>|<a>\u{ffff}</a>|\
        <a><!-- -- --></a>|<a><!--x---></a>|<a><?xml ?></a>|<a><?p:q ?></a>|<a xmlns:p=''/>|<a xmlns='u' xmlns='u'/>|\
        <a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>|<a><b xmlns:p='u'/><p:b/></a>|<a><!DOCTYPE a></a>|<a/ >|< a/>|\
        <![CDATA[x]]><a/>|<a><![CDATA[x</a>|<a xmlns:xmlns='u'/>|<xmlns:a/>";
    for text in texts.split('|') {
        assert!(!is_taken(text), "{text:?}");
    }
}

const PIECES: &[&str] = &[
    "<",
    ">",
    "/",
    "=",
    "'",
    "\"",
    " ",
    "\n",
    "\t",
    "&",
    ";",
    "#",
    ":",
    "-",
    "--",
    "?",
    "!",
    "]]>",
    "<![CDATA[",
    "<!--",
    "-->",
    "<?",
    "?>",
    "a",
    "p",
    "xml",
    "xmlns",
    "é",
    "1",
    "\u{b7}",
    "\u{fffe}",
    "\u{c}",
    "<b>",
    "</b>",
    "<b/>",
    " n='3'",
    " xmlns:p='urn:a'",
    "&#9;",
    "",
];

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_is_taken_has_the_same_tree(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(PIECES)), 1..3)
    ) {
        let mut text = ORDINARY.to_owned();
        for (at, length, piece) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), piece);
        }
        is_taken(&text);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_have_the_same_tree() {
    let mut taken = 0;
    for entry in ignore::Walk::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/")).flatten() {
        let Ok(text) = std::fs::read_to_string(entry.path()) else { continue };
        let start = crate::xml::declaration::length(&text).unwrap_or_default();
        taken += usize::from(text.len() < 50_000 && is_taken(&text[start..]));
    }
    assert!(taken > 1000, "{taken}");
}
