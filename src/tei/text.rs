//! The running text of a document, as a reader would see its words.

use rustc_hash::FxHashMap;

use super::flow::{Flow, main_reading};
use super::lookup::{is, is_any, value};
use crate::xml::{Document, Name, Node, NodeKind, Span};

/// How many bytes and nodes are read for a header value and for a name, which many pointers may ask for.
const VALUE_BUDGET: usize = 20_000;
const NAME_BUDGET: usize = 1_000;

/// The text written in a document's own file, less its headers. Inline markup and `break="no"` join; blocks part
/// words with a line feed, the only one that the text holds. Notes, ruby and rejected readings follow the block that
/// they interrupt, each on a line of its own.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub content: String,
    /// Ascending offsets in `content`, each with the offset in the file from which the two run in step.
    marks: Vec<(u32, u32)>,
}

impl Text {
    pub fn of(document: &Document) -> Self {
        Self::write(document, false)
    }

    /// Like [`Text::of`], but remembers where each piece is written, for [`Text::span_at`].
    pub fn located(document: &Document) -> Self {
        Self::write(document, true)
    }

    fn write(document: &Document, locates: bool) -> Self {
        let root = document.as_written().root();
        let mut writer = Writer { locates, keeps_asides: true, budget: usize::MAX, ..Writer::default() };
        writer.text.content.reserve(root.text().len());
        writer.children(root);
        writer.end_block();
        writer.text
    }

    /// Where the character at this byte offset of `content` is written.
    pub fn span_at(&self, document: &Document, offset: usize) -> Span {
        let before = self.marks.partition_point(|&(mark, _)| mark as usize <= offset);
        let Some(&(mark, written)) = self.marks.get(before.saturating_sub(1)) else { return Span::default() };
        let file = document.source(0).text();
        let start = file.floor_char_boundary((written as usize).saturating_add(offset.saturating_sub(mark as usize)));
        Span { source: 0, start: start as u32, end: file.ceil_char_boundary(start + 1) as u32 }
    }
}

/// An element's main reading, on one line.
pub(super) fn words(element: Node<'_>) -> String {
    words_without(element, &[])
}

pub(super) fn words_without(element: Node<'_>, omitted: &[&str]) -> String {
    opening(element, omitted, VALUE_BUDGET)
}

fn opening(element: Node<'_>, omitted: &[&str], budget: usize) -> String {
    let mut writer = Writer { omitted, budget, ..Writer::default() };
    writer.children(element);
    if writer.budget == 0 {
        writer.text.content.push('…');
    }
    crate::xml::chars::collapse(&writer.text.content).into_owned()
}

/// The name of the person or body that an element such as `author`, `person` or `respStmt` stands for.
pub(super) fn name_of(element: Node<'_>) -> String {
    let details = ["idno", "affiliation", "email", "address", "resp", "birth", "death"];
    let children = element.children().take(NAME_BUDGET);
    let has_letters = |text: &str| text.chars().take(NAME_BUDGET).any(char::is_alphabetic);
    let has_own_text = children.clone().any(|child| child.is_text() && has_letters(child.text()));
    let names = children.filter(|child| !has_own_text && is_any(*child, &["persName", "name", "orgName"]));
    let mut names = names.chain([element]).map(|name| opening(name, &details, NAME_BUDGET));
    names.find(|name| !name.is_empty()).unwrap_or_default()
}

/// What is owed between the text so far and the next word; the later overrides the earlier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    /// A space, if letters would otherwise meet in a script that has spaces.
    WordEdge,
    Space,
    /// Nothing, whatever white space is written.
    Joined,
    Line,
}

#[derive(Default)]
struct Writer<'d, 'o> {
    text: Text,
    gap: Gap,
    asides: Vec<Node<'d>>,
    flows: FxHashMap<Name, Flow>,
    locates: bool,
    keeps_asides: bool,
    /// Each node and each byte takes one from it.
    budget: usize,
    omitted: &'o [&'o str],
}

