//! RELAX NG: reading a schema in either syntax, and validating a tree against it.
//!
//! `parts` loads the files, `simplify` turns them into interned patterns, and `restrictions` refuses what the standard
//! forbids. `validate` walks a document through the `automaton`, which is built on demand from the derivatives in
//! `derive`. After a fault it recovers where Jing does, and `advice` finds the words. `dtd` makes the same patterns of a DTD.

mod accepted;
mod advice;
mod automaton;
mod compact;
mod datatype;
mod derive;
mod dtd;
mod expect;
mod ids;
mod kinds;
mod leaves;
mod name_class;
mod operation;
mod parts;
mod pattern;
mod restrictions;
mod rules;
mod simplify;
#[cfg(test)]
mod tests;
mod validate;
mod values;

use std::fmt;
use std::sync::{Mutex, MutexGuard};

pub use dtd::Dtd;
pub use expect::Expected;
pub use parts::{Parts, Syntax};
pub use rules::RULES;

use crate::base::memo::locked;
use crate::xml::{Document, Fault};
use automaton::{Automaton, Cache};
use leaves::Leaves;
use pattern::{PatternId, Patterns};

pub const NAMESPACE: &str = "http://relaxng.org/ns/structure/1.0";

/// Why a schema cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    /// The path or URL of the file at fault, and the line in it. It is `None` if the schema itself could not be read.
    place: Option<(String, u32)>,
    message: String,
}

impl Error {
    fn at(uri: &str, line: u32, message: impl Into<String>) -> Self {
        let path =
            url::Url::parse(uri).ok().filter(|url| url.scheme() == "file").and_then(|url| url.to_file_path().ok());
        let file = path.map_or_else(|| uri.into(), |path| path.display().to_string());
        Self { place: Some((file, line)), message: message.into() }
    }

    /// The line in the part that is at fault.
    pub fn line(&self) -> Option<u32> {
        self.place.as_ref().map(|(_, line)| *line)
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, line)) = &self.place {
            write!(formatter, "{file}:{line}: ")?;
        }
        formatter.write_str(&self.message)
    }
}

/// A compiled schema, to be shared by all workers.
pub struct Grammar {
    patterns: Patterns,
    leaves: Leaves,
    start: PatternId,
    /// The caches of earlier validations: one for each that ran at the same time.
    caches: Mutex<Vec<Cache>>,
}

impl Grammar {
    pub fn compile(parts: &Parts) -> Result<Self, Error> {
        let simple = simplify::simplify(parts)?;
        restrictions::check(&simple).map_err(|(node, message)| parts.error(node, message))?;
        Ok(Self { patterns: simple.patterns, leaves: simple.leaves, start: simple.start, caches: Mutex::default() })
    }

    /// Adds the document's faults. The root of a `fragment` may be any element that the grammar defines.
    pub fn validate(&self, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
        let remembered = self.caches().pop();
        let cache = remembered.unwrap_or_else(|| Cache::new(self.patterns.clone()));
        let mut automaton = Automaton::new(&self.leaves, cache, document.node_count());
        let start = if fragment { self.leaves.any_element } else { self.start };
        validate::validate(&mut automaton, document, start, faults);
        ids::check(&mut automaton, document, fragment, faults);
        if automaton.is_exhausted() {
            faults.push(advice::too_complex(document));
        }
        self.caches().extend(automaton.into_cache());
    }

    fn caches(&self) -> MutexGuard<'_, Vec<Cache>> {
        locked(&self.caches)
    }
}
