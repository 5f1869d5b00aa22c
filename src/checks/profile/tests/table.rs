//! Every row of OpenEdition's table in every column.

use std::path::Path;

use crate::checks::profile::built_in::BUILT_IN;
use crate::checks::profile::testing::{apply, profiles, tei};
use crate::checks::profile::{Applied, Fit, Profiles, Verdict};
use crate::files::disk;

/// The cells (yes, no, archaeology model, extended model, discouraged), the row, and where and how a document uses it.
#[rustfmt::skip]
const TABLE: [(&str, &str, &str, &str); 73] = [
    ("yyy", "titleStmt/title[@type='main']", "titleStmt", ""),
    ("yyy", "titleStmt/title[@type='sub']", "titleStmt", "<title type='sub'>A</title>"),
    ("yyy", "titleStmt/title[@type='sup']", "titleStmt", "<title type='sup'>A</title>"),
    ("yyy", "titleStmt/title[@type='alt' and @xml:lang]", "titleStmt", "<title type='alt' xml:lang='fr'>A</title>"),
    ("yyy", "titleStmt/author", "titleStmt", "<author/>"),
    ("yyy", "titleStmt/editor[@role='translator']", "titleStmt", "<editor role='translator'/>"),
    ("yyy", "titleStmt/editor[not(@role)]", "titleStmt", "<editor/>"),
    ("any", "titleStmt/editor[@role='excavationsdirector']", "titleStmt", "<editor role='excavationsdirector'/>"),
    ("any", "titleStmt/editor[@role='collaborator']", "titleStmt", "<editor role='collaborator'/>"),
    ("yyy", "author|editor/persName/forename", "titleStmt", "<author><persName><forename/></persName></author>"),
    ("yyy", "author|editor/persName/surname", "titleStmt", "<editor><persName><surname/></persName></editor>"),
    ("yyy", "author|editor/affiliation", "titleStmt", "<author><affiliation/></author>"),
    ("yyy", "author|editor/orgName", "titleStmt", "<editor><orgName/></editor>"),
    ("yyd", "author|editor/roleName[@type='function']", "titleStmt", "<author><roleName type='function'/></author>"),
    ("yyy", "author|editor/roleName[@type='honorific']", "titleStmt", "<author><roleName type='honorific'/></author>"),
    ("yyy", "author|editor/email", "titleStmt", "<author><email/></author>"),
    ("yyy", "author|editor/ref[@type='website']", "titleStmt", "<author><ref type='website'/></author>"),
    ("yny", "publicationStmt/date", "publicationStmt", "<date/>"),
    ("yny", "publicationStmt/idno[@type='documentnumber']", "publicationStmt", "<idno type='documentnumber'/>"),
    ("yyy", "publicationStmt/availability", "publicationStmt", "<availability><p/></availability>"),
    ("yny", "biblFull/publicationStmt/date", "sourceDesc", "<biblFull><publicationStmt><date/></publicationStmt></biblFull>"),
    ("yyy", "biblFull/publicationStmt/idno[@type='pp']", "sourceDesc", "<biblFull><publicationStmt><idno type='pp'>3-9</idno></publicationStmt></biblFull>"),
    ("ynn", "biblFull/notesStmt/note[@type='bibl']", "sourceDesc", "<biblFull><notesStmt><note type='bibl'>A</note></notesStmt></biblFull>"),
    ("yyy", "tagsDecl/rendition[@xml:id and @scheme='css']", "teiHeader", "<encodingDesc><tagsDecl><rendition xml:id='a' scheme='css'/></tagsDecl></encodingDesc>"),
    ("yyy", "langUsage/language", "teiHeader", "<profileDesc><langUsage><language ident='fr'>fr</language></langUsage></profileDesc>"),
    ("yyy", "keywords[@scheme='keyword' and @xml:lang]", "teiHeader", "<profileDesc><textClass><keywords scheme='keyword' xml:lang='de'/></textClass></profileDesc>"),
    ("yyy", "keywords[@scheme='geographical']", "teiHeader", "<profileDesc><textClass><keywords scheme='geographical'/></textClass></profileDesc>"),
    ("yyy", "keywords[@scheme='chronological']", "teiHeader", "<profileDesc><textClass><keywords scheme='chronological'/></textClass></profileDesc>"),
    ("yyy", "keywords[@scheme='subject']", "teiHeader", "<profileDesc><textClass><keywords scheme='subject'/></textClass></profileDesc>"),
    ("een", "keywords[@scheme='personcited']", "teiHeader", "<profileDesc><textClass><keywords scheme='personcited'/></textClass></profileDesc>"),
    ("yyy", "front/div[@type='abstract' and @xml:lang]", "front", "<div type='abstract' xml:lang='es'><p/></div>"),
    ("yny", "front/div[@type='review']/p[@rend='review-title']", "front", "<div type='review'><p rend='review-title'/></div>"),
    ("yny", "front/div[@type='review']/p[@rend='review-author']", "front", "<div type='review'><p rend='review-author'/></div>"),
    ("yny", "front/div[@type='review']/p[@rend='review-bibliography']", "front", "<div type='review'><p rend='review-bibliography'/></div>"),
    ("yny", "front/div[@type='review']/p[@rend='review-date']", "front", "<div type='review'><p rend='review-date'/></div>"),
    ("yyy", "front/div[@type='correction']/p", "front", "<div type='correction'><p/></div>"),
    ("yyy", "front/div[@type='dedication']/p", "front", "<div type='dedication'><p/></div>"),
    ("yyy", "front/div[@type='ack']/p", "front", "<div type='ack'><p/></div>"),
    ("yyy", "front/note[@resp='author']/p", "front", "<note resp='author'><p/></note>"),
    ("yyy", "front/note[@resp='editor']/p", "front", "<note resp='editor'><p/></note>"),
    ("yyy", "div", "body", "<div/>"),
    ("yyy", "head[@subtype='leveln']", "body", "<div><head subtype='level6'/></div>"),
    ("yyy", "note[@place='foot' and @n]/p", "body", "<p><note place='foot' n='1'><p/></note></p>"),
    ("yyy", "note[@place='end' and @n]/p", "body", "<p><note place='end' n='i'><p/></note></p>"),
    ("yyy", "hi[@rend]", "body", "<p><hi rend='small-caps'/></p>"),
    ("yyy", "q[@rend='quotation']", "body", "<q rend='quotation'/>"),
    ("yyy", "q[@rend='quotation2']", "body", "<q rend='quotation2'/>"),
    ("yyy", "q[@rend='quotation3']", "body", "<q rend='quotation3'/>"),
    ("yyy", "p[@rend='answer']", "body", "<p rend='answer'/>"),
    ("yyy", "p[@rend='noindent']", "body", "<p rend='noindent'/>"),
    ("yyy", "p[@rend='box']", "back", "<div type='appendix'><p rend='box'/></div>"),
    ("yyy", "p[@rend='epigraph']", "body", "<p rend='epigraph'/>"),
    ("yyy", "p[@rend='break']", "body", "<p rend='break'/>"),
    ("yyy", "list[@type='unordered']/item", "body", "<list type='unordered'><item/></list>"),
    ("yyy", "list[@type='ordered']/item", "body", "<list type='ordered'><item/></list>"),
    ("yyy", "table", "body", "<table><row><cell/></row></table>"),
    ("yyy", "row", "body", "<table><row><cell/></row></table>"),
    ("yyy", "cell[@rows and @cols]", "body", "<table><row><cell cols='2'/></row></table>"),
    ("yyy", "ref[@target]", "body", "<p><ref target='https://example.org'/></p>"),
    ("yyy", "figure/graphic[@url]", "body", "<figure><graphic url='a.png'/></figure>"),
    ("yyy", "p[@rend='figure-title']", "body", "<p rend='figure-title'/>"),
    ("yyy", "p[@rend='figure-legend']", "body", "<p rend='figure-legend'/>"),
    ("yyy", "p[@rend='figure-license']", "body", "<p rend='figure-license'/>"),
    ("yyy", "formula[@notation='latex']", "body", "<p><formula notation='latex'/></p>"),
    ("yyy", "code[@lang]", "body", "<p><code lang='xml'/></p>"),
    ("yyy", "quote[@type and @n]/quote", "body", "<quote type='example' n='1'><quote/></quote>"),
    ("yyy", "quote[@type and @n]/seg", "body", "<quote type='example' n='1'><seg/></quote>"),
    ("yyy", "quote[@type and @n]/bibl", "body", "<quote type='example' n='1'><bibl/></quote>"),
    ("ynn", "quote[@type and @n]/gloss", "body", "<div><div><quote type='example' n='1'><gloss/></quote></div></div>"),
    ("yyy", "back/div[@type='bibliography']/listBibl", "back", "<div type='bibliography'><listBibl/></div>"),
    ("yyy", "back/div[@type='bibliography']/listBibl/bibl", "back", "<div type='bibliography'><listBibl><bibl/></listBibl></div>"),
    ("yyy", "back/div[@type='bibliography']/listBibl/head[@subtype='leveln']", "back", "<div type='bibliography'><listBibl><head subtype='level1'/></listBibl></div>"),
    ("yyy", "back/div[@type='appendix']", "back", "<div type='appendix'/>"),
];

