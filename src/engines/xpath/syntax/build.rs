//! Constructors that choose the cheapest of several trees that mean the same.

use super::{Axis, Comparison, Expr, Kind, NodeKind, NodeTest, Predicate, ResultType, SetOperator, Slot, Step};
use crate::engines::xpath::value::Atomic;
use crate::engines::xpath::value::compare::Relation;

impl Expr {
    pub fn literal(value: Atomic<'static>) -> Self {
        Self::new(Kind::Literals(vec![value]))
    }

    /// `(a, b, c)`
    pub fn sequence(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        match parts.iter().map(|part| part.as_literal().cloned()).collect() {
            Some(values) => Self::new(Kind::Literals(values)),
            None => Self::new(Kind::Sequence(parts)),
        }
    }

    pub fn step(axis: Axis, test: NodeTest, predicates: Vec<Predicate>) -> Self {
        Self::new(Kind::Step(Step { axis, test, predicates }))
    }

    /// The same expression where only its effective boolean value matters, so that finding one node is enough.
    pub fn into_condition(self) -> Self {
        if self.properties.result_type == ResultType::Nodes { Self::new(Kind::Exists(Box::new(self))) } else { self }
    }

    /// `not(self)`
    pub fn negation(self) -> Self {
        Self::new(Kind::Not(Box::new(self.into_condition())))
    }

    /// `self[predicate]`
    pub fn filtered(self, predicate: Predicate) -> Self {
        match self.kind {
            Kind::Step(mut step) if !predicate.positional => {
                step.predicates.push(predicate);
                Self::new(Kind::Step(step))
            }
            _ => Self::new(Kind::Filter(Box::new(self), Box::new(predicate))),
        }
    }

    /// `left = right`, or another comparison. A search along a sibling, preceding or following axis, such as `@n =
    /// preceding::x/@n`, becomes a join that can be hashed: `let $free := @n return exists(preceding::x[@n = $free])`.
    pub fn comparison(comparison: Comparison, left: Self, right: Self, free: Slot) -> Self {
        let compare = |left, right| Self::new(Kind::Compare(comparison, Box::new(left), Box::new(right)));
        let is_plain = |operand: &Self| {
            matches!(operand.properties.result_type, ResultType::Nodes | ResultType::Text)
                || matches!(operand.kind, Kind::ContextItem)
        };
        let (search, wanted) = match comparison {
            Comparison::General(Relation::Equal) if right.is_lateral_search() && is_plain(&left) => (right, left),
            Comparison::General(Relation::Equal) if left.is_lateral_search() && is_plain(&right) => (left, right),
            _ => return compare(left, right),
        };
        let (nodes, key) = match search.kind {
            Kind::Path(nodes, key) => (*nodes, *key),
            _ => (search, Self::new(Kind::ContextItem)),
        };
        let found = nodes.filtered(Predicate::new(compare(key, Self::new(Kind::Local(free)))));
        Self::new(Kind::Let(free, Box::new(wanted), Box::new(found.into_condition())))
    }

    /// Whether it is one step on a sibling, preceding or following axis, perhaps followed by a key such as `/@n`.
    fn is_lateral_search(&self) -> bool {
        let is_lateral_search = |step: &Step| step.axis.is_wide() && !step.axis.is_downward() && !step.is_positional();
        match &self.kind {
            Kind::Path(nodes, key) => {
                nodes.as_step().is_some_and(is_lateral_search)
                    && key.properties.dependencies.only_item()
                    && key.properties.result_type != ResultType::Boolean
            }
            _ => self.as_step().is_some_and(is_lateral_search),
        }
    }

    /// `left/right`
    pub fn path(left: Self, right: Self) -> Self {
        match (&left.kind, &right.kind) {
            (Kind::ContextItem, Kind::Step(_)) => right,
            _ => Self::new(Kind::Path(Box::new(left), Box::new(right))),
        }
    }

    /// `left//right`
    pub fn descendant_path(left: Self, right: Self) -> Self {
        if right.selects_children() {
            return Self::path(left, right.into_descendants());
        }
        let is_attribute = right.as_step().is_some_and(|step| step.axis == Axis::Attribute);
        let test = if is_attribute { NodeTest::of(NodeKind::Element) } else { NodeTest::ANY };
        Self::path(Self::path(left, Self::step(Axis::DescendantOrSelf, test, Vec::new())), right)
    }

    /// Whether it picks children without regard to their positions.
    fn selects_children(&self) -> bool {
        match &self.kind {
            Kind::Step(step) => step.axis == Axis::Child && !step.is_positional(),
            Kind::Set(SetOperator::Union, parts) => parts.iter().all(Self::selects_children),
            Kind::Filter(base, predicate) => !predicate.positional && base.selects_children(),
            _ => false,
        }
    }

    fn into_descendants(self) -> Self {
        Self::new(match self.kind {
            Kind::Step(step) => Kind::Step(Step { axis: Axis::Descendant, ..step }),
            Kind::Set(union, parts) => Kind::Set(union, parts.into_iter().map(Self::into_descendants).collect()),
            Kind::Filter(base, predicate) => Kind::Filter(Box::new(base.into_descendants()), predicate),
            other => other,
        })
    }
}
