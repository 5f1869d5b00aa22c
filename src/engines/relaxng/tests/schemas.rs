//! Loading, including and refusing schemas.

use super::{Files, assert_verdicts, compact, faults, xml};

#[test]
fn an_include_replaces_and_combines_definitions() {
    let base = "<start><element name='r'><ref name='a'/><ref name='b'/></element></start>
        <define name='a'><ref name='undefined'/></define><define name='b'><externalRef href='b.rng'/></define>";
    let main =
        "><include xml:base='sub/' href='base.rng'><define name='a'><element name='a'><empty/></element></define>
        </include><define name='b' combine='choice'><empty/></define>";
    let files = Files::new(&[
        ("main.rng", &xml("grammar", main)),
        ("sub/base.rng", &xml("grammar", &format!(">{base}"))),
        ("sub/b.rng", &xml("element", "name='b'><text/>")),
    ]);
    assert_eq!(files.load("main.rng").unwrap().documents().len(), 3);
    assert_verdicts(&files.compile("main.rng").unwrap(), &["<a/>", "<a/><b>x</b>"], &["<b/>"]);
}

#[test]
fn a_compact_include_hands_its_namespace_to_the_other_file_alone() {
    let files = Files::new(&[
        ("a.rnc", "namespace n = 'urn:n' include 'b.rnc' inherit = n { own = element own { empty } }"),
        ("b.rnc", "start = element r { own, grammar { start = parent own } } own = notAllowed"),
    ]);
    let grammar = files.compile("a.rnc").unwrap();
    assert_eq!(faults(&grammar, "<n:r xmlns:n='urn:n'><own/><own/></n:r>"), []);
    assert_ne!(faults(&grammar, "<r xmlns='urn:n'><own/><own/></r>"), []);
}

#[test]
fn compact_annotations_keep_their_names_text_and_lines() {
    let schema = "namespace s = 'urn:s'\n## One\n## two\nstart =\n element r { empty }\n >> s:rule [ test = 'a < \"b\"'\n\
        'x\\x{a}' ~ '''y\nz''' plain [] ]\n\ns:late []";
    let parts = Files::new(&[("a.rnc", schema)]).load("a.rnc").unwrap();
    let root = parts.documents()[0].content.root_element();
    let find = |local| root.descendant_elements().find(|node| node.name().local() == local).unwrap();
    assert_eq!(find("documentation").text(), "One\ntwo");
    assert_eq!((find("rule").value("test"), find("rule").text()), (Some("a < \"b\""), "x\ny\nz"));
    assert_eq!([find("rule"), find("plain")].map(|node| node.name().namespace()), ["urn:s", ""]);
    assert_eq!(["element", "rule", "plain", "late"].map(|name| find(name).line()), [5, 6, 8, 10]);
    assert_eq!(root.namespace_of("s"), Some("urn:s"));
}

#[test]
fn a_refusal_names_the_file_the_line_and_the_reason() {
    let cases = [
        (
            "start = element r {\n paragrph }\nparagraph = text",
            r#"2: "paragrph" is not defined; did you mean "paragraph"?"#,
        ),
        ("a = empty", "1: the start is not defined"),
        ("start = a\na = empty\na = text", r#"3: "a" is defined twice, with no way to combine the two"#),
        ("start = element r { a }\na = a?", r#"2: "a" refers to itself with no element between"#),
        ("\ninclude 'gone.rnc'", r#"2: cannot load "gone.rnc": no such file"#),
        ("include 'a.rnc'", r#"1: "a.rnc" includes itself, directly or through other files"#),
        ("element r {\n a | b, c }", r#"2: parentheses must say what "," joins"#),
        ("element r { 'a\n' }", "1: a string is not closed"),
        ("element r { text\n", r#"2: expected "}", found the end of the file"#),
        ("element x:r { text }", r#"1: the prefix "x" is not declared"#),
        ("<html>", "1: found markup where the compact syntax was expected"),
        ("text", "1: the start may not hold text"),
        ("element r { xsd:date 'May' }", r#"1: the value "May" is not a date"#),
        ("element r { xsd:date { length = '1' } }", "1: the datatype date takes no parameter length"),
        ("element r { attribute a { text }, attribute a { text }? }", "1: @a is allowed twice on one element"),
        ("element r { attribute * { text } }", "1: an attribute with a wildcard for its name must be repeatable"),
        ("element r { element a { text } & element * { text } }", "1: both sides of an interleave allow <a>"),
        ("element r { token, token }", "1: data or a value may not stand beside other content, except in a list"),
        ("element r { list { text } }", "1: a list may not hold text"),
    ];
    for (schema, refusal) in cases {
        assert_eq!(compact(schema).err().unwrap().to_string(), format!("https://example.org/a.rnc:{refusal}"));
    }
}

#[test]
fn a_page_that_is_not_a_schema_is_refused() {
    let error = Files::new(&[("a.rng", "<html/>")]).compile("a.rng").err().unwrap();
    assert_eq!(error.to_string(), "https://example.org/a.rng:1: not a RELAX NG schema: <html> is not in its namespace");
}

#[test]
fn restrictions_spare_what_simplification_removes() {
    assert!(compact("start = element r { empty | (notAllowed, element x { token, token }) } unused = unused").is_ok());
}
