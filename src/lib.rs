//! A terminal explorer and auditor for TEI corpora.
//!
//! The interface is the `teiscope` command, its exit codes and its JSON. This library only lets a binary [`run`] it.

mod audit;
mod cli;
mod corpus;
mod digest;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
mod gregorian;
mod index;
mod memo;
mod phrase;
mod profile;
mod query;
mod record;
mod relaxng;
mod report;
mod rule;
mod schema;
mod schematron;
mod settings;
mod tally;
mod tei;
mod tui;
mod words;
mod xml;
mod xpath;
mod xsd_regex;

pub use cli::run;
