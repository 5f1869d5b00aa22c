//! A terminal explorer and auditor for TEI corpora.

pub mod phrase;

pub mod rule;

pub mod xml;

pub mod tei;

pub mod xsd_regex;

pub mod xpath;

pub mod schematron;

pub mod relaxng;

pub mod schema;

pub mod profile;

pub mod record;

pub mod tally;

pub mod report;

pub mod words;

pub mod settings;

pub mod audit;

pub mod index;

pub mod query;

pub mod corpus;

mod tui;

mod cli;

pub use cli::run;

#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
