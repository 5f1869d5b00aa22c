//! Where in a header each field is written.

use super::lookup::{at, header, is, is_any, value};
use super::provenance::changes_in;
use super::text::{name_of, words, words_without};
use super::{Change, Creation, Field};
use crate::base::phrase;
use crate::xml::{Document, Node, chars};

/// Prose fields are kept for every document, so only their opening is.
const PROSE_WIDTH: usize = 300;

pub fn read(document: &Document) -> Vec<(Field, String)> {
    let root = document.root_element();
    // Without a header, only the language can be known.
    let header = header(document).unwrap_or(root);
    let mut fields = Vec::new();
    for field in Field::ALL {
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = values(field, header, root).into_iter().filter(|value| seen.insert(value.clone()));
        fields.extend(distinct.map(|value| (field, value)));
    }
    fields
}

fn values(field: Field, header: Node<'_>, root: Node<'_>) -> Vec<String> {
    let each = |path: &str, read: fn(Node<'_>) -> String| at(header, path).into_iter().map(read).collect::<Vec<_>>();
    match field {
        Field::Title => titles(header),
        Field::Author => or_else(each("fileDesc/titleStmt/author", agent), || {
            // Where converters of articles put them.
            each("fileDesc/sourceDesc/biblStruct/analytic/author", agent)
        }),
        Field::Editor => each("fileDesc/titleStmt/editor", agent),
        Field::Publisher => or_else(each("fileDesc/publicationStmt/publisher", agent), || {
            [each("fileDesc/publicationStmt/authority", agent), each("fileDesc/publicationStmt/distributor", agent)]
                .concat()
        }),
        Field::Date => each("fileDesc/publicationStmt/date", date),
        Field::Idno => each("fileDesc/publicationStmt/idno", words),
        Field::Licence => at(header, "fileDesc/publicationStmt/availability").into_iter().flat_map(licences).collect(),
        Field::Language => or_else(each("profileDesc/langUsage/language", language), || declared_language(root)),
        Field::Keyword => at(header, "profileDesc/textClass/keywords").into_iter().flat_map(keywords).collect(),
        Field::Abstract => or_else(each("profileDesc/abstract", prose), || {
            at(root, "text/front/div")
                .into_iter()
                .filter(|div| value(*div, "type") == Some("abstract"))
                .map(prose)
                .collect()
        }),
        Field::Source => each("fileDesc/sourceDesc", prose),
        Field::Creation => each("profileDesc/creation", creation),
        Field::Application => each("encodingDesc/appInfo/application", application),
        Field::Revision => each("revisionDesc", latest_change),
    }
}

/// The fallback counts only where the first choice says nothing.
fn or_else(mut first: Vec<String>, fallback: impl FnOnce() -> Vec<String>) -> Vec<String> {
    if first.iter().all(String::is_empty) {
        first.extend(fallback());
    }
    first
}

fn titles(header: Node<'_>) -> Vec<String> {
    let mut titles = at(header, "fileDesc/titleStmt/title");
    titles.sort_by_key(|title| match (value(*title, "type"), value(*title, "level")) {
        (_, Some("s" | "j")) => 3,
        (Some("main"), _) => 0,
        (None, _) => 1,
        _ => 2,
    });
    titles.into_iter().map(words).collect()
}

fn filled_or(text: String, element: Node<'_>, attributes: &[&str]) -> String {
    if text.is_empty() { first_value(element, attributes).unwrap_or_default() } else { text }
}

fn first_value(element: Node<'_>, attributes: &[&str]) -> Option<String> {
    let mut values = attributes.iter().filter_map(|name| value(element, name));
    values.find(|value| !value.is_empty()).map(|value| chars::collapse(value).into_owned())
}

fn agent(element: Node<'_>) -> String {
    filled_or(name_of(element), element, &["key", "ref"])
}

fn date(element: Node<'_>) -> String {
    let range = || super::Period::of_attributes(element).map(|period| period.label);
    first_value(element, &["when", "when-iso", "value"]).or_else(range).unwrap_or_else(|| words(element))
}

fn prose(element: Node<'_>) -> String {
    phrase::clipped(&words(element), PROSE_WIDTH).into_owned()
}

fn licences(availability: Node<'_>) -> Vec<String> {
    let licences = availability.descendant_elements().filter(|node| is(*node, "licence"));
    let stated = licences.map(|licence| first_value(licence, &["target"]).unwrap_or_else(|| prose(licence)));
    or_else(stated.collect(), || vec![prose(availability)])
}

fn language(element: Node<'_>) -> String {
    first_value(element, &["ident", "id"]).unwrap_or_else(|| words(element))
}

/// That of the text, or else of the root; `@lang` is P4's.
fn declared_language(root: Node<'_>) -> Vec<String> {
    let holders = at(root, "text/body").into_iter().chain(at(root, "text")).chain([root]);
    let mut languages =
        holders.filter_map(|node| node.value("xml:lang").or_else(|| value(node, "lang"))).map(chars::trim);
    languages.find(|language| !language.is_empty()).map(Into::into).into_iter().collect()
}

fn keywords(element: Node<'_>) -> Vec<String> {
    let is_keyword = |node: Node<'_>| is_any(node, &["term", "item"]);
    let innermost = element.descendant_elements().filter(|node| is_keyword(*node) && !node.children().any(is_keyword));
    or_else(innermost.map(name_of).collect(), || vec![prose(element)])
}

fn creation(element: Node<'_>) -> String {
    let creation = Creation::of(element, None);
    let dated = creation.periods.into_iter().map(|period| period.label);
    let staged = creation.stages.into_iter().map(|stage| stage.text);
    let mut said = std::iter::once(creation.text).chain(dated).chain(creation.places).chain(staged);
    phrase::clipped(&said.find(|text| !text.is_empty()).unwrap_or_default(), PROSE_WIDTH).into_owned()
}

fn application(element: Node<'_>) -> String {
    let stamp: Vec<String> = ["ident", "version"].iter().filter_map(|name| first_value(element, &[name])).collect();
    if stamp.is_empty() { prose(element) } else { stamp.join(" ") }
}

fn latest_change(revisions: Node<'_>) -> String {
    let periods = changes_in(revisions).filter_map(Change::period_of);
    let latest = periods.max_by_key(|period| period.latest.or(period.earliest));
    latest.map_or_else(
        || phrase::clipped(&words_without(revisions, &["respStmt"]), PROSE_WIDTH).into_owned(),
        |it| it.label,
    )
}

#[cfg(test)]
mod tests {
    use crate::tei::testing::tei;
    use crate::tei::{Field, Header, Presence};
    use crate::xml::Document;

    #[test]
    fn reads_every_field() {
        let header = Header::of(&tei("<teiHeader><fileDesc><titleStmt>
            <title type='sub'>A play</title><title type='main'>The <hi>Mi</hi>ll<note>n</note></title>
            <author><persName><forename>Ada</forename><surname>Lind</surname></persName><idno>Q1</idno></author>
            <editor key='bo'/></titleStmt><publicationStmt><authority>A press</authority><date when='2020'>then</date>
            <idno>x1</idno><availability><licence target='urn:cc0'>Free</licence></availability></publicationStmt>
            <sourceDesc><p>Born digital</p></sourceDesc></fileDesc>
            <encodingDesc><appInfo><application ident='ocr' version='2'/></appInfo></encodingDesc>
            <profileDesc><creation when='1800'/><abstract><p>Short</p></abstract>
            <textClass><keywords><list><item><term>mills</term></item></list></keywords></textClass></profileDesc>
            <revisionDesc><change when='2021'/><change when='2019'/></revisionDesc></teiHeader><text xml:lang='de'/>"));
        let values = Field::ALL.map(|field| header.values(field).collect::<Vec<_>>().join("|"));
        assert_eq!(
            values.join("; "),
            "The Mill|A play; Ada Lind; bo; A press; 2020; x1; urn:cc0; de; mills; Short; Born digital; 1800; ocr 2; 2021"
        );
    }

    #[test]
    fn a_licence_is_filled_empty_or_absent() {
        for (content, presence) in [
            ("<availability><p>Ours</p></availability>", Presence::Filled),
            ("<availability><licence/></availability>", Presence::Empty),
            ("", Presence::Absent),
        ] {
            let text =
                format!("<teiHeader><fileDesc><publicationStmt>{content}</publicationStmt></fileDesc></teiHeader>");
            assert_eq!(Header::of(&tei(&text)).presence(Field::Licence), presence);
        }
    }

    #[test]
    fn documents_that_are_not_quite_p5_have_titles() {
        let header = "<teiHeader><fileDesc><titleStmt><title>it</title></titleStmt></fileDesc></teiHeader>";
        for text in [format!("<TEI.2>{header}</TEI.2>"), format!("<tei xmlns='urn:x'>{header}</tei>").to_lowercase()] {
            assert_eq!(Header::of(&Document::parse("a", text).unwrap()).title(), Some("it"));
        }
    }
}
