use std::collections::BTreeSet;
use std::path::Path;

use crate::base::rule::{Selection, Severity};
use crate::checks::profile::testing::{apply, apply_with, fragment, lines, profiles, tei};
use crate::xml::{Document, Reader};

/// For each rule: what passes, what fails, and the message.
const CASES: &[(&str, &str, &str, &str)] = &[
    (
        "unknown-element",
        "<p><persName/></p>",
        "<p><persname/></p>",
        "unknown element <persname> in <p>; did you mean <persName>?",
    ),
    (
        "unknown-element",
        "<p><x:y xmlns:x='urn:x'><x:z a='b'/></x:y></p>",
        "<p><gizmo>text</gizmo></p>",
        "unknown element <gizmo> in <p>",
    ),
    (
        "unknown-attribute",
        "<p xmlns:x='urn:x' x:id='a'/>",
        "<p id='a'/>",
        "unknown attribute @id on <p>; did you mean @xml:id?",
    ),
    (
        "unknown-attribute",
        "<language ident='de'/>",
        "<language idnet='de'/>",
        "unknown attribute @idnet on <language>; did you mean @ident?",
    ),
    (
        "unknown-element",
        "<p><gizmo xmlns=''/></p>",
        "<p><hi xmlns=''><hi/></hi></p>",
        "<hi> in <p> is in no namespace, and so is not TEI's",
    ),
    ("misplaced-element", "<list><item/></list>", "<p><item/></p>", "<item> is not allowed in <p>"),
    ("misplaced-text", "<div> <p>a</p> </div>", "<div>a<p/></div>", "text is not allowed directly in <div>"),
    (
        "misplaced-text",
        "<sourceDesc><p>a</p></sourceDesc>",
        "<sourceDesc>a</sourceDesc>",
        "text is not allowed directly in <sourceDesc>",
    ),
    ("missing-attribute", "<graphic url='a.png'/>", "<graphic/>", "<graphic> lacks @url"),
    (
        "attribute-value",
        "<title level=' m '/>",
        "<title level='M'/>",
        "\"M\" in @level of <title> is not allowed; did you mean \"m\"?",
    ),
    (
        "attribute-value",
        "<listChange ordered='0'><change/></listChange>",
        "<listChange ordered='no'><change/></listChange>",
        "\"no\" in @ordered of <listChange> is not allowed",
    ),
    (
        "date",
        "<date when='2000-02-29'/>",
        "<date when='1900-02-29'/>",
        "\"1900-02-29\" in @when of <date> is not a valid date",
    ),
    ("date", "<biblScope from='12' to='3'/>", "<date from='12'/>", "\"12\" in @from of <date> is not a valid date"),
    (
        "date-range",
        "<date from='1800-06' to='1800'/>",
        "<date from='-0044' to='-0100'/>",
        "@to of <date> is earlier than its @from",
    ),
    (
        "date-when-and-range",
        "<date notBefore='1800' to='1801'/>",
        "<date when='1800' notAfter='1801'/>",
        "<date> has both @when and @notAfter",
    ),
    (
        "language-tag",
        "<p xml:lang=''/>",
        "<p xml:lang='en_GB'/>",
        "\"en_GB\" in @xml:lang of <p> is not a language tag; did you mean \"en-GB\"?",
    ),
    (
        "language-unknown",
        "<textLang otherLangs='la grc'/>",
        "<textLang otherLangs='la ger'/>",
        "\"ger\" in @otherLangs of <textLang> names no registered language; did you mean \"de\"?",
    ),
    (
        "header-missing",
        "<titleStmt><title/></titleStmt>",
        "<titleStmt><author/></titleStmt>",
        "<titleStmt> lacks <title>",
    ),
    ("header-missing", "<profileDesc/>", "<encodingDesc/>", "<encodingDesc> lacks its content"),
    (
        "header-missing",
        "<publicationStmt><p/></publicationStmt>",
        "<publicationStmt><date/></publicationStmt>",
        "<publicationStmt> lacks <publisher>, <distributor> or <authority>",
    ),
    (
        "header-missing",
        "<listChange><desc/><change/></listChange>",
        "<listChange><desc/></listChange>",
        "<listChange> lacks <change> or <listChange>",
    ),
    (
        "header-order",
        "<titleStmt><title/><title/><author/></titleStmt>",
        "<titleStmt><author/><title/><title/></titleStmt>",
        "<title> must come before <author> in <titleStmt>",
    ),
    (
        "header-order",
        "<publicationStmt><publisher/><date/><distributor/></publicationStmt>",
        "<publicationStmt><date/><publisher/></publicationStmt>",
        "<publisher> must come before <date> in <publicationStmt>",
    ),
    (
        "header-order",
        "<revisionDesc><change/><change/></revisionDesc>",
        "<revisionDesc><change/><list/><list/></revisionDesc>",
        "<list> cannot be mixed with <change> in <revisionDesc>",
    ),
    (
        "header-repeated",
        "<fileDesc>@@</fileDesc>",
        "<fileDesc><titleStmt><title/></titleStmt>@@</fileDesc>",
        "<fileDesc> has more than one <titleStmt>",
    ),
    (
        "text-missing",
        "<TEI><teiHeader><fileDesc>@@</fileDesc></teiHeader><facsimile/></TEI>",
        "<TEI><teiHeader><fileDesc>@@</fileDesc></teiHeader></TEI>",
        "<TEI> lacks TEI content after its header",
    ),
    (
        "application-ident",
        "<application ident='a:b' version='1'><label/></application>",
        "<application ident='a b' version='1'><label/></application>",
        "\"a b\" is not a valid @ident for <application>",
    ),
    (
        "application-version",
        "<application ident='a' version='2.1b'><desc/></application>",
        "<application ident='a' version='2.1-beta'><desc/></application>",
        "\"2.1-beta\" is not a valid @version for <application>",
    ),
    (
        "application-version",
        "<application ident='a' version=' 1 '><desc/></application>",
        "<application ident='a'><desc/></application>",
        "<application> lacks @version",
    ),
    (
        "application-content",
        "<application ident='a' version='1'><label/><ptr/><ref/></application>",
        "<application ident='a' version='1'><ptr/></application>",
        "<application> lacks <label> or <desc>",
    ),
    (
        "application-content",
        "<application ident='a' version='1'><label/><p/><ab/></application>",
        "<application ident='a' version='1'><label/><ptr/><p/></application>",
        "<p> cannot be mixed with <ptr> in <application>",
    ),
    (
        "application-content",
        "<application ident='a' version='1'><desc/><label/></application>",
        "<application ident='a' version='1'><ref/><label/></application>",
        "<label> must come before <ref> in <application>",
    ),
    (
        "application-placement",
        "<appInfo><application ident='a' version='1'><label/></application></appInfo>",
        "<p><application ident='a' version='1'><label/></application></p>",
        "<application> is not allowed in <p>",
    ),
    (
        "creation-placement",
        "<profileDesc><creation/></profileDesc>",
        "<p><creation/></p>",
        "<creation> is not allowed in <p>",
    ),
    (
        "creation-content",
        "<creation>In <date/><listChange><change/></listChange></creation>",
        "<creation><p/></creation>",
        "<p> is not allowed in <creation>",
    ),
];

