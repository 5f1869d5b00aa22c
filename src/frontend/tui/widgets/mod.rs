//! The parts that views and panes are made of.

mod canvas;
mod grid;
mod panel;
mod sheet;
mod split;
mod table;
pub mod text;
pub mod theme;

pub use canvas::Canvas;
pub use grid::{Grid, bar, meter};
pub use panel::Panel;
pub use sheet::{Row, Sheet, key_of};
pub use split::Split;
pub use table::{Cursor, Table};
