//! Applies predicates.

use super::context::DynamicContext;
use super::{Flow, Order, Pushed, Session, Sink, push_each};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::syntax::{Expr, Predicate, ResultType};
use crate::engines::xpath::value::{Item, Value};

/// The position that a predicate's value names, if it is a number; 0 if it is no whole one.
fn position(value: &[Item<'_>]) -> Option<usize> {
    let [Item::Atomic(number)] = value else { return None };
    number.as_double().map(|number| if number.fract() == 0.0 { number as usize } else { 0 })
}

impl<'d> Session<'d> {
    /// Whether the context item passes a predicate.
    pub(super) fn accepts(&self, predicate: &Predicate, focus: &DynamicContext<'_, 'd>) -> Result<bool> {
        if !matches!(predicate.test.properties.result_type, ResultType::Number | ResultType::Unknown) {
            return self.truth(&predicate.test, focus);
        }
        let value = self.value(&predicate.test, focus)?;
        position(&value).map_or_else(|| value.truth(), |position| Ok(position == focus.position))
    }

    pub(super) fn filtered(
        &self,
        base: &Expr,
        predicate: &Predicate,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        if base.is_stored() {
            return self.filter_stored(predicate, &self.value(base, context)?, context, sink);
        }
        let order = if predicate.positional { Order::Exact } else { order };
        self.filter(predicate, context, |sink| self.each(base, context, order, sink), sink)
    }

    /// Passes on what `source` pushes and the predicate accepts.
    pub(super) fn filter(
        &self,
        predicate: &Predicate,
        context: &DynamicContext<'_, 'd>,
        source: impl FnOnce(Sink<'_, 'd>) -> Pushed,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        if predicate.test.properties.dependencies.size {
            return self.filter_stored(predicate, &self.gather(source)?, context, sink);
        }
        let (mut position, mut flow) = (0, Flow::More);
        source(&mut |item| {
            position += 1;
            if self.accepts(predicate, &context.on(&item, position, 0))? {
                flow = sink(item)?;
            }
            Ok(if position < predicate.limit { flow } else { Flow::Enough })
        })?;
        Ok(flow)
    }

    /// Applies a predicate to a sequence that is in memory, by position or by a hash table where it can.
    fn filter_stored(
        &self,
        predicate: &Predicate,
        items: &Value<'d>,
        context: &DynamicContext<'_, 'd>,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let Some(first) = items.first() else { return Ok(Flow::More) };
        if !predicate.test.properties.dependencies.varies_by_item() {
            let value = self.value(&predicate.test, &context.on(first, 1, items.len()))?;
            let chosen = match position(&value) {
                Some(position) => items.get(position.saturating_sub(1)..position).unwrap_or_default(),
                None if value.truth()? => items,
                None => &[],
            };
            return self.push_all(chosen, sink);
        }
        let offer = |index: usize| {
            let Some(item) = items.get(index) else { return Ok(Flow::More) };
            let is_accepted = self.accepts(predicate, &context.on(item, index + 1, items.len()))?;
            if is_accepted { sink(item.clone()) } else { Ok(Flow::More) }
        };
        match self.joined(predicate, items, context)? {
            Some(places) => push_each(places.into_iter().map(|place| place as usize), offer),
            None => push_each(0..items.len().min(predicate.limit), offer),
        }
    }
}
