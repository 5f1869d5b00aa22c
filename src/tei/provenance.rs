//! Who and what made a document, and when. Values are kept even where the schema rejects them.

use serde::{Deserialize, Serialize};

use super::lookup::{at, header_of, is, is_any, is_native, outermost, resolve, value};
use super::text::{name_of, words, words_without};
use super::{Kind, Period};
use crate::base::phrase;
use crate::xml::{Document, Node, chars};

/// What the headers of a document say of how it came to be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Provenance {
    pub applications: Vec<Application>,
    pub creations: Vec<Creation>,
    /// From `revisionDesc`.
    pub changes: Vec<Change>,
}

/// An `<application>`: a program that made or changed the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Application {
    /// Trimmed, but otherwise as written.
    pub ident: Option<String>,
    pub version: Option<String>,
    pub label: String,
    pub period: Option<Period>,
    /// Each pointer, with a few words on what it resolves to in this document.
    pub targets: Vec<(String, Option<String>)>,
    /// Declared by the header of the corpus that includes this document.
    pub inherited: bool,
    /// In the document's own file; `None` for what is written in another.
    pub line: Option<u32>,
}

/// A `<creation>`: when, where and by whom the text was made.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Creation {
    /// The prose as written, less that of the stages.
    pub text: String,
    pub periods: Vec<Period>,
    pub places: Vec<String>,
    pub people: Vec<String>,
    /// From `listChange`.
    pub stages: Vec<Change>,
    pub line: Option<u32>,
}

/// A `<change>`: one revision of the file, or one stage in the making of the text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub text: String,
    pub period: Option<Period>,
    /// Each person: the name that the pointer resolves to or else the pointer, and the pointer as written.
    pub who: Vec<(String, String)>,
    pub line: Option<u32>,
}

impl Provenance {
    /// `corpus` is the document that includes this one as a member, whose names and applications it inherits.
    pub fn of(document: &Document, corpus: Option<&Document>) -> Self {
        let root = document.root_element();
        let mut provenance = Self::default();
        let mut pending = vec![root];
        let in_header = Kind::of(document) == Kind::Fragment;
        // The headers of a corpus and of the members written in it, or the whole of a fragment.
        while let Some(node) = pending.pop() {
            if in_header || is(node, "teiHeader") {
                provenance.add(node, corpus);
            } else if node == root || is_any(node, &["TEI", "teiCorpus", "TEI.2"]) {
                pending.extend(node.child_elements().collect::<Vec<_>>().into_iter().rev());
            } else if node.name().local() == "standOff" || !is_native(node) {
                // A layer of annotation has a header of its own, whose dates and revisions are not the document's.
                let headers = outermost(node, |inner| is(inner, "teiHeader") || is(inner, "appInfo"));
                let applications = headers.flat_map(|header| outermost(header, |inner| is(inner, "application")));
                provenance.applications.extend(applications.map(|element| Application::of(element, corpus)));
            }
        }
        let descriptions = corpus
            .into_iter()
            .flat_map(|corpus| corpus.containers_of(document))
            .filter_map(header_of)
            .flat_map(|header| at(header, "encodingDesc/appInfo"));
        for element in descriptions.flat_map(Node::descendant_elements).filter(|node| is(*node, "application")) {
            let inherited = Application { inherited: true, line: None, ..Application::of(element, corpus) };
            let same = |own: &Application| own.ident == inherited.ident && own.version == inherited.version;
            if !provenance.applications.iter().any(same) {
                provenance.applications.push(inherited);
            }
        }
        provenance
    }

    fn add(&mut self, header: Node<'_>, corpus: Option<&Document>) {
        for element in outermost(header, |node| is_any(node, &["application", "creation", "revisionDesc"])) {
            if is(element, "application") {
                self.applications.push(Application::of(element, corpus));
            } else if is(element, "creation") {
                self.creations.push(Creation::of(element, corpus));
            } else {
                self.changes.extend(changes_in(element).map(|change| Change::of(change, corpus)));
            }
        }
    }
}

impl Application {
    fn of(element: Node<'_>, corpus: Option<&Document>) -> Self {
        let pointers = element.descendant_elements().filter_map(|node| value(node, "target")).flat_map(chars::tokens);
        let label =
            ["label", "desc"].into_iter().flat_map(|name| at(element, name)).map(words).find(|it| !it.is_empty());
        Self {
            ident: value(element, "ident").map(Into::into),
            version: value(element, "version").map(Into::into),
            label: label.unwrap_or_default(),
            period: Period::of_attributes(element, corpus),
            targets: pointers.map(|it| (it.into(), resolve(it, element.document(), None).map(describe))).collect(),
            inherited: false,
            line: own_line(element),
        }
    }
}

