//! A terminal explorer and auditor for TEI corpora.
//!
//! The interface is the `teiscope` command, its exit codes and its JSON. This library only lets a binary [`run`] it.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod audit;
mod base;
mod checks;
mod corpus;
mod engines;
mod files;
mod frontend;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
mod mend;
mod settings;
mod tei;
mod xml;

pub use frontend::cli::run;