impl<'d> Writer<'d, '_> {
    fn children(&mut self, parent: Node<'d>) {
        for child in parent.children() {
            if self.budget == 0 {
                return;
            }
            self.budget -= 1;
            match child.kind() {
                NodeKind::Text => self.characters(child),
                NodeKind::Element if !is_any(child, self.omitted) => self.element(child),
                _ => {}
            }
        }
    }

    fn element(&mut self, element: Node<'d>) {
        if element.is_stand_in() {
            return self.unread(element);
        }
        match *self.flows.entry(element.name()).or_insert_with(|| Flow::of(element)) {
            Flow::Silent => {}
            Flow::Inline if element.first_child().is_none() && joins(element) => self.join(),
            Flow::Inline => self.children(element),
            Flow::Word => {
                self.owe(Gap::WordEdge);
                self.children(element);
                self.owe(Gap::WordEdge);
            }
            Flow::Break => {
                if joins(element) {
                    self.join()
                } else {
                    self.owe(Gap::Space)
                }
                self.set_aside(element);
            }
            Flow::Block => {
                self.end_block();
                self.children(element);
                self.end_block();
            }
            Flow::Aside => self.set_aside(element),
            Flow::Alternatives => self.alternatives(element),
        }
    }

    /// An entity that could not be read is shown as it is written, but is no word to search for.
    fn unread(&mut self, element: Node<'d>) {
        let span = element.span();
        let written = element.document().source(span.source).text().get(span.start as usize..span.end as usize);
        if let Some(reference) = written.filter(|written| !self.keeps_asides && written.starts_with('&')) {
            self.pay_gap(reference);
            self.text.content.push_str(reference);
            self.gap = Gap::None;
        }
    }

    fn alternatives(&mut self, element: Node<'d>) {
        let is_main = main_reading(element);
        for child in element.children() {
            match child.kind() {
                NodeKind::Element if is_main(child) || is(child, "lb") => self.element(child),
                NodeKind::Element => self.set_aside(child),
                NodeKind::Text if !child.text().trim_ascii().is_empty() => self.characters(child),
                _ => {}
            }
        }
    }

    fn set_aside(&mut self, element: Node<'d>) {
        if self.keeps_asides && element.first_child().is_some() {
            self.asides.push(element);
        }
    }

    fn end_block(&mut self) {
        self.gap = Gap::Line;
        if !self.asides.is_empty() {
            for aside in std::mem::take(&mut self.asides) {
                self.children(aside);
                self.end_block();
            }
        }
    }

    fn owe(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn join(&mut self) {
        if self.gap < Gap::Joined && self.text.content.ends_with(['-', '¬', '\u{ad}', '‐', '⸗']) {
            self.text.content.pop();
            let length = self.text.content.len();
            while self.text.marks.pop_if(|(mark, _)| *mark as usize >= length).is_some() {}
        }
        self.owe(Gap::Joined);
    }

    fn characters(&mut self, node: Node<'d>) {
        let text = &node.text()[..node.text().floor_char_boundary(self.budget)];
        self.budget = self.budget.saturating_sub(node.text().len());
        let mut rest = text.trim_ascii_start();
        let alignment = if self.locates && !rest.is_empty() { node.alignment() } else { Vec::new() };
        if rest.len() < text.len() {
            self.owe(Gap::Space);
        }
        while !rest.is_empty() {
            let end = memchr::memchr3(b'\n', b'\t', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            let (line, after) = rest.split_at(end);
            let piece = line.trim_ascii_end();
            self.pay_gap(piece);
            if self.locates {
                self.mark(&alignment, (text.len() - rest.len()) as u32, piece.len() as u32);
            }
            self.text.content.push_str(piece);
            self.gap = if piece.len() < rest.len() { Gap::Space } else { Gap::None };
            rest = after.trim_ascii_start();
        }
    }

    fn pay_gap(&mut self, next: &str) {
        let content = &mut self.text.content;
        let is_spaced_letter =
            |character: char| character.is_alphanumeric() && !('\u{2e80}'..'\u{a000}').contains(&character);
        match self.gap {
            _ if content.is_empty() => {}
            Gap::Line => content.push('\n'),
            Gap::Space => content.push(' '),
            Gap::WordEdge if content.ends_with(is_spaced_letter) && next.starts_with(is_spaced_letter) => {
                content.push(' ')
            }
            _ => {}
        }
    }

    /// Notes where the piece that is about to be added is written; it lies at `start` in its node.
    fn mark(&mut self, alignment: &[(u32, u32)], start: u32, length: u32) {
        let first = alignment.partition_point(|&(offset, _)| offset <= start).saturating_sub(1);
        let base = self.text.content.len() as u32;
        for &(offset, written) in alignment.iter().skip(first).take_while(|(offset, _)| *offset < start + length) {
            self.text.marks.push((base + offset.saturating_sub(start), written + start.saturating_sub(offset)));
        }
    }
}

fn joins(element: Node<'_>) -> bool {
    value(element, "break") == Some("no")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    #[test]
    fn reads_words_as_a_reader_would() {
        for (content, expected) in [
            ("<teiHeader>no</teiHeader><p>Wa<hi>sser</hi></p><p>Brot</p>", "Wasser\nBrot"),
            ("<p>Was<lb break='no'/>ser und\n\t Was-\n <pb/><lb break='no'/>\n ser</p>", "Wasser und Wasser"),
            ("<p>ewige<lb/>Liebe</p>", "ewige Liebe"),
            ("<sp><speaker>A</speaker><l>b</l><l>c</l></sp>", "A\nb\nc"),
            ("<p><w>a</w><w>b</w><pc>.</pc> <w>走</w><w>れ</w></p>", "a b. 走れ"),
            ("<p>one<note>aside</note> two</p><p>three</p>", "one two\naside\nthree"),
            ("<p>Wa<choice> <sic>s</sic> <corr>ss</corr> </choice>er</p>", "Wasser\ns"),
            ("<p><subst><del>old</del><add>new</add></subst> word</p>", "new word\nold"),
            ("<p><ruby><rb>邪智</rb><rt>じゃち</rt></ruby>暴虐</p>", "邪智暴虐\nじゃち"),
        ] {
            assert_eq!(Text::of(&tei(content)).content, expected);
            assert_eq!(Text::located(&tei(content)).content, expected);
        }
    }

    #[test]
    fn a_header_value_is_cut_but_the_text_is_not() {
        let document = tei(&"é".repeat(VALUE_BUDGET));
        assert_eq!(words(document.root_element()), "é".repeat(VALUE_BUDGET / 2 - 1) + "…");
        assert_eq!(Text::of(&document).content.chars().count(), VALUE_BUDGET);
    }

    #[test]
    fn every_word_is_found_where_it_is_written() {
        let document = tei(
            "<p>één &amp; two\r\n   three&#233; <hi>four</hi><note>five</note> six</p><p><![CDATA[a&b seven]]></p>",
        );
        let text = Text::located(&document);
        for word in ["één", "two", "three", "four", "five", "six", "seven"] {
            let span = text.span_at(&document, text.content.find(word).unwrap());
            assert!(document.source(0).text()[span.start as usize..].starts_with(word), "{word}");
        }
    }
}
