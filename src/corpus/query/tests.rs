use std::sync::LazyLock;

use super::{Query, complete, write};
use crate::corpus::Snapshot;
use crate::corpus::index::Listing;
use crate::corpus::tests::{Scratch, tei};
use crate::tei::UsageKey;

fn made_by(version: &str, rest: &str) -> String {
    format!(
        "<encodingDesc><appInfo><application ident='Ocr' version='{version}'><label>x</label></application></appInfo></encodingDesc>{rest}"
    )
}

static CORPUS: LazyLock<Snapshot> = LazyLock::new(|| {
    let weimar = "<profileDesc><creation><date notBefore='1795' notAfter='1799'/><placeName>Weimar</placeName></creation>\
        <langUsage><language ident='de-AT'/></langUsage></profileDesc>";
    let ancient = "<profileDesc><creation><date when='-0150'/></creation></profileDesc>\
        <revisionDesc><change when='2021-03-04' who='#ed'>x</change></revisionDesc>";
    Scratch::with(&[
        (
            "a.xml",
            tei(
                "Ewige Liebe",
                &made_by("0.6.1", weimar),
                "<div><head>Ewige Liebe</head><p>Wa<hi rend='italic bold'>sser</hi></p></div>",
            ),
        ),
        ("b.xml", tei("Été", &made_by("0.10", ancient), "<p>Liebe</p><p>ewige <hi rend='italic'>Lieder</hi><hi/></p>")),
        ("sub/c.xml", tei("走れ", "", "<p n='a \"b\" (c] \\'>メロスは激怒した。<foo/></p>")),
        ("x.xml", "<TEI".into()),
        ("y.xml", "<html/>".into()),
    ])
    .snapshot()
});

/// The first letters of the names of the files that match.
fn found(query: &str) -> String {
    let matches = Query::parse(query).unwrap().run(CORPUS.collection()).unwrap();
    matches.entries(&CORPUS.entries).iter().map(|entry| entry.file.file_stem().unwrap().to_str().unwrap()).collect()
}

#[test]
fn every_kind_of_term_finds_its_documents() {
    for (query, expected) in [
        ("", "abcxy"),
        ("LIEBE", "ab"),
        ("\"ewige liebe\"", "a"),
        ("\"ewige lie*\"", "ab"),
        ("lied*", "b"),
        ("*", "abcxy"),
        ("*sser", "a"),
        ("*ied*", "b"),
        ("\"*ige lied*\"", "b"),
        ("\"ewige leider~\"", "b"),
        ("waser~", "a"),
        ("wsaer~", ""),
        ("weimar", ""),
        ("header:weimar", "a"),
        ("header:wasser", ""),
        ("any:weimar any:wasser", "a"),
        ("dated:1797", "a"),
        ("dated-by:creation", "ab"),
        ("lang:ger", "a"),
        ("wasser", "a"),
        ("激怒", "c"),
        ("怒激", ""),
        ("el:hi", "ab"),
        ("el:hi>=2", "b"),
        ("el:hi=0", "c"),
        ("el:div/head", "a"),
        ("el:*/head", "a"),
        ("el:hi[@rend]", "ab"),
        ("el:hi[@rend=bold]", "a"),
        ("el:hi[@rend='italic bold']", "a"),
        ("el:hi[@rend==italic]", "b"),
        ("attr:n", "c"),
        ("attr:rend=italic", "ab"),
        ("status:malformed", "x"),
        ("status:skipped", "y"),
        ("rule:xml", "x"),
        ("profile:tei", "abc"),
        ("app:ocr", "ab"),
        ("app:Ocr@0.6.1", "a"),
        ("app:Ocr<0.7", "a"),
        ("app:Ocr>=0.9", "b"),
        ("-app:*", "c"),
        ("created:1790..1795", "a"),
        ("created:1800..", ""),
        ("created:..-0100", "b"),
        ("created:..100BCE", "b"),
        ("created:1797-04", "a"),
        ("-created:..", "c"),
        ("place:weimar", "a"),
        ("changed:2020..", "b"),
        ("who:ed", "b"),
        ("title:ete", "b"),
        ("title:=Ewige", ""),
        ("lang:de", "a"),
        ("lang:d", ""),
        ("path:sub/*.xml", "c"),
        ("path:b.xml", "b"),
        ("has:creation", "ab"),
    ] {
        assert_eq!(found(query), expected, "{query}");
    }
}

