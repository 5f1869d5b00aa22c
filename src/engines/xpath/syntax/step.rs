//! Axis steps and predicates.

use super::{Comparison, Expr, Kind, ResultType, fresh_id};
use crate::engines::xpath::value::Atomic;
use crate::engines::xpath::value::compare::Relation;
use crate::xml::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    /// `self`
    Itself,
    Attribute,
    Namespace,
    FollowingSibling,
    Following,
    Parent,
    Ancestor,
    AncestorOrSelf,
    PrecedingSibling,
    Preceding,
}

impl Axis {
    pub const NAMED: [(&str, Self); 13] = [
        ("child", Self::Child),
        ("descendant", Self::Descendant),
        ("descendant-or-self", Self::DescendantOrSelf),
        ("self", Self::Itself),
        ("attribute", Self::Attribute),
        ("namespace", Self::Namespace),
        ("following-sibling", Self::FollowingSibling),
        ("following", Self::Following),
        ("parent", Self::Parent),
        ("ancestor", Self::Ancestor),
        ("ancestor-or-self", Self::AncestorOrSelf),
        ("preceding-sibling", Self::PrecedingSibling),
        ("preceding", Self::Preceding),
    ];

    pub fn is_upward(self) -> bool {
        matches!(self, Self::Parent | Self::Ancestor | Self::AncestorOrSelf)
    }

    pub fn is_downward(self) -> bool {
        matches!(self, Self::Child | Self::Descendant | Self::DescendantOrSelf | Self::Itself | Self::Attribute)
    }

    pub fn is_reverse(self) -> bool {
        self.is_upward() || matches!(self, Self::PrecedingSibling | Self::Preceding)
    }

    /// Whether all its nodes are children of one parent.
    pub fn is_level(self) -> bool {
        matches!(self, Self::Child | Self::FollowingSibling | Self::PrecedingSibling)
    }

    /// Whether the number of its nodes grows with the size of the document.
    pub fn is_wide(self) -> bool {
        self.is_level() || matches!(self, Self::Descendant | Self::DescendantOrSelf | Self::Following | Self::Preceding)
    }
}

/// The seven kinds of node in XPath's data model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Document,
    Element,
    Attribute,
    Namespace,
    Text,
    Comment,
    Instruction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameTest {
    Any,
    Name(Name),
    /// `prefix:*`
    Namespace(&'static str),
    /// `*:local`
    Local(&'static str),
    /// The test asks for a type that only a schema could have given a node, so none passes.
    Never,
}

impl NameTest {
    pub fn accepts(self, name: Name) -> bool {
        match self {
            Self::Any => true,
            Self::Name(wanted) => name == wanted,
            Self::Namespace(namespace) => name.namespace() == namespace,
            Self::Local(local) => name.local() == local,
            Self::Never => false,
        }
    }
}

/// What a step demands of the kind and name of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeTest {
    pub kind: Option<NodeKind>,
    /// For a document node, this tests the name of its element.
    pub name: NameTest,
}

impl NodeTest {
    pub const ANY: Self = Self { kind: None, name: NameTest::Any };

    pub fn of(kind: NodeKind) -> Self {
        Self { kind: Some(kind), name: NameTest::Any }
    }
}

/// `axis::test[predicate]…`
#[derive(Debug)]
pub struct Step {
    pub axis: Axis,
    pub test: NodeTest,
    pub predicates: Vec<Predicate>,
}

impl Step {
    pub fn is_positional(&self) -> bool {
        self.predicates.iter().any(|predicate| predicate.positional)
    }

    /// The predicates before the first positional one, which may be applied in any order.
    pub fn filters(&self) -> impl Iterator<Item = &Predicate> {
        self.predicates.iter().take_while(|predicate| !predicate.positional)
    }
}

#[derive(Debug)]
pub struct Predicate {
    /// The key under which a session keeps its indexes for this predicate.
    pub id: u64,
    pub test: Expr,
    /// Its outcome may depend on an item's position.
    pub positional: bool,
    /// No item after this position passes.
    pub limit: usize,
}

/// A predicate that equates something of the context item with a value that does not depend on it, as `[@n = $x]` does.
pub struct Join<'a> {
    /// The side that depends on the context item.
    pub key: &'a Expr,
    /// The other side.
    pub probe: &'a Expr,
    /// It is written with `eq`, for which several values are an error.
    pub single: bool,
}

impl Predicate {
    /// The predicates that `[test]` comes to: each operand of an `and` is one, so that it can be indexed.
    pub fn split(test: Expr) -> Vec<Self> {
        let is_boolean = |operand: &Expr| operand.properties.result_type == ResultType::Boolean;
        match test.kind {
            Kind::And(all)
                if !test.properties.dependencies.position_or_size() && all.len() <= 4 && all.iter().all(is_boolean) =>
            {
                all.into_iter().map(Self::new).collect()
            }
            _ => vec![Self::new(test)],
        }
    }

    pub fn new(test: Expr) -> Self {
        let test = test.into_condition();
        let positional = test.properties.dependencies.position_or_size()
            || matches!(test.properties.result_type, ResultType::Number | ResultType::Unknown);
        let bound = match &test.kind {
            Kind::Compare(Comparison::General(relation) | Comparison::Value(relation), left, right) => {
                let is_bounded = matches!(relation, Relation::Equal | Relation::Less | Relation::LessOrEqual);
                right.as_literal().filter(|_| is_bounded && matches!(left.kind, Kind::Position))
            }
            _ => test.as_literal(),
        };
        let limit = bound.and_then(Atomic::as_double).map_or(usize::MAX, |bound| bound as usize);
        Self { id: fresh_id(), test, positional, limit }
    }

    /// The predicate as a join, if it is one.
    pub fn join(&self) -> Option<Join<'_>> {
        let Kind::Compare(comparison, left, right) = &self.test.kind else { return None };
        let single = match comparison {
            Comparison::General(Relation::Equal) => false,
            Comparison::Value(Relation::Equal) => true,
            _ => return None,
        };
        [(left, right), (right, left)]
            .into_iter()
            .find(|(key, probe)| key.properties.dependencies.only_item() && !probe.properties.dependencies.focus())
            .map(|(key, probe)| Join { key, probe, single })
    }
}
