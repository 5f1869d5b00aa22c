//! The running text of a document, as a reader would see its words.

pub(super) mod division;
mod variants;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::division::{DIVIDERS, Division, ends_in_divider, is_compound, may_divide};
use self::variants::{Variant, VariantSet, passages};
use super::flow::{Flow, Inclusion, is_spaced_letter, joins, readings};
use super::lookup::{is, is_any, outermost};
use crate::xml::{Document, Name, Node, NodeKind, Span};

/// How many bytes and nodes are read for a header value and for a name, which many pointers may ask for.
const VALUE_BUDGET: usize = 20_000;
const NAME_BUDGET: usize = 1_000;

/// The words on either side of another reading: enough for a short phrase in the index, and for a line in a concordance.
const INDEXED_CONTEXT: usize = 2;
const SHOWN_CONTEXT: usize = 12;

/// The text written in a document's own file, less its headers. Inline markup and `break="no"` join; blocks part
/// words with a line feed, the only one that the text holds. Notes and ruby come after all the rest, each on a
/// line of its own, so that they interrupt no phrase.
#[derive(Clone, Debug, Default)]
pub struct Text {
    /// The edited reading.
    pub content: String,
    /// The places that can also be read otherwise, each with a few words around it.
    pub passages: Vec<Text>,
    /// Ascending offsets in `content`, each with the offset in the file from which the two run in step.
    marks: Vec<(u32, u32)>,
}

impl Text {
    /// The running text, without the positions of its pieces.
    pub fn of(document: &Document) -> Self {
        Self::write(document, false)
    }

    /// Like [`Text::of`], but remembers where each piece is written, for [`Text::span_at`].
    pub fn located(document: &Document) -> Self {
        Self::write(document, true)
    }

    fn write(document: &Document, locates: bool) -> Self {
        Self::within([document.as_written().root()], &[], locates)
    }

    /// The content of these elements, each as a block.
    pub(super) fn within<'d>(elements: impl IntoIterator<Item = Node<'d>>, omitted: &[&str], locates: bool) -> Self {
        let mut writer = Writer { locates, omitted, keeps_asides: true, budget: usize::MAX, ..Writer::default() };
        for element in elements {
            writer.text.content.reserve(element.text().len());
            writer.children(element);
            writer.write_asides();
        }
        writer.finish()
    }

    /// Adds a part of another text, with where it is written.
    pub(super) fn append(&mut self, other: &Self, part: Range<usize>) {
        let (base, start) = (self.content.len() as u32, part.start as u32);
        let first = other.marks.partition_point(|&(mark, _)| mark <= start).saturating_sub(1);
        let marks =
            other.marks.iter().skip(first).take_while(|(mark, _)| !part.is_empty() && (*mark as usize) < part.end);
        self.marks.extend(
            marks.map(|&(mark, written)| (base + mark.saturating_sub(start), written + start.saturating_sub(mark))),
        );
        self.content.push_str(other.content.get(part).unwrap_or_default());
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
pub fn words(element: Node<'_>) -> String {
    words_without(element, &[])
}

/// Like [`words`], less the elements with these names.
pub(super) fn words_without(element: Node<'_>, omitted: &[&str]) -> String {
    opening(element, omitted, VALUE_BUDGET)
}

/// The words of an element until the budget is spent, with `…` if it was.
fn opening(element: Node<'_>, omitted: &[&str], budget: usize) -> String {
    let is_plain = element.children().all(|child| child.is_text());
    if is_plain && element.text().len() + 1 < budget {
        return crate::xml::chars::collapse(element.text()).into_owned();
    }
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

/// What must be written between the text so far and the next word. Of two gaps, the later variant wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    /// A space, if letters would otherwise meet in a script that has spaces.
    WordEdge,
    Space,
    /// A line has ended in a hyphen, and what follows tells whether the word goes on.
    Divided,
    /// Nothing, whatever white space is written.
    Joined,
    Line,
}

#[derive(Default)]
struct Writer<'d, 'o> {
    text: Text,
    gap: Gap,
    /// The divider that a join has taken away. It comes back if the next word shows that it is that of a compound.
    dropped: Option<char>,
    asides: Vec<Node<'d>>,
    variants: Vec<Variant>,
    /// How many variants are open around this place.
    depth: usize,
    /// The text is a variant, whose white space counts at its start too.
    is_variant: bool,
    /// The flow of each name, and whether its [`Inclusion`] may vary.
    flows: FxHashMap<Name, (Flow, bool)>,
    locates: bool,
    keeps_asides: bool,
    /// Each node and each byte takes one from it.
    budget: usize,
    omitted: &'o [&'o str],
}

