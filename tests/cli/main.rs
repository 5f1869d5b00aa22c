//! The binary, run as a user would run it.

mod formats;
pub mod support;

mod schema;

mod fetch;

mod server;
