//! How a text falls into rows of the screen. Any row is found at once, however long the file or the line.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthChar;

use crate::base::phrase::visible;
use crate::frontend::tui::action::Way;
use crate::frontend::tui::widgets::text::Spans;
use crate::tei::reading::Margin;
use crate::xml::{Position, Source};

/// Wrapping starts afresh at every so many bytes of a line, so that it never has to look further back.
const SEGMENT: usize = 8192;
/// How far past that it waits for the end of a word.
const LONGEST_WORD: usize = 64;

/// One row of the screen: a line, or a part of a wrapped one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub line: u32,
    pub starts_line: bool,
    pub bytes: Range<usize>,
}

/// A text with the way in which it is wrapped.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub source: &'a Source,
    /// The margins of each line. It is empty for a text that has none.
    pub margins: &'a [Margin],
    /// The width to wrap at, if any.
    pub width: Option<usize>,
}

/// A character as it is drawn. Those that would not be seen are the ones that findings point at.
fn shown(character: char) -> char {
    if matches!(character, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}') { '·' } else { visible(character) }
}

pub fn width_of(character: char) -> usize {
    shown(character).width().unwrap_or(1)
}

/// These bytes of a text, each in the style for its distance from the first, under whatever marks cover it.
pub fn painted(
    text: &str,
    bytes: Range<usize>,
    style_at: impl Fn(usize) -> Style,
    marks: &[(Range<usize>, Style)],
) -> Spans {
    let mut spans: Spans = Vec::new();
    for (at, character) in text[bytes.clone()].char_indices() {
        let marks = marks.iter().filter(|(range, _)| range.contains(&(bytes.start + at)));
        let style = marks.fold(style_at(at), |style, (_, mark)| style.patch(*mark));
        // A combining mark must stay with its base.
        match spans.last_mut().filter(|last| last.style == style || width_of(character) == 0) {
            Some(last) => last.content.to_mut().push(shown(character)),
            None => spans.push(Span::styled(shown(character).to_string(), style)),
        }
    }
    spans
}

impl Rows<'_> {
    /// The row that holds a byte.
    pub fn at(self, offset: usize) -> Row {
        let text = self.source.text();
        let line = self.source.position(offset as u32).line;
        let bytes = self.line(line);
        let Some(width) = self.width.filter(|_| !bytes.is_empty()) else {
            return Row { line, starts_line: true, bytes };
        };
        let offset = text.floor_char_boundary(offset.min(bytes.end - 1));
        let width = width.saturating_sub(self.margin(line).rest.into()).max(width / 2);
        let boundary = |segment: usize| {
            let at = bytes.end.min(bytes.start + segment * SEGMENT);
            let word = &text.as_bytes()[at..bytes.end.min(at + if segment == 0 { 0 } else { LONGEST_WORD })];
            memchr::memchr(b' ', word).map_or(text.ceil_char_boundary(at), |space| at + space + 1)
        };
        let segment = (offset - bytes.start) / SEGMENT;
        let segment = segment - usize::from(boundary(segment) > offset);
        let (mut start, end) = (boundary(segment), boundary(segment + 1));
        loop {
            let next = start + row_length(&text[start..end], width);
            if next > offset {
                return Row { line, starts_line: start == bytes.start, bytes: start..next };
            }
            start = next;
        }
    }

    /// `from`, and then the rows that follow or precede it.
    pub fn walk(self, from: Row, way: Way) -> impl Iterator<Item = Row> {
        std::iter::successors(Some(from), move |row| match way {
            Way::Backward => Some(self.at(row.bytes.start.checked_sub(1)?)),
            Way::Forward if row.bytes.end < self.line(row.line).end => Some(self.at(row.bytes.end)),
            Way::Forward => (row.line < self.source.line_count()).then(|| self.at(self.line(row.line + 1).start)),
        })
    }

    /// The cells to leave blank before a row.
    pub fn indent(self, row: &Row) -> usize {
        let margin = self.margin(row.line);
        usize::from(if row.starts_line { margin.first } else { margin.rest }).min(self.width.unwrap_or(0) / 2)
    }

    fn margin(self, line: u32) -> Margin {
        self.margins.get(line as usize - 1).copied().unwrap_or_default()
    }

    fn line(self, line: u32) -> Range<usize> {
        let start = self.source.offset(Position { line, column: 1 });
        start..start + self.source.line(line).len()
    }
}

/// The bytes that fit: never none, and up to a space or a tag where one is near the end.
fn row_length(text: &str, width: usize) -> usize {
    let (mut used, mut pause) = (0, None);
    for (at, character) in text.char_indices() {
        if used > width * 2 / 3 && (character == '<' || text[..at].ends_with(' ')) {
            pause = Some(at);
        }
        used += width_of(character);
        if used > width && at > 0 {
            return pause.unwrap_or(at);
        }
    }
    text.len()
}

/// Where what was at `offset` of the old text is in the new one.
pub fn carried_over(old: &Source, new: &Source, offset: usize) -> usize {
    let (before, after) = old.text().as_bytes().split_at(offset.min(old.text().len()));
    let position = old.position(offset as u32);
    if new.text().as_bytes().ends_with(after) {
        return new.text().len() - after.len();
    }
    if new.text().as_bytes().starts_with(before) {
        return new.text().floor_char_boundary(offset);
    }
    // There are changes on both sides. Go by the line itself, or else by the nearest one above that is still there.
    let moved = |line: u32| {
        let mut nearby = (0..2000).flat_map(|lines| [line.saturating_add(lines), line.saturating_sub(lines).max(1)]);
        nearby.find(|other| new.line(*other) == old.line(line))
    };
    let line = (0..position.line.min(20)).find_map(|above| Some(moved(position.line - above)? + above));
    new.offset(Position { line: line.unwrap_or(position.line), ..position })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(text: &str) -> Source {
        Source::new("a.xml", text.into())
    }

    #[test]
    fn rows_cover_the_text_and_are_the_same_both_ways() {
        let text = format!("<a>\r\n\r\n{}\r{}\n", "源氏 <b>é</b>".repeat(600), "x".repeat(50));
        let source = source(&text);
        for width in [None, Some(77)] {
            let rows = Rows { source: &source, margins: &[], width };
            let forward: Vec<Row> = rows.walk(rows.at(0), Way::Forward).collect();
            let mut backward: Vec<Row> = rows.walk(rows.at(text.len()), Way::Backward).collect();
            backward.reverse();
            assert_eq!(forward, backward);
            assert_eq!(
                forward.iter().map(|row| &text[row.bytes.clone()]).collect::<String>(),
                text.replace(['\r', '\n'], "")
            );
        }
    }

    #[test]
    fn a_place_outlasts_changes_on_both_sides_of_it() {
        let old = source("<a>\n<b/>\n</a>");
        assert_eq!(carried_over(&old, &source("<a>\n\n\n<b/>\n</a>"), 5), 7);
        assert_eq!(carried_over(&old, &source("<a>\n\n<b/>\n<c/></a>"), 5), 6);
        assert_eq!(carried_over(&old, &source("é"), 5), 2);
    }
}
