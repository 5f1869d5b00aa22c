//! Lines as they are written: the pending spaces and breaks, indents, and marks that wait for their place.

use unicode_width::UnicodeWidthStr;

use super::{Margin, Run, TextStyle};
use crate::base::phrase::clipped;
use crate::tei::flow::is_spaced_letter;
use crate::tei::text::division::{DIVIDERS, Division, is_compound, may_divide};
use crate::xml::{Node, NodeId, chars};

const DEEPEST_INDENT: usize = 24;
const UNDERDOT: &str = "\u{323}";
/// A sign quotes no more of an attribute than fits in this.
const WIDEST_SIGN: usize = 200;

/// What must be written before the next word. Of two gaps, the later variant wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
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
    BlankLine,
}

/// The lines written so far, and what is pending before the next word.
#[derive(Default)]
pub struct Page {
    pub content: String,
    pub margins: Vec<Margin>,
    pub runs: Vec<Run>,
    pub indent: usize,
    gap: Gap,
    /// The divider that a join has taken away. It comes back if the next word shows that it is that of a compound.
    dropped: Option<char>,
    /// A bullet or a number, to stand in the indent of the next line.
    bullet: Option<(String, NodeId)>,
    /// The name of a page that has begun. It waits for the end of the word.
    new_page: Option<(String, NodeId)>,
}

