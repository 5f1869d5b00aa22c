//! The terminal browser.
//!
//! `system` owns the terminal and the one event loop. `app` holds the filter, the steps that Esc takes back, prompts
//! and menus. Each of `views` and `panes` has its own state, and draws it with `widgets`. Whatever takes time is a
//! `Derived` value, worked out on a thread of its own.

mod action;
mod app;
mod context;
mod derived;
mod explain;
mod link;
mod mending;
mod panes;
mod scope;
mod system;
#[cfg(test)]
mod tests;
mod views;
mod widgets;

pub use system::run;

use crate::corpus::{Request, Watch};

pub struct Options {
    pub request: Request,
    pub watch: Watch,
    /// The filter to start with.
    pub query: String,
    /// Whether to start with the Overview, or else with the documents.
    pub overview: bool,
    /// The user's settings may still switch it off.
    pub mouse: bool,
    pub colour: bool,
}
