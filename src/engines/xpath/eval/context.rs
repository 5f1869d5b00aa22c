//! The focus and the variables at one point of an evaluation.

use crate::engines::xpath::StaticContext;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::syntax::Slot;
use crate::engines::xpath::value::{Item, NodeRef, Value};

/// The part of XPath's dynamic context that changes during an evaluation.
#[derive(Clone, Copy)]
pub(super) struct DynamicContext<'c, 'd> {
    pub item: Option<&'c Item<'d>>,
    pub position: usize,
    /// The context size, which is known only where the expression asks for it.
    pub size: usize,
    /// The value of XSLT's `current()`.
    pub current: Option<NodeRef>,
    pub locals: Option<&'c Local<'c, 'd>>,
    pub statics: &'c StaticContext,
}

/// A variable that the expression has bound, in a linked list of those in scope.
pub(super) struct Local<'c, 'd> {
    slot: Slot,
    value: Value<'d>,
    outer: Option<&'c Local<'c, 'd>>,
}

impl<'c, 'd> DynamicContext<'c, 'd> {
    /// A context with no focus, as in the body of a function.
    pub fn new(statics: &'c StaticContext) -> Self {
        Self { item: None, position: 1, size: 1, current: None, locals: None, statics }
    }

    /// The context in which a whole expression begins.
    pub fn starting(item: &'c Item<'d>, statics: &'c StaticContext) -> Self {
        let current = if let Item::Node(node) = item { Some(*node) } else { None };
        Self { item: Some(item), current, ..Self::new(statics) }
    }

    /// The same context with another focus.
    pub fn on(&self, item: &'c Item<'d>, position: usize, size: usize) -> Self {
        Self { item: Some(item), position, size, ..*self }
    }

    /// Calls `body` with one more variable in scope.
    pub fn bound<T>(&self, slot: Slot, value: Value<'d>, body: impl FnOnce(&DynamicContext<'_, 'd>) -> T) -> T {
        let local = Local { slot, value, outer: self.locals };
        body(&DynamicContext { locals: Some(&local), ..*self })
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