impl<'d> Writer<'d, '_> {
    fn finish(mut self) -> Text {
        let context = if self.locates { SHOWN_CONTEXT } else { INDEXED_CONTEXT };
        let passages = passages(&self.text, self.variants, context);
        self.text.passages.extend(passages);
        self.text
    }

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
        let (flow, may_vary) =
            *self.flows.entry(element.name()).or_insert_with(|| (Flow::of(element), Inclusion::may_vary(element)));
        match flow {
            Flow::Silent => {}
            Flow::Inline if element.first_child().is_none() && joins(element) => self.join(),
            Flow::Inline if may_vary => match Inclusion::of(element) {
                Inclusion::Both => self.children(element),
                Inclusion::Optional => self.vary(|writer| writer.children(element), &[None]),
                Inclusion::Rejected => self.vary(|_| {}, &[Some(element)]),
                Inclusion::Neither => {}
            },
            Flow::Inline => self.children(element),
            Flow::Word => {
                self.separate(Gap::WordEdge);
                self.children(element);
                self.separate(Gap::WordEdge);
            }
            Flow::Break => {
                if joins(element) {
                    self.join()
                } else if may_divide(&self.text.content, element) {
                    self.separate(Gap::Divided)
                } else {
                    self.separate(Gap::Space)
                }
                self.set_aside(element);
            }
            Flow::Block => {
                self.separate(Gap::Line);
                self.children(element);
                self.separate(Gap::Line);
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
            self.write_gap(reference);
            self.text.content.push_str(reference);
            self.gap = Gap::None;
        }
    }

    fn alternatives(&mut self, element: Node<'d>) {
        let readings = if is(element, "subst") { Vec::new() } else { readings(element) };
        let others: Vec<_> = readings.iter().skip(1).copied().map(Some).collect();
        for child in outermost(element, |node| node != element && !is(node, "rdgGrp")) {
            match child.kind() {
                NodeKind::Element if readings.first() == Some(&child) => self.vary(|it| it.element(child), &others),
                NodeKind::Element if is(child, "wit") => self.set_aside(child),
                NodeKind::Element if readings.is_empty() || is(child, "lb") || Flow::of(child) == Flow::Aside => {
                    self.element(child)
                }
                NodeKind::Text if !child.text().trim_ascii().is_empty() => self.characters(child),
                _ => {}
            }
        }
    }

    /// Writes the main reading of a place, and notes the `others`: the content of an element, or nothing.
    fn vary(&mut self, main: impl FnOnce(&mut Self), others: &[Option<Node<'d>>]) {
        if !self.keeps_asides || others.is_empty() {
            return main(self);
        }
        // What stands before the place belongs to every reading of it.
        if !matches!(self.gap, Gap::None | Gap::Joined) {
            self.write_gap("a");
            self.gap = Gap::None;
        }
        let (start, depth) = (self.text.content.len(), self.depth);
        self.depth += 1;
        main(self);
        self.depth = depth;
        for (rank, other) in others.iter().enumerate() {
            let text = other.map(|element| self.variant(element)).unwrap_or_default();
            self.variants.push(Variant {
                replaces: start..self.text.content.len(),
                text,
                set: VariantSet::Reading { depth, rank },
            });
        }
    }

    fn variant(&mut self, element: Node<'d>) -> Text {
        let Self { locates, keeps_asides, budget, omitted, .. } = *self;
        let flows = std::mem::take(&mut self.flows);
        let mut inner = Writer { flows, locates, keeps_asides, budget, omitted, is_variant: true, ..Writer::default() };
        if is(element, "choice") {
            inner.alternatives(element)
        } else {
            inner.children(element)
        }
        if matches!(inner.gap, Gap::WordEdge | Gap::Space | Gap::Line) {
            inner.text.content.push(' ');
        }
        self.flows = std::mem::take(&mut inner.flows);
        self.asides.append(&mut inner.asides);
        let mut text = inner.finish();
        self.text.passages.append(&mut text.passages);
        text
    }

    fn set_aside(&mut self, element: Node<'d>) {
        if self.keeps_asides && element.first_child().is_some() {
            self.asides.push(element);
        }
    }

    /// Ends the line, and writes each note on a line of its own. A note within a note comes after all the others.
    fn write_asides(&mut self) {
        self.separate(Gap::Line);
        while !self.asides.is_empty() {
            for aside in std::mem::take(&mut self.asides) {
                self.children(aside);
                self.separate(Gap::Line);
            }
        }
    }

    /// Asks for at least this gap before the next word.
    fn separate(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn join(&mut self) {
        if self.gap < Gap::Joined && self.text.content.ends_with(DIVIDERS) {
            self.dropped = self.drop_divider();
        }
        self.separate(Gap::Joined);
    }

    fn drop_divider(&mut self) -> Option<char> {
        let divider = self.text.content.pop();
        let length = self.text.content.len();
        while self.text.marks.pop_if(|(mark, _)| *mark as usize >= length).is_some() {}
        for variant in self.variants.iter_mut().rev().take_while(|variant| variant.replaces.end > length) {
            variant.replaces = variant.replaces.start.min(length)..length;
        }
        divider
    }

    /// Goes on after a line that ends in a hyphen. The text takes the likelier reading, and a variant the other.
    fn divide(&mut self, next: &str) {
        if Division::between(&self.text.content, next) == Division::OneWord {
            self.drop_divider();
            let (end, text) = (self.text.content.len(), Text { content: " ".into(), ..Text::default() });
            self.variants.push(Variant { replaces: end..end, text, set: VariantSet::Division });
        } else {
            self.push_separator(' ', next.starts_with(char::is_alphabetic));
        }
    }

    /// Adds a space or a line feed. If the text `may_join` across it, a variant does.
    fn push_separator(&mut self, separator: char, may_join: bool) {
        if may_join {
            let content = &self.text.content;
            let replaces = content.floor_char_boundary(content.len().saturating_sub(1))..content.len() + 1;
            self.variants.push(Variant { replaces, text: Text::default(), set: VariantSet::Division });
        }
        self.text.content.push(separator);
    }

    fn characters(&mut self, node: Node<'d>) {
        let text = &node.text()[..node.text().floor_char_boundary(self.budget)];
        self.budget = self.budget.saturating_sub(node.text().len());
        let mut rest = text.trim_ascii_start();
        let alignment = if self.locates && !rest.is_empty() { node.alignment() } else { Vec::new() };
        if rest.len() < text.len() {
            self.separate(Gap::Space);
        }
        while !rest.is_empty() {
            let end = memchr::memchr3(b'\n', b'\t', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            let (line, after) = rest.split_at(end);
            let piece = line.trim_ascii_end();
            self.write_gap(piece);
            if self.locates {
                self.mark(&alignment, (text.len() - rest.len()) as u32, piece.len() as u32);
            }
            self.text.content.push_str(piece);
            self.gap = if piece.len() < rest.len() { Gap::Space } else { Gap::None };
            rest = after.trim_ascii_start();
        }
    }

    fn write_gap(&mut self, next: &str) {
        let content = &mut self.text.content;
        let hyphen = self.dropped.take().filter(|it| self.gap == Gap::Joined && is_compound(content, *it, next));
        if let Some(hyphen) = hyphen {
            let replaces = content.len()..content.len() + hyphen.len_utf8();
            self.variants.push(Variant { replaces, text: Text::default(), set: VariantSet::Division });
            content.push(hyphen);
        }
        match self.gap {
            Gap::None | Gap::Joined => {}
            _ if content.is_empty() => content.extend(self.is_variant.then_some(' ')),
            Gap::Line => {
                let may_join = ends_in_divider(content) && next.starts_with(char::is_lowercase);
                self.push_separator('\n', may_join)
            }
            Gap::Divided => self.divide(next),
            Gap::Space => content.push(' '),
            Gap::WordEdge if content.ends_with(is_spaced_letter) && next.starts_with(is_spaced_letter) => {
                content.push(' ')
            }
            Gap::WordEdge => {}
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
            ("<p>Grande-<lb break='no'/>Bretagne, BRE-<lb break='no'/>TAGNE</p>", "Grande-Bretagne, BRETAGNE"),
            ("<sp><speaker>A</speaker><l>b</l><l>c</l></sp>", "A\nb\nc"),
            ("<p><w>a</w><w>b</w><pc>.</pc> <w>走</w><w>れ</w></p>", "a b. 走れ"),
            ("<p>one<note>aside</note> two</p><p>three</p>", "one two\nthree\naside"),
            ("<p>Wa<choice> <sic>s</sic> <corr>ss</corr> </choice>er</p>", "Wasser"),
            ("<p><subst><del>old</del><add>new</add></subst> word</p>", "new word"),
            ("<p><ruby><rb>邪智</rb><rt>じゃち</rt></ruby>暴虐</p>", "邪智暴虐\nじゃち"),
        ] {
            assert_eq!(Text::of(&tei(content)).content, expected);
            assert_eq!(Text::located(&tei(content)).content, expected);
        }
    }

    #[test]
    fn every_reading_makes_whole_words() {
        for (content, expected) in [
            ("a b c memori<choice><orig>e</orig><reg>ae</reg></choice> d e f", "a b c memoriae d e f|b c memorie d e"),
            ("the <del>green</del><add>golden</add> field", "the golden field|the green field"),
            ("the <del>green</del> field", "the field|the green field"),
            ("<add>new <del>old</del></add> hat", "new hat|hat|new old hat"),
            ("<choice><sic>v</sic><corr>u</corr></choice>n<subst> <del>t</del> <add>d</add> </subst>", "und|vnt"),
            ("a <app><rdgGrp><rdg>b</rdg><lem>c</lem></rdgGrp><rdg>d</rdg><note>n</note></app>s", "a cs n|a bs|a ds"),
            ("gar<surplus>r</surplus>den", "garden|garrden"),
            ("light<pc force='weak'>-</pc>house", "lighthouse|light-house"),
            ("<expan><abbr>d<am>d</am></abbr><ex>ominorum</ex></expan>", "dominorum"),
            ("<abbr>Aug<am>g</am></abbr>", "Augg|Aug"),
            ("Gar¬\n <pb/><lb/>ten", "Garten|Gar ten"),
            ("Nord-<lb/>West", "Nord- West|NordWest"),
            ("Gar=<lb break='no'/>ten", "Garten"),
            ("<line>Gar-</line><line>ten</line>", "Gar- ten|Garten"),
            ("gar -<lb/>ten, gar-<lb break='yes'/>ten", "gar - ten, gar- ten"),
        ] {
            let text = Text::of(&tei(content));
            let readings =
                std::iter::once(&text).chain(&text.passages).map(|it| crate::xml::chars::collapse(&it.content));
            assert_eq!(readings.collect::<Vec<_>>().join("|"), expected);
        }
    }

    #[test]
    fn another_reading_is_found_where_it_is_written() {
        let document = tei("<p>één <choice><corr>two</corr><sic>tow</sic></choice> three</p>");
        let [passage] = &Text::located(&document).passages[..] else { panic!() };
        for word in ["één", "tow", "three"] {
            let span = passage.span_at(&document, passage.content.find(word).unwrap());
            assert!(document.source(0).text()[span.start as usize..].starts_with(word), "{word}");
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
