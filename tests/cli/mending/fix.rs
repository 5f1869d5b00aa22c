//! Which findings have a mend, and which mends are made.

use serde_json::{Value, json};

use crate::support::{NAMESPACES, Sandbox, declaring, header, schematron, tei, tei_with};

/// The rule, whether its mend is safe, and a body with `[old|new]` at each place that changes.
const MENDS: [(&str, bool, &str); 28] = [
    ("tei/unknown-element", true, "<p><[persname|persName] >A</[persname|persName]\n></p>"),
    ("tei/unknown-element", false, "<p><[persNmae|persName]/></p>"),
    ("tei/unknown-element", false, "<p><hi xmlns='[|http://www.tei-c.org/ns/1.0]'/></p>"),
    ("tei/unknown-attribute", true, "<p [Rend|rend] = 'a'/>"),
    ("tei/unknown-attribute", false, "<p [lang|xml:lang]='en'/>"),
    ("tei/attribute-value", true, "<p part=' [y|Y] '/>"),
    ("tei/attribute-value", false, "<p cert='high'><gap><desc/></gap></p><div org='[unifrom|uniform]'/>"),
    ("tei/date", true, "<p><date when='[25.12.1797|1797-12-25]'/></p>"),
    ("tei/date", false, "<p><date when='[2.4.1797|1797-04-02]'/></p>"),
    ("tei/date-range", false, "<p><date from='[1800|1700]' to=\"[1700|1800]\"/></p>"),
    ("tei/language-tag", true, "<p xml:lang='&#101;n[_|-]GB'/>"),
    ("tei/language-unknown", false, "<p xml:lang='[ger|de]'/>"),
    ("tei/misplaced-text", false, "<div> [|<p>]Words[|</p>]\n</div>"),
    ("corpus/dead-pointer", true, "<p xml:id='a' corresp='#a [|#]b'/><p xml:id='b' corresp='[|#]a'/>"),
    ("corpus/dead-pointer", false, "<figure xml:id='a'><graphic url='[|#]a'/></figure>"),
    ("corpus/dead-pointer", false, "<p xml:id='goethe'/><p corresp='#[goehte|goethe]'/><p ana='#[goehte|goethe]'/>"),
    ("corpus/dead-pointer", false, "<p xml:id='up'/><p xml:id='go'><ref target='#go [|#]up'>go up</ref></p>"),
    ("corpus/dead-pointer", false, "<p xml:id='Tom'><said who='Old [|#]Tom'/></p>"),
    ("corpus/dead-pointer", false, "<p xml:id='L1'><ref source='[|#]L1' corresp='L2'/></p>"),
    ("corpus/missing-file", true, "<p corresp='[Parts\\B.xml|parts/b.xml]#b'/>"),
    ("corpus/missing-file", false, "<p corresp='[|https://]www.example.org/a'/>"),
    ("corpus/missing-image", true, "<p facs='parts/[A|a].png'/><p facs='parts/[A.PNG|a.png]'/>"),
    ("corpus/undeclared-prefix", false, "<p xml:id='a' corresp='[pesr|pers]:a'/>"),
    ("xml/failed-include", true, "<xi:include href='parts/[B|b].xml'/>"),
    ("xml/invisible-character", false, "<p>a[\u{ad}|]b[&#173;|]c</p>"),
    ("xml/garbled-character", false, "<p>caf[Ã©|é]</p>"),
    ("xml/garbled-character", false, "<p>it[\u{92}|’]s</p>"),
    ("corpus/near-miss", false, "<p rend='[itailc|italic]'/><p rend=\"[itailc|italic]\"/>"),
];

/// The same for what follows `fileDesc` in the header.
const IN_HEADER: [(&str, bool, &str); 5] = [
    (
        "tei/application-version",
        true,
        "<appInfo><application ident='a' version='[v2.1|2.1]'><label/></application></appInfo>",
    ),
    (
        "tei/application-version",
        false,
        "<appInfo><application ident='a' version='[1-2|1]'><label/></application></appInfo>",
    ),
    (
        "tei/application-ident",
        false,
        "<appInfo><application ident='a[ |-]b' version='1'><label/></application></appInfo>",
    ),
    (
        "tei/application-content",
        false,
        "<appInfo><application ident='a' version='1'>[<p/> <label/>|<label/> <p/>]</application></appInfo>",
    ),
    (
        "corpus/tag-usage",
        true,
        "<tagsDecl><namespace name='http://www.tei-c.org/ns/1.0'><tagUsage gi='p' occurs='[9|1]'/></namespace></tagsDecl>",
    ),
];