/// Where and how a document uses a construct; then, for Journals and for output, what it gets (nothing, no, ignored,
/// discouraged) with no version and in 1.6.0, 1.6.1, 1.6.2 and 1.6.4.
#[rustfmt::skip]
const LATER: [(&str, &str, &str, &str); 19] = [
    ("sourceDesc", "<biblFull><publicationStmt><date/></publicationStmt></biblFull>", "yyynn", "yyynn"),
    ("front", "<note type='author'><p/></note>", "ynnyy", "ynyyy"),
    ("front", "<note type='publisher'><p/></note>", "ynnyy", "ynyyy"),
    ("front", "<note resp='author'><p/></note>", "yyydd", "yyydd"),
    ("sourceDesc", "<biblStruct><monogr><imprint><biblScope unit='page'>3-9</biblScope></imprint></monogr></biblStruct>", "ynnyy", "ynyyy"),
    ("sourceDesc", "<biblStruct><monogr><imprint><date type='published'/></imprint></monogr></biblStruct>", "ynnyy", "ynyyy"),
    ("sourceDesc", "<biblStruct><analytic><title/></analytic></biblStruct>", "iiiii", "ynyyy"),
    ("sourceDesc", "<biblStruct><series/></biblStruct>", "iiiii", "ynyyy"),
    ("sourceDesc", "<biblStruct><monogr><title/></monogr></biblStruct>", "iiiii", "ynyyy"),
    ("sourceDesc", "<biblStruct><monogr><idno/></monogr></biblStruct>", "iiiii", "ynyyy"),
    ("sourceDesc", "<biblStruct><monogr><imprint><publisher/></imprint></monogr></biblStruct>", "iiiii", "ynyyy"),
    ("sourceDesc", "<biblStruct><monogr><imprint><biblScope unit='issue'/></imprint></monogr></biblStruct>", "iiiii", "ynyyy"),
    ("publicationStmt", "<publisher/>", "iiiii", "yyyyy"),
    ("publicationStmt", "<idno type='url'/>", "iiiii", "yyyyy"),
    ("publicationStmt", "<distributor/>", "iiiii", "ynyyy"),
    ("publicationStmt", "<idno type='doi'/>", "iiiii", "ynyyy"),
    ("titleStmt", "<editor><idno type='IDREF'>12345678X</idno></editor>", "ynnny", "ynnny"),
    ("titleStmt", "<author><idno type='ORCID'/></author>", "iiiii", "ynnny"),
    ("titleStmt", "<author><roleName type='function'/></author>", "yyyyy", "ddddy"),
];

