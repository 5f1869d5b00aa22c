//! Keeps the value of a subexpression for as long as its inputs stay the same.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::context::DynamicContext;
use super::{Flow, Order, Pushed, Session, Sink};
use crate::engines::xpath::error::{Result, ok_unless_limit};
use crate::engines::xpath::syntax::{Expr, Input};
use crate::engines::xpath::value::{Atomic, Item, Value};

/// How many values of one subexpression are kept. It is more than one, since the contexts of a rule alternate between
/// outer and inner elements.
const ENTRIES_PER_PART: usize = 4;
/// Until a part has cost this much, it is better evaluated lazily than held whole.
const STEPS_BEFORE_HOLDING: u64 = 200;
const SHORT_LIST: usize = 8;

pub(super) type Memos<'d> = RefCell<FxHashMap<u64, Vec<Entry<'d>>>>;

/// What is known of a subexpression for one set of inputs.
pub(super) struct Entry<'d> {
    inputs: Vec<Value<'d>>,
    /// It is `None` while the subexpression is still evaluated lazily.
    value: Option<Value<'d>>,
    cost: u64,
    /// The step at which it was last used. It is worth keeping for as many steps again as it cost.
    used: u64,
}

/// Whether two values surely cannot be told apart.
fn identical<'d>(a: &Value<'d>, b: &Value<'d>) -> bool {
    let same = |pair: (&Item<'d>, &Item<'d>)| match pair {
        (Item::Node(a), Item::Node(b)) => a == b,
        (Item::Atomic(Atomic::Text(of, a)), Item::Atomic(Atomic::Text(other, b))) => of == other && a == b,
        (Item::Atomic(Atomic::Integer(of, a)), Item::Atomic(Atomic::Integer(other, b))) => of == other && a == b,
        (Item::Atomic(Atomic::Boolean(a)), Item::Atomic(Atomic::Boolean(b))) => a == b,
        (Item::Atomic(Atomic::Double(a)), Item::Atomic(Atomic::Double(b))) => a.to_bits() == b.to_bits(),
        _ => false,
    };
    matches!((a, b), (Value::Many(a), Value::Many(b)) if Rc::ptr_eq(a, b))
        || (a.len() == b.len() && a.len() <= SHORT_LIST && a.iter().zip(b.iter()).all(same))
}

impl<'d> Entry<'d> {
    fn is_for(&self, inputs: &[Value<'d>]) -> bool {
        self.inputs.iter().zip(inputs).all(|(a, b)| identical(a, b))
    }
}

impl<'d> Session<'d> {
    pub(super) fn remembered(&self, id: u64, body: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        let Some(inputs) = self.inputs(body, context)? else { return self.value(body, context) };
        match self.recall(id, &inputs) {
            (Some(value), _) => Ok(value),
            (None, _) => self.compute(id, inputs, body, context),
        }
    }

    pub(super) fn each_remembered(
        &self,
        id: u64,
        body: &Expr,
        context: &DynamicContext<'_, 'd>,
        order: Order,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let Some(inputs) = self.inputs(body, context)? else { return self.each(body, context, order, sink) };
        let value = match self.recall(id, &inputs) {
            (Some(value), _) => value,
            (None, cost) if body.properties.single || cost >= STEPS_BEFORE_HOLDING || body.source().is_some() => {
                self.compute(id, inputs, body, context)?
            }
            (None, cost) => {
                let start = self.budget.steps();
                let flow = self.each(body, context, order, sink)?;
                self.keep(id, inputs, None, cost + self.budget.steps() - start);
                return Ok(flow);
            }
        };
        self.push_all(&value, sink)
    }

    fn compute(
        &self,
        id: u64,
        inputs: Vec<Value<'d>>,
        body: &Expr,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Value<'d>> {
        let start = self.budget.steps();
        let value = self.shared_path(id, body, context)?.map_or_else(|| self.value(body, context), Ok)?;
        self.keep(id, inputs, Some(value.clone()), self.budget.steps() - start);
        Ok(value)
    }

    /// The value, if it is held, and what the part has cost so far.
    fn recall(&self, id: u64, inputs: &[Value<'d>]) -> (Option<Value<'d>>, u64) {
        let mut memos = self.memos.borrow_mut();
        let entry = memos.get_mut(&id).and_then(|entries| entries.iter_mut().find(|entry| entry.is_for(inputs)));
        entry.map_or((None, 0), |entry| {
            entry.used = self.budget.steps();
            (entry.value.clone(), entry.cost)
        })
    }

    fn keep(&self, id: u64, inputs: Vec<Value<'d>>, value: Option<Value<'d>>, cost: u64) {
        let mut memos = self.memos.borrow_mut();
        if self.budget.is_memory_short() {
            memos.clear();
        }
        let entries = memos.entry(id).or_default();
        entries.retain(|entry| !entry.is_for(&inputs));
        if entries.len() == ENTRIES_PER_PART {
            entries.sort_by_key(|entry| std::cmp::Reverse(entry.used + entry.cost));
            entries.pop();
        }
        entries.push(Entry { inputs, value, cost, used: self.budget.steps() });
    }

    /// The values of a subexpression's inputs. It is `None` if one is in error, which matters only if the subexpression
    /// comes to use it.
    fn inputs(&self, body: &Expr, context: &DynamicContext<'_, 'd>) -> Result<Option<Vec<Value<'d>>>> {
        ok_unless_limit(body.properties.dependencies.inputs.iter().map(|input| self.input(*input, context)).collect())
    }

    fn input(&self, input: Input, context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        match input {
            Input::Local(slot) => context.local(slot).cloned(),
            Input::Declared(variable) => self.variable(variable, context),
            Input::Current => Ok(context.current()?.into()),
            Input::Root => Ok(context.node()?.root().into()),
            Input::NearestAncestor { parents, axis, test } => {
                let mut nearest = None;
                if let Some(start) =
                    std::iter::successors(Some(context.node()?), |node| self.parent(*node)).nth(parents)
                {
                    self.walk(start, axis, test, &mut |item| {
                        nearest = Some(item);
                        Ok(Flow::Enough)
                    })?;
                }
                Ok(nearest.into())
            }
        }
    }
}
