//! The header fields that people list, filter and count documents by, and how each is read.

use serde::{Deserialize, Serialize};

use super::lookup::{at, is, is_any, outermost, value};
use super::provenance::{changes_in, people_in, places_in};
use super::sources::{Sources, actions};
use super::text::{name_of, words, words_without};
use super::{Change, Creation, Dated, Period};
use crate::base::phrase;
use crate::xml::{Document, Name, Node, chars};

/// Sources and abstracts are long, and fields are kept for every document, so only their opening is. The index has the rest.
const PROSE_WIDTH: usize = 300;

/// A piece of information from the header, such as the title or the licence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Field {
    Title,
    Author,
    Editor,
    Publisher,
    Date,
    Idno,
    Licence,
    Language,
    Keyword,
    Abstract,
    Source,
    Creation,
    Application,
    Revision,
    /// The labels of [`Header::dated`](super::Header::dated).
    Dated,
    Sender,
    Recipient,
    /// The place of creation, origin or sending.
    Origin,
    Repository,
    Shelfmark,
    Work,
    WorkAuthor,
    /// One that the user defines by XPath.
    Custom(CustomName),
}

/// Every built-in field, in the order of the variants of [`Field`].
const FIELDS: &[Definition] = &[
    field(Field::Title, "title", "fileDesc/titleStmt/title", |it| titles(it.header)),
    field(Field::Author, "author", "fileDesc/titleStmt/author", |it| it.authors()),
    field(Field::Editor, "editor", "fileDesc/titleStmt/editor", |it| it.each("fileDesc/titleStmt/editor", agent)),
    field(Field::Publisher, "publisher", "fileDesc/publicationStmt/publisher", |it| it.publishers()),
    field(Field::Date, "date", "fileDesc/publicationStmt/date", |it| {
        it.published("date").map(|node| date(node, it.corpus)).collect()
    }),
    field(Field::Idno, "idno", "fileDesc/publicationStmt/idno", |it| it.published("idno").map(words).collect()),
    field(Field::Licence, "licence", "fileDesc/publicationStmt/availability/licence", |it| it.licences()),
    field(Field::Language, "language", "profileDesc/langUsage/language", |it| it.languages()),
    field(Field::Keyword, "keyword", "profileDesc/textClass/keywords", |it| {
        at(it.header, "profileDesc/textClass/keywords").into_iter().flat_map(keywords).collect()
    }),
    field(Field::Abstract, "abstract", "profileDesc/abstract", |it| {
        abstracts(it.header, it.root).into_iter().map(prose).collect()
    }),
    field(Field::Source, "source", "fileDesc/sourceDesc", |it| it.each("fileDesc/sourceDesc", prose)),
    field(Field::Creation, "creation", "profileDesc/creation", |it| {
        it.each("profileDesc/creation", |node| creation(node, it.corpus))
    }),
    field(Field::Application, "application", "encodingDesc/appInfo/application", |it| {
        it.each("encodingDesc/appInfo/application", application)
    }),
    field(Field::Revision, "revision", "revisionDesc/change", |it| {
        it.each("revisionDesc", |node| latest_change(node, it.corpus))
    }),
    field(Field::Dated, "dated", "profileDesc/creation/date", |it| {
        it.dated.iter().flat_map(|dated| &dated.periods).map(|period| period.label.clone()).collect()
    }),
    field(Field::Sender, "sender", "profileDesc/correspDesc/correspAction", |it| it.correspondents("sent")),
    field(Field::Recipient, "recipient", "profileDesc/correspDesc/correspAction", |it| it.correspondents("received")),
    field(Field::Origin, "origin", "fileDesc/sourceDesc/msDesc/history/origin/origPlace", |it| it.origins()),
    field(Field::Repository, "repository", "fileDesc/sourceDesc/msDesc/msIdentifier/repository", |it| {
        or_else(it.identifiers("repository"), || it.identifiers("institution"))
    }),
    field(Field::Shelfmark, "shelfmark", "fileDesc/sourceDesc/msDesc/msIdentifier/idno", |it| {
        or_else(it.identifiers("idno"), || it.identifiers("altIdentifier/idno"))
    }),
    field(Field::Work, "work", "fileDesc/sourceDesc/msDesc/msContents/msItem/title", |it| it.items("title")),
    field(Field::WorkAuthor, "work-author", "fileDesc/sourceDesc/msDesc/msContents/msItem/author", |it| {
        it.items("author")
    }),
];

struct Definition {
    field: Field,
    name: &'static str,
    usual_place: &'static str,
    read: Read,
}

type Read = fn(&OneHeader<'_>) -> Vec<String>;

const fn field(field: Field, name: &'static str, usual_place: &'static str, read: Read) -> Definition {
    Definition { field, name, usual_place, read }
}

/// The name of a user's field. It is interned, so that a [`Field`] can be copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct CustomName(&'static str);

impl CustomName {
    fn new(name: &str) -> Self {
        Self(Name::new("", name).local())
    }
}

impl<'de> Deserialize<'de> for CustomName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|name| Self::new(&name))
    }
}

impl Field {
    /// The fields that are built in.
    pub const ALL: [Self; FIELDS.len()] = {
        let (mut all, mut index) = ([Self::Title; FIELDS.len()], 0);
        while index < all.len() {
            all[index] = FIELDS[index].field;
            index += 1;
        }
        all
    };