/// OpenEdition has no `<authority>`, and takes a statement of publication without one.
pub fn article(place: &str, content: &str) -> String {
    tei(place, content).replace("<authority>The press</authority>", "")
}

/// The verdict that a letter stands for, and the rules that report it.
fn expected(cell: u8) -> (Verdict, &'static [&'static str]) {
    match cell {
        b'y' => (Verdict::Allowed, &[]),
        b'n' => (Verdict::Refused, &["openedition/not-allowed"]),
        b'i' => (Verdict::Ignored, &["openedition/ignored"]),
        b'd' => (Verdict::Discouraged, &["openedition/discouraged"]),
        _ => (Verdict::NeedsModel, &["openedition/editorial-model"]),
    }
}

fn rules(applied: &Applied) -> Vec<&str> {
    let is_aside =
        |rule: &str| rule.starts_with("tei/") || ["openedition/latex", "openedition/image-path"].contains(&rule);
    applied.faults.iter().map(|fault| &*fault.rule).filter(|rule| !is_aside(rule)).collect()
}

#[test]
fn every_row_in_every_column() {
    for (column, name) in Fit::PROFILES.into_iter().enumerate() {
        let asked = profiles(&[name]);
        for (cells, label, place, content) in TABLE {
            let (xml, cell) = (article(place, content), cells.as_bytes()[column]);
            let (applied, (verdict, reported)) = (apply(&asked, &xml), expected(cell));
            assert_eq!(rules(&applied), reported, "{label} in {name}");
            for fault in applied.faults.iter().filter(|fault| reported.contains(&&*fault.rule)) {
                assert!(fault.message.starts_with(label) && Some(fault.severity) == verdict.severity(), "{fault:?}");
            }

            let fit = apply(&profiles(&[]), &xml).fit;
            assert_eq!(fit, applied.fit, "{label}");
            assert_eq!(fit.fits(name), Some(cell != b'n'), "{label} in {name}");
            let row = fit.rows().into_iter().find(|row| row.label == label).expect(label);
            assert_eq!((row.verdicts[column], row.uses, row.line), (verdict, 1, Some(1)), "{label} in {name}");
            assert_eq!(row.obstacle.is_some(), cells != "yyy", "{label}");

            for (letter, model) in [(b'a', "archaeology"), (b'e', "extended")].into_iter().filter(|_| cells != "yyy") {
                let with_model = Profiles::load(disk(), &[name.into()], Path::new("."), &[model.into()]).unwrap();
                assert_eq!(rules(&apply(&with_model, &xml)), if cell == letter { &[] } else { reported }, "{label}");
            }
        }
    }
}

#[test]
fn the_profile_has_those_rows_first_and_fit_can_number_them_all() {
    let base = &BUILT_IN[0];
    let labels: Vec<&str> = base.table.rows.iter().map(|row| row.label.as_str()).collect();
    assert_eq!(labels[..73], TABLE.map(|(_, label, ..)| label));
    assert_eq!(labels.iter().collect::<std::collections::HashSet<_>>().len(), labels.len());
    assert_eq!(base.table.columns, Fit::PROFILES);
    assert!(base.rules.len() + labels.len() <= 256);
}

#[test]
fn later_versions_differ() {
    for (index, version) in ["", "@1.6.0", "@1.6.1", "@1.6.2", "@1.6.4"].into_iter().enumerate() {
        for (place, content, journals, output) in LATER {
            for (name, cells) in [(Fit::PROFILES[0], journals), (Fit::PROFILES[2], output)] {
                let applied = apply(&profiles(&[&format!("{name}{version}")]), &article(place, content));
                assert_eq!(rules(&applied), expected(cells.as_bytes()[index]).1, "{content} in {name}{version}");
            }
        }
    }
}
