//! The decoded text of one file, and the way from byte offsets to lines and columns.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

/// Characters are counted ahead in blocks of this many bytes, so that a column in a very long line is cheap.
const BLOCK: usize = 1024;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

/// A byte range in one of a document's sources. Source 0 is the document's own file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// A range in the document's own file.
    pub fn own(range: std::ops::Range<usize>) -> Self {
        Self { source: 0, start: range.start as u32, end: range.end as u32 }
    }
}

/// The decoded text of a file, with its path. Its table of lines is built when it is first needed.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    /// Where the path leads, if it was read through a symbolic link.
    pub(super) target: Option<PathBuf>,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
    characters_before_block: OnceLock<Vec<u32>>,
    digest: OnceLock<u64>,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: String) -> Self {
        Self {
            path: path.into(),
            target: None,
            text,
            line_starts: OnceLock::new(),
            characters_before_block: OnceLock::new(),
            digest: OnceLock::new(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text as written, with its own line ends and without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A hash of the text, by which an edit is made only in the text that it was meant for.
    pub fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| xxhash_rust::xxh3::xxh3_64(self.text.as_bytes()))
    }

    pub fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    /// The text of a line without its line end. Lines count from 1, and past the last one it is empty.
    pub fn line(&self, number: u32) -> &str {
        let starts = self.line_starts();
        let Some(&start) = starts.get(number.saturating_sub(1) as usize) else { return "" };
        let end = starts.get(number as usize).map_or(self.text.len(), |&end| end as usize);
        self.text[start as usize..end].trim_end_matches(['\r', '\n'])
    }

    /// The byte offset at which a line starts. Past the last line it is the end of the text.
    pub fn line_start(&self, number: u32) -> usize {
        self.line_starts().get(number.saturating_sub(1) as usize).map_or(self.text.len(), |&start| start as usize)
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.text.len() as u32);
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let (start, offset) = (starts[line - 1] as usize, offset as usize);
        let before = if offset - start <= BLOCK {
            characters(&self.text.as_bytes()[start..offset])
        } else {
            self.characters_before(offset) - self.characters_before(start)
        };
        Position { line: line as u32, column: before + 1 }
    }

    /// The byte offset of a position. A column past the end of its line gives that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts().get(position.line.saturating_sub(1) as usize) else {
            return self.text.len();
        };
        let (mut from, end) = (start as usize, start as usize + self.line(position.line).len());
        let mut skip = position.column.saturating_sub(1);
        if skip as usize > BLOCK {
            let wanted = self.characters_before(from).saturating_add(skip);
            let block = self.blocks().partition_point(|&before| before <= wanted) - 1;
            from = self.text.floor_char_boundary(block * BLOCK).clamp(from, end);
            skip = wanted - self.characters_before(from);
        }
        self.text[from..end].char_indices().nth(skip as usize).map_or(end, |(offset, _)| from + offset)
    }

    fn characters_before(&self, offset: usize) -> u32 {
        self.blocks()[offset / BLOCK] + characters(&self.text.as_bytes()[offset / BLOCK * BLOCK..offset])
    }

    fn blocks(&self) -> &[u32] {
        self.characters_before_block.get_or_init(|| {
            let totals = self.text.as_bytes().chunks(BLOCK).scan(0, |total, block| {
                *total += characters(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&end| bytes[end] == b'\n' || bytes.get(end + 1) != Some(&b'\n'));
            std::iter::once(0).chain(ends.map(|end| end as u32 + 1)).collect()
        })
    }
}

fn characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let source = Source::new("a", "a\nb\r\nc\ré!".into());
        assert_eq!(source.position(9), Position { line: 4, column: 2 });
        assert_eq!([source.line(2), source.line(3), source.line(9)], ["b", "c", ""]);
    }

    #[test]
    fn positions_and_offsets_agree_in_a_long_line() {
        let source = Source::new("a", format!("x\n{}\ny", "aé語".repeat(1500)));
        for (column, (offset, _)) in source.line(2).char_indices().enumerate() {
            let position = Position { line: 2, column: column as u32 + 1 };
            assert_eq!(source.position(offset as u32 + 2), position);
            assert_eq!(source.offset(position), offset + 2);
        }
    }
}
