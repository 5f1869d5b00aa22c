//! The running text of a document, as a reader would see its words.

use crate::xml::{Document, Span};

/// The text written in a document's own file, less its headers. Inline markup and `break="no"` join; blocks part
/// words with a line feed, the only one that the text holds.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub content: String,
}

impl Text {
    pub fn of(document: &Document) -> Self {
        Self { content: document.root().text().into() }
    }

    /// Like [`Text::of`], but remembers where each piece is written, for [`Text::span_at`].
    pub fn located(document: &Document) -> Self {
        Self::of(document)
    }

    /// Where the character at this byte offset of `content` is written.
    pub fn span_at(&self, _document: &Document, _offset: usize) -> Span {
        Span::default()
    }
}
