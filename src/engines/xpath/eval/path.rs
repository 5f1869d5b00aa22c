//! Steps, paths and sets of nodes.

use rustc_hash::FxHashMap;

use super::context::DynamicContext;
use super::{Flow, Order, Pushed, Session, Sink, push_each};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::syntax::{Axis, Expr, Kind, Predicate, ResultType, SetOperator, Step};
use crate::engines::xpath::value::{Item, NodeRef};

/// Gathers nodes in any order. Repeats are removed as it grows, so it stays within the size of the documents.
#[derive(Default)]
struct NodeSet {
    nodes: Vec<NodeRef>,
    distinct: usize,
}

impl NodeSet {
    fn add(&mut self, item: &Item<'_>) -> Pushed {
        let node = item.node()?;
        if self.nodes.last() != Some(&node) {
            self.nodes.push(node);
        }
        if self.nodes.len() > 2 * self.distinct + 1024 {
            self.nodes = std::mem::take(self).sorted();
            self.distinct = self.nodes.len();
        }
        Ok(Flow::More)
    }

    fn sorted(mut self) -> Vec<NodeRef> {
        self.nodes.sort();
        self.nodes.dedup();
        self.nodes
    }
}

/// Whether `right`, taken from each node of `left` in turn, comes in document order without repeats.
fn stays_ordered(left: &Expr, right: &Expr) -> bool {
    let keeps_order = |step: &Step| match step.axis {
        Axis::Attribute | Axis::Itself => true,
        // A node that lies within an earlier one is passed over.
        Axis::Descendant => !step.is_positional(),
        _ => false,
    };
    let (from, to) = (&left.properties, &right.properties);
    let is_apart = (from.unnested && to.downward) || right.as_step().is_some_and(keeps_order);
    to.ordered && (from.single || (from.ordered && is_apart))
}

fn push_nodes<'d>(nodes: Vec<NodeRef>, sink: Sink<'_, 'd>) -> Pushed {
    push_each(nodes, |node| sink(node.into()))
}

impl<'d> Session<'d> {
    pub(super) fn step(
        &self,
        step: &Step,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        if order == Order::Any || !step.axis.is_reverse() {
            return self.select_by(step, &step.predicates, context, sink);
        }
        let mut nodes = NodeSet::default();
        self.select_by(step, &step.predicates, context, &mut |item| nodes.add(&item))?;
        push_nodes(nodes.sorted(), sink)
    }

    /// The nodes of a step that pass some of its predicates, in the order of its axis.
    fn select_by(
        &self,
        step: &Step,
        predicates: &[Predicate],
        context: &DynamicContext<'_, 'd>,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let origin = context.node()?;
        match predicates {
            [] => self.candidates(step, origin, context, sink),
            [only] if matches!(only.test.kind, Kind::Last) && self.is_long(origin, step.axis) => {
                let index = self.index(origin, step.axis, step.test)?;
                let ids = self.on_axis(&index, origin, step.axis).iter().copied();
                let mut flow = Flow::More;
                self.push_ids(ids, origin, step.axis, !step.axis.is_reverse(), &mut |last| {
                    flow = sink(last)?;
                    Ok(Flow::Enough)
                })?;
                Ok(flow)
            }
            [before @ .., last] => self.filter(last, context, |sink| self.select_by(step, before, context, sink), sink),
        }
    }

    pub(super) fn path(
        &self,
        left: &Expr,
        right: &Expr,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let gives_values = !matches!(right.properties.result_type, ResultType::Nodes | ResultType::Unknown);
        if order == Order::Any || gives_values || stays_ordered(left, right) {
            return self.follow(left, right, context, order, sink);
        }
        let (mut nodes, mut values) = (NodeSet::default(), self.budget.collector());
        let inner = if right.properties.result_type == ResultType::Nodes { Order::Any } else { Order::Exact };
        self.follow(left, right, context, inner, &mut |item| match item {
            Item::Node(_) => nodes.add(&item),
            Item::Atomic(_) => values.push(item).map(|()| Flow::More),
        })?;
        let (nodes, values) = (nodes.sorted(), values.finish());
        match (nodes.is_empty(), values.is_empty()) {
            (_, true) => push_nodes(nodes, sink),
            (true, _) => self.push_all(&values, sink),
            _ => Err(Error::invalid("a path gives both nodes and values")),
        }
    }

