//! The characters of a document without its markup, in a form that indenting and tagging leave as it is.
//!
//! The text that is searched and read leaves things out: the header, rejected readings, case. This leaves out nothing
//! but the white space that TEI gives no meaning, so that "no text changed" can be trusted.

use crate::base::words::is_unspaced;
use crate::checks::profile::VOCABULARY;
use crate::tei::{NAMESPACE, is_native};
use crate::xml::{Document, Name, Node, chars};

/// The start and the end of these elements separate words, wherever they stand.
#[rustfmt::skip]
const BLOCKS: [&str; 30] = [
    "teiHeader", "text", "floatingText", "div", "head", "p", "ab", "lg", "l", "sp", "speaker", "list", "item", "table",
    "row", "cell", "listBibl", "listPerson", "listPlace", "opener", "closer", "dateline", "byline", "salute", "signed",
    "trailer", "postscript", "addrLine", "titlePart", "egXML",
];

/// These elements separate words, unless they say `break="no"`.
const BREAKS: [&str; 4] = ["lb", "pb", "cb", "gb"];

/// The characters of a document, with what entities and includes bring in. Outside `xml:space="preserve"`, words are
/// separated by one space.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Wording {
    pub header: String,
    pub text: String,
}

impl Wording {
    pub fn of(document: &Document) -> Self {
        let (mut text, mut header) = (Writer::default(), Writer::default());
        text.element(document.root_element(), false, &mut Some(&mut header));
        Self { header: header.content, text: text.content }
    }
}

/// What lies between the last character and the next; the later overrides the earlier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    /// Only the white space that is written.
    #[default]
    Written,
    /// The word goes on, whatever white space is written.
    Joined,
    /// The word ends, whatever white space is written.
    Parted,
}

#[derive(Default)]
struct Writer {
    content: String,
    gap: Gap,
    /// The white space since the last character.
    space: String,
}

impl Writer {
    /// `header` takes the content of headers, unless this is the writer of those.
    fn element(&mut self, element: Node<'_>, preserves: bool, header: &mut Option<&mut Self>) {
        let name = element.name().local();
        if element.is_stand_in() {
            return self.characters(&chars::collapse(written(element)), false);
        }
        if is_native(element) && BREAKS.contains(&name) {
            self.note_gap(if element.value("break").map(chars::trim) == Some("no") {
                Gap::Joined
            } else {
                Gap::Parted
            });
        }
        // It stands for a character that Unicode lacks.
        if is_native(element) && name == "g" && element.text().is_empty() {
            self.characters(
                &format!("⟨{}⟩", element.value("ref").or(element.value("type")).unwrap_or_default()),
                false,
            );
        }
        let edge = if BLOCKS.contains(&name) { Gap::Parted } else { Gap::Written };
        let preserves = element.value("xml:space").map_or(preserves, |space| space == "preserve");
        self.note_gap(edge);
        match header {
            Some(header) if is_native(element) && name == "teiHeader" => header.element(element, preserves, &mut None),
            _ => self.children(element, preserves, header),
        }
        self.note_gap(edge);
    }

    fn children(&mut self, parent: Node<'_>, preserves: bool, header: &mut Option<&mut Self>) {
        if !holds_only_elements(parent) {
            for child in parent.children() {
                if child.is_element() {
                    self.element(child, preserves, header);
                } else if child.is_text() {
                    self.characters(child.text(), preserves);
                }
            }
            return;
        }
        for (number, child) in parent.child_elements().enumerate() {
            // A deletion and its replacement may stand within one word, with or without a `subst` around them.
            if number > 0 && parent.name().local() != "subst" {
                self.note_gap(Gap::Parted);
            }
            self.element(child, preserves, header);
        }
    }

    fn note_gap(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn characters(&mut self, text: &str, preserves: bool) {
        for character in text.chars() {
            if !chars::is_space(character) {
                self.push(character);
            } else if preserves {
                self.space.push(character);
            } else if self.space.is_empty() {
                self.space.push(' ');
            }
        }
    }

    fn push(&mut self, character: char) {
        let last = self.content.chars().next_back();
        match std::mem::take(&mut self.gap) {
            Gap::Written if last.is_some() => self.content.push_str(&self.space),
            // A line of Chinese or Japanese may end anywhere.
            Gap::Parted if last.is_some_and(|last| !is_unspaced(last) && !is_unspaced(character)) => {
                self.content.push(' ');
            }
            _ => {}
        }
        self.space.clear();
        self.content.push(character);
    }
}

/// Whether TEI allows no text in it and it has none, so that its white space is only indentation.
fn holds_only_elements(element: Node<'_>) -> bool {
    let name = match element.name() {
        // TEI P4 has the same elements in no namespace.
        name if name.namespace().is_empty() => Name::new(NAMESPACE, name.local()),
        name => name,
    };
    VOCABULARY.element(name).is_some_and(|facts| !facts.allows_text())
        && element.children().all(|child| !child.is_text() || chars::is_blank(child.text()))
}

/// Text that could not be read counts as the same for as long as the reference to it is.
fn written(stand_in: Node<'_>) -> &str {
    let span = stand_in.span();
    stand_in.document().source(span.source).text().get(span.start as usize..span.end as usize).unwrap_or_default()
}
