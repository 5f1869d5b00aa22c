//! What the filter matches. Every view shows this and nothing else.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use crate::audit::entry::Entry;
use crate::checks::schema::Schemas;
use crate::corpus::Snapshot;
use crate::corpus::query::{Hit, Matches, Query, write};
use crate::corpus::tally::{NameRow, Summary};
use crate::xml::Document;

/// One snapshot of the corpus, and the documents in it that the filter matches.
#[derive(Default)]
pub struct Scope {
    /// Differs for each scope, so that views know when to rebuild.
    pub serial: usize,
    pub snapshot: Arc<Snapshot>,
    pub filter: String,
    pub query: Query,
    pub matches: Matches,
    pub summary: Summary,
    /// The corpus is still being read for the first time.
    pub is_growing: bool,
    /// The length of the folder that all paths start with.
    shared: usize,
    names: OnceLock<Arc<Vec<NameRow>>>,
}

/// A number that nothing else has, to tell one revision of something from the next.
pub fn serial() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Scope {
    pub fn new(snapshot: Arc<Snapshot>, filter: String) -> anyhow::Result<Self> {
        let query = Query::parse(&filter).map_err(|problem| anyhow::anyhow!(problem.message))?;
        let matches = query.run(snapshot.collection())?;
        let summary = Summary::of_marked(&snapshot.entries, &matches.marks);
        let shared = snapshot.entries.first().zip(snapshot.entries.last()).map_or(0, |(first, last)| {
            let same = first.path.bytes().zip(last.path.bytes()).take_while(|(one, other)| one == other);
            same.enumerate().filter(|(_, (byte, _))| *byte == b'/').last().map_or(0, |(slash, _)| slash + 1)
        });
        let names = OnceLock::new();
        Ok(Self { serial: serial(), snapshot, filter, query, matches, summary, is_growing: false, shared, names })
    }

    /// The scope with one more term in its filter.
    pub fn narrowed(&self, term: &str) -> anyhow::Result<Self> {
        Self::new(self.snapshot.clone(), write::narrowed(&self.filter, term))
    }

    pub fn entries(&self) -> Vec<&Entry> {
        self.matches.entries(&self.snapshot.entries)
    }

    /// The entries that match, as clones that can outlive the scope.
    pub fn shared_entries(&self) -> Vec<Arc<Entry>> {
        let marked = self.snapshot.entries.iter().zip(&self.matches.marks);
        marked.filter(|(_, matches)| **matches).map(|(entry, _)| entry.clone()).collect()
    }

    /// The names that the matching documents mention. The first call counts them, and must not be on the drawing
    /// thread.
    pub fn names(&self) -> &Arc<Vec<NameRow>> {
        self.names.get_or_init(|| self.snapshot.names(&self.matches.marks).into())
    }

    /// Whether the filter asks for anything that has places in a document.
    pub fn has_hits(&self) -> bool {
        self.query.has_hits() || self.query.has_mentions()
    }

    /// The first `limit` of those places in the document with this number, and how many there are.
    pub fn hits(&self, number: usize, document: &Document, limit: usize) -> (Vec<Hit>, usize) {
        self.query.places(self.snapshot.collection(), number, document, limit)
    }

    /// The first document that matches and was checked against a grammar, or else the first that matches.
    pub fn typical(&self) -> Option<usize> {
        let matching =
            || (0..self.snapshot.entries.len()).filter(|number| self.matches.marks.get(*number) == Some(&true));
        matching().find(|number| self.snapshot.entries[*number].ledger.has_grammar).or_else(|| matching().next())
    }

    /// The schemas as the settings have them for a document, read afresh.
    pub fn schemas(&self, number: Option<usize>) -> anyhow::Result<Schemas> {
        let policy = number.and_then(|number| self.snapshot.policy(number));
        let policy = policy.ok_or_else(|| anyhow::anyhow!("no document matches"))?;
        Schemas::for_reading(&policy.schema_options, policy.project.reader.access.clone())
    }

    /// A path less the folder that all of them share.
    pub fn short<'a>(&self, path: &'a str) -> &'a str {
        let folder = self.snapshot.entries.first().and_then(|first| first.path.get(..self.shared));
        folder.and_then(|folder| path.strip_prefix(folder)).unwrap_or(path)
    }

    /// What to say in place of a list: why no document is in scope and what to do, or else `otherwise`.
    pub fn empty_message(&self, otherwise: &str) -> String {
        if self.is_growing && self.summary.documents == 0 {
            return "Nothing matches so far. The files are still being read.".into();
        }
        if self.snapshot.entries.is_empty() {
            return "No TEI found here. teiscope reads the .xml and .tei files of a folder, less hidden and \
                    git-ignored ones.\n\nAdd a file, or quit with q and run teiscope FOLDER; --no-ignore reads \
                    ignored files too."
                .into();
        }
        if self.summary.documents > 0 {
            return otherwise.into();
        }
        let why = self.matches.warnings.first().map_or_else(String::new, |warning| {
            format!(": {}. {}", warning.message, warning.help.as_deref().unwrap_or_default())
        });
        let why = if why.is_empty() { "." } else { &why };
        let wider = self.query.wider_search().map_or_else(String::new, |advice| format!("\n\n{advice}"));
        format!("No document matches{why}{wider}\n\nEsc takes back the last step, and / changes the filter.")
    }
}
