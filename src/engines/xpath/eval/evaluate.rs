//! The three ways to evaluate an expression: item by item, as a whole, and for its effective boolean value.

use super::context::DynamicContext;
use super::{Flow, Order, Pushed, Session, Sink, push_each};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::functions::Call;
use crate::engines::xpath::syntax::{Expr, Kind, ResultType};
use crate::engines::xpath::value::{Atomic, Item, Value};

impl<'d> Session<'d> {
    /// Pushes the items of an expression into a sink, and stops when that has had enough.
    pub(super) fn each(
        &self,
        expr: &Expr,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        self.budget.spend(1)?;
        match &expr.kind {
            Kind::Literals(values) => push_each(values, |value| sink(value.clone().into())),
            Kind::Sequence(parts) => push_each(parts, |part| self.each(part, context, order, sink)),
            Kind::Range(from, to) => push_each(self.range(from, to, context)?.into_iter().flatten(), |number| {
                self.budget.spend(1)?;
                sink(Atomic::integer(number).into())
            }),
            Kind::Step(step) => self.step(step, context, if expr.properties.single { Order::Any } else { order }, sink),
            Kind::Path(left, right) => self.path(left, right, context, order, sink),
            Kind::Map(source, body) => {
                self.each_focus(source, body, context, order, |focus| self.each(body, focus, order, sink))
            }
            Kind::Filter(base, predicate) => self.filtered(base, predicate, context, order, sink),
            Kind::Set(operator, operands) => self.set(*operator, operands, context, order, sink),
            Kind::For(slot, source, body) => self.each(source, context, Order::Exact, &mut |item| {
                context.bound(*slot, Value::One(item), |inner| self.each(body, inner, order, sink))
            }),
            Kind::Let(slot, source, body) => {
                context.bound(*slot, self.value(source, context)?, |inner| self.each(body, inner, order, sink))
            }
            Kind::If(parts) => self.each(self.branch(parts, context)?, context, order, sink),
            Kind::Memo(id, body) => self.each_remembered(*id, body, context, order, sink),
            _ => match self.value(expr, context)? {
                Value::One(item) => sink(item),
                items => self.push_all(&items, sink),
            },
        }
    }