const GRAMMAR: &str = "default namespace = 'http://www.tei-c.org/ns/1.0'\n\
    Any = (element fileDesc | titleStmt | title | publicationStmt | sourceDesc | p { Any } | text)*\n\
    start = element TEI { element teiHeader { Any }, element \\text { element body { element head { 'Title' }?,\n\
    element p { attribute rend { list { ('bold' | 'italic')+ } }? }*, element trailer { empty }? } } }";

const UNDER_GRAMMAR: [(&str, bool, &str); 6] = [
    ("schema/unknown-element", true, "<[Trailer|trailer]/>"),
    ("schema/unknown-attribute", true, "<p [REND|rend]='bold'/>"),
    ("schema/invalid-value", true, "<p rend='[Bold|bold]  [ITALIC|italic]'/>"),
    ("schema/invalid-value", false, "<p rend='bold [itlaic|italic]'/>"),
    ("schema/invalid-value", true, "<head> [title|Title] </head>"),
    ("schema/element-order", false, "[<trailer/>\n <p/>|<p/>\n <trailer/>]"),
];

/// A document as it is before and after its mend.
fn sides(document: &str) -> [String; 2] {
    let place = regex::Regex::new(r"\[([^|\]]*)\|([^\]]*)\]").unwrap();
    ["$1", "$2"].map(|side| place.replace_all(document, side).into_owned())
}

fn samples() -> Vec<(&'static str, bool, String)> {
    let prefixes = "<encodingDesc><listPrefixDef><prefixDef ident='pers' matchPattern='(.+)' replacementPattern='#$1'/>\
        </listPrefixDef></encodingDesc>";
    let in_header = |part| tei_with(&format!("<encodingDesc>{part}</encodingDesc>"), "<p/>");
    let mut all = Vec::from(MENDS.map(|(rule, is_safe, body)| (rule, is_safe, tei_with(prefixes, body))));
    all.extend(IN_HEADER.map(|(rule, is_safe, part)| (rule, is_safe, in_header(part))));
    all.extend(UNDER_GRAMMAR.map(|(rule, is_safe, body)| (rule, is_safe, declaring("g.rnc", &tei(body)))));
    let revised = "<revisionDesc><change/></revisionDesc>";
    all.extend([
        ("corpus/dead-pointer", false, tei("<p corresp='[|#]L0'/>").replacen("<TEI ", "<TEI xml:id='L0' ", 1)),
        ("tei/root-case", true, tei("<p/>").replace("TEI", "[tei|TEI]")),
        ("tei/wrong-namespace", true, tei("<p/>").replacen("http:", "[https|http]:", 1)),
        ("tei/header-order", false, tei_with(&format!("[{revised}<profileDesc/>|<profileDesc/>{revised}]"), "<p/>")),
        ("schema/faulty-declaration", false, format!("<?[xml-modle|xml-model] href='g.rnc'?>{}", tei("<p/>"))),
        ("xml/doubtful-encoding", false, format!("<?xml version='1.0' encoding='[latin1|UTF-8]'?>{}", tei("<p>é</p>"))),
    ]);
    all
}

#[test]
fn each_rule_is_mended_as_the_reference_says() {
    let (mut samples, reference) = (samples(), include_str!("../../../docs/rules.md"));
    let part = format!("<p {NAMESPACES} xml:id='b'>{}</p>", "</p><p rend='italic'>".repeat(30));
    let part = format!("<div {NAMESPACES}>{part}</div>");
    let sandbox = Sandbox::with(&[("g.rnc", GRAMMAR), ("parts/b.xml", &part), ("parts/a.png", "")]);
    // Where the file system ignores letter case, as on Windows, a path in the wrong case is no fault.
    if sandbox.path("PARTS").exists() {
        samples.retain(|(.., document)| !document.to_lowercase().contains("parts/"));
    }
    let name = |number: usize| format!("{number:02}.xml");
    samples.iter().enumerate().for_each(|(number, (.., document))| sandbox.write(&name(number), &sides(document)[0]));

    let report = sandbox.json(&["check"]);
    for (number, (rule, is_safe, document)) in samples.iter().enumerate() {
        let findings = report["documents"][number]["findings"].as_array().unwrap();
        let fix = findings.iter().find(|it| it["rule"] == *rule).map_or(&Value::Null, |it| &it["fix"]);
        assert_eq!(fix["safe"], *is_safe, "{document} has {findings:#?}");
        let section = reference.split(&format!("### `{rule}`")).nth(1).unwrap().split("\n### ").next().unwrap();
        assert!(section.contains(if *is_safe { "`teiscope fix` mends this" } else { "` mends this" }), "{rule}");
    }
    for (command, guesses) in [("fix --write", false), ("fix --write --unsafe", true)] {
        sandbox.exits(0, command);
        for (number, (_, is_safe, document)) in samples.iter().enumerate() {
            assert_eq!(sandbox.text(&name(number)), sides(document)[usize::from(*is_safe || guesses)], "{command}");
        }
    }
    assert_eq!(sandbox.exits(0, "fix --unsafe").out, "");
}

