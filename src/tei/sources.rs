//! Where a header describes the manuscript, the object or the letter that the text is taken from.

use super::lookup::{at, is, outermost, value};
use crate::xml::Node;

/// A catalogue may give its descriptions as its text.
const IN_TEXT: [&str; 4] =
    ["text/body/msDesc", "text/body/listBibl/msDesc", "text/body/div/msDesc", "text/body/listObject/object"];

/// The descriptions of a document's sources.
pub struct Sources<'d>(Vec<Node<'d>>);

impl<'d> Sources<'d> {
    /// `owner` is the element that holds the header and the text.
    pub fn of(header: Node<'d>, owner: Node<'d>) -> Self {
        let mut descriptions = at(header, "fileDesc/sourceDesc");
        descriptions.extend(IN_TEXT.into_iter().flat_map(|path| at(owner, path)));
        descriptions.extend(is(owner, "msDesc").then_some(owner));
        Self(descriptions)
    }

    /// Their elements of this name. Those in `additional`, which are about works that are only cited, are left out.
    pub fn elements(&self, name: &str) -> Vec<Node<'d>> {
        let found = self.0.iter().flat_map(|it| outermost(*it, |node| is(node, name) || is(node, "additional")));
        found.filter(|node| is(*node, name)).collect()
    }
}

/// The `correspAction`s of a type.
pub fn actions<'d>(header: Node<'d>, kind: &str) -> Vec<Node<'d>> {
    let mut actions = at(header, "profileDesc/correspDesc/correspAction");
    actions.retain(|action| value(*action, "type").is_some_and(|written| written.eq_ignore_ascii_case(kind)));
    actions
}
