//! The query language: which documents match?

mod collection;
mod complete;
mod dates;
mod evaluate;
mod fields;
mod findings;
mod hits;
mod markup;
mod mention_hits;
mod mentions;
mod parse;
mod path;
mod quotes;
mod slips;
mod term;
#[cfg(test)]
mod tests;
pub mod write;

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

pub use collection::{Collection, CollectionCache};
pub use complete::{Completions, complete};
pub use evaluate::Matches;
pub use fields::FIELDS;
pub use hits::Hit;

use crate::base::phrase::printable;
use crate::tei::Field;
use term::Term;

/// A parsed query. The default matches every document.
#[derive(Clone, Debug, Default)]
pub struct Query {
    root: Option<Node>,
    /// What may have been meant otherwise than it was read.
    doubts: Vec<Problem>,
}

#[derive(Clone, Debug)]
enum Node {
    All(Vec<Node>),
    Any(Vec<Node>),
    Not(Box<Node>),
    /// With the place of its value in the query.
    Term(Term, Range<usize>),
}

impl Query {
    /// Takes any field that is not built in for one of the user's, since those are known only with the corpus.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        parse::parse(text, None)
    }

    /// Also refuses a field that is not among `fields`.
    pub fn parse_among(text: &str, fields: &[Field]) -> Result<Self, Problem> {
        parse::parse(text, Some(fields))
    }
}

/// What is wrong with a query, or odd about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// In bytes of the query.
    pub at: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(at: Range<usize>, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    /// Spaces and then carets, to stand under the query.
    pub fn carets(&self, query: &str) -> String {
        let width = |range: Range<usize>| printable(query.get(range).unwrap_or_default()).width();
        " ".repeat(width(0..self.at.start)) + &"^".repeat(width(self.at.clone()).max(1))
    }

    /// The message, the query with carets under it, and the help.
    pub fn shown(&self, query: &str) -> String {
        let help = self.help.as_ref().map(|help| format!("\n  {help}")).unwrap_or_default();
        format!("{}\n  {}\n  {}{help}", self.message, printable(query), self.carets(query))
    }
}
