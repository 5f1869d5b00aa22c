//! The language server.
//!
//! One thread reads messages ([`transport`]), and the [`server`] answers them in order. Each corpus that has an open
//! document is checked on a thread of its own ([`workspace`]), and [surveyed](survey) on another, so a request waits
//! for neither unless it needs the result. Each feature is a function of a [`RequestContext`](context::RequestContext).

mod actions;
mod buffers;
mod cache;
mod client;
mod completion;
mod context;
mod definition;
mod diagnostics;
mod hover;
mod locations;
mod references;
mod routes;
mod server;
mod survey;
mod symbols;
mod text;
mod transport;
mod uri;
mod verdicts;
mod workspace;

pub use server::serve;
#[cfg(any(test, feature = "fuzz"))]
pub use transport::fuzz;