fn written(case: &str) -> String {
    let parts = "<titleStmt><title/></titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>";
    fragment(&case.replace("@@", parts))
}

#[test]
fn every_rule_has_a_passing_and_a_failing_case() {
    let profiles = profiles(&[]);
    for (rule, passing, failing, message) in CASES {
        assert_eq!(lines(&apply(&profiles, &written(passing))), [""; 0], "{passing}");
        let mut applied = apply(&profiles, &written(failing));
        applied.faults.retain(|fault| fault.follows.is_none());
        assert_eq!(lines(&applied), [format!("tei/{rule}: {message}")]);
    }
    let tested: BTreeSet<String> = CASES.iter().map(|(rule, ..)| format!("tei/{rule}")).collect();
    assert_eq!(tested, super::RULES.into_iter().map(|rule| rule.id.to_string()).collect());
}

#[test]
fn what_is_ignored_is_not_reported() {
    for (rule, _, failing, _) in CASES {
        let selection = Selection { select: Vec::new(), ignore: vec![format!("tei/{rule}")] };
        let applied = apply_with(&profiles(&[]), &Document::parse("a", written(failing)).unwrap(), &selection, false);
        assert!(applied.faults.iter().all(|fault| selection.wants(&fault.rule)), "{failing}");
    }
}

/// Each rule that is broken, with the text of the fault that it follows from.
fn causes(xml: &str) -> Vec<String> {
    let xml = written(xml);
    let line = |fault: &crate::xml::Fault| {
        let cause = fault.follows.map_or("", |site| &xml[site.span.start as usize..site.span.end as usize]);
        format!("{} {cause}", fault.rule.trim_start_matches("tei/")).trim_end().to_owned()
    };
    apply(&profiles(&[]), &xml).faults.iter().map(line).collect()
}