#[test]
fn a_profile_and_an_xsd_give_mends_too() {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='http://www.tei-c.org/ns/1.0' \
        elementFormDefault='qualified'><element name='list'><complexType><sequence><element name='item'/></sequence>\
        <attribute name='rend'><simpleType><restriction base='string'><enumeration value='bold'/></restriction>\
        </simpleType></attribute></complexType></element></schema>";
    let [old, new] = sides(&format!("<list {NAMESPACES} [Rend|rend]='[Bold|bold]'><[Item|item]/></list>"));
    let sandbox = Sandbox::with(&[("a.xsd", xsd), ("a.xml", &old)]);
    sandbox.exits(0, "fix --write --schema a.xsd a.xml");
    assert_eq!(sandbox.text("a.xml"), new);

    let [old, new] = sides(&tei("<p><hi rend='[Italic|italic]'>a</hi></p>"));
    sandbox.write("b.xml", old);
    sandbox.exits(0, "fix --write --profile openedition-books b.xml");
    assert_eq!(sandbox.text("b.xml"), new);
}

#[test]
fn a_slip_in_an_odd_is_mended() {
    let old = format!(
        "<schemaSpec {NAMESPACES} ident='house' start='p'><moduleRef key='base'/><moduleRef key='prose'/>\
         <elementSpec ident='Gap' mode='delete'/></schemaSpec>"
    );
    let sandbox = Sandbox::with(&[("house.odd", &old), ("p5.xml", include_str!("../odd/source.xml"))]);
    sandbox.exits(0, "fix --write house.odd --odd-source p5.xml");
    assert_eq!(sandbox.text("house.odd"), old.replace("Gap", "gap"));
}

#[test]
fn reports_carry_the_mend_and_count_it() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p>é<date when='1797-4-2'/><persNmae/></p>"))]);
    let report = sandbox.json(&["check"]);
    let edit = json!({"line": 4, "column": 17, "end_line": 4, "end_column": 25, "text": "1797-04-02"});
    let fix = json!({"safe": true, "title": "Write \"1797-04-02\"", "edits": [edit]});
    assert_eq!(
        [&report["documents"][0]["findings"][0]["fix"], &report["summary"]["fixes"]],
        [&fix, &json!({"safe": 1, "unsafe": 1})]
    );
    let sarif: Value = sandbox.exits(1, "check --format sarif").out.parse().unwrap();
    let region = json!({"startLine": 4, "startColumn": 17, "endLine": 4, "endColumn": 25});
    let change = json!({"artifactLocation": {"uri": "a.xml"},
        "replacements": [{"deletedRegion": region, "insertedContent": {"text": "1797-04-02"}}]});
    assert_eq!(sarif["runs"][0]["results"][0]["fixes"][0]["artifactChanges"], json!([change]));
    assert!(sandbox.exits(1, "check").out.contains("1 finding can be mended safely, and 1 more by a guess."));
    assert_eq!(
        sandbox.json(&["fix"]),
        json!({"version": 1, "written": false, "documents": [{"path": "a.xml", "count": 1}], "left": []})
    );
}

#[test]
fn a_mend_that_brings_an_error_is_dropped_and_its_neighbours_are_made() {
    // The first is forbidden where it stands, the second by a rule on an ancestor, and the third hides a bad date.
    let [old, new] =
        sides(&tei("<p xml:lang='en[_|-]GB'><persname n='x'><[placename|placeName]/></persname><orgname/>\
         <Date when='1797-02-30'/><[Date|date] when='[1797-4-2|1797-04-02]'/><persname n='x'/></p>"));
    let rules = [schematron("a", "t:persName", "not(@n)"), schematron("b", "t:TEI", "not(.//t:orgName)")];
    let sandbox = Sandbox::with(&[("a.xml", &old), ("a.sch", &rules[0]), ("b.sch", &rules[1])]);
    let outcome = sandbox.exits(2, "fix --write --schema a.sch --schema b.sch");
    assert_eq!(sandbox.text("a.xml"), new);
    for words in ["4:21: Write <persName>: that would bring a new error (schematron/a", "<orgName>", "(tei/date"] {
        assert!(outcome.err.contains(words), "{words} in {}", outcome.err);
    }
    sandbox.refuses("fix --write --schema a.sch --schema b.sch", "nothing can be changed");
    sandbox.refuses("fix --write --schema a.sch --schema b.sch --select tei/unknown-element", "schematron/a");
}

