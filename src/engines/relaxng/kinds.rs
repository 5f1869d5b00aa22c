//! A summary of a pattern, which spares searches and restrictions a walk through it.

use std::ops::BitOr;

/// A set of the kinds of pattern that occur in a pattern, not counting the inside of its elements, attributes, lists
/// and exceptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatternKinds(u16);

impl PatternKinds {
    pub const NOTHING: Self = Self(0);
    pub const EMPTY: Self = Self(1);
    pub const TEXT: Self = Self(1 << 1);
    pub const ELEMENT: Self = Self(1 << 2);
    pub const ATTRIBUTE: Self = Self(1 << 3);
    /// Data or a value.
    pub const DATA: Self = Self(1 << 4);
    pub const LIST: Self = Self(1 << 5);
    pub const GROUP: Self = Self(1 << 6);
    pub const INTERLEAVE: Self = Self(1 << 7);
    pub const REPETITION: Self = Self(1 << 8);
    /// An attribute within a group or an interleave.
    pub const GROUPED_ATTRIBUTE: Self = Self(1 << 9);
    /// Whatever gives a type to a string.
    pub const TYPED: Self = Self(Self::DATA.0 | Self::LIST.0);

    /// Whether the two sets have a kind in common.
    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for PatternKinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
