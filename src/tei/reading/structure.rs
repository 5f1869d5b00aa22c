//! What the structure of a text does to its lines: paragraphs, verse, speeches, lists, tables, pages and notes.

use rustc_hash::FxHashMap;

use super::page::{Gap, Page, one_line};
use super::{Reading, TextStyle};
use crate::tei::flow::{Flow, joins};
use crate::tei::lookup::{at, header, is, is_any, is_native, value};
use crate::xml::{Document, Name, Node, NodeKind, chars};

const STEP: usize = 2;
/// The room for the number of a note or of an inscription's line.
const NUMBERS: usize = 5;

/// What holds within an element, and no further.
#[derive(Clone, Copy, Default)]
pub struct Inherited {
    pub style: TextStyle,
    /// Each letter gets a dot below it.
    pub is_dotted: bool,
    /// Within an inscription's own text, whose lines every reading keeps.
    is_in_edition: bool,
    /// Within a cell or an entry, where all stands on one line.
    is_flat: bool,
    /// Within a speech, a list or a note, where paragraphs need no blank line.
    is_compact: bool,
    /// The parent has words of its own, so that an element which is not known to be a block is none.
    is_mixed: bool,
}

/// Walks a document and writes one reading of it.
pub struct Walk<'d> {
    pub page: Page,
    pub reading: Reading,
    /// The Leiden conventions apply.
    pub is_inscription: bool,
    document: &'d Document,
    /// The walk stops once it has written this many bytes.
    length: usize,
    flows: FxHashMap<Name, Flow>,
    /// The notes that have left a mark, with their numbers, until the end of the paragraph.
    waiting: Vec<(usize, Node<'d>)>,
    notes: usize,
}

impl<'d> Walk<'d> {
    pub fn new(document: &'d Document, reading: Reading, length: usize) -> Self {
        let names_epidoc = |node: Node<'_>| node.kind() == NodeKind::Instruction && node.text().contains("epidoc");
        let is_inscription = document.root().children().any(names_epidoc)
            || at(document.root_element(), "text/body/div").into_iter().any(is_edition);
        let (page, flows, waiting) = Default::default();
        Self { page, reading, is_inscription, document, length, flows, waiting, notes: 0 }
    }

    /// Walks the document. Gives the lines, and whether they are those of the header because it has no text.
    pub fn finish(mut self) -> (Page, bool) {
        self.children(self.document.root(), Inherited::default());
        self.write_notes();
        let has_no_text = self.page.content.is_empty();
        let sources = header(self.document).filter(|_| has_no_text).map(|header| at(header, "fileDesc/sourceDesc"));
        for source in sources.into_iter().flatten() {
            self.block(source, Gap::BlankLine, 0, Inherited::default());
        }
        let is_of_header = has_no_text && !self.page.content.is_empty();
        (self.page, is_of_header)
    }

    pub fn children(&mut self, parent: Node<'d>, inherited: Inherited) {
        let is_mixed = parent.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
        for child in parent.children() {
            self.node(child, Inherited { is_mixed, ..inherited });
        }
    }

    pub fn node(&mut self, node: Node<'d>, inherited: Inherited) {
        match node.kind() {
            _ if self.page.content.len() > self.length => {}
            NodeKind::Text => self.page.characters(node, inherited.style, inherited.is_dotted),
            NodeKind::Element if node.is_stand_in() => self.stand_in(node),
            NodeKind::Element => self.element(node, inherited),
            _ => {}
        }
    }

    /// What could not be read is not passed over in silence.
    fn stand_in(&mut self, element: Node<'d>) {
        let span = element.span();
        match self.document.source(span.source).text().get(span.start as usize..span.end as usize) {
            Some(reference) if reference.starts_with('&') => self.page.sign(reference, element),
            _ => {
                self.page.separate(Gap::Line);
                let what =
                    if element.is_unread() { "a part that could not be read" } else { "a member in a file of its own" };
                self.page.sign(&format!("[{what}]"), element);
                self.page.separate(Gap::Line);
            }
        }
    }