#[test]
fn what_is_missing_follows_from_what_stands_in_its_place() {
    assert_eq!(causes("<titleStmt><author/><titel/></titleStmt>")[1..], ["header-missing <titel/>", "unknown-element"]);
    assert_eq!(causes("<language idnet='de'/>"), ["unknown-attribute", "missing-attribute idnet='de'"]);
    assert_eq!(causes("<sourceDesc><item/></sourceDesc>"), ["header-missing <item/>", "misplaced-element"]);
    assert_eq!(causes("<sourceDesc>Words</sourceDesc>"), ["header-missing Words", "misplaced-text"]);
    assert_eq!(causes("<titleStmt><author/><item/></titleStmt>"), ["header-missing", "misplaced-element"]);
}

#[test]
fn advice_leads_to_no_new_error() {
    for (xml, advice, is_given) in [
        ("<div><head/>Words</div>", "in a <p>", true),
        ("<div><div/>Words</div>", "in a <p>", false),
        ("<div><hi/></div>", "in a <p>", true),
        ("<div><editor/></div>", "in a <p>", false),
        ("<publicationStmt><publisher/><hi/></publicationStmt>", "in a <p>", false),
        ("<list><itme/></list>", "did you mean <item>", true),
        ("<p><itme/></p>", "did you mean <item>", false),
        ("<p><ptrr>words</ptrr></p>", "did you mean <ptr>", false),
        ("<p id='a' xml:id='b'/>", "did you mean", false),
    ] {
        let fault = apply(&profiles(&[]), &written(xml)).faults.remove(0);
        assert_eq!(format!("{} {:?}", fault.message, fault.help).contains(advice), is_given, "{xml}: {fault:?}");
    }
}

#[test]
fn one_part_out_of_place_is_one_fault() {
    let xml = tei("teiHeader", "<revisionDesc><change/></revisionDesc><profileDesc/><xenoData/>");
    let expected = "tei/header-order: <profileDesc> must come before <revisionDesc> in <teiHeader>";
    assert_eq!(lines(&apply(&profiles(&[]), &xml)), [expected]);
}

#[test]
fn a_grammar_replaces_the_vocabulary_and_leaves_the_values() {
    let customised = "<encodingDesc house='a'><motto>Slowly</motto><appInfo><application ident='a' version='v1'>\
        <badge/></application></appInfo></encodingDesc><revisionDesc/>";
    let document = Document::parse("a", tei("teiHeader", customised)).unwrap();
    let faults = apply_with(&profiles(&[]), &document, &Selection::default(), true).faults;
    assert_eq!(faults.iter().map(|fault| &fault.rule).collect::<Vec<_>>(), ["tei/application-version"]);
}

#[test]
#[ignore = "needs ../shared"]
fn no_file_that_tei_all_accepts_gets_an_error() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let rows = |name: &str| -> Vec<Vec<String>> {
        let table = std::fs::read_to_string(shared.join("expected").join(name)).unwrap();
        table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
    };
    let unpacked = tempfile::tempdir().unwrap();
    let mut tar = std::process::Command::new("tar");
    assert!(
        tar.arg("-xf")
            .arg(shared.join("corpora/plays.tar.xz"))
            .arg("-C")
            .arg(unpacked.path())
            .status()
            .unwrap()
            .success()
    );

    let (profiles, mut checked) = (profiles(&[]), 0);
    for set in rows("sets.tsv").iter().filter(|set| set[1] == "grammar" && set[3].contains("tei_all")) {
        let folder = if set[2].ends_with("plays") { unpacked.path().join("plays") } else { shared.join(&set[2]) };
        let invalid: BTreeSet<String> =
            rows(&format!("{}.tsv", set[0])).into_iter().map(|row| row[0].clone()).collect();
        for file in
            rows(&format!("files/{}.tsv", set[2].replace('/', "-"))).iter().filter(|row| !invalid.contains(&row[0]))
        {
            let document = Reader::default().read(&folder.join(&file[0])).document.unwrap();
            let faults = apply_with(&profiles, &document, &Selection::default(), false).faults;
            let is_error =
                |fault: &&crate::xml::Fault| fault.severity == Severity::Error && fault.rule.starts_with("tei/");
            assert_eq!(faults.iter().find(is_error), None, "{}", file[0]);
            checked += 1;
        }
    }
    assert!(checked > 700, "{checked}");
}
