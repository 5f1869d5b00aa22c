//! A text with positions as the editor counts them.

use std::ops::Range;
use std::sync::OnceLock;

use lsp_types::TextDocumentContentChangeEvent;

use crate::xml::{self, Source};

const MARK: char = '\u{feff}';

/// The unit in which the editor counts the characters of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

/// Converts between byte offsets and the protocol's positions.
pub struct Text {
    source: Source,
    encoding: Encoding,
    /// The units of a byte-order mark that the editor counts as text, and the reader does not.
    mark: u32,
    /// The offsets of the characters that take two units of UTF-16, so that a place in a long line is cheap.
    pairs: OnceLock<Vec<usize>>,
}

impl Text {
    pub fn new(mut text: String, encoding: Encoding) -> Self {
        let mark = if text.starts_with(MARK) { encoding.units(text.remove(0)) } else { 0 };
        Self { source: Source::new("", text), encoding, mark, pairs: OnceLock::new() }
    }

    pub fn as_str(&self) -> &str {
        self.source.text()
    }

    /// What a [`Fix`](xml::Fix) has as its basis if it is meant for this text.
    pub fn digest(&self) -> u64 {
        self.source.digest()
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return *self = Self::new(change.text, self.encoding) };
        let (first, last) = (range.start.min(range.end), range.start.max(range.end));
        let (start, end, text) = (self.offset(first), self.offset(last), self.as_str());
        let keeps_mark = self.mark > 0 && (first == last || first != lsp_types::Position::default());
        let mark = if keeps_mark { "\u{feff}" } else { "" };
        *self = Self::new([mark, &text[..start], &change.text, &text[end..]].concat(), self.encoding);
    }

    /// The byte offset of a position. One past the end of its line gives that end, and one within a character gives its
    /// start.
    pub fn offset(&self, lsp_types::Position { line, character }: lsp_types::Position) -> usize {
        let number = line.saturating_add(1);
        let (start, text) = (self.source.line_start(number), self.source.line(number));
        let mut units = self.mark_on(number);
        let within = text.char_indices().find(|(_, next)| {
            units += self.encoding.units(*next);
            units > character
        });
        start + within.map_or(text.len(), |(offset, _)| offset)
    }

    pub fn position(&self, offset: usize) -> lsp_types::Position {
        let offset = self.as_str().floor_char_boundary(offset);
        let xml::Position { line, column } = self.source.position(offset as u32);
        let start = self.source.line_start(line);
        let units = match self.encoding {
            Encoding::Utf8 => (offset - start) as u32,
            Encoding::Utf16 => column - 1 + (self.pairs_before(offset) - self.pairs_before(start)) as u32,
            Encoding::Utf32 => column - 1,
        };
        lsp_types::Position::new(line - 1, self.mark_on(line) + units)
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// The range between two positions as findings have them.
    pub fn between(&self, start: xml::Position, end: xml::Position) -> lsp_types::Range {
        self.range(self.source.offset(start)..self.source.offset(end.max(start)))
    }

    pub fn first_line(&self) -> lsp_types::Range {
        self.range(0..self.source.line(1).len())
    }

    fn mark_on(&self, line: u32) -> u32 {
        if line == 1 { self.mark } else { 0 }
    }

    fn pairs_before(&self, offset: usize) -> usize {
        let find = || self.as_str().bytes().enumerate().filter(|(_, byte)| *byte >= 0xf0).map(|(at, _)| at).collect();
        self.pairs.get_or_init(find).partition_point(|at| *at < offset)
    }
}

#[cfg(test)]
mod tests {
    use lsp_types::Position;

    use super::*;

    #[test]
    fn each_encoding_counts_its_own_units_after_any_line_end() {
        for (encoding, units) in Encoding::ALL.into_iter().zip([9, 4, 3]) {
            let text = Text::new("𐌰\r\n\r語𐌰éx\n".into(), encoding);
            let (offset, position) = (text.as_str().find('x').unwrap(), Position::new(2, units));
            assert_eq!((text.position(offset), text.offset(position)), (position, offset), "{encoding:?}");
        }
    }

    #[test]
    fn a_position_that_does_not_exist_is_the_nearest_that_does() {
        let text = Text::new("a𐌰\r\nb".into(), Encoding::Utf16);
        assert_eq!([(0, 2), (0, 99), (u32::MAX, 0)].map(|(line, at)| text.offset(Position::new(line, at))), [1, 5, 8]);
    }

    #[test]
    fn a_byte_order_mark_counts_only_for_the_editor() {
        let mut text = Text::new("\u{feff}ab".into(), Encoding::Utf16);
        let range = Some(lsp_types::Range::new(Position::new(0, 1), Position::new(0, 2)));
        text.apply(TextDocumentContentChangeEvent { range, range_length: None, text: "x".into() });
        assert_eq!((text.as_str(), text.position(1)), ("xb", Position::new(0, 2)));
    }
}
