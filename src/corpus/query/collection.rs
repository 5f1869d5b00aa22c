//! The documents that a query is run on.

use std::sync::{Arc, OnceLock};

use crate::audit::Explanations;
use crate::audit::entry::Entry;
use crate::corpus::index::Searcher;
use crate::corpus::tally::{self, Directory};
use crate::tei::Field;

/// The documents to search. The searcher numbers them as `entries` does.
#[derive(Clone, Copy)]
pub struct Collection<'a> {
    pub entries: &'a [Arc<Entry>],
    pub searcher: &'a Searcher,
    pub rules: &'a Explanations,
    pub cache: &'a CollectionCache,
}

/// What takes a look at every document, kept from the first query that needs it for the later ones.
#[derive(Default)]
pub struct CollectionCache {
    directory: OnceLock<Directory>,
    fields: OnceLock<Vec<Field>>,
    wordless: OnceLock<Vec<u32>>,
}

impl<'a> Collection<'a> {
    /// Whom and what the documents mention.
    pub fn directory(self) -> &'a Directory {
        self.cache.directory.get_or_init(|| Directory::of(self.entries))
    }

    /// The built-in fields and the user's.
    pub fn fields(self) -> Vec<Field> {
        self.cache.fields.get_or_init(|| tally::fields(self.entries.iter().map(|entry| &**entry))).clone()
    }

    /// The numbers of the indexed documents whose text has no words, such as catalogue records.
    pub(super) fn wordless(self) -> &'a [u32] {
        self.cache.wordless.get_or_init(|| {
            let numbered = self.entries.iter().zip(0..).zip(self.searcher.indexed()).filter(|(_, indexed)| **indexed);
            numbered.filter(|((entry, _), _)| entry.facts.words() == 0).map(|((_, number), _)| number).collect()
        })
    }
}
