//! From text to a tree that is ready to evaluate.

mod build;
mod calls;
mod hoist;
mod lexer;
mod parser;
mod paths;
mod properties;
mod reads;
mod step;
mod tree;
mod types;

use std::sync::atomic::{AtomicU64, Ordering};

pub use hoist::{hoist, hoist_predicates};
pub use parser::parse;
pub use properties::{Input, ResultType};
pub use reads::Reads;
pub use step::{Axis, Join, NameTest, NodeKind, NodeTest, Predicate, Step};
pub use tree::{Comparison, Expr, ItemType, Kind, SequenceType, SetOperator, Slot};

/// A number, never 0, under which a session may keep something for one part of one expression.
pub fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