    fn definition(self) -> Option<&'static Definition> {
        FIELDS.iter().find(|definition| definition.field == self)
    }

    /// As written after `has:` in a query, and in profiles.
    pub fn name(self) -> &'static str {
        match self {
            Self::Custom(name) => name.0,
            _ => self.definition().map_or("", |definition| definition.name),
        }
    }

    /// Where in a header it is usually written.
    pub fn usual_place(self) -> &'static str {
        self.definition().map_or("the place that its XPath names", |definition| definition.usual_place)
    }

    /// Its values in one header. A user's field has none here, since `custom` reads those.
    pub(super) fn read(self, header: &OneHeader<'_>) -> Vec<String> {
        self.definition().map_or_else(Vec::new, |definition| (definition.read)(header))
    }

    /// The user's field of this name.
    pub fn custom(name: &str) -> Self {
        Self::Custom(CustomName::new(name))
    }

    /// Whether a field could have this name. With digits, a reference such as `Joh3:16` would be taken for one.
    pub fn is_name(text: &str) -> bool {
        let is_letter = |character: char| character.is_ascii_alphabetic();
        text.starts_with(is_letter) && text.chars().all(|character| is_letter(character) || "-_".contains(character))
    }

    /// The built-in field of this name.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "lang" => Some(Self::Language),
            "license" => Some(Self::Licence),
            "app" => Some(Self::Application),
            "keywords" => Some(Self::Keyword),
            _ => Self::ALL.into_iter().find(|field| field.name() == name),
        }
    }
}

/// One header, with what several of its fields need.
pub(super) struct OneHeader<'d> {
    pub header: Node<'d>,
    /// The element that it is the header of.
    pub root: Node<'d>,
    pub sources: Sources<'d>,
    pub dated: Option<Dated>,
    pub corpus: Option<&'d Document>,
}

impl<'d> OneHeader<'d> {
    fn each(&self, path: &str, read: impl Fn(Node<'d>) -> String) -> Vec<String> {
        at(self.header, path).into_iter().map(read).collect()
    }

    /// The parts of the publication statement with this name. A statement in prose may still tag its parts.
    fn published(&self, name: &'static str) -> impl Iterator<Item = Node<'d>> + use<'d> {
        let parts = at(self.header, "fileDesc/publicationStmt").into_iter().flat_map(Node::child_elements);
        let parts = parts.filter(move |part| is(*part, name) || is_any(*part, &["p", "ab"]));
        parts.flat_map(move |part| outermost(part, move |node| is(node, name)))
    }

    fn authors(&self) -> Vec<String> {
        or_else(self.each("fileDesc/titleStmt/author", agent), || {
            // Where converters of articles put them.
            self.each("fileDesc/sourceDesc/biblStruct/analytic/author", agent)
        })
    }

    fn publishers(&self) -> Vec<String> {
        let agents = |name| self.published(name).map(agent);
        or_else(agents("publisher").collect(), || agents("authority").chain(agents("distributor")).collect())
    }

    fn licences(&self) -> Vec<String> {
        or_else(self.published("availability").flat_map(licences).collect(), || {
            self.published("licence").map(licence).collect()
        })
    }

    fn languages(&self) -> Vec<String> {
        let of_sources = self.sources.elements("textLang").into_iter().flat_map(text_languages);
        let used = self.each("profileDesc/langUsage/language", language);
        or_else(used.into_iter().chain(of_sources).collect(), || declared_language(self.root))
    }

    fn correspondents(&self, kind: &'static str) -> Vec<String> {
        actions(self.header, kind).into_iter().flat_map(|it| people_in(it, self.corpus)).collect()
    }

    fn origins(&self) -> Vec<String> {
        let named = self.sources.elements("origPlace");
        let origins = if named.is_empty() { self.sources.elements("origin") } else { named };
        let all =
            at(self.header, "profileDesc/creation").into_iter().chain(origins).chain(actions(self.header, "sent"));
        all.flat_map(|it| places_in(it, self.corpus)).collect()
    }

    /// What a path leads to in the identifiers of whole manuscripts and objects.
    fn identifiers(&self, path: &str) -> Vec<String> {
        let all = ["msIdentifier", "objectIdentifier"].into_iter().flat_map(|name| self.sources.elements(name));
        let of_wholes = all.filter(|it| !it.parent().is_some_and(|parent| is(parent, "msPart")));
        of_wholes.flat_map(|it| at(it, path)).map(agent).collect()
    }

    /// The children with this name of the items that a manuscript contains.
    fn items(&self, name: &str) -> Vec<String> {
        let all = self.sources.elements("msContents").into_iter().flat_map(Node::descendant_elements);
        all.filter(|it| is_any(*it, &["msItem", "msItemStruct"])).flat_map(|it| at(it, name)).map(agent).collect()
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
    fn the_table_has_a_row_for_each_variant() {
        // Postcard writes a variant as its index, so this lists every variant that holds nothing.
        let variants: Vec<Field> = (0..).map_while(|index: u8| postcard::from_bytes(&[index]).ok()).collect();
        assert_eq!(variants, Field::ALL);
    }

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
