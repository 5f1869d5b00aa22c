//! XSLT patterns: the contexts of rules, and what keys match.

use std::sync::Arc;

use super::syntax::{self, Axis, Expr, Kind, NameTest, NodeKind, NodeTest, Reads, SetOperator};
use super::{Expression, StaticContext};
use crate::xml::Name;

/// One alternative of a pattern.
#[derive(Debug)]
pub struct Pattern {
    pub(super) expression: Expression,
    /// The expression is a path that can be followed backwards from a node. Otherwise it selects all that matches.
    pub(super) reversible: bool,
    /// The names of elements that a node must be, or stand in, for it to match.
    pub(super) ancestors: Vec<Name>,
    triggers: Vec<Trigger>,
}

/// What a node must be for a pattern to be worth trying on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Element(Name),
    /// An element that has this attribute.
    ElementWith(Name),
    AnyElement,
    Attribute(Name),
    AnyAttribute,
    Document,
    /// Text, a comment or a processing instruction.
    Leaf,
}

impl Pattern {
    /// Splits a pattern at its top-level `|`.
    pub(super) fn alternatives(pattern: Expr, statics: &Arc<StaticContext>) -> Vec<Self> {
        match pattern.kind {
            Kind::Set(SetOperator::Union, parts) => {
                parts.into_iter().flat_map(|part| Self::alternatives(part, statics)).collect()
            }
            _ => vec![Self::new(pattern, statics)],
        }
    }

    fn new(mut pattern: Expr, statics: &Arc<StaticContext>) -> Self {
        let (triggers, reversible) = (triggers(&pattern, statics.xpath1), is_reversible(&pattern));
        let reads = Box::new(Reads::of_pattern(&mut pattern));
        if reversible {
            syntax::hoist_predicates(&mut pattern);
            let expression = Expression { id: syntax::fresh_id(), body: pattern, statics: statics.clone(), reads };
            return Self { ancestors: named_ancestors(&expression.body, false), expression, reversible, triggers };
        }
        let everywhere = Expr::descendant_path(Expr::new(Kind::Root), pattern);
        let expression = Expression { reads, ..Expression::new(everywhere, statics) };
        Self { expression, reversible, ancestors: Vec::new(), triggers }
    }

    /// A node can match only if it is one of these.
    pub fn triggers(&self) -> &[Trigger] {
        &self.triggers
    }
}

fn is_reversible(pattern: &Expr) -> bool {
    match &pattern.kind {
        Kind::Root | Kind::ContextItem => true,
        Kind::Step(step) => step.axis.is_downward() && !step.is_positional(),
        Kind::Path(left, right) => is_reversible(left) && is_reversible(right),
        Kind::Filter(base, predicate) => is_reversible(base) && !predicate.positional,
        Kind::Set(_, parts) => parts.iter().all(is_reversible),
        _ => false,
    }
}

/// The elements that the steps of a reversible pattern name. The last step counts only `with_last`.
fn named_ancestors(pattern: &Expr, with_last: bool) -> Vec<Name> {
    match &pattern.kind {
        Kind::Path(left, right) => [named_ancestors(left, true), named_ancestors(right, with_last)].concat(),
        Kind::Filter(base, _) => named_ancestors(base, with_last),
        Kind::Step(step) => match step.test {
            NodeTest { kind: Some(NodeKind::Element), name: NameTest::Name(name) } if with_last => vec![name],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn triggers(pattern: &Expr, xpath1: bool) -> Vec<Trigger> {
    use Trigger::*;
    match &pattern.kind {
        Kind::Root => vec![Document],
        Kind::Path(_, last) | Kind::Filter(last, _) => triggers(last, xpath1),
        Kind::Set(SetOperator::Union, parts) => parts.iter().flat_map(|part| triggers(part, xpath1)).collect(),
        Kind::Set(_, parts) => parts.iter().take(1).flat_map(|part| triggers(part, xpath1)).collect(),
        Kind::Step(step) => match (step.test.kind, step.test.name) {
            (Some(NodeKind::Element), NameTest::Name(name)) => vec![Element(name)],
            (Some(NodeKind::Element), _) => {
                let required = step.predicates.iter().find_map(|predicate| required_attribute(&predicate.test, xpath1));
                vec![required.map_or(AnyElement, ElementWith)]
            }
            (Some(NodeKind::Attribute), NameTest::Name(name)) => vec![Attribute(name)],
            (Some(NodeKind::Attribute), _) => vec![AnyAttribute],
            (Some(NodeKind::Document), _) => vec![Document],
            (Some(_), _) => vec![Leaf],
            (None, _) => vec![Document, AnyElement, AnyAttribute, Leaf],
        },
        _ => vec![Document, AnyElement, AnyAttribute, Leaf],
    }
}

/// An attribute without which a predicate cannot hold.
fn required_attribute(test: &Expr, xpath1: bool) -> Option<Name> {
    match &test.kind {
        Kind::Exists(operand) => attribute(operand),
        Kind::And(operands) => operands.iter().find_map(|operand| required_attribute(operand, xpath1)),
        // In XPath 1.0 an absent attribute equals false().
        Kind::Compare(_, left, right) if !xpath1 || right.as_literal_text().is_some() => attribute(left),
        Kind::Call(function, arguments) if matches!(function.name, "starts-with" | "ends-with" | "contains") => {
            arguments.get(1)?.as_literal_text().filter(|part| !part.is_empty()).and(attribute(arguments.first()?))
        }
        _ => None,
    }
}

fn attribute(expr: &Expr) -> Option<Name> {
    match expr.as_step().map(|step| (step.axis, step.test))? {
        (Axis::Attribute, NodeTest { name: NameTest::Name(name), .. }) => Some(name),
        _ => None,
    }
}
