//! A document laid out for reading: no tags, notes set apart, and the editor's signs where they matter.

mod editorial;
mod page;
mod structure;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use self::structure::Walk;
use super::lookup::header;
use crate::xml::{Document, NodeId, Position, Source, Span};

/// Which of the alternatives that an edition records are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Reading {
    /// Corrected, regularised and expanded, in paragraphs
    #[default]
    Edited,
    /// As the source has it, line for line
    Source,
}

impl Reading {
    pub fn name(self) -> &'static str {
        if self == Self::Edited { "edited" } else { "source" }
    }

    /// The reading that this one is not.
    pub fn other(self) -> Self {
        if self == Self::Edited { Self::Source } else { Self::Edited }
    }
}

/// What a piece of the text is, for a screen to tell by its style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TextStyle {
    #[default]
    Text,
    Heading,
    Speaker,
    Emphasis,
    /// Notes, running heads and whatever else stands beside the text.
    Aside,
    Unclear,
    /// Brackets, numbers and marks, which are not written in the document.
    Sign,
}

/// How far a line is indented, and how far its further rows are if it is wrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Margin {
    pub first: u8,
    pub rest: u8,
}

/// A piece of the layout that comes from one node. It lasts until the next.
#[derive(Clone, Copy)]
struct Run {
    start: u32,
    node: NodeId,
    /// The bytes of a text node that come before it.
    skipped: u32,
    style: TextStyle,
}

/// Where the header ends in the document's own file. No reading shows what is written before that.
pub fn end_of_header(document: &Document) -> Position {
    header(document).filter(|header| header.is_own()).map_or(Position::START, |header| document.locate(header.span()).1)
}

/// The lines of a reading, and where each piece of them is written.
pub struct Layout {
    /// One line for each paragraph, verse or row, not wrapped and not indented.
    pub lines: Arc<Source>,
    /// One for each line.
    pub margins: Vec<Margin>,
    /// The document has no text, so this is what its header says of its source.
    pub is_of_header: bool,
    runs: Vec<Run>,
    /// The runs that are written in the document's own file, in the order of that file.
    in_file: Vec<u32>,
}

impl Layout {
    pub fn of(document: &Document, reading: Reading) -> Self {
        Self::opening(document, reading, usize::MAX)
    }

    /// Stops after about `length` bytes.
    pub fn opening(document: &Document, reading: Reading, length: usize) -> Self {
        let (page, is_of_header) = Walk::new(document, reading, length).finish();
        let mut in_file: Vec<u32> =
            (0..).zip(&page.runs).filter(|(_, run)| document.node(run.node).is_own()).map(|(index, _)| index).collect();
        in_file.sort_by_key(|index| page.runs[*index as usize].node);
        let lines = Arc::new(Source::new(document.path(), page.content));
        Self { lines, margins: page.margins, is_of_header, runs: page.runs, in_file }
    }

    /// These bytes of the lines, in pieces of one style.
    pub fn styles(&self, bytes: Range<usize>) -> impl Iterator<Item = (Range<usize>, TextStyle)> {
        let runs =
            (self.run_at(bytes.start)..self.runs.len()).map(|index| (self.extent(index), self.runs[index].style));
        runs.take_while(move |(run, _)| run.start < bytes.end)
            .map(move |(run, style)| (run.start.max(bytes.start)..run.end.min(bytes.end), style))
    }

    /// Where the character at this byte of the lines is written.
    pub fn span_at(&self, document: &Document, offset: usize) -> Span {
        let Some(run) = self.runs.get(self.run_at(offset)) else { return Span::default() };
        let node = document.node(run.node);
        let span = node.span();
        if !node.is_text() {
            return span;
        }
        let in_node = run.skipped + (offset as u32).saturating_sub(run.start);
        let (from, written) = node.alignment().into_iter().rfind(|(from, _)| *from <= in_node).unwrap_or_default();
        let start = (written + in_node - from).min(span.end);
        Span { start: document.source(span.source).text().floor_char_boundary(start as usize) as u32, ..span }
    }

    /// The byte of the lines that shows this byte of the document's own file, if this reading shows it.
    pub fn offset_showing(&self, document: &Document, written: usize) -> Option<usize> {
        let (before, _) = self.split_at(document, written);
        let node = document.node(self.runs[*before.last()? as usize].node);
        if !node.is_text() || written >= node.span().end as usize {
            return None;
        }
        let (from, at) = node.alignment().into_iter().rfind(|(_, at)| *at as usize <= written)?;
        let in_node = from + written as u32 - at;
        let index = before.partition_point(|index| {
            let run = self.runs[*index as usize];
            (run.node, run.skipped) <= (node.id(), in_node)
        });
        let index = *before.get(index.checked_sub(1)?)? as usize;
        let run = Some(self.runs[index]).filter(|run| run.node == node.id())?;
        let offset = ((run.start + in_node - run.skipped) as usize).min(self.extent(index).end);
        Some(self.lines.text().floor_char_boundary(offset))
    }

    /// The same, or else the byte that shows the next thing written.
    pub fn offset_near(&self, document: &Document, written: usize) -> usize {
        self.offset_showing(document, written).unwrap_or_else(|| {
            let (before, after) = self.split_at(document, written.saturating_sub(1));
            after.first().or(before.last()).map_or(0, |index| self.runs[*index as usize].start as usize)
        })
    }

    /// The runs of the nodes that start up to this byte of the file, and those of the later ones.
    fn split_at(&self, document: &Document, written: usize) -> (&[u32], &[u32]) {
        let start = |index: &u32| document.node(self.runs[*index as usize].node).span().start as usize;
        self.in_file.split_at(self.in_file.partition_point(|index| start(index) <= written))
    }

    fn run_at(&self, offset: usize) -> usize {
        self.runs.partition_point(|run| run.start as usize <= offset).saturating_sub(1)
    }

    fn extent(&self, index: usize) -> Range<usize> {
        let end = self.runs.get(index + 1).map_or(self.lines.text().len(), |next| next.start as usize);
        self.runs[index].start as usize..end
    }
}
