//! The data model: atomic values, nodes and sequences, and the operations that need no document.

pub mod arithmetic;
mod atomic;
pub mod cast;
pub mod compare;
mod duration;
mod moment;
pub mod number;
pub mod promotion;
mod sequence;
mod table;
mod text;
mod types;

pub use crate::base::date_lexer::{DAY, HOUR, MINUTE, SECOND};
pub use atomic::{Atomic, QName};
pub use duration::Duration;
pub use moment::{Fields, Moment};
pub use sequence::{Item, List, MemoryCharge, NodeRef, Part, Value};
pub use table::{Key, Table};
pub use text::Text;
pub use types::Type;
