//! The values of XSLT's accumulators, worked out in one walk of a document.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Session;
use crate::engines::xpath::Accumulator;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::{NodeRef, Value};
use crate::xml::Name;

/// For each node, an accumulator's value after the node has started and after it has ended.
type Walk<'d> = Result<Rc<Vec<[Value<'d>; 2]>>>;

/// The walks that have been made, by accumulator and document.
#[derive(Default)]
pub(super) struct Walks<'d>(RefCell<FxHashMap<(Name, u32), Walk<'d>>>);

impl<'d> Session<'d> {
    /// `accumulator-before()` or `accumulator-after()`.
    pub(in crate::engines::xpath) fn accumulated(
        &self,
        name: (&str, &str),
        node: NodeRef,
        is_after: bool,
    ) -> Result<Value<'d>> {
        let (name, accumulator) = self.declarations()?.accumulator(name)?;
        let (id, walks) = ((name, node.document), &self.declared.walks.0);
        let known = walks.borrow().get(&id).cloned();
        let walk = known.unwrap_or_else(|| {
            let circular = Error::unable(format!("the accumulator {} refers to itself", name.local()));
            walks.borrow_mut().insert(id, Err(circular));
            let walk = self.accumulate(accumulator, node.root());
            walks.borrow_mut().insert(id, walk.clone());
            walk
        })?;
        Ok(walk[node.id as usize][usize::from(is_after)].clone())
    }

    fn accumulate(&self, accumulator: &Accumulator, root: NodeRef) -> Walk<'d> {
        let (document, mut charge) = (self.documents.of(root), self.budget.charge());
        self.budget.hold(&mut charge, document.node_count() * size_of::<[Value<'_>; 2]>())?;
        let mut value = self.value_at(&accumulator.initial, root)?;
        let (mut walk, mut open) = (Vec::new(), Vec::new());
        for node in document.root().descendants_and_self() {
            value = self.changed(accumulator, false, root.to(node.id()), value)?;
            walk.push([value.clone(), Value::Empty]);
            open.push(node);
            while let Some(ended) = open.pop_if(|open| open.end().0 == node.id().0 + 1) {
                value = self.changed(accumulator, true, root.to(ended.id()), value)?;
                walk[ended.id().0 as usize][1] = value.clone();
            }
        }
        self.budget.keep(charge);
        Ok(walk.into())
    }

    /// The value after the start or the end of a node. Of the rules that match, the last applies.
    fn changed(&self, accumulator: &Accumulator, is_end: bool, node: NodeRef, value: Value<'d>) -> Result<Value<'d>> {
        for rule in accumulator.rules.iter().rev().filter(|rule| rule.is_for_end == is_end) {
            for pattern in &rule.patterns {
                if self.budget.deeper(pattern.expression.body.properties.depth, || self.is_match(pattern, node))? {
                    return self.call(&rule.value, &[value, node.into()]);
                }
            }
        }
        Ok(value)
    }
}
