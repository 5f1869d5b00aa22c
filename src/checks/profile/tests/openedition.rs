//! What the OpenEdition profiles demand beside their table.

use std::collections::BTreeSet;
use std::path::Path;

use super::table::article;
use crate::base::rule::{Selection, Severity};
use crate::checks::profile::built_in::BUILT_IN;
use crate::checks::profile::openedition::BOOKS;
use crate::checks::profile::testing::{apply, apply_with, fragment, lines, profiles};
use crate::checks::profile::{Fit, Profiles};
use crate::xml::{Document, Reader};

const STYLES: &str =
    "<encodingDesc><tagsDecl><rendition xml:id='a' scheme='css'/><rendition xml:id='b'/></tagsDecl></encodingDesc>";

/// Where, what passes, what fails, and the severity, rule and message of its one finding.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, &str)] = &[
    ("body", "<p><s><name/><lb/></s></p>", "<p><emph/></p>", "error unknown-element: <emph> is in no version of OpenEdition's schema"),
    ("body", "<list><item/></list>", "<m:math xmlns:m='urn:m'><m:mi/></m:math>", "error unknown-element: <m:math> is in no version of OpenEdition's schema"),
    ("titleStmt", "<title type='alt' xml:lang='fr'/>", "<title type='alt'/>", "error language: <title> lacks @xml:lang"),
    ("front", "<div type='ack'/>", "<div type='abstract' xml:lang='fr-FR'/>", "error language: \"fr-FR\" in @xml:lang of <div> is not an ISO 639-1 code; did you mean \"fr\"?"),
    ("body", "<p><hi rend='bold italic'/></p>", "<p><hi rend='bold italics'/></p>", "error hi-rend: \"italics\" in @rend of <hi> is not a listed value; did you mean \"italic\"?"),
    ("body", "<p><hi rend='latex'><formula/></hi></p>", "<p><hi rend='latex'/></p>", "error hi-rend: \"latex\" in @rend of <hi> is not a listed value"),
    ("titleStmt", "<title/>", "<title type='subtitle'/>", "warning unlisted-value: \"subtitle\" in @type of <title> is not a listed value; did you mean \"sub\"?"),
    ("back", "<div type='appendix'><div type='div1'/></div>", "<div type='bibliogr'/>", "warning unlisted-value: \"bibliogr\" in @type of <div> is not a listed value; did you mean \"bibliography\"?"),
    ("body", "<p rend='box'/>", "<p rend='question'/>", "info paragraph-style: \"question\" in @rend of <p> is not a listed value"),
    ("body", "<p/>", "<p rend='no-indent'/>", "warning paragraph-style: \"no-indent\" in @rend of <p> is not a listed value; did you mean \"noindent\"?"),
    ("body", "<p><formula/></p>", "<p><formula notation='latex'/></p>", "info latex: a LaTeX formula is rendered only on sites with MathJax"),
    ("titleStmt", "<title type='sub'/>", "<title type='main'/>", "warning title-count: <titleStmt> has title[@type='main'] 2 times, not exactly once"),
    ("titleStmt", "<author><lb/></author>", "<title type='sup'><hi><lb/></hi></title>", "warning title-line-break: a title has a line break"),
    ("titleStmt", "<title type='sub'>So<note n='1'><p>Yes.</p></note></title><title type='sup'>So...</title>", "<title type='sub'>So. </title>", "warning title-full-stop: a title ends in a full stop"),
    ("front", "<div type='ack'><note><p/></note></div>", "<div type='abstract' xml:lang='fr'><note><p/></note></div>", "warning note-in-abstract: an abstract has a note"),
    ("body", "<note n='1'> <p/> </note>", "<note n='1'>Loose<p/></note>", "warning note-content: the content of <note> is not in <p>"),
    ("body", "<note n='1'><p/></note>", "<note place='end'><p/></note>", "warning note-number: <note> lacks @n"),
    ("body", "<div> <!-- a --> <head/><p/></div>", "<div><p/><head/></div>", "warning head-first: <head> does not come first in its <div>"),
    ("body", "<p rendition='#a'/>", "<p rendition='#a #b'/>", "warning rendition: \"#b\" in @rendition of <p> does not point to tagsDecl/rendition[@scheme='css']"),
    ("body", "<p><ref target='#a'/><ref target='mailto:a@example.org'/></p>", "<p><ref target='www.example.org:80'/></p>", "warning link-protocol: the link to \"www.example.org:80\" has no protocol"),
    ("body", "<figure/>", "<graphic url='https://example.org/a.png'/>", "warning image-path: \"https://example.org/a.png\" is missing from the upload, or is not the relative path of a png, jpg, gif or svg file"),
    ("body", "<div><head subtype='level6'/></div>", "<div><head subtype='level7'/></div>", "warning heading-level: \"level7\" is not a level of heading"),
    ("publicationStmt", "<date>31/12/2021</date><date> 2021-03-01 </date><date/>", "<date>12/31/2021</date>", "warning date-form: the date of publication \"12/31/2021\" is not written as DD/MM/YYYY or YYYY-MM-DD"),
    ("sourceDesc", "<bibl><biblScope unit='page'>ix–12</biblScope></bibl>", "<bibl><idno type='pp'>pp. 3-9</idno></bibl>", "warning page-range: \"pp. 3-9\" is not a plain range of pages"),
    ("titleStmt", "<author><idno type='IDREF'>123456789</idno></author>", "<author><idno type='IDREF'>1234</idno></author>", "warning idref: \"1234\" is not an IdRef identifier"),
    ("teiHeader", "<profileDesc><langUsage><language ident='fr'/></langUsage></profileDesc>", "<profileDesc><langUsage><language ident='fr'>French</language></langUsage></profileDesc>", "warning document-language: \"French\" in <language> is not an ISO 639-1 code; did you mean \"fr\"?"),
];

