//! Arithmetic, ranges, and the operators on types.

use std::ops::RangeInclusive;

use super::Session;
use super::context::DynamicContext;
use crate::base::phrase::counted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::syntax::{Expr, ItemType, SequenceType};
use crate::engines::xpath::value::arithmetic::{self, Operator};
use crate::engines::xpath::value::{Atomic, Item, Type, Value, cast, number};

impl<'d> Session<'d> {
    /// The one item of an operand, if it has any.
    pub(super) fn operand(&self, operand: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Option<Item<'d>>> {
        match self.value(operand, context)? {
            Value::Empty => Ok(None),
            Value::One(item) => Ok(Some(item)),
            several => Err(Error::invalid(format!("an operator takes one item, not {}", several.len()))),
        }
    }

    fn arithmetic_operand(&self, operand: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Option<Atomic<'d>>> {
        if !context.statics.xpath1 {
            let item = self.operand(operand, context)?;
            return item.map(|item| cast::untyped_as(self.atomize(&item)?, Type::Double)).transpose();
        }
        Ok(Some(match self.value(operand, context)?.first().map(|item| self.atomize(item)).transpose()? {
            Some(value @ (Atomic::Moment(..) | Atomic::Duration(..))) => value,
            value => Atomic::Double(value.map_or(f64::NAN, |value| value.to_number())),
        }))
    }

    pub(super) fn calculate(
        &self,
        operator: Operator,
        left: &Expr,
        right: &Expr,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Value<'d>> {
        let operands = self.arithmetic_operand(left, context)?.zip(self.arithmetic_operand(right, context)?);
        Ok(operands.map(|(left, right)| arithmetic::apply(operator, &left, &right)).transpose()?.into())
    }

    pub(super) fn sign(&self, negative: bool, operand: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        let Some(operand) = self.arithmetic_operand(operand, context)? else { return Ok(Value::Empty) };
        let number = cast::convert(operand, Type::Numeric)?;
        Ok(if negative { arithmetic::negate(&number)? } else { number }.into())
    }

    pub(super) fn range(
        &self,
        from: &Expr,
        to: &Expr,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Option<RangeInclusive<i128>>> {
        let bound = |operand| -> Result<Option<i128>> {
            let Some(item) = self.operand(operand, context)? else { return Ok(None) };
            let convert = if context.statics.xpath1 { |value, to| cast::cast(&value, to) } else { cast::convert };
            Ok(convert(self.atomize(&item)?, Type::Integer)?.as_integer())
        };
        Ok(bound(from)?.zip(bound(to)?).map(|(from, to)| from..=to))
    }

    pub(super) fn is_instance(&self, value: &Value<'d>, of: &SequenceType) -> Result<bool> {
        self.budget.spend(value.len())?;
        let fits = |item: &Item<'d>| match (of.item, item) {
            (ItemType::Any, _) => true,
            (ItemType::Node(test), Item::Node(node)) => self.view(*node).passes(test),
            (ItemType::Atomic(wanted), Item::Atomic(value)) => value.type_of().is(wanted),
            _ => false,
        };
        Ok((of.least..=of.most).contains(&value.len()) && value.iter().all(fits))
    }

    pub(super) fn treat(&self, value: Value<'d>, of: &SequenceType) -> Result<Value<'d>> {
        if self.is_instance(&value, of)? {
            return Ok(value);
        }
        Err(Error::invalid(format!("a sequence of {} is not of its declared type", counted(value.len(), "item"))))
    }

    pub(super) fn convert(&self, value: Value<'d>, to: &SequenceType) -> Result<Value<'d>> {
        let ItemType::Atomic(wanted) = to.item else { return self.treat(value, to) };
        let mut converted = self.budget.collector();
        for item in value.iter() {
            converted.push(cast::convert(self.atomize(item)?, wanted)?)?;
        }
        self.treat(converted.finish(), to)
    }

    pub(super) fn cast(
        &self,
        value: &[Item<'d>],
        to: Type,
        optional: bool,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Value<'d>> {
        match value {
            [] if optional => Ok(Value::Empty),
            [item] => {
                let resolve = |prefix: &str| context.statics.namespaces.resolve(prefix).map(String::from);
                cast::explicit(&self.atomize(item)?, to, resolve).map(Value::from)
            }
            _ => Err(Error::invalid(format!("a cast to {to} takes one item, not {}", value.len()))),
        }
    }

    pub(super) fn castable(
        &self,
        value: &[Item<'d>],
        to: Type,
        optional: bool,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Value<'d>> {
        match self.cast(value, to, optional, context) {
            // These two types have no bounds, though our numbers do.
            Err(error) if matches!(to, Type::Integer | Type::Decimal) && error == number::too_large() => {
                Ok(true.into())
            }
            Err(error) if !error.is_invalid() => Err(error),
            outcome => Ok(outcome.is_ok().into()),
        }
    }
}
