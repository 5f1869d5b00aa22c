//! The binary, run as a user would run it.

pub mod support;

mod schema;

mod fetch;

mod server;