#[test]
fn a_mend_is_dropped_whose_error_is_only_to_be_mended_by_another_that_fails() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &tei("<p><Date when='1797-4-2'/></p>")),
        ("a.sch", &schematron("a", "t:date", "@when != '1797-04-02'")),
    ]);
    sandbox.refuses("fix --write --schema a.sch", "Write <date>: that would bring a new error (tei/date");
}

#[test]
fn a_mend_of_a_part_is_dropped_if_it_breaks_what_includes_it() {
    let part = |body: &str| format!("<p {NAMESPACES}>{body}</p>");
    let host = |language: &str| {
        declaring(
            "a.sch",
            &tei(&format!("<p xml:lang='{language}'/><xi:include href='b.xml'/><xi:include href='c.xml'/>")),
        )
    };
    let sandbox = Sandbox::with(&[
        ("a.xml", &host("en_GB")),
        ("b.xml", &part("<orgname/>")),
        ("c.xml", &part("<persname/>")),
        ("a.sch", &schematron("a", "t:TEI", "not(.//t:orgName)")),
    ]);
    sandbox.exits(2, "fix --write").refused_with("b.xml:1:");
    assert_eq!(
        ["a.xml", "b.xml", "c.xml"].map(|it| sandbox.text(it)),
        [host("en-GB"), part("<orgname/>"), part("<persName/>")]
    );
}

#[test]
fn what_comes_from_an_entity_is_left_and_named() {
    let doctype = "<!DOCTYPE TEI [<!ENTITY ada '<persname/>'><!ENTITY gb 'en_GB'><!ENTITY en 'en'>]>";
    let body = |tag| tei(&format!("<p xml:lang='&gb;'>&ada;</p><p xml:lang='{tag}'/>"));
    let sandbox = Sandbox::with(&[("a.xml", &format!("{doctype}{}", body("&en;_GB")))]);
    let outcome = sandbox.exits(2, "fix --write");
    assert_eq!(outcome.err.matches("it comes from an entity").count(), 2, "{}", outcome.err);
    assert_eq!(sandbox.text("a.xml"), format!("{doctype}{}", body("&en;-GB")));
}

#[test]
fn the_options_of_check_narrow_what_is_mended() {
    let faulty = tei("<p xml:lang='en_GB'><persname/></p>");
    let other = faulty.replace(&header("A title", ""), &header("Another", ""));
    let sandbox = Sandbox::with(&[("in/a.xml", &faulty), ("in/b.xml", &other), ("c.xml", &faulty)]);
    let counts = |command: &str| sandbox.json(&command.split(' ').collect::<Vec<_>>())["documents"].to_string();
    assert_eq!(counts("fix in --where title:another"), r#"[{"path":"in/b.xml","count":2}]"#);
    assert_eq!(counts("fix c.xml --select tei/language-tag"), r#"[{"path":"c.xml","count":1}]"#);
    sandbox.exits(0, "check in --write-baseline known.json");
    assert_eq!(counts("fix --baseline known.json"), r#"[{"path":"c.xml","count":2}]"#);
    sandbox.refuses("fix --write --select tei/langauge-tag", "did you mean `tei/language-tag`");
    sandbox.refuses("fix --write - --stdin-name c.xml", "standard input cannot be written");
}

#[test]
fn an_included_file_outside_the_paths_is_left() {
    let part = format!("<p {NAMESPACES} xml:lang='en_GB'/>");
    let host = tei("<p xml:lang='en_GB'/><xi:include href='../part.xml'/>");
    let sandbox = Sandbox::with(&[("in/a.xml", &host), ("part.xml", &part)]);
    assert!(sandbox.exits(0, "fix in --write").err.contains("part.xml: it is outside the paths"));
    assert_eq!([sandbox.text("in/a.xml"), sandbox.text("part.xml")], [host.replace("en_GB", "en-GB"), part]);
}

#[test]
fn an_archive_is_never_written() {
    let sandbox = Sandbox::with(&[]);
    let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path("a.zip")).unwrap());
    archive.start_file("a.xml", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, tei("<p xml:lang='en_GB'/>").as_bytes()).unwrap();
    archive.finish().unwrap();
    assert!(sandbox.exits(0, "fix a.zip").out.contains("+<p xml:lang='en-GB'/>"));
    sandbox.refuses("fix a.zip --write", "a.zip is an archive");
    sandbox.refuses("rename element p ab a.zip/a.xml --write", "a.zip is an archive");
}