    /// Evaluates `right` from each node of `left`, less those from which it would find nothing new.
    fn follow(
        &self,
        left: &Expr,
        right: &Expr,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let overlapping = |step: &&Step| step.axis.is_wide() && step.axis != Axis::Child && !step.is_positional();
        let Some(step) = right.as_step().filter(|_| !left.properties.single).filter(overlapping) else {
            return self.each_focus(left, right, context, order, |focus| {
                focus.node()?;
                self.each(right, focus, order, sink)
            });
        };
        // The range of ids that was walked last, for each parent if the axis is level.
        let mut walked = FxHashMap::<(u32, Option<NodeRef>), std::ops::Range<u32>>::default();
        let mut from = |item: Item<'d>| {
            let node = item.node()?;
            let id_range = self.id_range(node, step.axis);
            if !id_range.is_empty() {
                let before =
                    walked.entry((node.document, self.parent(node).filter(|_| step.axis.is_level()))).or_default();
                if before.start <= id_range.start && id_range.end <= before.end {
                    return Ok(Flow::More);
                }
                *before = id_range;
            }
            self.step(step, &context.on(&item, 1, 1), order, sink)
        };
        if step.axis.is_reverse() {
            push_each(self.value(left, context)?.iter().rev().cloned(), from)
        } else {
            self.each(left, context, Order::Exact, &mut from)
        }
    }

    /// Visits the focus that each item of `source` gives to `body`.
    pub(super) fn each_focus(
        &self,
        source: &Expr,
        body: &Expr,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        mut visit: impl FnMut(&DynamicContext<'_, 'd>) -> Pushed,
    ) -> Pushed {
        if body.properties.dependencies.size {
            let items = self.value(source, context)?;
            return push_each(items.iter().zip(1..), |(item, position)| {
                visit(&context.on(item, position, items.len()))
            });
        }
        // Repeats would multiply the work, but a step has none.
        let order =
            if source.as_step().is_some() && !body.properties.dependencies.position { order } else { Order::Exact };
        let mut position = 0;
        self.each(source, context, order, &mut |item| {
            position += 1;
            visit(&context.on(&item, position, 0))
        })
    }

    pub(super) fn set(
        &self,
        operator: SetOperator,
        operands: &[Expr],
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        if operator == SetOperator::Union && order == Order::Any {
            return push_each(operands, |operand| {
                self.each(operand, context, order, &mut |item| sink(item.node()?.into()))
            });
        }
        let (first, others) = operands.split_at(if operator == SetOperator::Union { operands.len() } else { 1 });
        let mut nodes = self.union(first, context)?;
        let wanted = operator == SetOperator::Intersect;
        for other in others {
            if other.is_stored() && other.properties.ordered && other.properties.result_type == ResultType::Nodes {
                let other = self.value(other, context)?;
                nodes.retain(|node| contains(&other, *node) == wanted);
            } else {
                let other = self.union(std::slice::from_ref(other), context)?;
                nodes.retain(|node| other.binary_search(node).is_ok() == wanted);
            }
        }
        push_nodes(nodes, sink)
    }

    fn union(&self, operands: &[Expr], context: &DynamicContext<'_, 'd>) -> Result<Vec<NodeRef>> {
        let mut nodes = NodeSet::default();
        push_each(operands, |operand| self.each(operand, context, Order::Any, &mut |item| nodes.add(&item)))?;
        Ok(nodes.sorted())
    }
}

/// Whether a node is among some that are in document order.
pub(super) fn contains(nodes: &[Item<'_>], node: NodeRef) -> bool {
    nodes.binary_search_by_key(&Some(node), |item| item.node().ok()).is_ok()
}