impl Page {
    /// Asks for at least this gap before the next word.
    pub fn separate(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    /// Whether what comes next goes on in a line that has begun.
    pub fn is_in_line(&self) -> bool {
        !self.content.is_empty() && self.gap < Gap::Line
    }

    /// Sets what is to stand in the indent of the next line.
    pub fn set_bullet(&mut self, bullet: Option<String>, element: Node<'_>) {
        self.bullet = bullet.map(|bullet| (bullet, element.id()));
    }

    /// Notes that a page of the source begins. Its name is shown once the current word has ended.
    pub fn start_page(&mut self, name: &str, element: Node<'_>) {
        self.new_page = Some((one_line(name), element.id()));
    }

    /// Goes on within a word, less the hyphen that divided it.
    pub fn join(&mut self) {
        if self.gap < Gap::Joined && self.content.ends_with(DIVIDERS) {
            self.dropped = self.take_back();
        }
        self.separate(Gap::Joined);
    }

    /// Goes on in the same line after a break that does not say whether it stands within a word.
    pub fn run_on(&mut self, element: Node<'_>) {
        let is_written = self.runs.last().is_some_and(|run| run.style != TextStyle::Sign);
        self.separate(if is_written && may_divide(&self.content, element) { Gap::Divided } else { Gap::Space });
    }

    /// Shows that a word goes on in the next line.
    pub fn divide(&mut self, element: Node<'_>) {
        if !self.content.ends_with(DIVIDERS) && self.is_in_line() {
            self.attach("-", element);
        }
    }

    /// Writes a text node with its white space collapsed; if `dotted`, with a dot under each letter.
    pub fn characters(&mut self, node: Node<'_>, style: TextStyle, dotted: bool) {
        let text = node.text();
        let mut rest = text.trim_ascii_start();
        if rest.len() < text.len() {
            self.separate(Gap::Space);
        }
        while let Some(first) = rest.chars().next() {
            let length = match self.new_page {
                _ if dotted => first.len_utf8(),
                Some(_) => rest.find(chars::is_space).unwrap_or(rest.len()),
                None => single_spaced(rest),
            };
            let (piece, after) = rest.split_at(length);
            self.write_gap(piece);
            self.push(piece, node.id(), text.len() - rest.len(), style);
            if dotted && first.is_alphanumeric() {
                self.content.push_str(UNDERDOT);
            }
            rest = after.trim_ascii_start();
            self.gap = if rest.len() < after.len() { Gap::Space } else { Gap::None };
        }
    }

    /// Writes what the document does not spell out, where a word would stand.
    pub fn sign(&mut self, sign: &str, element: Node<'_>) {
        self.write(sign, element, TextStyle::Sign);
    }

    /// Writes words that are not the text of any node, as coming from this element.
    pub fn write(&mut self, words: &str, element: Node<'_>, style: TextStyle) {
        self.write_gap(words);
        self.push(&one_line(words), element.id(), 0, style);
    }

    /// Writes a sign right after the last word, before any pending space.
    pub fn attach(&mut self, sign: &str, element: Node<'_>) {
        if !self.content.is_empty() {
            self.push(sign, element.id(), 0, TextStyle::Sign);
        }
    }

    /// Opens a square bracket, or goes on in one that has just been closed: one lacuna has one pair.
    pub fn open_lacuna(&mut self, element: Node<'_>) {
        let is_closed = self.content.ends_with(']') && self.runs.last().is_some_and(|run| run.style == TextStyle::Sign);
        if is_closed && self.is_in_line() { _ = self.take_back() } else { self.sign("[", element) }
    }

    fn take_back(&mut self) -> Option<char> {
        let last = self.content.pop();
        let length = self.content.len();
        self.runs.pop_if(|run| run.start as usize >= length);
        last
    }

    fn push(&mut self, text: &str, node: NodeId, skipped: usize, style: TextStyle) {
        self.runs.push(Run { start: self.content.len() as u32, node, skipped: skipped as u32, style });
        self.content.push_str(text);
    }

    fn write_gap(&mut self, next: &str) {
        let dropped = self.dropped.take();
        let gap = match std::mem::take(&mut self.gap) {
            // A note's mark may have been attached since.
            Gap::Divided if !self.content.ends_with(DIVIDERS) => Gap::Space,
            Gap::Divided => match Division::between(&self.content, next) {
                Division::OneWord => {
                    self.take_back();
                    Gap::None
                }
                Division::Compound => Gap::None,
                Division::TwoWords => Gap::Space,
            },
            gap => gap,
        };
        match gap {
            gap if gap >= Gap::Line || self.content.is_empty() => self.start_line(gap),
            Gap::Space => {
                self.content.push(' ');
                if let Some((name, node)) = self.new_page.take() {
                    self.push(&format!("[{name}] "), node, 0, TextStyle::Sign);
                }
            }
            Gap::Joined => self.content.extend(dropped.filter(|divider| is_compound(&self.content, *divider, next))),
            Gap::WordEdge if self.content.ends_with(is_spaced_letter) && next.starts_with(is_spaced_letter) => {
                self.content.push(' ')
            }
            _ => {}
        }
    }

    fn start_line(&mut self, gap: Gap) {
        let mut separate = gap == Gap::BlankLine;
        if let Some((name, node)) = self.new_page.take() {
            self.break_line(separate, Margin::default());
            self.push(&format!("── {name} ──"), node, 0, TextStyle::Sign);
            separate = gap == Gap::BlankLine || self.margins.len() == 1;
        }
        let (bullet, indent) = (self.bullet.take(), self.indent.min(DEEPEST_INDENT));
        let first = indent.saturating_sub(bullet.as_ref().map_or(0, |(bullet, _)| bullet.width()));
        self.break_line(separate, Margin { first: first as u8, rest: indent as u8 });
        if let Some((bullet, node)) = bullet {
            self.push(&bullet, node, 0, TextStyle::Sign);
        }
    }

    fn break_line(&mut self, separate: bool, margin: Margin) {
        if !self.content.is_empty() {
            self.content.push_str(if separate { "\n\n" } else { "\n" });
            self.margins.extend(separate.then(Margin::default));
        }
        self.margins.push(margin);
    }
}

/// An attribute's value, on one line and short.
pub fn one_line(value: &str) -> String {
    clipped(&chars::collapse(value), WIDEST_SIGN).into_owned()
}

/// The length of the words at the start of a text that single spaces part.
fn single_spaced(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_more_than_a_space = |at: usize| bytes[at] != b' ' || bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace);
    (0..bytes.len()).find(|at| bytes[*at].is_ascii_whitespace() && is_more_than_a_space(*at)).unwrap_or(bytes.len())
}
