//! The operations of which a derivative can be taken.

use super::pattern::{Holds, Id};
use crate::xml::Name;

/// How far into a group a match may lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Past what is optional.
    Next,
    /// Past anything, which is then given up: for recovery.
    Skipping,
    /// Past anything, which is kept: for attributes.
    Anywhere,
}

/// A kind of leaf, with or without a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sought {
    Element(Option<Name>),
    Attribute(Option<Name>),
    Data,
}

impl Sought {
    pub fn kind(self) -> Holds {
        match self {
            Self::Element(_) => Holds::ELEMENT,
            Self::Attribute(_) => Holds::ATTRIBUTE,
            Self::Data => Holds::TYPED,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Find(Sought, Reach),
    /// What remains once one of these leaves, all of one kind, has matched.
    Take(Id, Reach),
    /// What remains at the end of a start tag, where each attribute not yet seen becomes the given pattern.
    Close(Id),
    /// What may remain after any content whatever.
    Elide,
    /// The elements of which one must come next, leaving aside what is optional.
    NeededElements,
    /// The attributes of which one must still be given.
    NeededAttributes,
}
