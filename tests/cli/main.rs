//! The binary, run as a user would run it.

mod formats;
mod profile;
mod support;

mod schema;

mod fetch;

mod check;
mod server;

mod settings;

mod across_files;

mod search;

mod cache;

mod watch;

mod demo_corpus;
