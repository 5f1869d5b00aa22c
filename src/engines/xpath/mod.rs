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
pub use reach::{Boundary, Focus, Needs, Places, Reach, Survey};
pub use scope::{Namespaces, Scope, Statics};
pub use value::NodeRef;
pub use xpointer::xpointer;

use syntax::{Expr, Reads};

#[derive(Debug)]
pub struct Expression {
    /// The account to which a session charges its steps.
    id: u64,
    body: Expr,
    statics: Arc<Statics>,
    reads: Box<Reads>,
}

impl Expression {
    pub fn compile(text: &str, namespaces: &Namespaces) -> Result<Self, Error> {
        let statics = Arc::new(Statics { namespaces: namespaces.clone(), base: None, xpath1: false });
        Scope::new(&statics, &Declarations::default()).expression(text)
    }

    fn new(mut body: Expr, statics: &Arc<Statics>) -> Self {
        let reads = Box::new(Reads::of_expression(&mut body));
        syntax::hoist(&mut body);
        Self { id: syntax::fresh_id(), body, statics: statics.clone(), reads }
    }
}