    fn element(&mut self, element: Node<'d>, inherited: Inherited) {
        let flow = *self.flows.entry(element.name()).or_insert_with(|| Flow::of(element));
        let name = if is_native(element) { element.name().local() } else { "" };
        let paragraph = if inherited.is_compact { Gap::Line } else { Gap::BlankLine };
        let (compact, flat) = (Inherited { is_compact: true, ..inherited }, Inherited { is_flat: true, ..inherited });
        let styled =
            |style| if inherited.style == TextStyle::Text { Inherited { style, ..inherited } } else { inherited };
        match name {
            "facsimile" | "standOff" | "index" | "certainty" | "interpGrp" | "fs" => {}
            "lb" | "pb" | "cb" | "gb" => self.line_break(element, name, inherited),
            "note" | "witDetail" => self.note(element, inherited),
            "fw" | "metamark" if self.reading == Reading::Edited => {}
            "fw" => self.block(element, Gap::Line, 0, styled(TextStyle::Aside)),
            "head" | "titlePart" => self.block(element, paragraph, 0, styled(TextStyle::Heading)),
            "speaker" => self.speaker(element, styled(TextStyle::Speaker)),
            "stage" | "figDesc" => self.direction(element, paragraph, styled(TextStyle::Emphasis)),
            "sp" => self.block(element, Gap::BlankLine, STEP, compact),
            "lg" if inherited.is_compact && !follows_stanza(element) => self.block(element, Gap::Line, 0, compact),
            "lg" => self.block(element, Gap::BlankLine, 0, compact),
            "l" => self.verse(element, inherited),
            "p" | "ab" | "u" | "entry" | "opener" | "closer" | "zone" => self.block(element, paragraph, 0, inherited),
            "salute" | "signed" | "dateline" | "addrLine" | "line" => self.block(element, Gap::Line, 0, inherited),
            "list" | "listBibl" | "castList" | "table" | "figure" => self.block(element, paragraph, 0, compact),
            "item" => self.item(element, compact),
            "row" => self.row_of_parts(element, " │", flat),
            "person" | "place" | "org" | "event" | "biblStruct" | "msIdentifier" => {
                self.row_of_parts(element, ";", flat)
            }
            "bibl" | "castItem" if !inherited.is_mixed => self.row_of_parts(element, ";", flat),
            "div" | "div1" | "div2" | "div3" | "div4" | "text" | "front" | "body" | "back" => {
                self.division(element, inherited);
            }
            "hi" | "emph" | "foreign" | "title" | "mentioned" => self.children(element, styled(TextStyle::Emphasis)),
            _ if self.editorial(element, name, inherited) => {}
            _ => self.flowing(element, flow, inherited),
        }
    }

    fn flowing(&mut self, element: Node<'d>, flow: Flow, inherited: Inherited) {
        match flow {
            Flow::Silent => {}
            Flow::Break => self.page.separate(Gap::Space),
            Flow::Block if !inherited.is_mixed => self.block(element, Gap::Line, 0, inherited),
            Flow::Block | Flow::Word => {
                self.page.separate(Gap::WordEdge);
                self.children(element, inherited);
                self.page.separate(Gap::WordEdge);
            }
            _ if element.first_child().is_some() => self.children(element, inherited),
            _ if joins(element) => self.page.join(),
            // Some corpora leave a name or a reference empty, and let its pointer speak.
            _ => {
                let pointer = ["ref", "key", "target"].into_iter().find_map(|name| value(element, name));
                let pointer = pointer.filter(|_| !is_any(element, &["link", "anchor", "milestone"]));
                pointer.into_iter().for_each(|pointer| self.page.sign(&format!("‹{pointer}›"), element));
            }
        }
    }

    /// Writes an element on lines of its own, with this gap before and after it.
    pub fn block(&mut self, element: Node<'d>, gap: Gap, indent: usize, inherited: Inherited) {
        self.in_block(gap, indent, inherited, |walk| walk.children(element, inherited));
    }

    fn in_block(&mut self, gap: Gap, indent: usize, inherited: Inherited, write: impl FnOnce(&mut Self)) {
        let gap = if inherited.is_flat { Gap::Space } else { gap };
        self.page.separate(gap);
        self.page.indent += indent;
        write(self);
        self.page.indent -= indent;
        if gap == Gap::BlankLine {
            self.write_notes();
        }
        self.page.separate(gap);
    }

    fn division(&mut self, element: Node<'d>, inherited: Inherited) {
        let is_part = self.is_inscription && element.parent().is_some_and(|parent| is(parent, "body"));
        let has_words = || !chars::is_blank(element.text()) && !element.children().any(|child| is(child, "head"));
        if let Some(kind) = value(element, "type").filter(|_| is_part && has_words()) {
            let details = ["subtype", "xml:lang"].into_iter().filter_map(|name| element.value(name));
            let heading: Vec<&str> = [kind].into_iter().chain(details).collect();
            self.page.separate(Gap::BlankLine);
            self.page.write(&heading.join(", "), element, TextStyle::Heading);
        }
        let opens_edition = self.is_inscription && !inherited.is_in_edition && is_edition(element);
        let inherited = Inherited { is_in_edition: inherited.is_in_edition || opens_edition, ..inherited };
        self.block(element, Gap::BlankLine, if opens_edition { NUMBERS } else { 0 }, inherited);
    }

    /// A speaker stands out to the left of the speech.
    fn speaker(&mut self, element: Node<'d>, inherited: Inherited) {
        let indent = self.page.indent;
        self.page.indent = indent.saturating_sub(STEP);
        self.block(element, Gap::Line, 0, inherited);
        self.page.indent = indent;
    }

    /// The later parts of a verse that several speakers share are set further in.
    fn verse(&mut self, element: Node<'d>, inherited: Inherited) {
        let indent = if matches!(value(element, "part"), Some("M" | "F")) { 4 * STEP } else { 0 };
        self.block(element, Gap::Line, indent, inherited);
    }