impl Creation {
    pub(super) fn of(element: Node<'_>, corpus: Option<&Document>) -> Self {
        let text = words_without(element, &["listChange"]);
        let stages: Vec<Change> = changes_in(element).map(|change| Change::of(change, corpus)).collect();
        let is_stages = |node: Node<'_>| is(node, "listChange");
        let dates = outermost(element, |node| is_stages(node) || is_any(node, DATES)).filter(|node| !is_stages(*node));
        // A date may hold its parts as dates of their own.
        let dates = dates.flat_map(Node::descendants_and_self).filter(|node| is_any(*node, DATES));
        let dates = dates.filter_map(|date| Period::of_date(date, corpus));
        let mut periods: Vec<Period> = Period::of_attributes(element, corpus).into_iter().chain(dates).collect();
        Period::prefer_stated(&mut periods);
        if periods.is_empty() {
            periods.extend(stages.iter().filter_map(|stage| stage.period.clone()));
        }
        if periods.is_empty() {
            periods.extend(Period::in_text(element, &text, corpus));
        }
        periods.dedup();
        Self {
            text,
            periods,
            places: places_in(element, corpus),
            people: people_in(element, corpus),
            stages,
            line: own_line(element),
        }
    }
}

impl Change {
    fn of(element: Node<'_>, corpus: Option<&Document>) -> Self {
        let entry = |pointer: &str| resolve(pointer, element.document(), corpus);
        let mut who: Vec<(String, String)> = people(value(element, "who").unwrap_or(""), |id| entry(id).is_some())
            .into_iter()
            .map(|pointer| {
                let name = entry(&pointer).map(name_of).filter(|name| !name.is_empty());
                (name.unwrap_or_else(|| pointer.to_string()), pointer.into())
            })
            .collect();
        if who.is_empty() {
            // P4 and early P5 name the person within the change.
            let named =
                at(element, "respStmt/name").into_iter().chain(at(element, "name")).chain(at(element, "persName"));
            who.extend(named.map(words).filter(|name| !name.is_empty()).map(|name| (name.clone(), name)));
        }
        Self {
            text: words_without(element, &["respStmt", "listChange", "change"]),
            period: Self::period_of(element, corpus),
            who,
            line: own_line(element),
        }
    }

    /// When a `<change>` was made, by its attributes or a date within it.
    pub(super) fn period_of(element: Node<'_>, corpus: Option<&Document>) -> Option<Period> {
        let dated = || {
            element.child_elements().filter(|node| is_any(*node, DATES)).find_map(|date| Period::of_date(date, corpus))
        };
        Period::of_attributes(element, corpus).or_else(dated)
    }
}

const DATES: &[&str] = &["date", "origDate", "dateRange"];

/// The people in a `@who`. Where it holds a name in place of pointers, its words are one person.
fn people<'a>(who: &'a str, is_id: impl Fn(&str) -> bool) -> Vec<std::borrow::Cow<'a, str>> {
    let pointers = chars::tokens(who).filter(|token| token.contains(['#', ':', '/']) || is_id(token)).count();
    if pointers > 1 || pointers == chars::tokens(who).count() {
        chars::tokens(who).map(Into::into).collect()
    } else {
        who.split(';').map(chars::collapse).filter(|name| !name.is_empty()).collect()
    }
}

/// The `change` elements, and the items of a list that stands for them.
pub(super) fn changes_in(element: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    element.descendant_elements().filter(move |node| {
        let is_listed = || node.parent().is_some_and(|list| is(list, "list") && list.parent() == Some(element));
        is(*node, "change") || (is(*node, "item") && is_listed())
    })
}

/// The places that an element names.
pub(super) fn places_in(element: Node<'_>, corpus: Option<&Document>) -> Vec<String> {
    let names = ["placeName", "origPlace", "settlement", "country", "region", "district", "geogName", "bloc"];
    names_in(element, &names, &["place", "city", "country", "settlement"], corpus)
}

/// The people and bodies that an element names.
pub(super) fn people_in(element: Node<'_>, corpus: Option<&Document>) -> Vec<String> {
    names_in(element, &["persName", "orgName"], &["", "person", "org"], corpus)
}

/// The outermost elements with one of `names`, and each `name` or `rs` of one of `types`.
fn names_in(element: Node<'_>, names: &[&str], types: &[&str], corpus: Option<&Document>) -> Vec<String> {
    let is_name = |node: Node<'_>| {
        let kind = value(node, "type").unwrap_or("");
        is_any(node, names) || ((is(node, "name") || (is(node, "rs") && !kind.is_empty())) && types.contains(&kind))
    };
    let mut found = Vec::new();
    // An `origPlace` often lists a place's ancient and modern names, and its coordinates.
    let is_list = |node: Node<'_>| is(node, "origPlace") && node.children().any(is_name);
    let mut named: Vec<_> = outermost(element, |node| is_name(node) && !is_list(node)).collect();
    // A column may have room for only the first, so the most telling go before the wider areas.
    named.sort_by_key(|node| is_any(*node, &["region", "country", "bloc"]));
    for node in named {
        let pointer = value(node, "ref").or_else(|| value(node, "key"));
        let referred = || pointer.map(|it| resolve(it, node.document(), corpus).map_or(it.into(), name_of));
        found.extend(Some(words_without(node, &["geo", "idno"])).filter(|name| !name.is_empty()).or_else(referred));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|name| seen.insert(name.clone()));
    found
}

