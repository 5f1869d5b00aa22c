//! The parts of a document whose words are searched apart.

use super::Text;
use super::fields::abstracts;
use super::lookup::{headers, is, outermost};
use crate::xml::{Document, Node};

/// A part of a document that can be searched by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    /// The running text. Only its words are counted.
    Text,
    /// The passages that have another reading.
    Variants,
    /// The headers, less their descriptions of sources.
    Header,
    Source,
    /// It is part of the header or of the text too.
    Abstract,
}

impl Zone {
    pub const ALL: [Self; 5] = [Self::Text, Self::Variants, Self::Header, Self::Source, Self::Abstract];
    pub const OF_TEXT: [Self; 2] = [Self::Text, Self::Variants];
    pub const OF_HEADER: [Self; 2] = [Self::Header, Self::Source];
}

/// The words of a document's own file, whose running text is `text`. A phrase does not run from one piece into the next.
pub fn zones(document: &Document, text: Text) -> Vec<(Zone, String)> {
    let document = document.as_written();
    let mut pieces = vec![(Zone::Text, text.content)];
    pieces.extend(text.passages.into_iter().map(|passage| (Zone::Variants, passage.content)));
    let mut add = |zone, elements: Vec<Node<'_>>, omitted| {
        let text = Text::within(elements, omitted, false);
        pieces.push((zone, text.content));
        pieces.extend(text.passages.into_iter().map(|passage| (zone, passage.content)));
    };
    for header in headers(document) {
        add(Zone::Header, vec![header], &["sourceDesc"]);
        add(Zone::Source, outermost(header, |node| is(node, "sourceDesc")).collect(), &[]);
        add(Zone::Abstract, abstracts(header, header.parent_element().unwrap_or(header)), &[]);
    }
    pieces.retain(|(_, words)| !words.is_empty());
    pieces
}

impl Text {
    /// The words of the headers in a document's own file, with where they are written.
    pub fn of_headers(document: &Document) -> Self {
        Self::within(headers(document.as_written()), &[], true)
    }
}
