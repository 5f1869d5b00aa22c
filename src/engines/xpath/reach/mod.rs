//! Whether an expression can do without the other members of a collection.
//!
//! A collection is a tree of containers, which hold members and shared parts. To spare memory, a member is checked in
//! a *partial tree*: the containers around it, their attributes and shared parts, and that one member. An expression is
//! *local* if it is sure to give there what it gives in the whole tree, and *non-local* otherwise.
//!
//! `places` sorts nodes by how deep they lie below a container, and `analysis` evaluates an expression over those sorts.

mod analysis;
mod calls;
mod places;

use analysis::Analysis;
pub use places::Places;

use super::{Declarations, Expression, Pattern};
use crate::xml::Name;

/// The names of the elements that make up the collection at hand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Boundary {
    /// The elements that hold members, directly or through other containers. The root is one of them.
    pub containers: Vec<Name>,
    /// The children of containers that a partial tree may lack.
    pub members: Vec<Name>,
    /// All other children of containers, which every partial tree beneath them has in full.
    pub shared: Vec<Name>,
}

/// What is needed from outside a partial tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Needs {
    #[default]
    Nothing,
    /// The elements of these names. If the rest of the collection has none, the partial tree is as good as the whole.
    Elements(Vec<Name>),
    Everything,
}

impl Needs {
    /// Whether anything is needed from outside a partial tree.
    pub fn is_non_local(&self) -> bool {
        *self != Self::Nothing
    }

    /// Adds what another needs.
    pub fn include(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Everything, _) | (_, Self::Nothing) => {}
            (Self::Nothing, _) | (_, Self::Everything) => *self = other.clone(),
            (Self::Elements(names), Self::Elements(others)) => {
                for name in others {
                    if !names.contains(name) {
                        names.push(*name);
                    }
                }
            }
        }
    }
}

/// How far some expressions look.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    pub needs: Needs,
    expects_member_as_root: bool,
    expects_container_as_root: bool,
}

impl Reach {
    /// Whether it takes a member for the root element, as `/member/…` does, and nowhere allows for a container there.
    pub fn assumes_standalone_document(&self) -> bool {
        self.expects_member_as_root && !self.expects_container_as_root
    }

    /// Adds the reach of another expression.
    pub fn include(&mut self, other: &Self) {
        self.needs.include(&other.needs);
        self.expects_member_as_root |= other.expects_member_as_root;
        self.expects_container_as_root |= other.expects_container_as_root;
    }
}

/// The nodes at which a test is made.
#[derive(Clone, Copy)]
pub enum Focus<'a> {
    /// Those that this expression selects from the document node. Each partial tree answers for its own.
    Selected(&'a Expression),
    Element(Name),
    AnyElement,
}

impl Expression {
    /// The reach of a test that uses no declarations, and of the expression that selects its nodes.
    pub fn reach(&self, focus: Focus<'_>, boundary: &Boundary) -> Reach {
        let analyse = |analysis: &mut Analysis<'_>| {
            let places = match focus {
                Focus::Selected(context) => analysis.selected(context),
                Focus::Element(name) => Places::named(name, boundary),
                Focus::AnyElement => Places::BELOW_DOCUMENT,
            };
            analysis.at(self, places)
        };
        Analysis::run(boundary, &Declarations::default(), analyse).0
    }
}

/// Tells the reach of the expressions that were compiled with some declarations.
#[derive(Clone, Copy)]
pub struct ReachAnalyser<'a> {
    pub boundary: &'a Boundary,
    pub declarations: &'a Declarations,
}

impl ReachAnalyser<'_> {
    /// The reach of an expression's effective boolean value at nodes in these places.
    pub fn test(self, test: &Expression, at: Places) -> Reach {
        Analysis::run(self.boundary, self.declarations, |analysis| analysis.at(test, at)).0
    }

    /// The reach of an expression's string value at nodes in these places.
    pub fn text(self, value: &Expression, at: Places) -> Reach {
        Analysis::run(self.boundary, self.declarations, |analysis| analysis.text_at(value, at)).0
    }

    /// The reach of trying a pattern on nodes in these places, and the places in which it may match.
    pub fn pattern(self, pattern: &Pattern, among: Places) -> (Reach, Places) {
        Analysis::run(self.boundary, self.declarations, |analysis| analysis.matched(pattern, among))
    }
}