#[test]
fn a_query_works_as_people_type_it() {
    for (query, expected) in [
        ("“ewige liebe”", "a"),
        ("„ewige liebe“", "a"),
        ("« ewige liebe »", "a"),
        ("“ewige liebe\"", "a"),
        ("'ewige liebe'", "a"),
        ("‘ewige liebe’ el:hi", "a"),
        ("'ewige liebe", "ab"),
        ("title:“ewige liebe”", "a"),
        ("title:'ewige liebe'", "a"),
        ("title:« ewige liebe »", "a"),
        ("el:hi[@rend=“bold”]", "a"),
        ("el:hi[@rend = ‘italic bold’]", "a"),
        ("'el:foo'", "c"),
        ("“-el:foo”", "ab"),
        ("'lied*'", "b"),
        ("liebe –wasser", "b"),
        ("liebe −wasser", "b"),
        ("liebe !wasser", "b"),
        ("created<1795", "b"),
        ("created:<=1795", "ab"),
        ("created>1799", ""),
        ("Created≥1799", "a"),
        ("changed=2021", "b"),
        ("changed>2021-03-03", "b"),
        ("changed<2021-03-04", ""),
        ("changed:20210304", "b"),
        ("changed:20210305", ""),
        ("changed:2021/03/04", "b"),
        ("created:1790-1810", "a"),
        ("created:1790–1810", "a"),
        ("created:1790…1810", "a"),
        ("created:–0150", "b"),
        ("path:./sub/c.xml", "c"),
        ("path:./ub", ""),
        ("path:.\\sub\\c.XML", "c"),
        ("path:.\\sub\\*.XML", "c"),
    ] {
        assert_eq!(found(query), expected, "{query}");
    }
}

#[test]
fn what_would_find_something_else_is_refused_with_the_right_spelling() {
    for (query, spelling) in [
        ("el:hi or el:foo", "Write OR"),
        ("liebe Or (wasser)", "Write OR"),
        ("el:hi and wasser", "Write AND"),
        ("not el:hi", "Write NOT"),
        ("liebe|wasser", "water OR wine"),
        ("liebe && wasser", "side by side"),
        ("liebe —wasser", "-el:note"),
        ("--wasser", "-el:note"),
        ("'el:hi -el:foo'", "cmd.exe"),
        ("'el:hi", "cmd.exe"),
        ("“liebe OR wasser”", "cmd.exe"),
        ("“ewige", "closing quote"),
        ("title=Faust", "title:Faust"),
        ("title!=Faust", "-title:Faust"),
        ("title：Faust", "title:Faust"),
        ("title : Faust", "title:Faust"),
        ("created < 1800", "created:<1800"),
        ("el:note >=10", "el:note>=10"),
        ("year<1800", "created:<1800"),
        ("created:1790 ..1810", "created:1790..1810"),
        ("created:100 BC", "-0100"),
        ("created:179703", "1797-03-04"),
        ("created:04-03-21", "1797-03-04"),
        ("date:1790..1810", "created:1790..1810"),
        ("date:17970304", "date:1797-03-04"),
        ("lang:de,fr", "lang:de OR lang:fr"),
        ("title:ew*be", "each part"),
        ("<persName>", "el:persName"),
        ("@rend=bold", "attr:rend=bold"),
        ("l?ebe", "lieb*"),
    ] {
        let help = Query::parse_among(query, &crate::tei::Field::ALL).expect_err(query).help.unwrap();
        assert!(help.contains(spelling), "{query}: {help}");
    }
}

#[test]
fn an_operator_in_lower_case_among_words_is_searched_for_with_a_warning() {
    let warnings = |query| Query::parse(query).unwrap().run(CORPUS.collection()).unwrap().warnings.len();
    assert_eq!(["to be or not", "or", "lang:fr or", "a \"or\" b", "not so"].map(warnings), [1, 0, 0, 0, 1]);
    assert_eq!(write::narrowed("fer or", "el:hi"), "(fer or) el:hi");
    assert_eq!(found(&write::narrowed("'el:hi'", "wasser")), "a");
    assert_eq!(found(&write::years("created", Some((1700, 17_970_304)))), "a");
}

