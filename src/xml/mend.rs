//! What would put a fault right: as a check proposes it, and as it is reported.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Attribute, Document, MappedText, Node, Position, Source, Splice, XML_NAMESPACE, chars};
use crate::base::phrase::quoted;

/// No mend is offered for a longer value, nor to move a longer element. Each finding would carry it.
const LONGEST: usize = 1 << 14;

/// A correction as a check attaches it to a fault. It refers to a tree, and becomes a [`Fix`] before that is dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mend {
    /// The fault has only one reading. Otherwise this is a guess.
    pub safe: bool,
    title: String,
    /// It is `None` if the markup comes from an entity or a DTD, and so is not written where it stands.
    splices: Option<Vec<Splice>>,
}

impl Mend {
    /// A mend is `safe` if the fault has only one reading. The title is an order, such as `Write "en-GB"`.
    pub fn new(safe: bool, title: impl Into<String>, splices: impl IntoIterator<Item = Option<Splice>>) -> Self {
        Self { safe, title: title.into(), splices: splices.into_iter().collect() }
    }

    /// A mend for a fault that stands for many places. It changes those that are written where they stand, and leaves
    /// the rest.
    pub fn each(safe: bool, title: impl Into<String>, splices: impl IntoIterator<Item = Option<Splice>>) -> Self {
        let splices = Some(splices.into_iter().flatten().collect::<Vec<_>>()).filter(|splices| !splices.is_empty());
        Self { safe, title: title.into(), splices }
    }

    /// Gives an element the local name that was meant. That is safe if only the letter case differs.
    pub fn element(element: Node<'_>, meant: &str) -> Self {
        Self::new(meant.eq_ignore_ascii_case(element.name().local()), format!("Write <{meant}>"), element.rename(meant))
    }

    /// The same for an attribute, by its name with any prefix.
    pub fn attribute(attribute: Attribute<'_>, meant: &str) -> Self {
        let is_safe = meant.eq_ignore_ascii_case(&attribute.written_name());
        Self::new(is_safe, format!("Write @{meant}"), [attribute.rename(meant)])
    }

    /// Puts an element into the namespace that was meant.
    pub fn namespace(safe: bool, element: Node<'_>, meant: &str) -> Self {
        Self::new(safe, format!("Declare the namespace {meant}"), [element.declare_namespace(meant)])
    }

    /// Writes what was meant in place of `old`, which is the value of the attribute or one token of it.
    /// An id is left alone, since pointers may lead to it.
    pub fn value(safe: bool, attribute: Attribute<'_>, old: &str, meant: &str) -> Option<Self> {
        let value =
            Some(attribute.value()).filter(|it| it.len() <= LONGEST && !attribute.name().is(XML_NAMESPACE, "id"))?;
        let splice = match chars::collapse(value) == chars::collapse(old) {
            true => attribute.set(meant),
            false => {
                MappedText::value(attribute).replace_part(chars::tokens(value).find(|token| *token == old)?, meant)
            }
        };
        Some(Self::new(safe, format!("Write {}", quoted(meant)), [splice]))
    }

    /// The same for an element that holds nothing but `old`.
    pub fn text(safe: bool, element: Node<'_>, old: &str, meant: &str) -> Option<Self> {
        let text = element.first_child().filter(|child| child.is_text() && child.next_sibling().is_none())?;
        let is_all = text.text().len() <= LONGEST && chars::collapse(text.text()) == chars::collapse(old);
        let splice = is_all.then(|| MappedText::text(text).replace_part(chars::trim(text.text()), meant))?;
        Some(Self::new(safe, format!("Write {}", quoted(meant)), [splice]))
    }

    /// Moves an element before an earlier sibling. That is a guess, since the other may be the one that is out of place.
    pub fn order(element: Node<'_>, earlier: Node<'_>) -> Option<Self> {
        let (span, title) =
            (element.span(), format!("Move <{}> before <{}>", element.written_name(), earlier.written_name()));
        let is_movable = span.source == earlier.span().source && (span.end - span.start) as usize <= LONGEST;
        (is_movable && !element.is_stand_in() && !earlier.is_stand_in())
            .then(|| Self::new(false, title, element.move_before(earlier)))
    }

    /// The mend as edits of one source of the document, if all that it changes is written there.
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

/// XML source to stand in place of a range of a file.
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
