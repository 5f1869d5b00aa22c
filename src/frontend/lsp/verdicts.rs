//! What the server asks of one snapshot of a corpus.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::transport::CANCELLED;
use crate::audit::entry::Entry;
use crate::corpus::Snapshot;
use crate::settings::Policy;
use crate::xml::Document;

/// A corpus at one moment.
pub struct Verdicts {
    snapshot: Arc<Snapshot>,
    /// Whether every document has been checked, and not only the open ones.
    pub is_complete: bool,
    /// For each part, the first document that includes it.
    hosts: OnceLock<FxHashMap<usize, usize>>,
}

impl Verdicts {
    pub fn new(snapshot: Arc<Snapshot>, is_complete: bool) -> Self {
        Self { snapshot, is_complete, hosts: OnceLock::new() }
    }

    pub fn entry(&self, file: &Path) -> Option<&Arc<Entry>> {
        self.snapshot.entries.get(self.snapshot.find_file(file)?)
    }

    /// The file's policy, whose reader sees the editor's buffers.
    pub fn policy(&self, file: &Path) -> Option<&Arc<Policy>> {
        self.snapshot.policy(self.snapshot.find_file(file)?)
    }

    /// Every entry with its policy. An entry that has not changed is the same allocation as in earlier verdicts.
    pub fn documents(&self) -> impl Iterator<Item = (&Arc<Entry>, &Arc<Policy>)> {
        let entries = self.snapshot.entries.iter().enumerate();
        entries.filter_map(|(number, entry)| Some((entry, self.snapshot.policy(number)?)))
    }

    /// The corpus that a file is a member of, or else a document that includes it.
    pub fn includer(&self, file: &Path) -> Option<&Path> {
        self.includer_of(self.snapshot.find_file(file)?)
    }

    fn includer_of(&self, number: usize) -> Option<&Path> {
        let entries = &self.snapshot.entries;
        let hosts = || {
            let hosts = (0..entries.len()).rev();
            hosts.flat_map(|host| self.snapshot.parts_of(host).map(move |part| (part, host))).collect()
        };
        let host = || Some(&*entries.get(*self.hosts.get_or_init(hosts).get(&number)?)?.file);
        entries.get(number)?.member_of.as_deref().or_else(host)
    }

    /// Parses every TEI document on every core, and gathers what `work` makes of each and of its includer. It ends
    /// early, with an error, once `is_cancelled` says so.
    pub fn gather<T: Send>(
        &self,
        work: impl Fn(&Document, Option<&Path>) -> Vec<T> + Sync,
        is_cancelled: &dyn Fn() -> bool,
    ) -> anyhow::Result<Vec<T>> {
        let entries = &self.snapshot.entries;
        let numbers: Vec<usize> = (0..entries.len()).filter(|it| entries[*it].status.has_content()).collect();
        let mut all = Vec::new();
        self.snapshot.read_each(
            &numbers,
            |number, document| work(document, self.includer_of(number)),
            |_, found| {
                anyhow::ensure!(!is_cancelled(), CANCELLED);
                all.extend(found);
                Ok(())
            },
        )?;
        Ok(all)
    }
}
