//! XPath 2.0 without schema awareness, with the parts of 3.1 and of XSLT that rules and queries use.
//!
//! `syntax` turns text into a tree and works out what each part depends on. `eval` pushes items through that tree,
//! and stops as soon as the answer is known. An [`Expression`] is shared between threads; all that belongs to one
//! document lives in a [`Session`]. `reach` tells whether an expression looks beyond one member of a collection.

mod declarations;
mod error;
mod eval;
mod functions;
mod pattern;
mod reach;
mod scope;
mod syntax;
#[cfg(test)]
pub mod tests;
mod value;
mod xpointer;

use std::sync::Arc;

pub use declarations::{Accumulator, AccumulatorRule, Declarations, Variable};
pub use error::Error;
pub use eval::Session;
pub use functions::numeral;
pub use pattern::{Pattern, Trigger};
pub use reach::{Boundary, Focus, Needs, Places, Reach, ReachAnalyser};
pub use scope::{Namespaces, Scope, StaticContext};
pub use value::NodeRef;
pub use xpointer::xpointer;

use syntax::{Expr, Reads};

/// A compiled expression.
#[derive(Debug)]
pub struct Expression {
    /// The key under which a session counts the steps of this expression.
    id: u64,
    body: Expr,
    statics: Arc<StaticContext>,
    reads: Box<Reads>,
}

impl Expression {
    /// Compiles an expression that uses no declarations of a schema.
    pub fn compile(text: &str, namespaces: &Namespaces) -> Result<Self, Error> {
        let statics = Arc::new(StaticContext { namespaces: namespaces.clone(), base: None, xpath1: false });
        Scope::new(&statics, &Declarations::default()).expression(text)
    }

    fn new(mut body: Expr, statics: &Arc<StaticContext>) -> Self {
        let reads = Box::new(Reads::of_expression(&mut body));
        syntax::hoist(&mut body);
        Self { id: syntax::fresh_id(), body, statics: statics.clone(), reads }
    }
}