fn findings(profiles: &Profiles, xml: &str) -> Vec<String> {
    let faults = apply(profiles, xml).faults.into_iter();
    faults
        .filter_map(|fault| {
            Some(format!("{} {}: {}", fault.severity.name(), fault.rule.strip_prefix("openedition/")?, fault.message))
        })
        .collect()
}

#[test]
fn every_rule_has_a_passing_and_a_failing_case() {
    let journals = profiles(&["openedition-journals"]);
    for (place, passing, failing, finding) in CASES {
        let styled = |content| article(place, content).replace("</fileDesc>", &format!("</fileDesc>{STYLES}"));
        assert_eq!(findings(&journals, &styled(passing)), [""; 0], "{passing}");
        assert_eq!(findings(&journals, &styled(failing)), [*finding]);
        let fit = apply(&profiles(&[]), &styled(failing)).fit;
        // Books takes no date of publication, in whatever form.
        let fits = |name| Some(!finding.starts_with("error") && (name, *place) != (BOOKS, "publicationStmt"));
        assert_eq!(Fit::PROFILES.map(|name| fit.fits(name)), Fit::PROFILES.map(fits), "{failing}");
    }
    let tested = CASES.iter().map(|(.., finding)| format!("openedition/{}", finding.split([' ', ':']).nth(1).unwrap()));
    assert_eq!(tested.collect::<BTreeSet<_>>(), BUILT_IN[0].rules.iter().map(|rule| rule.id.clone()).collect());
}

#[test]
fn a_finding_names_the_row_and_the_profiles_that_allow_it() {
    assert_eq!(
        findings(&profiles(&["openedition-books"]), &article("titleStmt", "<editor role='collaborator'/>")),
        ["error not-allowed: titleStmt/editor[@role='collaborator'] is not allowed in openedition-books; allowed in \
          openedition-journals (archaeology model) and openedition-output"]
    );
}

