//! The focus and the variables at one point of an evaluation.

use crate::engines::xpath::Statics;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::syntax::Slot;
use crate::engines::xpath::value::{Item, NodeRef, Value};

#[derive(Clone, Copy)]
pub(super) struct Context<'c, 'd> {
    pub item: Option<&'c Item<'d>>,
    pub position: usize,
    /// Known only where the expression asks for it.
    pub size: usize,
    pub current: Option<NodeRef>,
    pub locals: Option<&'c Local<'c, 'd>>,
    pub statics: &'c Statics,
}

pub(super) struct Local<'c, 'd> {
    slot: Slot,
    value: Value<'d>,
    outer: Option<&'c Local<'c, 'd>>,
}

impl<'c, 'd> Context<'c, 'd> {
    /// With no focus, as in the body of a function.
    pub fn new(statics: &'c Statics) -> Self {
        Self { item: None, position: 1, size: 1, current: None, locals: None, statics }
    }

    /// The context in which a whole expression begins.
    pub fn starting(item: &'c Item<'d>, statics: &'c Statics) -> Self {
        let current = if let Item::Node(node) = item { Some(*node) } else { None };
        Self { item: Some(item), current, ..Self::new(statics) }
    }

    pub fn on(&self, item: &'c Item<'d>, position: usize, size: usize) -> Self {
        Self { item: Some(item), position, size, ..*self }
    }

    pub fn bound<T>(&self, slot: Slot, value: Value<'d>, body: impl FnOnce(&Context<'_, 'd>) -> T) -> T {
        let local = Local { slot, value, outer: self.locals };
        body(&Context { locals: Some(&local), ..*self })
    }

    pub fn local(&self, slot: Slot) -> Result<&'c Value<'d>> {
        let found = std::iter::successors(self.locals, |local| local.outer).find(|local| local.slot == slot);
        found.map(|local| &local.value).ok_or_else(|| Error::invalid("a variable has no value"))
    }

    pub fn item(&self) -> Result<&'c Item<'d>> {
        self.item.ok_or_else(|| Error::invalid("there is no context item"))
    }

    pub fn node(&self) -> Result<NodeRef> {
        self.item()?.node()
    }

    pub fn current(&self) -> Result<NodeRef> {
        self.current.ok_or_else(|| Error::unable("current() has no value here"))
    }
}
