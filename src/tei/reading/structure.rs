//! What the structure of a text does to its lines: paragraphs, verse, speeches, lists, tables, pages and notes.

use rustc_hash::FxHashMap;

use super::page::{Gap, Page, tidied};
use super::{Reading, Voice};
use crate::tei::flow::Flow;
use crate::tei::lookup::{at, header, is, is_any, is_native, value};
use crate::xml::{Document, Name, Node, NodeKind, chars};

const STEP: usize = 2;
/// The room for the number of a note or of an inscription's line.
const NUMBERS: usize = 5;

/// What holds within an element, and no further.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    pub voice: Voice,
    /// Each letter gets a dot below it.
    pub is_dotted: bool,
    /// Within an inscription's own text, whose lines every reading keeps.
    is_in_edition: bool,
    /// Within a cell or an entry, where all stands on one line.
    is_flat: bool,
    /// Within a speech, a list or a note, where paragraphs need no blank line.
    is_close: bool,
    /// The parent has words of its own, so that an element which is not known to be a block is none.
    is_mixed: bool,
}

pub struct Walk<'d> {
    pub page: Page,
    pub reading: Reading,
    /// The Leiden conventions apply.
    pub is_inscription: bool,
    document: &'d Document,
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

    /// The lines, and whether they are those of the header for want of any others.
    pub fn finish(mut self) -> (Page, bool) {
        self.children(self.document.root(), Setting::default());
        self.write_notes();
        let has_no_text = self.page.content.is_empty();
        let sources = header(self.document).filter(|_| has_no_text).map(|header| at(header, "fileDesc/sourceDesc"));
        for source in sources.into_iter().flatten() {
            self.block(source, Gap::BlankLine, 0, Setting::default());
        }
        let is_of_header = has_no_text && !self.page.content.is_empty();
        (self.page, is_of_header)
    }

    pub fn children(&mut self, parent: Node<'d>, setting: Setting) {
        let is_mixed = parent.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
        for child in parent.children() {
            self.node(child, Setting { is_mixed, ..setting });
        }
    }

    pub fn node(&mut self, node: Node<'d>, setting: Setting) {
        match node.kind() {
            _ if self.page.content.len() > self.length => {}
            NodeKind::Text => self.page.characters(node, setting.voice, setting.is_dotted),
            NodeKind::Element if node.is_stand_in() => self.stand_in(node),
            NodeKind::Element => self.element(node, setting),
            _ => {}
        }
    }

    /// What could not be read is not passed over in silence.
    fn stand_in(&mut self, element: Node<'d>) {
        let span = element.span();
        match self.document.source(span.source).text().get(span.start as usize..span.end as usize) {
            Some(reference) if reference.starts_with('&') => self.page.sign(reference, element),
            _ => {
                self.page.owe(Gap::Line);
                let what =
                    if element.is_unread() { "a part that could not be read" } else { "a member in a file of its own" };
                self.page.sign(&format!("[{what}]"), element);
                self.page.owe(Gap::Line);
            }
        }
    }

    fn element(&mut self, element: Node<'d>, setting: Setting) {
        let flow = *self.flows.entry(element.name()).or_insert_with(|| Flow::of(element));
        let name = if is_native(element) { element.name().local() } else { "" };
        let paragraph = if setting.is_close { Gap::Line } else { Gap::BlankLine };
        let (close, flat) = (Setting { is_close: true, ..setting }, Setting { is_flat: true, ..setting });
        let voiced = |voice| if setting.voice == Voice::Text { Setting { voice, ..setting } } else { setting };
        match name {
            "facsimile" | "standOff" | "index" | "certainty" | "interpGrp" | "fs" => {}
            "lb" | "pb" | "cb" | "gb" => self.line_break(element, name, setting),
            "note" | "witDetail" => self.note(element, setting),
            "fw" | "metamark" if self.reading == Reading::Edited => {}
            "fw" => self.block(element, Gap::Line, 0, voiced(Voice::Aside)),
            "head" | "titlePart" => self.block(element, paragraph, 0, voiced(Voice::Heading)),
            "speaker" => self.speaker(element, voiced(Voice::Speaker)),
            "stage" | "figDesc" => self.direction(element, paragraph, voiced(Voice::Emphasis)),
            "sp" => self.block(element, Gap::BlankLine, STEP, close),
            "lg" if setting.is_close && !follows_stanza(element) => self.block(element, Gap::Line, 0, close),
            "lg" => self.block(element, Gap::BlankLine, 0, close),
            "l" => self.verse(element, setting),
            "p" | "ab" | "u" | "entry" | "opener" | "closer" | "zone" => self.block(element, paragraph, 0, setting),
            "salute" | "signed" | "dateline" | "addrLine" | "line" => self.block(element, Gap::Line, 0, setting),
            "list" | "listBibl" | "castList" | "table" | "figure" => self.block(element, paragraph, 0, close),
            "item" => self.item(element, close),
            "row" => self.parted(element, " │", flat),
            "person" | "place" | "org" | "event" | "biblStruct" | "msIdentifier" => self.parted(element, ";", flat),
            "bibl" | "castItem" if !setting.is_mixed => self.parted(element, ";", flat),
            "div" | "div1" | "div2" | "div3" | "div4" | "text" | "front" | "body" | "back" => {
                self.division(element, setting);
            }
            "hi" | "emph" | "foreign" | "title" | "mentioned" => self.children(element, voiced(Voice::Emphasis)),
            _ if self.editorial(element, name, setting) => {}
            _ => self.flowing(element, flow, setting),
        }
    }

    fn flowing(&mut self, element: Node<'d>, flow: Flow, setting: Setting) {
        match flow {
            Flow::Silent => {}
            Flow::Break => self.page.owe(Gap::Space),
            Flow::Block if !setting.is_mixed => self.block(element, Gap::Line, 0, setting),
            Flow::Block | Flow::Word => {
                self.page.owe(Gap::WordEdge);
                self.children(element, setting);
                self.page.owe(Gap::WordEdge);
            }
            _ if element.first_child().is_some() => self.children(element, setting),
            _ if joins(element) => self.page.join(),
            // Some corpora leave a name or a reference empty, and let its pointer speak.
            _ => {
                let pointer = ["ref", "key", "target"].into_iter().find_map(|name| value(element, name));
                let pointer = pointer.filter(|_| !is_any(element, &["link", "anchor", "milestone"]));
                pointer.into_iter().for_each(|pointer| self.page.sign(&format!("‹{pointer}›"), element));
            }
        }
    }

    pub fn block(&mut self, element: Node<'d>, gap: Gap, indent: usize, setting: Setting) {
        self.framed(gap, indent, setting, |walk| walk.children(element, setting));
    }

    fn framed(&mut self, gap: Gap, indent: usize, setting: Setting, write: impl FnOnce(&mut Self)) {
        let gap = if setting.is_flat { Gap::Space } else { gap };
        self.page.owe(gap);
        self.page.indent += indent;
        write(self);
        self.page.indent -= indent;
        if gap == Gap::BlankLine {
            self.write_notes();
        }
        self.page.owe(gap);
    }

    fn division(&mut self, element: Node<'d>, setting: Setting) {
        let is_part = self.is_inscription && element.parent().is_some_and(|parent| is(parent, "body"));
        let has_words = || !chars::is_blank(element.text()) && !element.children().any(|child| is(child, "head"));
        if let Some(kind) = value(element, "type").filter(|_| is_part && has_words()) {
            let details = ["subtype", "xml:lang"].into_iter().filter_map(|name| element.value(name));
            let heading: Vec<&str> = [kind].into_iter().chain(details).collect();
            self.page.owe(Gap::BlankLine);
            self.page.say(&heading.join(", "), element, Voice::Heading);
        }
        let opens_edition = self.is_inscription && !setting.is_in_edition && is_edition(element);
        let setting = Setting { is_in_edition: setting.is_in_edition || opens_edition, ..setting };
        self.block(element, Gap::BlankLine, if opens_edition { NUMBERS } else { 0 }, setting);
    }

    /// A speaker stands out to the left of the speech.
    fn speaker(&mut self, element: Node<'d>, setting: Setting) {
        let indent = self.page.indent;
        self.page.indent = indent.saturating_sub(STEP);
        self.block(element, Gap::Line, 0, setting);
        self.page.indent = indent;
    }

    /// The later parts of a verse that several speakers share are set further in.
    fn verse(&mut self, element: Node<'d>, setting: Setting) {
        let indent = if matches!(value(element, "part"), Some("M" | "F")) { 4 * STEP } else { 0 };
        self.block(element, Gap::Line, indent, setting);
    }

    /// A stage direction gets brackets unless it has its own, so that plain text tells it from what is said.
    fn direction(&mut self, element: Node<'d>, gap: Gap, setting: Setting) {
        let gap = if setting.is_mixed { Gap::Space } else { gap };
        let text = element.text().trim_ascii_start();
        let is_bare = !text.is_empty() && !text.starts_with(['(', '[']);
        self.framed(gap, 0, setting, |walk| {
            if is_bare {
                walk.page.sign("(", element);
                walk.page.owe(Gap::Joined);
            }
            walk.children(element, Setting { is_flat: true, ..setting });
            if is_bare {
                walk.page.attach(")", element);
            }
        });
    }

    fn item(&mut self, element: Node<'d>, setting: Setting) {
        let lead = value(element, "n").map_or_else(|| "• ".into(), |number| format!("{} ", tidied(number)));
        self.page.lead_with((!setting.is_flat).then_some(lead), element);
        self.block(element, Gap::Line, STEP, setting);
        self.page.lead_with(None, element);
    }

    /// One line, with a sign between the children unless they stand among words.
    fn parted(&mut self, element: Node<'d>, sign: &str, setting: Setting) {
        let is_nested = setting.is_mixed || element.ancestors().take(3).any(|above| is_any(above, &["cell", "bibl"]));
        let has_words = element.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
        self.framed(if is_nested { Gap::Space } else { Gap::Line }, 0, Setting::default(), |walk| {
            if has_words {
                return walk.children(element, setting);
            }
            let parts = element.child_elements().filter(|part| is(*part, "cell") || !chars::is_blank(part.text()));
            for (index, part) in parts.enumerate() {
                if index > 0 && walk.page.is_in_line() {
                    walk.page.attach(sign, element);
                    walk.page.owe(Gap::Space);
                } else if index > 0 {
                    walk.page.sign(sign, element);
                    walk.page.owe(Gap::Space);
                }
                walk.node(part, setting);
            }
        });
    }

    fn line_break(&mut self, element: Node<'d>, name: &str, setting: Setting) {
        let keeps_lines = (self.reading == Reading::Source || setting.is_in_edition) && !setting.is_flat;
        match (keeps_lines, joins(element)) {
            (false, true) => self.page.join(),
            (false, false) => self.page.owe(Gap::Space),
            (true, divides) => {
                if divides && setting.is_in_edition {
                    self.page.divide(element);
                }
                self.page.owe(Gap::Line);
            }
        }
        match (name, value(element, "n")) {
            ("pb", Some(number)) => self.page.turn(&format!("page {number}"), element),
            ("pb", None) => self.page.turn("new page", element),
            ("lb", Some(number)) if keeps_lines && setting.is_in_edition => {
                self.page.lead_with(Some(format!("{}  ", tidied(number))), element);
            }
            _ => {}
        }
    }

    /// A note within a line leaves a mark there and waits. One between lines stays where it is.
    fn note(&mut self, element: Node<'d>, setting: Setting) {
        if self.page.is_in_line() && !setting.is_flat || setting.is_mixed {
            return self.set_apart(element);
        }
        self.block(element, Gap::Line, STEP, Setting { voice: Voice::Aside, is_close: true, ..setting });
    }

    pub fn set_apart(&mut self, element: Node<'d>) {
        if element.first_child().is_some() {
            self.notes += 1;
            let mark = raised(self.notes);
            if self.page.is_in_line() {
                self.page.attach(&mark, element)
            } else {
                self.page.sign(&mark, element)
            }
            self.waiting.push((self.notes, element));
        }
    }

    fn write_notes(&mut self) {
        let setting = Setting { voice: Voice::Aside, is_close: true, ..Setting::default() };
        // Notes may have notes, which then wait in their turn.
        while !self.waiting.is_empty() {
            self.page.owe(Gap::BlankLine);
            for (number, note) in std::mem::take(&mut self.waiting) {
                self.page.lead_with(Some(raised(number) + " "), note);
                self.framed(Gap::Line, NUMBERS, setting, |walk| {
                    if is(note, "app") { walk.variants(note, setting) } else { walk.children(note, setting) }
                });
                self.page.lead_with(None, note);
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

fn joins(element: Node<'_>) -> bool {
    value(element, "break") == Some("no")
}

/// A number in superscript, which no editorial bracket can be taken for.
fn raised(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect()
}
