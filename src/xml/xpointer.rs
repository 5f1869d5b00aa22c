//! What the `xpointer()` scheme needs of an XPath evaluator, which lies above this module and is handed in.

use super::{Document, NodeId};

/// Evaluates an expression from the root of a document, with these prefixes bound to these namespaces.
pub type PointerEvaluator = fn(&Document, &str, &[(String, String)]) -> PointerResult;

/// The result of an `xpointer()` expression.
pub struct PointerResult {
    /// The selected nodes, in document order.
    pub nodes: Result<Vec<NodeId>, PointerError>,
    /// The steps that the evaluation took.
    pub steps: u64,
}

/// Why an expression gave no list of nodes.
pub enum PointerError {
    /// It selects an attribute or a namespace, which cannot be included.
    Attribute,
    /// It could not be evaluated, for this reason. It may still be sound, and use the points and ranges that XPath
    /// lacks.
    NotEvaluated(String),
}
