//! Downloading what a corpus needs, for `schema fetch` and `check --fetch`.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::output;
use super::progress::Progress;
use crate::checks::schema::{self, FetchOptions, Fetched, Outcome, Store, Unstored};
use crate::corpus::{Corpus, Request, Snapshot};
use crate::xml::Access;

/// A download may show the need for another: a module, a part of a DTD, an include, a document that rules consult.
const MAX_ROUNDS: usize = 50;

/// Downloads into the schema store, and tries each URL once.
pub struct Fetcher {
    store: Store,
    options: FetchOptions,
    /// Prints a line for each URL that is now in the store.
    print: fn(&str),
    tried: FxHashSet<String>,
    pub failures: usize,
}

impl Fetcher {
    pub fn new(store: &Path, options: FetchOptions, print: fn(&str)) -> Self {
        Self { store: Store::open(store), options, print, tried: FxHashSet::default(), failures: 0 }
    }

    /// Whether nothing has been asked for.
    pub fn is_idle(&self) -> bool {
        self.tried.is_empty()
    }

    /// Downloads these URLs or short names, and tells whether any had not been tried before. `typed` says that they
    /// come from the user, and not from a document.
    pub fn fetch(&mut self, names: impl IntoIterator<Item = String>, projects: &[Access], typed: bool) -> bool {
        let names: Vec<String> = names.into_iter().filter(|name| self.tried.insert(name.clone())).collect();
        let options = FetchOptions { typed, ..self.options };
        for Fetched { url, outcome } in self.store.fetch(&names, projects, options, output::note) {
            self.tried.insert(url.clone());
            match &outcome {
                Outcome::Failed(reason) => {
                    self.failures += 1;
                    output::error(reason);
                }
                _ => (self.print)(&outcome.message(&url)),
            }
        }
        !names.is_empty()
    }

    /// Checks the corpus, and again after each round of downloads, until it lacks nothing that can be had.
    pub fn sync(&mut self, request: Request) -> anyhow::Result<(Corpus, Snapshot)> {
        let typed = request
            .flags
            .schemas
            .iter()
            .chain(&request.flags.default_schemas)
            .filter(|name| !request.files.is_file(name.as_ref()));
        let typed = typed.filter_map(|name| schema::remote(name)).collect::<Vec<_>>();
        let mut corpus = Corpus::open(request)?;
        for _ in 0..MAX_ROUNDS {
            let synced = corpus.sync(&mut Progress::default());
            let wanted = match &synced {
                Ok(snapshot) => self.wanted(&corpus, snapshot)?,
                // A schema of --schema or of the settings has to load before any document is read.
                Err(error) => error.downcast_ref::<Unstored>().iter().map(|it| it.url.to_string()).collect(),
            };
            let is_typed = |name: &String| schema::remote(name).is_some_and(|url| typed.contains(&url));
            let (own, found): (Vec<_>, Vec<_>) = wanted.into_iter().partition(is_typed);
            let projects = corpus.accesses();
            if !(self.fetch(own, &projects, true) | self.fetch(found, &projects, false)) {
                corpus.tidy(&mut Progress::default());
                return Ok((corpus, synced?));
            }
        }
        anyhow::bail!("the documents still need more after {MAX_ROUNDS} rounds of downloads")
    }

    fn wanted(&self, corpus: &Corpus, snapshot: &Snapshot) -> anyhow::Result<BTreeSet<String>> {
        let uses = snapshot.entries.iter().flat_map(|entry| entry.facts.schemas());
        let mut wanted: BTreeSet<String> = uses.filter(|it| it.fetchable).map(|it| it.href.clone()).collect();
        if self.options.update {
            let used: FxHashSet<&Path> = corpus.dependencies().collect();
            let is_used = |url: &String| schema::remote(url).is_some_and(|url| used.contains(&*self.store.path(&url)));
            wanted.extend(self.store.list()?.0.into_iter().map(|entry| entry.url).filter(is_used));
        }
        Ok(wanted)
    }
}
