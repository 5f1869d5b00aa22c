//! The attribute whose value is being completed, and the values that it has elsewhere.

use crate::frontend::lsp::survey::{Use, Uses};
use crate::xml::{Name, Node};

/// A longer list helps nobody. Typing on narrows it.
pub const MOST: usize = 200;

/// The attribute in which the caret stands.
pub struct AttributeAtCaret<'d> {
    pub element: Node<'d>,
    pub attribute: Name,
    /// What the value has before the caret; of a list, only the last item.
    pub typed: &'d str,
    /// The values that this attribute has on other such elements of the document.
    pub own: Uses,
    /// The same in the other files.
    pub others: Uses,
}

impl AttributeAtCaret<'_> {
    /// How often the corpus uses a value.
    pub fn count(&self, value: &str) -> u32 {
        [&self.own, &self.others].iter().filter_map(|uses| uses.get(value)).map(|it| it.count).sum()
    }

    /// Each value that is used, once.
    pub fn used(&self) -> impl Iterator<Item = (&str, &Use)> {
        let others = self.others.iter().filter(|(value, _)| !self.own.contains_key(*value));
        self.own.iter().chain(others).map(|(value, it)| (&**value, it))
    }
}
