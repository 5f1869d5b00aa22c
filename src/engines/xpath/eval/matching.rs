//! Whether a node matches a pattern, found by following the pattern's path backwards.

use super::Session;
use super::context::DynamicContext;
use super::path::contains;
use crate::engines::xpath::Pattern;
use crate::engines::xpath::error::Result;
use crate::engines::xpath::syntax::{Axis, Expr, Kind, Predicate, SetOperator, Step};
use crate::engines::xpath::value::{Item, NodeRef, Part};
use crate::xml::Name;

/// Whether the rest of a pattern allows a part to start from this node.
type Origin<'o> = &'o mut dyn FnMut(NodeRef) -> Result<bool>;

impl<'d> Session<'d> {
    pub(super) fn is_match(&self, pattern: &Pattern, node: NodeRef) -> Result<bool> {
        // For a pattern such as `l//p`, this settles nearly every node at a tenth of the cost.
        for name in &pattern.ancestors {
            if !self.is_within(node, *name)? {
                return Ok(false);
            }
        }
        let (item, body) = (Item::Node(node), &pattern.expression.body);
        let context = DynamicContext::starting(&item, &pattern.expression.statics);
        if !pattern.reversible {
            return Ok(contains(&self.value(body, &context)?, node));
        }
        match self.reaches(body, node, &context, &mut |_| Ok(true)) {
            // XSLT has it that a node for which a predicate is in error does not match.
            Err(error) if error.is_invalid() => Ok(false),
            outcome => outcome,
        }
    }

    /// Whether the node, or one of its ancestors, has this name.
    fn is_within(&self, node: NodeRef, name: Name) -> Result<bool> {
        let mut next = Some(self.documents.node(node));
        while let Some(node) = next.filter(|node| node.name() != name) {
            self.budget.spend(1)?;
            next = node.parent();
        }
        Ok(next.is_some())
    }

    /// Whether `part` selects `node` from some node that `origin` allows.
    fn reaches(
        &self,
        part: &Expr,
        node: NodeRef,
        context: &DynamicContext<'_, 'd>,
        origin: Origin<'_>,
    ) -> Result<bool> {
        self.budget.spend(1)?;
        match &part.kind {
            Kind::Root => Ok(node == node.root() && origin(node)?),
            Kind::Path(left, right) => {
                self.reaches(right, node, context, &mut |between| self.reaches(left, between, context, origin))
            }
            Kind::Filter(base, predicate) => Ok(self.reaches(base, node, context, origin)?
                && self.satisfies(std::slice::from_ref(predicate), node, context)?),
            Kind::Set(operator, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let is_reached = self.reaches(part, node, context, origin)?;
                    match operator {
                        SetOperator::Union if is_reached => return Ok(true),
                        SetOperator::Intersect if !is_reached => return Ok(false),
                        SetOperator::Except if is_reached != (index == 0) => return Ok(false),
                        _ => {}
                    }
                }
                Ok(*operator != SetOperator::Union)
            }
            Kind::Step(step) => Ok(self.view(node).passes(step.test)
                && self.starts(step, node, origin)?
                && self.satisfies(&step.predicates, node, context)?),
            _ => origin(node),
        }
    }

    /// Whether `origin` allows any of the nodes from which a step's axis leads to `node`.
    fn starts(&self, step: &Step, node: NodeRef, origin: Origin<'_>) -> Result<bool> {
        if matches!(step.axis, Axis::Itself | Axis::DescendantOrSelf) && origin(node)? {
            return Ok(true);
        }
        let levels = match (step.axis, node.part) {
            (Axis::Child, Part::Whole) | (Axis::Attribute, Part::Attribute(_)) => 1,
            (Axis::Descendant | Axis::DescendantOrSelf, Part::Whole) => usize::MAX,
            _ => 0,
        };
        for above in std::iter::successors(self.parent(node), |above| self.parent(*above)).take(levels) {
            if origin(above)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn satisfies(&self, predicates: &[Predicate], node: NodeRef, context: &DynamicContext<'_, 'd>) -> Result<bool> {
        let item = Item::Node(node);
        for predicate in predicates {
            if !self.accepts(predicate, &context.on(&item, 1, 1))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
