//! A text with some parts replaced, which remembers where each part is written.

use std::borrow::Cow;
use std::ops::Range;

use super::Span;

/// A replacement: where it lies in the new text, and what it replaced in the original.
struct Edit {
    new: Range<u32>,
    old: Range<u32>,
}

/// The text that is parsed: that of the file, without its prolog's declarations and with entities and defaults written
/// out.
pub struct Rewritten<'t> {
    pub text: Cow<'t, str>,
    edits: Vec<Edit>,
    /// The attributes in `text` that a DTD supplied, in ascending order.
    supplied: Vec<Range<u32>>,
}

/// The text that an entity stands for, with the ranges of the attributes in it that a DTD supplied.
pub struct Replacement {
    pub text: String,
    supplied: Vec<Range<u32>>,
}

impl From<String> for Replacement {
    fn from(text: String) -> Self {
        Self { text, supplied: Vec::new() }
    }
}

impl<'t> Rewritten<'t> {
    /// The text from a byte offset on.
    pub fn tail(original: &'t str, from: usize) -> Self {
        Self {
            text: original[from..].into(),
            edits: vec![Edit { new: 0..0, old: 0..from as u32 }],
            supplied: Vec::new(),
        }
    }

    /// Like [`Rewritten::place`], but an attribute that a DTD supplied has an empty span, even within an entity.
    #[inline]
    pub fn place_attribute(&self, range: Range<usize>) -> Span {
        let (start, span) = (range.start as u32, self.place(range));
        let next = self.supplied.get(self.supplied.partition_point(|supplied| supplied.end <= start));
        if next.is_some_and(|supplied| supplied.contains(&start)) { Span { end: span.start, ..span } } else { span }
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
    supplied: Vec<Range<u32>>,
    copied: usize,
}

impl<'t> Rewriter<'t> {
    pub fn new(original: &'t str) -> Self {
        Self::starting_at(original, 0)
    }

    /// A rewriter that leaves out the text before an offset.
    pub fn starting_at(original: &'t str, offset: usize) -> Self {
        Self { original, text: String::new(), edits: Vec::new(), supplied: Vec::new(), copied: offset }
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: &str) {
        self.text.push_str(&self.original[self.copied..range.start]);
        let start = self.text.len() as u32;
        self.text.push_str(replacement);
        self.edits.push(Edit { new: start..self.text.len() as u32, old: range.start as u32..range.end as u32 });
        self.copied = range.end;
    }

    /// Inserts an attribute that a DTD supplies.
    pub fn supply(&mut self, offset: usize, attribute: &str) {
        self.replace(offset..offset, attribute);
        self.supplied.push((self.text.len() - attribute.len()) as u32..self.text.len() as u32);
    }

    /// Replaces a reference by what its entity stands for.
    pub fn splice(&mut self, reference: Range<usize>, replacement: &Replacement) {
        self.replace(reference, &replacement.text);
        let shift = (self.text.len() - replacement.text.len()) as u32;
        self.supplied.extend(replacement.supplied.iter().map(|range| range.start + shift..range.end + shift));
    }

    /// The new text for the original up to an offset. It does not remember where its parts are written.
    pub fn finish_at(mut self, offset: usize) -> Replacement {
        self.text.push_str(&self.original[self.copied..offset]);
        Replacement { text: self.text, supplied: self.supplied }
    }

    pub fn finish(mut self) -> Rewritten<'t> {
        self.text.push_str(&self.original[self.copied..]);
        Rewritten { text: self.text.into(), edits: self.edits, supplied: self.supplied }
    }
}
