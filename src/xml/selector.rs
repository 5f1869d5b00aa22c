//! What the `xpointer()` scheme needs of an XPath evaluator, which lies above this module and is handed in.

use super::{Access, Document, NodeId};

/// Evaluates an expression from the root of a document, with these prefixes bound to these namespaces.
pub type Selector = fn(&Document, &str, &[(String, String)]) -> Selected;

/// What came of an expression.
pub struct Selected {
    /// In document order.
    pub nodes: Result<Vec<NodeId>, Unselected>,
    /// How much work that was.
    pub steps: u64,
}

/// Why an expression gave no list of nodes.
pub enum Unselected {
    /// It selects an attribute or a namespace, which cannot be included.
    Attribute,
    /// With the reason. It may be sound, and use the points and ranges that XPath lacks.
    NotEvaluated(String),
}

impl Access {
    /// The same, with the means to follow `xpointer()` into the files that it leads to.
    pub fn with_selector(mut self, selector: Selector) -> Self {
        self.selector = Some(selector);
        self
    }
}
