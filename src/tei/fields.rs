//! Where in a header each field is written.

use rustc_hash::FxHashSet;

use super::lookup::{at, header, headers, is, is_any, outermost, value};
use super::provenance::{changes_in, people_in, places_in};
use super::sources::{Sources, actions};
use super::text::{name_of, words, words_without};
use super::{Change, Creation, Dated, Field, Header, Period};
use crate::base::phrase;
use crate::xml::{Document, Node, chars};

/// Sources and abstracts are long, and fields are kept for every document, so only their opening is. The index has the rest.
const PROSE_WIDTH: usize = 300;

/// Reads these fields from the document's own header, and from those of the members that are written in it.
pub fn read(fields: &[Field], document: &Document, corpus: Option<&Document>) -> Header {
    let root = document.root_element();
    // Without a header, only what the text says can be known.
    let own = header(document).unwrap_or(root);
    let members = headers(document).into_iter().filter(|header| *header != own);
    let members = members.filter_map(|header| Some((header, header.parent_element()?)));
    let (mut read, mut seen) = (Header::default(), FxHashSet::default());
    for (header, owner) in std::iter::once((own, root)).chain(members) {
        let dated = fields.contains(&Field::Dated).then(|| Dated::of(header, owner, corpus)).flatten();
        let sources = Sources::of(header, owner);
        let kept = if header == own { &mut read.values } else { &mut read.of_members };
        for &field in fields {
            let found = values(field, header, owner, &sources, dated.as_ref(), corpus);
            kept.extend(found.into_iter().map(|value| (field, value)).filter(|value| seen.insert(value.clone())));
        }
        match (&mut read.dated, dated) {
            (Some(known), Some(more)) => known.periods.extend(more.periods),
            (known, dated) => *known = known.take().or(dated),
        }
    }
    read
}

