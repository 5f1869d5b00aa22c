//! The terminal browser.
//!
//! `system` owns the terminal and the one event loop. `app` holds the filter, the steps that Esc takes back, prompts
//! and menus. A view is a tab of the whole screen, and a pane is a tab of the selected document. Each has its own
//! state, and draws it with `widgets`.
//!
//! Most lists are made in one way: a `Topic` builds a `Sheet` of rows for the documents in `Scope`, and each row has a
//! `Link` that says what the keys do there. Whatever takes time is a `Background` value, computed on a thread of its
//! own.

mod action;
mod app;
mod background;
mod context;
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

/// How the browser starts.
pub struct Options {
    pub request: Request,
    pub watch: Watch,
    /// The filter to start with.
    pub query: String,
    /// Whether to start with the Overview, or else with the documents.
    pub overview: bool,
    /// Whether to use the mouse. The user's settings may still switch it off.
    pub mouse: bool,
    pub colour: bool,
}