fn describe(target: Node<'_>) -> String {
    let text = target.text().trim_ascii_start();
    let opening = chars::collapse(text.get(..text.floor_char_boundary(400)).unwrap_or(""));
    format!("<{}> {}", target.written_name(), phrase::clipped(&opening, 40)).trim_end().into()
}

fn own_line(element: Node<'_>) -> Option<u32> {
    element.is_own().then(|| element.line())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    fn labels(creation: &Creation) -> Vec<(&str, bool)> {
        creation.periods.iter().map(|period| (period.label.as_str(), period.inferred)).collect()
    }

    #[test]
    fn an_invalid_stamp_is_still_read() {
        let document = tei("<teiHeader><encodingDesc><appInfo>
            <application ident=' ocr ' version='0.8.2-SNAPSHOT' when='2025-11-05T16:18+0000'>
            <label>An OCR</label><ptr target='#p1 #gone'/></application>
            </appInfo></encodingDesc></teiHeader><text><p xml:id='p1'>First  words</p></text>");
        let [application] = &Provenance::of(&document, None).applications[..] else { panic!() };
        assert_eq!(
            (application.ident.as_deref(), application.version.as_deref()),
            (Some("ocr"), Some("0.8.2-SNAPSHOT"))
        );
        assert_eq!(application.period.as_ref().unwrap().label, "2025-11-05");
        assert_eq!(application.targets, [("#p1".into(), Some("<p> First words".into())), ("#gone".into(), None)]);
        assert_eq!((application.label.as_str(), application.line), ("An OCR", Some(2)));
    }

    #[test]
    fn a_creation_has_dates_places_people_and_stages() {
        let document = tei("<teiHeader><profileDesc><creation>By <persName>Ada</persName> at
            <placeName><settlement>Weimar</settlement></placeName>, <date>Before 1987</date>
            <listChange><change when='1980'>Draft</change></listChange></creation>
            <creation><origDate notBefore='-0100'/></creation><creation>Spring 1801</creation></profileDesc></teiHeader>");
        let [first, second, third] = &Provenance::of(&document, None).creations[..] else { panic!() };
        assert_eq!(first.text, "By Ada at Weimar, Before 1987");
        assert_eq!((&first.people[..], &first.places[..]), (&["Ada".to_string()][..], &["Weimar".to_string()][..]));
        assert_eq!(first.stages[0].text, "Draft");
        assert_eq!(labels(first), [("not after 1987", true)]);
        assert_eq!(labels(second), [("not before 100 BCE", false)]);
        assert_eq!(labels(third), [("1801", true)]);
    }

    #[test]
    fn a_member_inherits_applications_and_names() {
        let corpus = tei("<teiHeader><respStmt xml:id='al'><resp>editor</resp><persName><forename>Ada</forename\
            ><surname>Lind</surname></persName></respStmt>
            <encodingDesc><appInfo><application ident='tagger' version='1'/></appInfo></encodingDesc></teiHeader>");
        let member = tei("<teiHeader><revisionDesc><change who='#al #x'>Read</change></revisionDesc></teiHeader>");
        let provenance = Provenance::of(&member, Some(&corpus));
        assert!(provenance.applications[0].inherited && provenance.applications[0].line.is_none());
        assert_eq!(provenance.changes[0].who, [("Ada Lind".into(), "#al".into()), ("#x".into(), "#x".into())]);
    }

    #[test]
    fn a_name_in_who_is_one_person() {
        for (who, count) in [("Ada  van Lind", 1), ("#Ada Lind", 1), ("#al #bo", 2), ("al x:bo", 2), ("A L; B O", 2)] {
            assert_eq!(people(who, |id| id == "al").len(), count, "{who}");
        }
    }

    #[test]
    fn a_layer_of_annotation_adds_its_applications_but_not_its_changes() {
        let document = tei("<teiHeader/><x:standOff xmlns:x='urn:x'><teiHeader><encodingDesc><appInfo>
            <application ident='parser'/></appInfo></encodingDesc><revisionDesc><change/></revisionDesc></teiHeader>
            </x:standOff>");
        let provenance = Provenance::of(&document, None);
        assert_eq!((provenance.applications.len(), provenance.changes.len()), (1, 0));
    }

    #[test]
    fn reads_the_changes_of_p4() {
        let text = "<TEI.2><teiHeader><revisionDesc><change><date value='1999-02'/>
            <respStmt><name>Ada</name></respStmt><item>Tagged</item></change></revisionDesc></teiHeader></TEI.2>";
        let [change] = &Provenance::of(&Document::parse("a", text).unwrap(), None).changes[..] else { panic!() };
        assert_eq!((change.text.as_str(), change.who[0].0.as_str()), ("Tagged", "Ada"));
        assert_eq!(change.period.as_ref().unwrap().label, "1999-02");
    }
}