fn values(
    field: Field,
    header: Node<'_>,
    root: Node<'_>,
    sources: &Sources<'_>,
    dated: Option<&Dated>,
    corpus: Option<&Document>,
) -> Vec<String> {
    // A statement in prose may still tag its parts.
    let published = |name: &str| {
        let mut found =
            at(header, "fileDesc/publicationStmt").into_iter().flat_map(Node::child_elements).collect::<Vec<_>>();
        found.retain(|part| is(*part, name) || is_any(*part, &["p", "ab"]));
        found.into_iter().flat_map(|part| outermost(part, |node| is(node, name))).collect::<Vec<_>>()
    };
    let publishers = |name| published(name).into_iter().map(agent).collect::<Vec<_>>();
    let correspondents = |kind| actions(header, kind).into_iter().flat_map(|it| people_in(it, corpus)).collect();
    let identifiers = |path: &str| {
        let all = ["msIdentifier", "objectIdentifier"].into_iter().flat_map(|name| sources.elements(name));
        let of_wholes = all.filter(|it| !it.parent().is_some_and(|parent| is(parent, "msPart")));
        of_wholes.flat_map(|it| at(it, path)).map(agent).collect::<Vec<_>>()
    };
    let items = |name: &str| {
        let all = sources.elements("msContents").into_iter().flat_map(Node::descendant_elements);
        all.filter(|it| is_any(*it, &["msItem", "msItemStruct"])).flat_map(|it| at(it, name)).map(agent).collect()
    };
    let each = |path: &str, read: fn(Node<'_>) -> String| at(header, path).into_iter().map(read).collect::<Vec<_>>();
    match field {
        Field::Title => titles(header),
        Field::Author => or_else(each("fileDesc/titleStmt/author", agent), || {
            // Where converters of articles put them.
            each("fileDesc/sourceDesc/biblStruct/analytic/author", agent)
        }),
        Field::Editor => each("fileDesc/titleStmt/editor", agent),
        Field::Publisher => {
            or_else(publishers("publisher"), || [publishers("authority"), publishers("distributor")].concat())
        }
        Field::Date => published("date").into_iter().map(|it| date(it, corpus)).collect(),
        Field::Idno => published("idno").into_iter().map(words).collect(),
        Field::Licence => or_else(published("availability").into_iter().flat_map(licences).collect(), || {
            published("licence").into_iter().map(licence).collect()
        }),
        Field::Language => {
            let of_sources = sources.elements("textLang").into_iter().flat_map(text_languages);
            let used = each("profileDesc/langUsage/language", language);
            or_else(used.into_iter().chain(of_sources).collect(), || declared_language(root))
        }
        Field::Keyword => at(header, "profileDesc/textClass/keywords").into_iter().flat_map(keywords).collect(),
        Field::Abstract => abstracts(header, root).into_iter().map(prose).collect(),
        Field::Source => each("fileDesc/sourceDesc", prose),
        Field::Creation => at(header, "profileDesc/creation").into_iter().map(|it| creation(it, corpus)).collect(),
        Field::Application => each("encodingDesc/appInfo/application", application),
        Field::Revision => at(header, "revisionDesc").into_iter().map(|it| latest_change(it, corpus)).collect(),
        Field::Dated => dated.iter().flat_map(|dated| &dated.periods).map(|period| period.label.clone()).collect(),
        Field::Sender => correspondents("sent"),
        Field::Recipient => correspondents("received"),
        Field::Origin => {
            let created = at(header, "profileDesc/creation").into_iter().flat_map(|it| places_in(it, corpus));
            let named = sources.elements("origPlace");
            let origins = if named.is_empty() { sources.elements("origin") } else { named };
            created
                .chain(origins.into_iter().chain(actions(header, "sent")).flat_map(|it| places_in(it, corpus)))
                .collect()
        }
        Field::Repository => or_else(identifiers("repository"), || identifiers("institution")),
        Field::Shelfmark => or_else(identifiers("idno"), || identifiers("altIdentifier/idno")),
        Field::Work => items("title"),
        Field::WorkAuthor => items("author"),
        Field::Custom(_) => Vec::new(),
    }
}

/// Those of the header or, if they say nothing, those of the front matter as well.
pub(super) fn abstracts<'d>(header: Node<'d>, root: Node<'d>) -> Vec<Node<'d>> {
    let mut abstracts = at(header, "profileDesc/abstract");
    if abstracts.iter().all(|it| chars::is_blank(it.text())) {
        abstracts.extend(at(root, "text/front/div").into_iter().filter(|div| value(*div, "type") == Some("abstract")));
    }
    abstracts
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

fn date(element: Node<'_>, corpus: Option<&Document>) -> String {
    let range = || Period::of_attributes(element, corpus).map(|period| period.label);
    first_value(element, &["when", "when-iso", "value"]).or_else(range).unwrap_or_else(|| words(element))
}

fn prose(element: Node<'_>) -> String {
    phrase::clipped(&words(element), PROSE_WIDTH).into_owned()
}

fn licences(availability: Node<'_>) -> Vec<String> {
    let stated = availability.descendant_elements().filter(|node| is(*node, "licence")).map(licence);
    or_else(stated.collect(), || vec![words(availability)])
}

fn licence(element: Node<'_>) -> String {
    first_value(element, &["target"]).unwrap_or_else(|| words(element))
}

fn text_languages(element: Node<'_>) -> impl Iterator<Item = String> {
    let lists = ["mainLang", "otherLangs"].into_iter().filter_map(move |name| value(element, name));
    lists.flat_map(chars::tokens).map(String::from)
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
    or_else(innermost.map(name_of).collect(), || vec![words(element)])
}

fn creation(element: Node<'_>, corpus: Option<&Document>) -> String {
    let creation = Creation::of(element, corpus);
    let dated = creation.periods.into_iter().map(|period| period.label);
    let staged = creation.stages.into_iter().map(|stage| stage.text);
    let mut said = std::iter::once(creation.text).chain(dated).chain(creation.places).chain(staged);
    said.find(|text| !text.is_empty()).unwrap_or_default()
}

fn application(element: Node<'_>) -> String {
    let stamp: Vec<String> = ["ident", "version"].iter().filter_map(|name| first_value(element, &[name])).collect();
    if stamp.is_empty() { prose(element) } else { stamp.join(" ") }
}

fn latest_change(revisions: Node<'_>, corpus: Option<&Document>) -> String {
    let periods = changes_in(revisions).filter_map(|change| Change::period_of(change, corpus));
    let latest = periods.max_by_key(|period| period.latest.or(period.earliest));
    latest.map_or_else(|| words_without(revisions, &["respStmt"]), |it| it.label)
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
            values[..15].join("; "),
            "The Mill|A play; Ada Lind; bo; A press; 2020; x1; urn:cc0; de; mills; Short; Born digital; 1800; ocr 2; 2021; 1800"
        );
    }

    #[test]
    fn reads_the_fields_of_letters_and_manuscripts() {
        let header = Header::of(&tei("<teiHeader><fileDesc><publicationStmt><p>By <publisher>Heron</publisher></p>
            </publicationStmt><sourceDesc><msDesc><msIdentifier><settlement>Oakham</settlement>
            <repository>Minster</repository><idno>MS 12</idno></msIdentifier><msContents><textLang mainLang='cy'
            otherLangs='la en'/><msItem><author>Osric</author><title>Tides</title><msItem><title key='w2'/></msItem>
            <bibl><title>A study</title></bibl></msItem></msContents><history><origin><origPlace>
            <placeName>Streoneshalh</placeName><placeName>Whitby</placeName><geo>54 0</geo></origPlace></origin></history>
            <msPart><msIdentifier><idno>Part 1</idno></msIdentifier></msPart></msDesc></sourceDesc></fileDesc>
            <profileDesc><correspDesc><correspAction type='sent'><persName>Ada</persName><orgName>Guild</orgName>
            <placeName>York</placeName></correspAction><correspAction type='received'><name>Tom</name>
            <placeName>Hull</placeName></correspAction></correspDesc></profileDesc></teiHeader>"));
        let values = |field| header.values(field).collect::<Vec<_>>().join("|");
        assert_eq!([Field::Publisher, Field::Language].map(values), ["Heron", "cy|la|en"]);
        let expected = ["Ada|Guild", "Tom", "Streoneshalh|Whitby|York", "Minster", "MS 12", "Tides|w2", "Osric"];
        assert_eq!(Field::ALL.map(values)[15..], expected);
    }

    #[test]
    fn a_member_written_inline_is_found_but_fills_no_gap_in_the_corpus_header() {
        let header = Header::of(&tei("<teiHeader/><TEI><teiHeader><fileDesc><titleStmt><author>Ada</author>
            </titleStmt></fileDesc><profileDesc><creation when='1800'/></profileDesc></teiHeader></TEI>"));
        assert_eq!(
            [header.presence(Field::Author), header.own_presence(Field::Author)],
            [Presence::Filled, Presence::Absent]
        );
        assert_eq!(header.dated.unwrap().periods[0].label, "1800");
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
