//! The operations that `derive` applies to patterns, and under which the automaton caches their results.

use super::pattern::{PatternId, PatternKinds};
use crate::xml::Name;

/// How far into a group a match may lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lookahead {
    /// A match may lie only past what is optional.
    Next,
    /// A match may lie past anything, which is then dropped. This is for recovery from a fault.
    Skipping,
    /// A match may lie past anything, which is kept. This is for attributes, which have no order.
    Anywhere,
}

/// Which leaves a search is for: a kind, and perhaps a name that they must allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LeafTest {
    Element(Option<Name>),
    Attribute(Option<Name>),
    Data,
}

impl LeafTest {
    pub fn kind(self) -> PatternKinds {
        match self {
            Self::Element(_) => PatternKinds::ELEMENT,
            Self::Attribute(_) => PatternKinds::ATTRIBUTE,
            Self::Data => PatternKinds::TYPED,
        }
    }
}

/// An operation that makes one pattern from another. Its results are cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The choice of the leaves that pass a test.
    Find(LeafTest, Lookahead),
    /// What remains once one of these leaves, all of one kind, has matched.
    Take(PatternId, Lookahead),
    /// What remains at the end of a start tag, where each attribute not yet seen becomes the given pattern.
    Close(PatternId),
    /// What may remain after content of which nothing is known.
    SkipUnknown,
    /// The elements of which one must come next, leaving aside what is optional.
    NeededElements,
    /// The attributes of which one must still be given.
    NeededAttributes,
}