    /// A stage direction gets brackets unless it has its own, so that plain text tells it from what is said.
    fn direction(&mut self, element: Node<'d>, gap: Gap, inherited: Inherited) {
        let gap = if inherited.is_mixed { Gap::Space } else { gap };
        let text = element.text().trim_ascii_start();
        let is_bare = !text.is_empty() && !text.starts_with(['(', '[']);
        self.in_block(gap, 0, inherited, |walk| {
            if is_bare {
                walk.page.sign("(", element);
                walk.page.separate(Gap::Joined);
            }
            walk.children(element, Inherited { is_flat: true, ..inherited });
            if is_bare {
                walk.page.attach(")", element);
            }
        });
    }

    fn item(&mut self, element: Node<'d>, inherited: Inherited) {
        let bullet = value(element, "n").map_or_else(|| "• ".into(), |number| format!("{} ", one_line(number)));
        self.page.set_bullet((!inherited.is_flat).then_some(bullet), element);
        self.block(element, Gap::Line, STEP, inherited);
        self.page.set_bullet(None, element);
    }

    /// One line, with a sign between the children unless they stand among words.
    fn row_of_parts(&mut self, element: Node<'d>, sign: &str, inherited: Inherited) {
        let is_nested = inherited.is_mixed || element.ancestors().take(3).any(|above| is_any(above, &["cell", "bibl"]));
        let has_words = element.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
        self.in_block(if is_nested { Gap::Space } else { Gap::Line }, 0, Inherited::default(), |walk| {
            if has_words {
                return walk.children(element, inherited);
            }
            let parts = element.child_elements().filter(|part| is(*part, "cell") || !chars::is_blank(part.text()));
            for (index, part) in parts.enumerate() {
                if index > 0 && walk.page.is_in_line() {
                    walk.page.attach(sign, element);
                    walk.page.separate(Gap::Space);
                } else if index > 0 {
                    walk.page.sign(sign, element);
                    walk.page.separate(Gap::Space);
                }
                walk.node(part, inherited);
            }
        });
    }

    fn line_break(&mut self, element: Node<'d>, name: &str, inherited: Inherited) {
        let keeps_lines = (self.reading == Reading::Source || inherited.is_in_edition) && !inherited.is_flat;
        match (keeps_lines, joins(element)) {
            (false, true) => self.page.join(),
            (false, false) => self.page.run_on(element),
            (true, divides) => {
                if divides && inherited.is_in_edition {
                    self.page.divide(element);
                }
                self.page.separate(Gap::Line);
            }
        }
        match (name, value(element, "n")) {
            ("pb", Some(number)) => self.page.start_page(&format!("page {number}"), element),
            ("pb", None) => self.page.start_page("new page", element),
            ("lb", Some(number)) if keeps_lines && inherited.is_in_edition => {
                self.page.set_bullet(Some(format!("{}  ", one_line(number))), element);
            }
            _ => {}
        }
    }

    /// A note within a line leaves a mark there and waits. One between lines stays where it is.
    fn note(&mut self, element: Node<'d>, inherited: Inherited) {
        if self.page.is_in_line() && !inherited.is_flat || inherited.is_mixed {
            return self.footnote(element);
        }
        self.block(element, Gap::Line, STEP, Inherited { style: TextStyle::Aside, is_compact: true, ..inherited });
    }

    /// Leaves a number here, and keeps the element to be written after the paragraph.
    pub fn footnote(&mut self, element: Node<'d>) {
        if element.first_child().is_some() {
            self.notes += 1;
            let mark = superscript(self.notes);
            if self.page.is_in_line() {
                self.page.attach(&mark, element)
            } else {
                self.page.sign(&mark, element)
            }
            self.waiting.push((self.notes, element));
        }
    }

    fn write_notes(&mut self) {
        let inherited = Inherited { style: TextStyle::Aside, is_compact: true, ..Inherited::default() };
        // Notes may have notes, which then wait in their turn.
        while !self.waiting.is_empty() {
            self.page.separate(Gap::BlankLine);
            for (number, note) in std::mem::take(&mut self.waiting) {
                self.page.set_bullet(Some(superscript(number) + " "), note);
                self.in_block(Gap::Line, NUMBERS, inherited, |walk| {
                    if is(note, "app") { walk.variants(note, inherited) } else { walk.children(note, inherited) }
                });
                self.page.set_bullet(None, note);
            }
        }
    }
}

fn is_edition(element: Node<'_>) -> bool {
    value(element, "type") == Some("edition")
}

fn follows_stanza(element: Node<'_>) -> bool {
    let mut earlier = std::iter::successors(element.previous_sibling(), |node| node.previous_sibling());
    earlier.find(|node| node.is_element()).is_some_and(|node| is(node, "lg"))
}

/// A number in superscript, which no editorial bracket can be taken for.
fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect()
}
