//! What would put a fault right: as a check proposes it, and as it is reported.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Document, Position, Source, Span};

/// XML source to stand in place of a span. See [`super::Written`] for making one that is escaped for its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    pub span: Span,
    pub text: String,
}

/// A mend as a check attaches it to a fault. It refers to a tree, and becomes a [`Fix`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mend {
    safe: bool,
    title: String,
    /// `None` if the markup comes from an entity or a DTD, and so is not written where it stands.
    splices: Option<Vec<Splice>>,
}

impl Mend {
    /// A mend is `safe` if the fault has only one reading. The title is an order, such as `Write "en-GB"`.
    pub fn new(safe: bool, title: impl Into<String>, splices: impl IntoIterator<Item = Option<Splice>>) -> Self {
        Self { safe, title: title.into(), splices: splices.into_iter().collect() }
    }

    /// The mend of a fault in this source of the document, if all that it changes is written there.
    pub fn located(&self, document: &Document, source: u32) -> Option<Fix> {
        let splices = self.splices.as_ref().filter(|all| all.iter().all(|splice| splice.span.source == source))?;
        let source = document.source(source);
        let mut edits: Vec<Edit> = splices.iter().map(|splice| Edit::of(splice, source)).collect();
        edits.sort_by_key(|edit| (edit.start, edit.end));
        Some(Fix { safe: self.safe, title: self.title.as_str().into(), edits, basis: source.digest() })
    }
}

/// The mend of a finding. Its edits are in the finding's file, in order, and are made all together or not at all.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fix {
    /// The fault has only one reading. Otherwise this is a guess.
    pub safe: bool,
    pub title: Arc<str>,
    pub edits: Vec<Edit>,
    /// The [`Source::digest`] of the text that the edits are meant for.
    pub basis: u64,
}

/// XML source to stand in place of a stretch of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edit {
    pub start: Position,
    /// The position after the last character that is replaced.
    pub end: Position,
    pub text: String,
}

impl Edit {
    pub fn of(Splice { span, text }: &Splice, source: &Source) -> Self {
        Self { start: source.position(span.start), end: source.position(span.end), text: text.clone() }
    }
}
