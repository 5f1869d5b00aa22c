//! The binary, run as a user would run it.

mod across_files;
mod archives;
mod baselines;
mod cache;
#[cfg(unix)]
mod changed;
mod check;
mod corpora;
mod demo_corpus;
mod diff;
mod exploring;
mod fetch;
mod fields;
mod formats;
mod guide;
mod imports;
mod layers;
mod links;
mod lsp;
mod manual;
mod mending;
mod odd;
mod parts;
mod profile;
mod proofing;
mod properties;
mod proxy;
mod registers;
mod schema;
mod search;
mod server;
mod settings;
mod shares;
mod spellings;
mod stdin;
mod support;
mod watch;
#[cfg(windows)]
mod windows;
