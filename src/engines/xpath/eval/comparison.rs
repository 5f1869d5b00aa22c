//! General, value and node comparisons.

use super::context::DynamicContext;
use super::{Flow, Session, push_each};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::syntax::{Comparison, Expr, Kind, ResultType};
use crate::engines::xpath::value::compare::{self, Relation};
use crate::engines::xpath::value::{Atomic, Item, Type, Value, cast};

impl<'d> Session<'d> {
    /// Evaluates a comparison. It gives `None` if an operand of a value or node comparison is empty.
    pub(super) fn compare(
        &self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Option<bool>> {
        match comparison {
            Comparison::General(relation) => self.general(relation, left, right, context).map(Some),
            Comparison::Value(relation) => {
                let Some(left) = self.operand(left, context)? else { return Ok(None) };
                let left = self.atomize(&left)?;
                if let Some(literal) = right.as_literal() {
                    return compare::values(relation, &left, literal).map(Some);
                }
                let right = self.operand(right, context)?;
                right.map(|right| compare::values(relation, &left, &self.atomize(&right)?)).transpose()
            }
            Comparison::Node(relation) => {
                let operands = self.operand(left, context)?.zip(self.operand(right, context)?);
                operands.map(|(left, right)| Ok(relation.holds(Some(left.node()?.cmp(&right.node()?))))).transpose()
            }
        }
    }

    fn general(&self, relation: Relation, left: &Expr, right: &Expr, context: &DynamicContext<'_, 'd>) -> Result<bool> {
        let xpath1 = context.statics.xpath1;
        let may_be_boolean =
            |operand: &Expr| matches!(operand.properties.result_type, ResultType::Boolean | ResultType::Unknown);
        if (left.is_stored() && right.is_stored()) || (xpath1 && (may_be_boolean(left) || may_be_boolean(right))) {
            return self.general_of_values(relation, &self.value(left, context)?, &self.value(right, context)?, xpath1);
        }
        // One side goes by item by item, and is looked for in the other.
        let is_better_held =
            left.is_stored() || (left.properties.single && !right.properties.single && !right.is_stored());
        let (relation, passing, held) = if is_better_held && !matches!(right.kind, Kind::Literals(_)) {
            (relation.converse(), right, left)
        } else {
            (relation, left, right)
        };
        if let Kind::Literals(literals) = &held.kind {
            return self.any(passing, context, |item| {
                let value = self.atomize(&item)?;
                any_of(literals, |literal| compare::general(relation, &value, literal, xpath1))
            });
        }
        let held = self.value(held, context)?;
        Ok(!held.is_empty() && self.any(passing, context, |item| self.search(relation, &item, &held, xpath1))?)
    }

    fn general_of_values(&self, relation: Relation, left: &Value<'d>, right: &Value<'d>, xpath1: bool) -> Result<bool> {
        let is_boolean = |value: &Value<'d>| matches!(value, Value::One(Item::Atomic(Atomic::Boolean(_))));
        if xpath1 && (is_boolean(left) || is_boolean(right)) {
            return Ok(relation.holds(Some(left.truth()?.cmp(&right.truth()?))));
        }
        let (relation, short, long) =
            if left.len() <= right.len() { (relation, left, right) } else { (relation.converse(), right, left) };
        any_of(short, |item| self.search(relation, item, long, xpath1))
    }

    /// Whether an item stands in a relation to any of some others.
    fn search(&self, relation: Relation, item: &Item<'d>, among: &Value<'d>, xpath1: bool) -> Result<bool> {
        let value = self.atomize(item)?;
        if relation == Relation::Equal
            && let Some(table) = self.table_of(among)?
            && let Ok(probe) =
                cast::untyped_as(value.clone(), if table.holds_numbers() { Type::Double } else { Type::Untyped })
            && let Some(places) = table.find(&probe)
        {
            return Ok(!places.is_empty());
        }
        any_of(among, |other| compare::general(relation, &value, &self.atomize(other)?, xpath1))
    }
}

fn any_of<T>(all: &[T], mut test: impl FnMut(&T) -> Result<bool>) -> Result<bool> {
    Ok(push_each(all, |one| test(one).map(Flow::until))? == Flow::Enough)
}