#[test]
fn a_record_is_found_by_its_header_and_by_the_whole_of_its_source() {
    let source = format!(
        "<p>{} Boethius, <choice><sic>Cnosolatio</sic><corr>Consolatio</corr></choice></p>",
        "Tracts. ".repeat(99)
    );
    let header = format!("<teiHeader><fileDesc><sourceDesc>{source}</sourceDesc></fileDesc></teiHeader>");
    let record = format!("<TEI xmlns='{}'>{header}<text><p/></text></TEI>", crate::tei::NAMESPACE);
    let scratch = Scratch::with(&[("a.xml", record)]);
    let snapshot = scratch.snapshot();
    for (query, hits) in [("boethius", 1), ("cnosolatio", 1), ("source:\"thius, con\"", 0)] {
        let query = Query::parse(query).unwrap();
        assert_eq!(query.run(snapshot.collection()).unwrap().marks, [true]);
        assert_eq!(query.hits(&snapshot.read(0).unwrap(), 9).1, hits);
    }
    assert_eq!(Query::parse("text:boethius").unwrap().run(snapshot.collection()).unwrap().marks, [false]);
}

#[test]
fn words_are_counted_among_the_documents_given() {
    let rows = CORPUS.searcher.words(&[true, true, false, false, false]).unwrap();
    let rows: Vec<_> = rows.iter().map(|row| (row.name.as_str(), row.count, row.documents)).collect();
    assert_eq!(rows, [("ewige", 2, 2), ("liebe", 2, 2), ("lieder", 1, 1), ("wasser", 1, 1)]);
}

#[test]
fn no_field_of_a_user_can_take_the_name_of_a_term() {
    for (name, ..) in super::FIELDS {
        assert!(crate::tei::CustomFields::new(&[(name.into(), "1".into())].into()).is_err(), "{name}");
    }
}

#[test]
fn terms_combine() {
    assert_eq!(found("liebe wasser OR 激怒"), "ac");
    assert_eq!(found("liebe (wasser OR 激怒)"), "a");
    assert_eq!(found("-(wasser OR 激怒)"), "b");
    assert_eq!(found("-has:creation"), "c", "nothing is known of a file that could not be read");
    assert_eq!(found("wasser OR status:malformed"), "ax");
}

#[test]
fn a_mistake_has_a_caret_and_a_suggestion() {
    let shown = |query: &str| Query::parse_among(query, &crate::tei::Field::ALL).unwrap_err().shown(query);
    assert_eq!(shown("語 titel:x"), "there is no field titel:\n  語 titel:x\n     ^^^^^\n  Did you mean title:?");
    assert!(shown("status:partail").ends_with("Did you mean partial?"));
    for query in [
        "(a",
        "a)",
        "a OR",
        "- a",
        "\"a",
        "el:hi[@rend",
        "el:",
        "el:a>x",
        "el:a/b/c",
        "created:x",
        "created:2..1",
        "created:1797-13",
        "changed:1797-02-31",
        "**",
        "a*~",
        "a~2",
        "a*b",
    ] {
        assert!(shown(query).contains('^'), "{query}");
    }
    assert!(shown(&"(".repeat(100_000)).starts_with("the query is nested"));
}

#[test]
fn an_element_that_no_document_uses_is_pointed_out() {
    let matches = Query::parse("el:haed").unwrap().run(CORPUS.collection()).unwrap();
    assert_eq!(
        matches.warnings[0].shown("el:haed"),
        "no document uses <haed>\n  el:haed\n     ^^^^\n  Did you mean head?"
    );
}

#[test]
fn a_written_term_finds_what_it_was_written_for() {
    let listing = Listing::Values { element: Some("p".into()), attribute: "n".into() };
    let value = CORPUS.searcher.usage(&listing, &[true; 5]).unwrap().remove(0).name;
    assert_eq!(found(&write::usage(&UsageKey::Value { element: "p".into(), attribute: "n".into(), value }, true)), "c");
    assert_eq!(found(&write::narrowed("wasser OR 激怒", "el:hi")), "a");
}

#[test]
fn completion_comes_from_the_corpus() {
    let first = |typed: &str| {
        let completions = complete(typed, CORPUS.collection(), &false.into()).unwrap();
        format!("{}{}", &typed[..completions.replace.start], completions.choices[0].0)
    };
    assert_eq!(first("liebe -cre"), "liebe -created:");
    assert_eq!(first("el:hea"), "el:head");
    assert_eq!(first("(el:hi["), "(el:hi[@rend]");
    assert_eq!(first("el:hi[@rend=bo"), "el:hi[@rend=\"italic bold\"]");
    assert_eq!(first("app:o"), "app:Ocr");
}
