//! A text with some parts replaced, which remembers where each part is written.

use std::borrow::Cow;
use std::ops::Range;

use super::Span;

/// A replacement: where it lies in the new text, and what it replaced in the original.
struct Edit {
    new: Range<u32>,
    old: Range<u32>,
}

pub struct Rewritten<'t> {
    pub text: Cow<'t, str>,
    edits: Vec<Edit>,
}

impl<'t> Rewritten<'t> {
    /// The text from a byte offset on.
    pub fn tail(original: &'t str, from: usize) -> Self {
        Self { text: original[from..].into(), edits: vec![Edit { new: 0..0, old: 0..from as u32 }] }
    }

    /// Where a range of the new text is written. Anything in a replacement is placed on all that it replaced.
    #[inline]
    pub fn place(&self, range: Range<usize>) -> Span {
        let (start, end) = (range.start as u32, range.end as u32);
        match &self.edits[..] {
            [only] if only.new.end == 0 => Span { source: 0, start: start + only.old.end, end: end + only.old.end },
            _ => self.search(start, end),
        }
    }

    fn search(&self, start: u32, end: u32) -> Span {
        let original = |offset: u32, edit: &Edit| edit.old.end + (offset - edit.new.end);
        let start = match self.edits[..self.edits.partition_point(|edit| edit.new.start <= start)].last() {
            Some(edit) if start < edit.new.end => edit.old.start,
            Some(edit) => original(start, edit),
            None => start,
        };
        let end = match self.edits[..self.edits.partition_point(|edit| edit.new.start < end)].last() {
            Some(edit) if end <= edit.new.end => edit.old.end,
            Some(edit) => original(end, edit),
            None => end,
        };
        Span { source: 0, start, end: end.max(start) }
    }
}

/// Makes a [`Rewritten`] from replacements in ascending order.
pub struct Rewriter<'t> {
    pub original: &'t str,
    text: String,
    edits: Vec<Edit>,
    copied: usize,
}

impl<'t> Rewriter<'t> {
    pub fn new(original: &'t str) -> Self {
        Self { original, text: String::new(), edits: Vec::new(), copied: 0 }
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: &str) {
        self.text.push_str(&self.original[self.copied..range.start]);
        let start = self.text.len() as u32;
        self.text.push_str(replacement);
        self.edits.push(Edit { new: start..self.text.len() as u32, old: range.start as u32..range.end as u32 });
        self.copied = range.end;
    }

    pub fn finish(mut self) -> Rewritten<'t> {
        self.text.push_str(&self.original[self.copied..]);
        Rewritten { text: self.text.into(), edits: self.edits }
    }
}