    /// The whole value of an expression.
    pub(super) fn value(&self, expr: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        self.budget.spend(1)?;
        match &expr.kind {
            Kind::ContextItem => Ok(Value::One(context.item()?.clone())),
            Kind::Root => Ok(context.node()?.root().into()),
            Kind::Current => Ok(context.current()?.into()),
            Kind::Position => context.item().map(|_| context.position.into()),
            Kind::Last => context.item().map(|_| context.size.into()),
            Kind::Local(slot) => context.local(*slot).cloned(),
            Kind::Declared(variable) => self.variable(*variable, context),
            Kind::Memo(id, body) => self.remembered(*id, body, context),
            Kind::Let(slot, source, body) => {
                context.bound(*slot, self.value(source, context)?, |inner| self.value(body, inner))
            }
            Kind::If(parts) => self.value(self.branch(parts, context)?, context),
            Kind::Count(operand) => self.count(operand, context).map(Value::from),
            Kind::Compare(comparison, left, right) => self.compare(*comparison, left, right, context).map(Value::from),
            Kind::Arithmetic(operator, left, right) => self.calculate(*operator, left, right, context),
            Kind::Sign { negative, operand } => self.sign(*negative, operand, context),
            Kind::InstanceOf(operand, of) => self.is_instance(&self.value(operand, context)?, of).map(Value::from),
            Kind::Treat(operand, of) => self.treat(self.value(operand, context)?, of),
            Kind::Convert(operand, to) => self.convert(self.value(operand, context)?, to),
            Kind::Cast { operand, to, optional } => self.cast(&self.value(operand, context)?, *to, *optional, context),
            Kind::Castable { operand, to, optional } => {
                self.castable(&self.value(operand, context)?, *to, *optional, context)
            }
            Kind::Call(function, arguments) => self.with_arguments(arguments, context, |arguments| {
                (function.run)(&Call { session: self, function, arguments, statics: context.statics })
            }),
            Kind::CallDeclared(index, arguments) => {
                self.with_arguments(arguments, context, |arguments| self.call_declared(*index, arguments))
            }
            Kind::Some(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Exists(_) => {
                self.truth(expr, context).map(Value::from)
            }
            Kind::Literals(values) if values.len() <= 1 => Ok(values.first().cloned().into()),
            Kind::Literals(_)
            | Kind::Sequence(_)
            | Kind::Range(..)
            | Kind::Step(_)
            | Kind::Path(..)
            | Kind::Map(..)
            | Kind::Filter(..)
            | Kind::Set(..)
            | Kind::For(..) => self.gather(|sink| self.each(expr, context, Order::Exact, sink)),
        }
    }

    /// The effective boolean value.
    pub(super) fn truth(&self, expr: &Expr, context: &DynamicContext<'_, 'd>) -> Result<bool> {
        self.budget.spend(1)?;
        let any_is = |operands: &[Expr], wanted| {
            push_each(operands, |operand| Ok(Flow::until(self.truth(operand, context)? == wanted)))
        };
        Ok(match &expr.kind {
            Kind::Or(operands) => any_is(operands, true)? == Flow::Enough,
            Kind::And(operands) => any_is(operands, false)? == Flow::More,
            Kind::Not(operand) => !self.truth(operand, context)?,
            Kind::Exists(operand) => self.any(operand, context, |_| Ok(true))?,
            Kind::Some(slot, source, body) => self
                .any(source, context, |item| context.bound(*slot, Value::One(item), |inner| self.truth(body, inner)))?,
            Kind::Compare(comparison, left, right) => self.compare(*comparison, left, right, context)? == Some(true),
            _ if expr.properties.result_type == ResultType::Nodes => self.any(expr, context, |_| Ok(true))?,
            _ => self.value(expr, context)?.truth()?,
        })
    }

    /// Whether any item of an expression passes a test.
    pub(super) fn any(
        &self,
        expr: &Expr,
        context: &DynamicContext<'_, 'd>,
        mut test: impl FnMut(Item<'d>) -> Result<bool>,
    ) -> Result<bool> {
        Ok(self.each(expr, context, Order::Any, &mut |item| test(item).map(Flow::until))? == Flow::Enough)
    }

    /// Collects all that `source` pushes.
    pub(super) fn gather(&self, source: impl FnOnce(Sink<'_, 'd>) -> Pushed) -> Result<Value<'d>> {
        let mut collector = self.budget.collector();
        source(&mut |item| collector.push(item).map(|()| Flow::More))?;
        Ok(collector.finish())
    }

    pub(super) fn push_all(&self, items: &[Item<'d>], sink: Sink<'_, 'd>) -> Pushed {
        push_each(items, |item| {
            self.budget.spend(1)?;
            sink(item.clone())
        })
    }

    fn branch<'e>(
        &self,
        [condition, then, otherwise]: &'e [Expr; 3],
        context: &DynamicContext<'_, 'd>,
    ) -> Result<&'e Expr> {
        Ok(if self.truth(condition, context)? { then } else { otherwise })
    }

    fn count(&self, operand: &Expr, context: &DynamicContext<'_, 'd>) -> Result<usize> {
        if operand.is_stored() {
            return Ok(self.value(operand, context)?.len());
        }
        if let Some(count) = operand.as_step().map_or(Ok(None), |step| self.count_indexed(step, context))? {
            return Ok(count);
        }
        // A step repeats no node, in whichever order it goes.
        let order = if operand.as_step().is_some() { Order::Any } else { Order::Exact };
        let mut count = 0;
        self.each(operand, context, order, &mut |_| {
            count += 1;
            Ok(Flow::More)
        })?;
        Ok(count)
    }

    fn with_arguments(
        &self,
        arguments: &[Expr],
        context: &DynamicContext<'_, 'd>,
        call: impl FnOnce(&[Value<'d>]) -> Result<Value<'d>>,
    ) -> Result<Value<'d>> {
        let value = |argument| self.value(argument, context);
        match arguments {
            [a] => call(&[value(a)?]),
            [a, b] => call(&[value(a)?, value(b)?]),
            [a, b, c] => call(&[value(a)?, value(b)?, value(c)?]),
            _ => call(&arguments.iter().map(value).collect::<Result<Vec<_>>>()?),
        }
    }
}
