//! The sorts of node in a collection, and where each axis leads from them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use super::Boundary;
use crate::engines::xpath::syntax::{Axis, NameTest, NodeKind, NodeTest};
use crate::xml::{Name, Node};

/// A set of the places in which a node may lie. An atomic value lies in none.
///
/// An attribute counts as a child of its element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Places(u16);

/// How many levels below a container are told apart. The last stands for all deeper ones too.
const LEVELS: u32 = 6;

impl Places {
    pub const NONE: Self = Self(0);
    pub(super) const DOCUMENT: Self = Self(1);
    /// The root element, and the comments and processing instructions beside it.
    const ROOT: Self = Self(1 << 1);
    /// A container within another.
    const NESTED: Self = Self(1 << 2);
    /// A child of a container that is none itself. Each further level takes the next bit.
    const TOP: Self = Self(1 << 3);
    const DEEPEST: Self = Self(Self::TOP.0 << (LEVELS - 1));
    /// In another document.
    pub(super) const FOREIGN: Self = Self(Self::DEEPEST.0 << 1);

    const CONTAINERS: Self = Self(Self::ROOT.0 | Self::NESTED.0);
    /// The nodes whose content a partial tree has only in part.
    pub(super) const INCOMPLETE: Self = Self(Self::DOCUMENT.0 | Self::CONTAINERS.0);
    const COMPLETE: Self = Self(Self::FOREIGN.0 - Self::TOP.0);
    pub(super) const BELOW_DOCUMENT: Self = Self(Self::CONTAINERS.0 | Self::COMPLETE.0);
    /// Anywhere in the collection.
    pub const ALL: Self = Self(Self::FOREIGN.0 - 1);

    /// Each place of the collection by itself, in the order of [`Self::index`].
    pub fn each() -> impl Iterator<Item = Self> {
        (0..Self::ALL.0.count_ones()).map(|index| Self(1 << index))
    }

    /// The number of a single place.
    pub fn index(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// The one place of a node, or of its attributes. It rests on names alone, so every tree that has the node agrees.
    pub fn of(node: Node<'_>, is_attribute: bool, boundary: &Boundary) -> Self {
        let is_container = |node: Node<'_>| {
            let mut lineage = std::iter::successors(Some(node), |node| node.parent_element());
            lineage.all(|node| node.is_element() && boundary.containers.contains(&node.name()))
        };
        let lineage = std::iter::successors(Some(node), |node| node.parent());
        let levels = (u32::from(is_attribute)..LEVELS).zip(lineage);
        for (level, above) in levels {
            let is_root = above.parent().is_some() && above.parent_element().is_none();
            match level {
                0 if above.parent().is_none() => return Self::DOCUMENT,
                0 if is_root => return Self::ROOT,
                0 if is_container(above) => return Self::NESTED,
                1.. if is_root || is_container(above) => return Self(Self::TOP.0 << (level - 1)),
                _ => {}
            }
        }
        Self::DEEPEST
    }

    pub(super) fn named(name: Name, boundary: &Boundary) -> Self {
        Self::ALL.passing(NodeTest { kind: Some(NodeKind::Element), name: NameTest::Name(name) }, boundary)
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether the two sets have a place in common.
    pub(super) fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// `then`, if any of these places is among `from`.
    fn leading(self, from: Self, then: Self) -> Self {
        if self.meets(from) { then } else { Self::NONE }
    }

    /// Those of these places in which a node may pass a test.
    pub(super) fn passing(self, test: NodeTest, boundary: &Boundary) -> Self {
        let accepts = |names: &[Name]| names.iter().any(|name| test.name.accepts(*name));
        match test.kind {
            None => self,
            Some(NodeKind::Document) => self & (Self::DOCUMENT | Self::FOREIGN),
            Some(NodeKind::Element) if accepts(&boundary.containers) => self - Self::DOCUMENT,
            Some(NodeKind::Element) if accepts(&boundary.members) || accepts(&boundary.shared) => {
                self - Self::INCOMPLETE
            }
            Some(NodeKind::Element) => self - Self::INCOMPLETE - Self::TOP,
            Some(_) => self - Self::DOCUMENT - Self::NESTED,
        }
    }

    /// Where an axis leads in the whole tree.
    pub(super) fn along(self, axis: Axis) -> Self {
        match axis {
            Axis::Itself => self,
            Axis::Child => self.children(),
            Axis::Attribute | Axis::Namespace => (self - Self::DOCUMENT).children() - Self::CONTAINERS,
            Axis::Descendant => self.children().repeated(Self::children),
            Axis::DescendantOrSelf => self.repeated(Self::children),
            Axis::Parent => self.parents(),
            Axis::Ancestor => self.parents().repeated(Self::parents),
            Axis::AncestorOrSelf => self.repeated(Self::parents),
            Axis::FollowingSibling | Axis::PrecedingSibling => self.parents().children(),
            Axis::Following | Axis::Preceding => self.roots().along(Axis::Descendant),
        }
    }

    /// The places of the document nodes above these.
    pub(super) fn roots(self) -> Self {
        self.leading(Self::ALL, Self::DOCUMENT) | (self & Self::FOREIGN)
    }

    fn children(self) -> Self {
        (Self((self & Self::COMPLETE).0 << 1) & Self::COMPLETE)
            | (self & (Self::DEEPEST | Self::FOREIGN))
            | self.leading(Self::DOCUMENT, Self::ROOT)
            | self.leading(Self::CONTAINERS, Self::NESTED | Self::TOP)
    }

    fn parents(self) -> Self {
        (Self((self & Self::COMPLETE).0 >> 1) & Self::COMPLETE)
            | (self & (Self::DEEPEST | Self::FOREIGN))
            | self.leading(Self::ROOT, Self::DOCUMENT)
            | self.leading(Self::NESTED | Self::TOP, Self::CONTAINERS)
    }

    /// These, and all to which any number of steps leads.
    fn repeated(self, step: fn(Self) -> Self) -> Self {
        let more = self | step(self);
        if more == self { self } else { more.repeated(step) }
    }
}

impl BitOr for Places {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Places {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Places {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Places {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
