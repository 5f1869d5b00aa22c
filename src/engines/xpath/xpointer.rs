//! The `xpointer()` scheme of XInclude, as far as it is XPath.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Declarations, Namespaces, Scope, Session, StaticContext};
use crate::xml::{Document, NodeId, PointerError, PointerResult};

/// Evaluates the expression of an `xpointer()` for `xml`, which cannot import this module. The scheme builds on XPath
/// 1.0, and reads no other file.
pub fn xpointer(document: &Document, expression: &str, bindings: &[(String, String)]) -> PointerResult {
    let namespaces = bindings.iter().fold(Namespaces::new(""), |all, (prefix, uri)| all.bind(prefix, uri));
    let statics = Arc::new(StaticContext { namespaces, base: None, xpath1: true });
    let session = Session::new(document);
    let compiled = Scope::new(&statics, &Declarations::default()).expression(expression);
    let nodes = match compiled.and_then(|expression| session.select(&expression)) {
        Ok(nodes) if nodes.iter().any(|node| !node.is_whole()) => Err(PointerError::Attribute),
        Ok(nodes) => Ok(nodes.iter().map(|node| NodeId(node.id)).collect::<BTreeSet<_>>().into_iter().collect()),
        Err(error) => Err(PointerError::NotEvaluated(error.to_string())),
    };
    PointerResult { nodes, steps: session.budget.steps() }
}