#[test]
fn a_declared_schema_chooses_the_profile_and_the_version() {
    let location =
        "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='urn:a tei.openedition.1.6.1.xsd'";
    let reference = "<encodingDesc><schemaRef url='tei.openedition.1.6.4.odd'/></encodingDesc></teiHeader>";
    let plain = article("sourceDesc", "<biblFull/>");
    let referring = plain.replace("</teiHeader>", reference);
    let locating = referring.replace("<TEI ", &format!("<TEI {location} "));
    let distributed = locating.replace("<publicationStmt>", "<publicationStmt><distributor>OpenEdition</distributor>");
    let stamped = locating
        .replace("</encodingDesc>", "<appInfo><application ident='Lodel' version='1'/></appInfo></encodingDesc>");
    for (asked, xml, applied, takes_bibl_full) in [
        (None, &plain, None, true),
        (None, &referring, Some("openedition-journals"), false),
        (None, &locating, Some("openedition-journals"), true),
        (None, &distributed, Some("openedition-output"), true),
        (None, &stamped, Some("openedition-output"), true),
        (Some("openedition-journals@1.6.2"), &stamped, Some("openedition-journals"), false),
    ] {
        let outcome = apply(&profiles(asked.as_slice()), xml);
        assert_eq!(outcome.profiles[1..], *applied.as_slice(), "{xml}");
        assert_eq!(!lines(&outcome).concat().contains("not-allowed"), takes_bibl_full, "{xml}");
    }
}

#[test]
fn an_image_for_upload_must_exist() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a b.PNG"), "").unwrap();
    let xml = article("body", "<graphic url='a%20b.PNG'/><graphic url='gone.png'/>");
    let document = Document::parse(folder.path().join("a.xml"), xml).unwrap();
    let images = Selection { select: vec!["openedition/image-path".into()], ignore: Vec::new() };
    let upload = apply_with(&profiles(&["openedition-books"]), &document, &images, false);
    assert!(matches!(&upload.faults[..], [fault] if fault.message.contains("gone.png")));
    assert_eq!(upload.dependencies, ["a b.PNG", "gone.png"].map(|name| folder.path().join(name)));
    assert!(apply_with(&profiles(&["openedition-output"]), &document, &images, false).faults.is_empty());
}

#[test]
fn an_image_for_upload_may_not_lie_above_the_document() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("up/pictures")).unwrap();
    ["a.png", "up/b.png"].iter().for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
    let images = Selection { select: vec!["openedition/image-path".into()], ignore: Vec::new() };
    for (url, faults) in
        [("./b.png", 0), ("pictures/../b.png", 0), ("../a.png", 1), ("%2E%2E/a.png", 1), ("../up/b.png", 1)]
    {
        let xml = article("body", &format!("<graphic url='{url}'/>"));
        let document = Document::parse(folder.path().join("up/a.xml"), xml).unwrap();
        assert_eq!(apply_with(&profiles(&[BOOKS]), &document, &images, false).faults.len(), faults, "{url}");
    }
}

#[test]
fn a_refusal_for_books_names_the_newer_schema() {
    for (profile, names_it) in [(BOOKS, true), ("openedition-journals", false)] {
        let faults = apply(&profiles(&[profile]), &article("body", "<p><emph/></p>")).faults;
        let refusal = faults.iter().find(|fault| fault.rule == "openedition/unknown-element").unwrap();
        let help = refusal.help.as_ref().unwrap();
        assert_eq!(help.contains("Commons Publishing: apply that with --schema"), names_it);
    }
}

#[test]
fn the_fit_says_what_stands_in_the_way() {
    let rows = apply(&profiles(&[]), &article("body", "\n<lg><l/><l/></lg>")).fit.rows();
    assert_eq!((rows[0].uses, rows[0].line, rows[0].obstacle.as_deref()), (3, Some(2), Some("such as <lg>, <l>")));
    assert_eq!(apply(&profiles(&[]), &fragment("<p/>")).fit.fits("openedition-books"), None);
}

#[test]
#[ignore = "needs ../shared"]
fn the_official_samples_get_their_profile_and_no_error() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpora/openedition/official");
    for (file, profile) in
        [("lorem_ipsum_openedition.tei.xml", Fit::PROFILES[0]), ("oj-ejrieps-9683-out.xml", Fit::PROFILES[2])]
    {
        let document = Reader::default().read(&folder.join(file)).document.unwrap();
        let applied = apply_with(&profiles(&[]), &document, &Selection::default(), false);
        assert_eq!(applied.profiles, ["tei", profile]);
        assert_eq!(applied.faults.iter().find(|fault| fault.severity == Severity::Error), None);
        assert_eq!(applied.fit.fits(profile), Some(true));
    }
}
